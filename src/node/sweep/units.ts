/** By the end of a name, as UDUNITS spells them. A compound comes before its own last part. */
const UNITS = Object.entries({
  DbuVPerM: "dB(uV/m)",
  MPerS: "m s-1",
  KmPerS: "km s-1",
  Per100Km: "0.01 km-1",
  PerKm: "km-1",
  PerHour: "h-1",
  PerS: "s-1",
  Km: "km",
  MHz: "MHz",
  Hz: "Hz",
  Deg: "degree",
  DbW: "dBW",
  Db: "dB",
  M3: "m-3",
  Tecu: "1e16 m-2",
  Nt: "nT",
  Ms: "ms",
  S: "s",
  W: "W",
});

/** The unit of a column or of a varied value's path, if its name tells it. */
export function unitOf(path: string): string | undefined {
  // An item of a list, and the ends and step of a range, have the list's unit.
  const name = path.replace(/(\[\d+\]|\.(from|to|step))$/, "");
  const [ending, unit] =
    UNITS.find(([suffix]) => name.endsWith(suffix) && /[a-z\d]$/.test(name.slice(0, -suffix.length))) ?? [];
  // Of a rate that the list lacks, such as radPerKm or MHzPerHour, only the divisor would be given.
  return ending?.startsWith("Per") && /(rad|Km|Hz|Deg|Db|M)$/.test(name.slice(0, -ending.length)) ? undefined : unit;
}
