// Picked points as a spreadsheet saves them, and the CSV of `ionogram` and `echoes`.
import { median } from "d3-array";
import { InputError } from "../../base/errors.js";
import { printedKind } from "../../text/kinds.js";
import { rowTimes } from "../../text/row-times.js";
import { type Column, passedOverWarning, readTable } from "../../text/table.js";
import { counted, quote } from "../../text/words.js";
import { framesOf, withoutGaps } from "../frames.js";
import { readMode } from "../mode.js";
import { PATH_KM_PER, PLAUSIBLE, checkPlausible } from "../range.js";
import { otherKind } from "../text-layouts.js";
import { addSeconds, outsideTime } from "../times.js";
import type { ObservedEcho, Reader, Reading } from "../types.js";
import { ECHO_COLUMNS, type EchoTable, MHZ_PER } from "./table-columns.js";
import { blankFills } from "./table-fills.js";

const RANGE_KEYS = ["groupPathKm", "delayMs", "virtualHeightKm", "range"] as const;
/** Only the results of `ionogram` have it. Their further columns describe the model, and need no mention. */
const OWN_HEADING = "launchElevationDeg";

export const COLUMNS_ADVICE =
  "name them in order, as in --columns frequency_MHz,groupPath_km (or virtualHeight_km, or delay_ms)";

export const readEchoTable: Reader = async (reading) => {
  const { file, bytes, options } = reading;
  const table = await readTable(bytes, ECHO_COLUMNS, file, options.columns).catch((error: unknown) => {
    throw error instanceof InputError ? explained(error, bytes) : error;
  });
  return framesOf(echoesIn(table, reading));
};

/** A table is the last thing that a file is taken for. */
function explained(error: InputError, bytes: Uint8Array): InputError {
  const { reason, place } = error;
  if (reason.startsWith("is not a text")) {
    const known = "ISTP, CADI, NGI, chirpsounder2, .xlsx, PNG, JPEG and WAV";
    const advice = "export its echoes as a table, or the ionogram as a picture";
    return new InputError(`is binary, and none of ${known}: ${advice}`, { ...place, byte: 0 });
  }
  const hasNoHeader = /^no (?:header|column frequency)/.test(reason);
  if (!hasNoHeader && !printedKind(bytes)) return error;
  const other = otherKind(bytes);
  if (other) return new InputError(other, { file: place.file });
  if (!hasNoHeader) return error;
  const kind = "is no sounder's file that is known here, nor a table under headings such as frequency_MHz and delay_ms";
  return new InputError(`${kind}. If its columns hold echoes, ${COLUMNS_ADVICE}`, place);
}

export function echoesIn(table: EchoTable, reading: Reading): ObservedEcho[] {
  const { file, warn } = reading;
  const { columns, lines, passedOver } = table;
  for (const warning of table.warnings) warn(warning.replace(`${file}: `, "").replace(`${file} `, ""));
  const [key, ...spareKeys] = RANGE_KEYS.filter((name) => columns[name]);
  const range = key && columns[key];
  if (!range) {
    const hint = passedOver.length > 0 ? `; ${passedOverWarning(passedOver.map(({ heading }) => heading))[0]}` : "";
    throw new InputError(`no column groupPath_km, delay_ms or virtualHeight_km${hint}`, {
      file,
      line: table.headerLine,
    });
  }
  const halfEmpty = lines.filter((_, row) => isNaN(columns.frequency.values[row]) !== isNaN(range.values[row])).length;
  if (halfEmpty > 0) warn(`${counted(halfEmpty, "row")} with no frequency or no delay left out`);
  blankFills(table, range).forEach(warn);
  const frequenciesMHz = frequenciesOf(table, reading);
  const pathsKm = pathsOf(key, range, table, reading);
  const { times, offsetsS, unused } = timesOf(table, reading);

  // Our own tables give the delay beside the path.
  const spare = spareKeys.filter((name) => name !== "delayMs").map((name) => columns[name]?.heading ?? name);
  const headings = [...passedOver.map(({ heading }) => heading), ...spare, ...unused];
  if (!headings.includes(OWN_HEADING)) passedOverWarning(headings).forEach(warn);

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
      offsetS: times?.[row] ? undefined : offsetsS?.[row],
    });
    checkPlausible(echo, { file, line });
    echoes.push(echo);
  });
  return echoes;
}

function scaled({ values }: Column<Float64Array>, factor: number): Float64Array {
  // Rounding keeps 8150 kHz at 8.15 MHz.
  return values.map((value) => Number((value * factor).toPrecision(14)));
}

/** The greatest unit in which the values could be a sounder's frequencies. */
export function likelyFrequencyUnit(values: Iterable<number>): keyof typeof MHZ_PER {
  const typical = median(values) ?? 0;
  const units = Object.keys(MHZ_PER) as (keyof typeof MHZ_PER)[];
  return units.find((unit) => typical * MHZ_PER[unit] <= PLAUSIBLE.frequencyMHz[1]) ?? "MHz";
}

function frequenciesOf({ columns: { frequency } }: EchoTable, { options, warn }: Reading): Float64Array {
  if (frequency.hasUnit) return scaled(frequency, 1);
  const units = Object.keys(MHZ_PER) as (keyof typeof MHZ_PER)[];
  const stated = units.find((unit) => frequency.heading.toLowerCase().replace(/\W/g, "") === unit.toLowerCase());
  const guess = likelyFrequencyUnit(frequency.values);
  const unit = stated ?? options.frequencyUnit;
  if (!unit)
    warn(`${quote(frequency.heading)} names no unit and was read as ${guess}: add it, or give --frequency-unit`);
  return scaled(frequency, MHZ_PER[unit ?? guess]);
}

function pathsOf(
  key: (typeof RANGE_KEYS)[number],
  column: Column<Float64Array>,
  { headerLine }: EchoTable,
  { file, options, warn }: Reading,
): Float64Array {
  const quantity = key === "range" ? options.rangeIs : key;
  if (!quantity) {
    const fix = "rename it groupPath_km or virtualHeight_km, or give --range-is";
    throw new InputError(`${quote(column.heading)} may be the group path or half of it: ${fix}`, {
      file,
      line: headerLine,
    });
  }
  const hasUnit = column.hasUnit || /^\W*(?:ms|мс)\W*$/i.test(column.heading) || options.rangeIs === quantity;
  if (!hasUnit) warn(`${quote(column.heading)} names no unit and was read as ${key === "delayMs" ? "ms" : "km"}`);
  return scaled(column, PATH_KM_PER[quantity]);
}

function timesOf(table: EchoTable, reading: Reading): { times?: string[]; offsetsS?: Float64Array; unused: string[] } {
  const { file, options } = reading;
  const { times, unused, zoneHours, warnings, ...own } = rowTimes(table, {
    file,
    day: options.time?.slice(0, 10),
    isZoneKnown: options.utcOffsetHours !== undefined,
    zoneAdvice: 'give --utc-offset HOURS, or name it as in "time (UTC+3)"',
  });
  warnings.forEach(reading.warn);
  if (zoneHours !== undefined) reading.noteZone(zoneHours);
  const offsetsS = table.columns.offsetS?.values ?? own.offsetsS;
  if (times) return { times, offsetsS, unused };
  const start = offsetsS ? options.time : outsideTime(reading);
  return {
    times: start ? Array.from(table.lines, (_, row) => addSeconds(start, offsetsS?.[row] || 0)) : undefined,
    offsetsS,
    unused,
  };
}
