// Picked points as a spreadsheet saves them, and the CSV of `ionogram` and `echoes`.
import { median } from "d3-array";
import { InputError, type Place } from "../../base/errors.js";
import type { Mode } from "../../scene/types.js";
import { type Column, readTable, readTimes, type Table } from "../../text/table.js";
import { counted, quote } from "../../text/words.js";
import { framesOf, withoutGaps } from "../frames.js";
import { PATH_KM_PER, PLAUSIBLE } from "../range.js";
import { addSeconds, outsideTime } from "../times.js";
import type { ObservedEcho, Reader, Reading } from "../types.js";

const MHZ_PER = { MHz: 1, kHz: 1e-3, Hz: 1e-6 };
const KM = { km: 1, m: 1e-3, км: 1 };
const DEG = { deg: 1, degrees: 1, град: 1 };
const number = (names: string, units: Record<string, number>) =>
  ({ kind: "number", names: names.split("|"), units, gaps: true }) as const;
const text = (names: string) => ({ kind: "text", names: names.split("|"), gaps: true }) as const;

const SPECS = {
  frequency: {
    ...number("frequency|freq|frq|f|частота|MHz|kHz", { ...MHZ_PER, МГц: 1, кГц: 1e-3 }),
    required: true,
  },
  groupPathKm: number("groupPath|group range|path|P'|групповой путь", KM),
  delayMs: number("delay|group delay|time delay|tau|τ|ms|задержка|мс", {
    ms: 1,
    msec: 1,
    us: 1e-3,
    µs: 1e-3,
    s: 1e3,
    мс: 1,
    мкс: 1e-3,
  }),
  virtualHeightKm: number("virtualHeight|h'|h'F|hv|height|действующая высота|высота", KM),
  range: number("range|virtual range|дальность", KM),
  time: text("time|time UT|time UTC|UT|UTC|datetime|datetime UTC|timestamp|время|дата и время"),
  date: text("date|day|дата"),
  sweepTime: { kind: "time", names: ["sweepTime"], gaps: true },
  offsetS: number("offset", { s: 1 }),
  link: text("link|трасса"),
  mode: text("mode|polarisation|polarization|pol|component|мода|поляризация"),
  label: text("label|layer|слой"),
  arrivalElevationDeg: number("arrivalElevation|elevation|elev|угол места", DEG),
  arrivalAzimuthDeg: number("arrivalAzimuth|azimuth|bearing|азимут|пеленг", DEG),
  dopplerHz: number("doppler|doppler shift", { Hz: 1, Гц: 1 }),
  snrDb: number("snr|S/N", { dB: 1, дБ: 1 }),
} as const;

type EchoTable = Table<typeof SPECS>;

export const readEchoTable: Reader = async (reading) => {
  const { file, warn } = reading;
  const table = await readTable(reading.bytes, SPECS, file).catch((error: unknown) => {
    throw error instanceof InputError && /^(?:no header|is not a text)/.test(error.reason) ? foreign(error) : error;
  });
  const { columns, lines } = table;
  for (const warning of table.warnings) warn(warning.replace(`${file} `, ""));
  const frequenciesMHz = frequenciesOf(table, reading);
  const pathsKm = pathsOf(table, reading);
  const times = timesOf(table, reading);

  const echoes: ObservedEcho[] = [];
  lines.forEach((line, row) => {
    if (Number.isNaN(frequenciesMHz[row] + pathsKm[row])) return;
    const { mode, label } = readMode(columns.mode?.values[row] ?? "", { file, line });
    const echo = withoutGaps({
      time: times?.[row],
      frequencyMHz: frequenciesMHz[row],
      groupPathKm: pathsKm[row],
      link: columns.link?.values[row],
      mode,
      arrivalElevationDeg: columns.arrivalElevationDeg?.values[row],
      arrivalAzimuthDeg: columns.arrivalAzimuthDeg?.values[row],
      dopplerHz: columns.dopplerHz?.values[row],
      snrDb: columns.snrDb?.values[row],
      label: columns.label?.values[row] || label,
      sweepTime: columns.sweepTime?.values[row],
      offsetS: times?.[row] ? undefined : columns.offsetS?.values[row],
    });
    checkPlausible(echo, { file, line });
    echoes.push(echo);
  });
  if (echoes.length < lines.length)
    warn(`${counted(lines.length - echoes.length, "row")} with no frequency or no delay left out`);
  return framesOf(echoes);
};

/** A table is the last thing that a file is taken for. */
function foreign({ place }: InputError): InputError {
  const known = "is not a Rostov echo list, an ISTP, CADI or SAO file, a PNG or JPEG picture or a WAV recording";
  const reason = `${known}, nor a table under headings such as frequency_MHz and delay_ms`;
  return new InputError(reason, place.line ? place : { ...place, byte: 0 });
}

export function checkPlausible(echo: ObservedEcho, place: Place): void {
  const names = { frequencyMHz: ["a frequency", "MHz"], groupPathKm: ["a group path", "km"] };
  for (const key of ["frequencyMHz", "groupPathKm"] as const) {
    const [[low, high], [what, unit]] = [PLAUSIBLE[key], names[key]];
    if (echo[key] >= low && echo[key] <= high) continue;
    const value = Number(echo[key].toPrecision(6));
    throw new InputError(`${what} of ${value} ${unit} is outside ${low} to ${high}: check the value and unit`, place);
  }
}

function scaled({ values }: Column<Float64Array>, factor: number): Float64Array {
  // Rounding keeps 8150 kHz at 8.15 MHz.
  return values.map((value) => Number((value * factor).toPrecision(14)));
}

function frequenciesOf({ columns: { frequency } }: EchoTable, { options, warn }: Reading): Float64Array {
  if (frequency.hasUnit) return scaled(frequency, 1);
  const units = Object.keys(MHZ_PER) as (keyof typeof MHZ_PER)[];
  const stated = units.find((unit) => frequency.heading.toLowerCase().replace(/\W/g, "") === unit.toLowerCase());
  const typical = median(frequency.values) ?? 0;
  const guess = units.find((unit) => typical * MHZ_PER[unit] <= PLAUSIBLE.frequencyMHz[1]) ?? "MHz";
  const unit = stated ?? options.frequencyUnit;
  if (!unit)
    warn(`${quote(frequency.heading)} names no unit and was read as ${guess}: add it, or give --frequency-unit`);
  return scaled(frequency, MHZ_PER[unit ?? guess]);
}

function pathsOf({ columns, headerLine }: EchoTable, { file, options, warn }: Reading): Float64Array {
  const place = { file, line: headerLine };
  const key = (["groupPathKm", "delayMs", "virtualHeightKm", "range"] as const).find((name) => columns[name]);
  const column = key && columns[key];
  if (!column) throw new InputError("no column groupPath_km, delay_ms or virtualHeight_km", place);
  const quantity = key === "range" ? options.rangeIs : key;
  if (!quantity) {
    const fix = "rename it groupPath_km or virtualHeight_km, or give --range-is";
    throw new InputError(`${quote(column.heading)} may be the group path or half of it: ${fix}`, place);
  }
  const hasUnit = column.hasUnit || /^\W*(?:ms|мс)\W*$/i.test(column.heading) || options.rangeIs === quantity;
  if (!hasUnit) warn(`${quote(column.heading)} names no unit and was read as ${key === "delayMs" ? "ms" : "km"}`);
  return scaled(column, PATH_KM_PER[quantity]);
}

const CLOCK_ALONE = /^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m|z|utc?)?$/i;

function timesOf({ columns, lines }: EchoTable, reading: Reading): string[] | undefined {
  const { file, options } = reading;
  const { time, date, offsetS } = columns;
  if (!time?.values.some(Boolean) && !date) {
    const start = offsetS ? options.time : outsideTime(reading);
    return start ? Array.from(lines, (_, row) => addSeconds(start, offsetS?.values[row] || 0)) : undefined;
  }
  const spellings = Array.from(lines, (line, row) => {
    const [day, clock] = [date?.values[row] ?? options.time?.slice(0, 10), time?.values[row] ?? ""];
    if (!CLOCK_ALONE.test(clock)) return clock || (date?.values[row] ?? "");
    if (!day) throw new InputError(`${quote(clock)} has no date: add a date column, or give --time`, { file, line });
    return `${day} ${clock}`;
  });
  return readTimes(spellings, lines, file);
}

/** The second of each pair is the Cyrillic letter. */
const MODES: [RegExp, Mode | undefined][] = [
  [/^(?:[oо](?:[- ]?(?:mode|ray|wave))?|ord(?:inary)?)$/i, "O"],
  [/^(?:[xх](?:[- ]?(?:mode|ray|wave))?|ext(?:raordinary)?)$/i, "X"],
  [/^(?:|o[/+]?x|both|unknown|n\/?a|nan|[-?]+)$/i, undefined],
];

/** O or X, perhaps after hops and a layer, as in 1Fo or 2F2x. */
export function readMode(spelling: string, place: Place): Pick<ObservedEcho, "mode" | "label"> {
  const [, label, rest = spelling] = /^(\d?(?:Es|E|F[12]?))[-_ ]?(ox|o|x|)$/i.exec(spelling) ?? [];
  const found = MODES.find(([pattern]) => pattern.test(rest));
  if (!found) throw new InputError(`the mode ${quote(spelling)} is neither O nor X`, place);
  return { mode: found[1], label: label?.toUpperCase().replace("ES", "Es") };
}
