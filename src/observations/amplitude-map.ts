import { InputError, type Place } from "../base/errors.js";
import { counted } from "../text/words.js";
import type { AmplitudeMap } from "./types.js";

export const MAX_CELLS = 25_000_000;

/** A map with nothing in it and a step of 1 km. Its size comes from a file, and is checked first. */
export function emptyMap(
  columns: number,
  rows: number,
  frequencyMHzOf: (column: number) => number,
  place: Place,
): AmplitudeMap {
  if (columns * rows > MAX_CELLS) {
    const size = `${counted(columns, "frequency", "frequencies")} by ${counted(rows, "range")}`;
    throw new InputError(`an ionogram of ${size} is too large: the limit is ${counted(MAX_CELLS, "cell")}`, place);
  }
  return {
    frequenciesMHz: Float64Array.from({ length: columns }, (_, column) => frequencyMHzOf(column)),
    firstPathKm: 0,
    stepKm: 1,
    rows,
    values: new Float32Array(columns * rows).fill(NaN),
  };
}

export function columnOf({ values, rows }: AmplitudeMap, column: number): Float32Array {
  return values.subarray(column * rows, (column + 1) * rows);
}

/** Of values that are already in order. */
export function quantileOf(sorted: ArrayLike<number>, fraction: number): number {
  return sorted[Math.round(fraction * (sorted.length - 1))];
}
