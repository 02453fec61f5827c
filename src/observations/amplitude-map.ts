import { bisectCenter } from "d3-array";
import { InputError, type Place } from "../base/errors.js";
import { counted } from "../text/words.js";
import { PATH_KM_PER, PLAUSIBLE, SHORTEST_SKY_PATH_KM } from "./range.js";
import type { AmplitudeMap, ObservedEcho } from "./types.js";

export const MAX_CELLS = 25_000_000;
const FEWEST_NODES = 8;

export function checkCells(columns: number, rows: number, place: Place): void {
  if (Math.max(columns * rows, columns, rows) <= MAX_CELLS) return;
  const size = `${counted(columns, "frequency", "frequencies")} by ${counted(rows, "range")}`;
  throw new InputError(`an ionogram of ${size} is too large: the limit is ${counted(MAX_CELLS, "cell")}`, place);
}

/** A map with nothing in it and a step of 1 km. Its size comes from a file, and is checked first. */
export function emptyMap(
  columns: number,
  rows: number,
  frequencyMHzOf: (column: number) => number,
  place: Place,
): AmplitudeMap {
  checkCells(columns, rows, place);
  return {
    frequenciesMHz: Float64Array.from({ length: columns }, (_, column) => frequencyMHzOf(column)),
    firstPathKm: 0,
    stepKm: 1,
    rows,
    values: new Float32Array(columns * rows).fill(NaN),
  };
}

/** A map from a file's own axes, each rising or falling. The ranges must be evenly spaced. */
export function mapOf(
  frequenciesMHz: ArrayLike<number>,
  pathsKm: ArrayLike<number>,
  levelOf: (column: number, row: number) => number,
  place: Place,
  delayOffsetMs = 0,
): AmplitudeMap {
  const [columnAt, rowAt] = [frequenciesMHz, pathsKm].map(
    (axis) => (i: number) => (axis[0] > axis[axis.length - 1] ? axis.length - 1 - i : i),
  );
  const [columns, rows] = [frequenciesMHz.length, pathsKm.length];
  if (Math.min(columns, rows) < FEWEST_NODES)
    throw new InputError(`an ionogram needs at least ${FEWEST_NODES} frequencies and ${FEWEST_NODES} ranges`, place);
  const map = emptyMap(columns, rows, (column) => frequenciesMHz[columnAt(column)], place);
  const [firstPathKm, lastPathKm] = [pathsKm[rowAt(0)], pathsKm[rowAt(rows - 1)]];
  const stepKm = (lastPathKm - firstPathKm) / (rows - 1);
  for (let row = 0; row < rows; row++)
    if (!(Math.abs(pathsKm[rowAt(row)] - firstPathKm - row * stepKm) < 0.4 * stepKm))
      throw new InputError("the ranges must be evenly spaced", place);
  if (!map.frequenciesMHz.every((frequencyMHz, i, all) => frequencyMHz >= (all[i - 1] ?? 0)))
    throw new InputError("the frequencies must be in order", place);
  const [topMHz, topKm] = [map.frequenciesMHz[columns - 1], lastPathKm + delayOffsetMs * PATH_KM_PER.delayMs];
  if (
    topMHz < 1 ||
    topMHz > PLAUSIBLE.frequencyMHz[1] ||
    topKm < SHORTEST_SKY_PATH_KM ||
    topKm > PLAUSIBLE.groupPathKm[1]
  ) {
    const reach = `${Number(topMHz.toPrecision(3))} MHz and a group path of ${Number(topKm.toPrecision(3))} km`;
    throw new InputError(`the ionogram reaches ${reach}: check its axes, their units and --delay-offset`, place);
  }
  for (let column = 0, cell = 0; column < columns; column++)
    for (let row = 0; row < rows; row++) {
      const level = Math.fround(levelOf(columnAt(column), rowAt(row)));
      map.values[cell++] = Number.isFinite(level) ? level : NaN;
    }
  return { ...map, firstPathKm, stepKm };
}

/** Of two maps on the same axes. */
export function strongerOf(a: AmplitudeMap, b: AmplitudeMap): AmplitudeMap {
  return {
    ...a,
    values: a.values.map((level, i) => (level > b.values[i] || Number.isNaN(b.values[i]) ? level : b.values[i])),
  };
}

/** With gaps of one row filled, such as a drawn curve or the seam between two blocks leaves in an echo. */
export function bridged(map: AmplitudeMap): AmplitudeMap {
  const isInner = (cell: number): boolean => cell % map.rows > 0 && cell % map.rows < map.rows - 1;
  const values = map.values.map((level, i, all) =>
    Number.isNaN(level) && isInner(i) ? (all[i - 1] + all[i + 1]) / 2 : level,
  );
  return { ...map, values };
}

/** In the cell nearest to an echo. */
export function levelAt(map: AmplitudeMap, { frequencyMHz, groupPathKm }: ObservedEcho): number {
  const row = Math.round((groupPathKm - map.firstPathKm) / map.stepKm);
  return columnOf(map, bisectCenter(map.frequenciesMHz, frequencyMHz))[row];
}

export function columnOf({ values, rows }: AmplitudeMap, column: number): Float32Array {
  return values.subarray(column * rows, (column + 1) * rows);
}

/** Of values that are already in order. */
export function quantileOf(sorted: ArrayLike<number>, fraction: number): number {
  return sorted[Math.round(fraction * (sorted.length - 1))];
}
