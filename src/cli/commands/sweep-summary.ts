import type { Merged } from "../../node/sweep/merge.js";
import { describeValue } from "../../plot/sweep/labels.js";
import type { Measures } from "../../sweep/format.js";
import type { StoredSweep } from "../../sweep/open.js";
import { Tally, listBinning } from "../../sweep/tally.js";
import { formatTable } from "../terminal.js";

const COLUMNS: [keyof Measures, heading: string, format: (value: number) => string][] = [
  ["crescent", "crescents, %", (share) => (100 * share).toFixed(0)],
  ["crescentWidthMHz", "widest, MHz", (value) => value.toFixed(2)],
  ["maxRays", "most rays", String],
  ["delaySpreadMs", "spread, ms", (value) => value.toFixed(2)],
  ["mufMHz", "MUF, MHz", (value) => value.toFixed(2)],
];
/** A longer table is no summary. */
const MOST_LISTED_POINTS = 40;

/** For a terminal: a line for each point of a small sweep, and the share of crescents. */
export async function describeSweep(stored: StoredSweep, { rowCount, crescentCount }: Merged): Promise<string> {
  const total = `${crescentCount} of ${rowCount} rows of the summary have a crescent.`;
  const { design } = stored;
  if (design.pointCount > MOST_LISTED_POINTS) return total;
  const points = Array.from({ length: design.pointCount }, (_, point) => point);
  const byPoint = listBinning("point", points, (row) => row.point);
  const measures = COLUMNS.map(([measure]) => measure);
  const tally = new Tally(
    design,
    byPoint,
    listBinning("all", [0], () => 0),
    measures,
  );
  for await (const part of stored.parts()) for (const row of part.rows) tally.add(row);
  const lines = points.map((point) => [
    ...Object.values(design.valuesAt(point)).map((value) => describeValue(value).replace("−", "-")),
    ...COLUMNS.map(([measure, , format]) => {
      const value = tally.valuesOf(measure)[point];
      return Number.isNaN(value) ? "" : format(value);
    }),
  ]);
  const headings = [...design.axes.map(({ path }) => path), ...COLUMNS.map(([, heading]) => heading)];
  return `${formatTable(headings, lines)}\n\n${total}`;
}
