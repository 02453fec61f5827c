// A picture is often drawn larger than its data. One speck of noise then fills many pixels, and must still count once.
import { mean, median, range } from "d3-array";
import { columnOf } from "../amplitude-map.js";
import type { AmplitudeMap } from "../types.js";

const WIDEST_CELL_PX = 12;
/** Of the colour scale. */
const LEAST_NOISE = 0.02;

function meanDifference(a: Float32Array, b: Float32Array): number {
  let [sum, offset] = [0, 0];
  for (let i = 0; i < a.length; i++) offset += (a[i] - b[i]) / a.length;
  for (let i = 0; i < a.length; i++) sum += Math.abs(a[i] - b[i] - offset);
  return sum / a.length;
}

const someColumns = ({ frequenciesMHz: { length } }: AmplitudeMap): number[] =>
  range(0, length, Math.ceil(length / 100));

/** Without noise there is nothing to judge the cells by. Traces and grid lines change few pixels; noise changes most. */
function hasNoise(map: AmplitudeMap): boolean {
  const changedShare = (column: number): number =>
    columnOf(map, column).filter((value, row, all) => Math.abs(value - all[row - WIDEST_CELL_PX]) > LEAST_NOISE)
      .length / map.rows;
  return (median(someColumns(map), changedShare) ?? 0) > 0.35;
}

/** The height of a cell in pixels: differences grow with distance until they span one. */
export function cellHeightPx(map: AmplitudeMap): number {
  if (!hasNoise(map)) return 2;
  const differenceAt = (lag: number): number =>
    median(someColumns(map), (column) => {
      const values = columnOf(map, column);
      return meanDifference(values.subarray(lag), values.subarray(0, -lag));
    }) ?? 0;
  const far = differenceAt(WIDEST_CELL_PX);
  return Math.min(WIDEST_CELL_PX, Math.max(1, far / differenceAt(1)));
}

/** One column for each run of pixel columns that repeat the same noise. */
export function mergeRepeatedColumns(map: AmplitudeMap): AmplitudeMap {
  if (!hasNoise(map)) return map;
  const count = map.frequenciesMHz.length;
  const difference = (a: number, b: number): number => meanDifference(columnOf(map, a), columnOf(map, b));
  const far = median(range(WIDEST_CELL_PX, count), (column) => difference(column, column - WIDEST_CELL_PX)) ?? 0;

  const runs = [[0]];
  for (let column = 1; column < count; column++) {
    const run = runs[runs.length - 1];
    if (run.length < WIDEST_CELL_PX && difference(column, run[0]) < 0.6 * far) run.push(column);
    else runs.push([column]);
  }
  const values = new Float32Array(runs.length * map.rows);
  runs.forEach((run, i) => {
    for (const column of run)
      columnOf(map, column).forEach((value, row) => (values[i * map.rows + row] += value / run.length));
  });
  const frequenciesMHz = Float64Array.from(runs, (run) => mean(run, (column) => map.frequenciesMHz[column]) ?? 0);
  return { ...map, frequenciesMHz, values, colors: undefined };
}
