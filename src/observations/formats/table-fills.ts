// Takes out of a table of echoes what only looks like one: fill values, and a total that has no label.
import { endsInSum, isNines } from "../../tables/summary-rows.js";
import type { Column } from "../../tables/table.js";
import { counted, quote } from "../../text/words.js";
import type { EchoTable } from "./table-columns.js";

type Numbers = Column<Float64Array>;

/**
 * A frequency or a range is a fill value if it is 0, −1 or all nines. But 999 km and 9999 kHz may be real, so nines
 * count only from `least` up, and where they stand well above the rest of their column.
 */
function isCoreFill({ values, factor }: Numbers, least: number): (value: number) => boolean {
  const greatest = values.reduce((most, value) => (value > most && !isNines(value / factor) ? value : most), 0);
  return (value) => {
    const written = value / factor;
    if (written <= 0) return written === 0 || written === -1 || isNines(written);
    return written >= least && isNines(written) && value > 1.1 * greatest;
  };
}

/** Turns them into gaps, and returns a warning for each column that had any. */
export function blankFills({ columns, lines }: EchoTable, range: Numbers): string[] {
  const warnings: string[] = [];
  function blank(column: Numbers | undefined, isFill: (value: number) => boolean, outcome: string): void {
    const rows: number[] = [];
    column?.values.forEach((value, row) => isFill(value) && rows.push(row));
    if (!column || rows.length === 0) return;
    const value = Number((column.values[rows[0]] / column.factor).toPrecision(12));
    const where = `${counted(rows.length, "row")}, from line ${lines[rows[0]]}`;
    warnings.push(`${value} under ${quote(column.heading)} was taken for "no value" in ${where}${outcome}`);
    for (const row of rows) column.values[row] = NaN;
  }
  const { frequency, delayMs, arrivalElevationDeg, arrivalAzimuthDeg, dopplerHz, snrDb } = columns;
  if (endsInSum(frequency.values) && endsInSum(range.values)) {
    warnings.push(`line ${lines[lines.length - 1]} is the sum of the rows above it, and was left out`);
    frequency.values[lines.length - 1] = range.values[lines.length - 1] = NaN;
  }
  blank(frequency, isCoreFill(frequency, 99), ": left out");
  blank(range, isCoreFill(range, range === delayMs && range.factor >= 1 ? 99 : 999), ": left out");
  const beyond = (column: Numbers | undefined, most: number): void =>
    blank(column, (value) => Math.abs(value) > most && isNines(value / (column?.factor ?? 1)), "");
  beyond(arrivalElevationDeg, 90);
  beyond(arrivalAzimuthDeg, 360);
  beyond(dopplerHz, dopplerHz?.factor === 1 ? 90 : 9);
  beyond(snrDb, 98);
  return warnings;
}

/**
 * Among rows that have times, one with none is no echo but a sum or a remark. Those are returned. Where most rows have
 * none, the time is written once for each ionogram, and is copied down.
 */
export function settleUntimed(
  times: string[],
  isEcho: (row: number) => boolean,
  lines: Int32Array,
  warn: (text: string) => void,
): Set<number> {
  const rows = [...times.keys()].filter((row) => times[row] === "" && isEcho(row));
  if (rows.length === 0) return new Set();
  const which = `${counted(rows.length, "row")} with no time, from line ${lines[rows[0]]},`;
  const isCopiedDown = rows[0] === 1 && 2 * rows.length >= times.length;
  warn(`${which} ${isCopiedDown ? "took that of the row above" : "left out"}`);
  if (isCopiedDown) for (let row = 1; row < times.length; row++) times[row] ||= times[row - 1];
  return new Set(isCopiedDown ? [] : rows);
}
