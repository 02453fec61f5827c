// Picked points as a spreadsheet saves them, and the CSV of `ionogram` and `echoes`.
import { median } from "d3-array";
import { InputError } from "../../base/errors.js";
import { forEachIndex } from "../../base/pool.js";
import { printedKind } from "../../formats/kinds.js";
import { requireAngleUnit } from "../../tables/angles.js";
import { type RowTimes, rowTimes } from "../../tables/row-times.js";
import { type Column, passedOverWarning, readTable } from "../../tables/table.js";
import { counted, quote } from "../../text/words.js";
import { framesOf, withoutGaps } from "../frames.js";
import { readMode } from "../mode.js";
import { PATH_KM_PER, PLAUSIBLE, checkPlausible } from "../range.js";
import { otherKind } from "../text-layouts.js";
import { addSeconds, outsideTime } from "../times.js";
import type { ObservedEcho, Reader, Reading } from "../types.js";
import { ECHO_COLUMNS, type EchoTable, MHZ_PER } from "./table-columns.js";
import { blankFills, settleUntimed } from "./table-fills.js";

const RANGE_KEYS = ["groupPathKm", "delayMs", "virtualHeightKm", "range"] as const;
/** Only the results of `ionogram` have it. Their further columns describe the model, and need no mention. */
const MODELLED_HEADING = "launchElevationDeg";

export const COLUMNS_ADVICE =
  "name them in order, as in --columns frequency_MHz,groupPath_km (or virtualHeight_km, or delay_ms)";

export const readEchoTable: Reader = async (reading) => {
  const { file, bytes, options } = reading;
  const table = await readTable(bytes, ECHO_COLUMNS, file, options.columns).catch((error: unknown) => {
    throw error instanceof InputError ? explained(error, bytes) : error;
  });
  return framesOf(await echoesIn(table, reading));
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

export async function echoesIn(table: EchoTable, reading: Reading): Promise<ObservedEcho[]> {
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
  const { times, offsetsS, unused } = await timesOf(table, reading);
  const isEcho = (row: number): boolean => !Number.isNaN(frequenciesMHz[row] + pathsKm[row]);
  const untimed = times && !offsetsS ? settleUntimed(times, isEcho, lines, warn) : undefined;
  requireAngleUnit([columns.arrivalElevationDeg, columns.arrivalAzimuthDeg], { file, line: table.headerLine });
  requireDopplerUnit(table, file);

  // Our own tables give the delay beside the path.
  const spare = spareKeys.filter((name) => name !== "delayMs").map((name) => columns[name]?.heading ?? name);
  const headings = [...passedOver.map(({ heading }) => heading), ...spare, ...unused];
  if (!headings.includes(MODELLED_HEADING)) passedOverWarning(headings).forEach(warn);

  const echoes: ObservedEcho[] = [];
  await forEachIndex(lines.length, (row) => {
    const line = lines[row];
    if (!isEcho(row) || untimed?.has(row)) return;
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

/** The sky shifts a wave by a few hertz at most. */
function requireDopplerUnit({ columns: { dopplerHz }, headerLine: line }: EchoTable, file: string): void {
  if (!dopplerHz || dopplerHz.hasUnit || !((median(dopplerHz.values, Math.abs) ?? 0) > 10)) return;
  const { heading } = dopplerHz;
  throw new InputError(
    `${quote(heading)} names no unit, and is large for Hz: call it ${heading}_mHz or ${heading}_Hz`,
    { file, line },
  );
}

function scaled({ values, factor: applied }: Column<Float64Array>, factor: number): Float64Array {
  if (factor * applied === 1) return values;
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

async function timesOf(table: EchoTable, reading: Reading): Promise<Pick<RowTimes, "times" | "offsetsS" | "unused">> {
  const { file, options } = reading;
  const { times, unused, zoneHours, warnings, ...counts } = await rowTimes(table, {
    file,
    day: options.time?.slice(0, 10),
    isZoneKnown: options.utcOffsetHours !== undefined,
    zoneAdvice: 'give --utc-offset HOURS, or name it as in "time (UTC+3)"',
  });
  warnings.forEach(reading.warn);
  if (zoneHours !== undefined) reading.noteZone(zoneHours);
  const offsetsS = table.columns.offsetS?.values ?? counts.offsetsS;
  if (times) return { times, offsetsS, unused };
  const start = offsetsS ? options.time : outsideTime(reading);
  if (!start) return { offsetsS, unused };
  const moved = Array<string>(table.lines.length).fill(addSeconds(start, 0));
  await forEachIndex(offsetsS?.length ?? 0, (row) => (moved[row] = addSeconds(start, offsetsS?.[row] || 0)));
  return { times: moved, offsetsS, unused };
}
