// Takes the noise floor, interference and grid lines out of a map that has a value in every cell.
import { median } from "d3-array";
import { clamp } from "../../base/units.js";
import { columnOf, quantileOf } from "../amplitude-map.js";
import type { AmplitudeMap } from "../types.js";

/** Columns to each side whose noise is pooled. */
const NEIGHBOURS = 15;

export interface FloorRules {
  /** The standard deviation of the smoothing along each column. */
  smoothRows: number;
  /** The floor is this quantile of the rows so far to each side, and at least the column's median. */
  fraction: number;
  reachRows: number;
  /** The floor is at most this far below that of the next window, so that the shoulder of a filter is no ridge. */
  edgeStep?: number;
  /** Stands in for the noise of a map that has none, in the map's unit. */
  leastSigma: number;
}

export interface Excess {
  /** Above the floor. */
  map: AmplitudeMap;
  /** The noise of each column. */
  sigmas: number[];
}

function smooth(values: Float32Array, sigmaRows: number): Float32Array {
  const reach = Math.floor(2.5 * sigmaRows);
  const weights = Array.from({ length: reach + 1 }, (_, i) => Math.exp(-0.5 * (i / sigmaRows) ** 2));
  return values.map((rowValue, row) => {
    let [sum, total] = [rowValue, 1];
    for (let i = 1; i <= reach && i <= row && row + i < values.length; i++) {
      sum += weights[i] * (values[row - i] + values[row + i]);
      total += 2 * weights[i];
    }
    return sum / total;
  });
}

/** Interference, or a filter, may raise the floor of only a part of a column. */
function slidingFloor(
  values: Float32Array,
  { reachRows, fraction, edgeStep = Infinity }: FloorRules,
): (row: number) => number {
  const reach = Math.ceil(reachRows);
  const stride = Math.ceil(reach / 3);
  const levels = Array.from({ length: Math.ceil(values.length / stride) + 1 }, (_, i) => {
    const start = Math.max(0, Math.min(i * stride - reach, values.length - 2 * reach));
    return quantileOf(values.slice(start, start + 2 * reach).sort(), fraction);
  });
  const knots = levels.map((rowLevel, i) =>
    Math.max(rowLevel, Math.max(levels[i - 3] ?? rowLevel, levels[i + 3] ?? rowLevel) - edgeStep),
  );
  return (row) => {
    const i = Math.floor(row / stride);
    return knots[i] + (row / stride - i) * (knots[i + 1] - knots[i]);
  };
}

/**
 * A standard deviation that fits the upper tail, the only one that can pass for an echo. Noise that a picture clips to
 * black has a longer tail than its 84th percentile suggests; but the 97th may already lie in the echoes.
 */
function upperSpread(sorted: Float32Array): number {
  const [middle, near, far] = [0.5, 0.84, 0.97].map((fraction) => quantileOf(sorted, fraction));
  return clamp((far - near) / 0.89, near - middle, 1.4 * (near - middle));
}

export function aboveFloor(source: AmplitudeMap, rules: FloorRules): Excess {
  const map = { ...source, values: new Float32Array(source.values.length) };
  const spreads = Array.from(map.frequenciesMHz, (_, column) => {
    const values = smooth(columnOf(source, column), rules.smoothRows);
    const wholeFloor = quantileOf(values.toSorted(), 0.5);
    const floorAt = slidingFloor(values, rules);
    const excess = values.map((value, row) => value - Math.max(wholeFloor, floorAt(row)));
    columnOf(map, column).set(excess);
    return upperSpread(excess.sort());
  });
  // A column's own spread is swollen by its echoes, so its neighbours speak for it, and only so far.
  const typical = Math.max(rules.leastSigma, median(spreads) ?? 0);
  const sigmas = spreads.map((_, column) => {
    const nearby = spreads.slice(Math.max(0, column - NEIGHBOURS), column + NEIGHBOURS + 1);
    return clamp(median(nearby) ?? 0, typical, 1.3 * typical);
  });
  return { map, sigmas };
}

/** Removes what runs level from one edge of a picture to the other, solid or dashed, as no trace does. */
export function eraseGridLines({ map, sigmas }: Excess): void {
  const { rows, values } = map;
  const parts = 8;
  const width = Math.floor(sigmas.length / parts);
  if (width < 4) return;
  const lines = Array.from({ length: rows }, (_, row) => {
    const sorted = Array.from({ length: parts }, (_, part) =>
      Float32Array.from({ length: width }, (_, i) => values[(part * width + i) * rows + row]).sort(),
    );
    return {
      isLine: sorted.every((partValues, part) => quantileOf(partValues, 0.75) >= 1.5 * sigmas[part * width]),
      level: median(sorted, (partValues) => quantileOf(partValues, 0.9)) ?? 0,
    };
  });
  lines.forEach(({ level }, row) => {
    // The skirt of a line is too faint to pass for one, and would be left standing as a ridge.
    if (level <= 0 || ![-1, 0, 1].some((step) => lines[row + step]?.isLine)) return;
    for (let at = row; at < values.length; at += rows) if (values[at] > 0) values[at] = Math.max(0, values[at] - level);
  });
}
