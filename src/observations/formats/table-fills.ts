// Takes out of a table of echoes what only looks like one: fill values, and a total that has no label.
import { endsInSum, isNines } from "../../text/summary-rows.js";
import type { Column } from "../../text/table.js";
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
    const rows = [...lines.keys()].filter((row) => column && isFill(column.values[row]));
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
