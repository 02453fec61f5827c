// summary.csv and waves.csv, written; and the first, read.
import { csvHeader, csvRows, unescapeFormula } from "../tables/csv.js";
import type { SweepDesign, SweepValue } from "./design.js";
import { SUMMARY_COLUMNS, type SummaryRow, columnOf } from "./format.js";
import { WAVE_COLUMNS } from "./waves.js";

const TEXT_COLUMNS: readonly string[] = ["time", "link", "mode", "error", "crescentKind"];

/** The columns that say which point a row of any table belongs to. */
export function pointColumns({ axes }: SweepDesign): string[] {
  return ["point", ...axes.map(({ path }) => columnOf(path))];
}

export function pointCells(design: SweepDesign, point: number): Record<string, SweepValue> {
  const values = Object.entries(design.valuesAt(point)).map(([path, value]) => [columnOf(path), value] as const);
  return { point, ...Object.fromEntries(values) };
}

/** A table whose rows each belong to a point. */
function pointTable(columns: readonly string[]): {
  header: (design: SweepDesign) => string;
  lines: (design: SweepDesign, rows: readonly { point: number }[]) => string;
} {
  return {
    header: (design) => csvHeader([...pointColumns(design), ...columns]),
    lines(design, rows) {
      const cells = rows.map((row): Record<string, unknown> => ({ ...pointCells(design, row.point), ...row }));
      return csvRows([...pointColumns(design), ...columns], cells);
    },
  };
}

export const { header: summaryHeader, lines: summaryLines } = pointTable(SUMMARY_COLUMNS);
export const { header: wavesHeader, lines: wavesLines } = pointTable(WAVE_COLUMNS);

/** Undefined if the table is no longer as it was written, as after a spreadsheet has saved it. */
export async function parseSummary(design: SweepDesign, text: string): Promise<SummaryRow[] | undefined> {
  if (text.includes("\ufffd")) return undefined;
  const { default: Papa } = await import("papaparse");
  const [header = [], ...lines] = Papa.parse<string[]>(text, { delimiter: ",", skipEmptyLines: true }).data;
  const read = (["point", ...SUMMARY_COLUMNS] as const).map((column) => [column, header.indexOf(column)] as const);
  const rows = lines.map((cells) => {
    const row: Record<string, SweepValue> = {};
    for (const [column, at] of read)
      if (cells[at]) row[column] = TEXT_COLUMNS.includes(column) ? unescapeFormula(cells[at]) : Number(cells[at]);
    return row as unknown as SummaryRow;
  });
  const isIntact = rows.every(
    ({ point, time }) =>
      Number.isInteger(point) && point >= 0 && point < design.pointCount && /^$|^[-\d]+T[\d:.]+Z$/.test(time ?? ""),
  );
  if (rows.length < design.pointCount * design.instantCount) return undefined;
  return isIntact && summaryHeader(design) + summaryLines(design, rows) === text ? rows : undefined;
}
