// The headings and units that a table of echoes may have.
import { DEGREES as DEG } from "../../tables/angles.js";
import { TIME_COLUMNS } from "../../tables/row-times.js";
import type { Table } from "../../tables/table.js";

export const MHZ_PER = { MHz: 1, kHz: 1e-3, Hz: 1e-6 };
const KM = { km: 1, m: 1e-3, км: 1 };
const MS = { ms: 1, msec: 1, us: 1e-3, µs: 1e-3, usec: 1e-3, s: 1e3, sec: 1e3, мс: 1, мкс: 1e-3 };
const number = (names: string, units: Record<string, number>) =>
  ({ kind: "number", names: names.split("|"), units, gaps: true }) as const;
const text = (names: string) => ({ kind: "text", names: names.split("|"), gaps: true }) as const;

export const ECHO_COLUMNS = {
  frequency: {
    ...number("frequency|freq|frq|f|частота|MHz|kHz", { ...MHZ_PER, МГц: 1, кГц: 1e-3 }),
    required: true,
  },
  groupPathKm: number("groupPath|group range|path|P'|групповой путь", KM),
  delayMs: number("delay|group delay|time delay|time of flight|tau|τ|ms|задержка|мс", MS),
  virtualHeightKm: number("virtualHeight|h'|h'F|hv|height|действующая высота|высота", KM),
  range: number("range|virtual range|дальность", KM),
  sweepTime: { kind: "time", names: ["sweepTime"], gaps: true },
  offsetS: number("offset", { s: 1 }),
  link: text("link|трасса"),
  mode: text("mode|polarisation|polarization|pol|component|мода|поляризация"),
  label: text("label|layer|слой"),
  arrivalElevationDeg: number("arrivalElevation|elevation|elevation angle|elev|el|угол места", DEG),
  arrivalAzimuthDeg: number("arrivalAzimuth|azimuth|azimuth angle|azim|az|bearing|азимут|пеленг", DEG),
  dopplerHz: number("doppler|doppler shift|доплер", { Hz: 1, mHz: 1e-3, Гц: 1, мГц: 1e-3 }),
  snrDb: number("snr|S/N", { dB: 1, дБ: 1 }),
  ...TIME_COLUMNS,
} as const;

export type EchoTable = Table<typeof ECHO_COLUMNS>;
