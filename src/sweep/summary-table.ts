// summary.csv, written and read.
import { InputError } from "../base/errors.js";
import { csvHeader, csvRows, unescapeFormula } from "../text/csv.js";
import type { SweepDesign, SweepValue } from "./design.js";
import { SUMMARY_COLUMNS, SUMMARY_FILE, type SummaryRow, columnOf } from "./format.js";

const TEXT_COLUMNS: readonly string[] = ["time", "link", "mode", "error"];

/** The columns that say which point a row of any table belongs to. */
export function pointColumns({ axes }: SweepDesign): string[] {
  return ["point", ...axes.map(({ path }) => columnOf(path))];
}

export function pointCells(design: SweepDesign, point: number): Record<string, SweepValue> {
  const values = Object.entries(design.valuesAt(point)).map(([path, value]) => [columnOf(path), value] as const);
  return { point, ...Object.fromEntries(values) };
}

export function summaryHeader(design: SweepDesign): string {
  return csvHeader([...pointColumns(design), ...SUMMARY_COLUMNS]);
}

export function summaryLines(design: SweepDesign, rows: SummaryRow[]): string {
  const cells = rows.map((row): Record<string, unknown> => ({ ...pointCells(design, row.point), ...row }));
  return csvRows([...pointColumns(design), ...SUMMARY_COLUMNS], cells);
}

/** Undefined if the table is no longer as it was written, as after a spreadsheet has saved it. */
export async function parseSummary(design: SweepDesign, text: string): Promise<SummaryRow[] | undefined> {
  const { default: Papa } = await import("papaparse");
  const [header = [], ...lines] = Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: true }).data;
  if (pointColumns(design).some((column, i) => header[i] !== column)) return undefined;
  const read = (["point", ...SUMMARY_COLUMNS] as const).map((column) => [column, header.indexOf(column)] as const);
  return lines.map((cells, line) => {
    const row: Record<string, SweepValue> = {};
    for (const [column, at] of read) {
      if (!cells[at]) continue;
      row[column] = TEXT_COLUMNS.includes(column) ? unescapeFormula(cells[at]) : Number(cells[at]);
      if (Number.isNaN(row[column]))
        throw new InputError(`${column} is not a number`, { file: SUMMARY_FILE, line: line + 2 });
    }
    return row as unknown as SummaryRow;
  });
}
