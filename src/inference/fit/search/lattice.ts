// Where the links see a wave, and the slownesses at which their phases agree.
import { cross, max, range, sort } from "d3-array";
import { type Vector, add, dot, unit } from "../../../geo/vector.js";
import type { Path, Stage } from "../model/stage.js";

export type Level = [east: number, north: number];

/** Of the best score: a peak of under this is no start. */
export const LEAST_SHARE = 0.5;
const MOST_NODES = 80;
/** Between neighbouring nodes, across the network. */
const STEP_RAD = 0.5;

/** From the stage's centre. */
export function midpointKm({ spots }: Path, { eastKm, northKm }: Stage): Level {
  const radial = unit(spots.map(({ pointKm }): Vector => pointKm).reduce(add));
  return [dot(eastKm, radial), dot(northKm, radial)];
}

/** In s/km: a step that resolves the phases of such midpoints. */
export const slownessStep = (placesKm: readonly Level[], radPerS: number): number =>
  STEP_RAD / radPerS / max(cross(placesKm, placesKm), ([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]))!;

/** The slownesses at which a score has a peak, best first. A slope that ends at the limit is none. */
export function peaksOf(
  scoreAt: (east: number, north: number) => number,
  limit: number,
  longestStep: number,
): { slowness: Level; score: number }[] {
  // Slow waves are short, and lose step with themselves across a wide network.
  const slowest = Math.min(limit, MOST_NODES * longestStep);
  const step = Math.min(longestStep, slowest / 8);
  const nodes = range(-Math.ceil(slowest / step) - 1, Math.ceil(slowest / step) + 2).map((i) => i * step);
  const scores = nodes.map((east) =>
    nodes.map((north) => (Math.hypot(east, north) > slowest + 1.5 * step ? NaN : scoreAt(east, north))),
  );
  const best = max(scores.flat())!;
  const around = cross([-1, 0, 1], [-1, 0, 1]);
  const peaks = cross(nodes.keys(), nodes.keys()).filter(
    ([i, j]) => scores[i][j] > LEAST_SHARE * best && around.every(([a, b]) => scores[i + a]?.[j + b] <= scores[i][j]),
  );
  /** To the top of a parabola through a node and its neighbours. */
  const shift = (before: number, at: number, after: number): number =>
    (step * (after - before)) / (2 * (2 * at - before - after)) || 0;
  return sort(peaks, ([i, j]) => -scores[i][j]).map(([i, j]) => ({
    slowness: [
      nodes[i] + shift(scores[i - 1][j], scores[i][j], scores[i + 1][j]),
      nodes[j] + shift(scores[i][j - 1], scores[i][j], scores[i][j + 1]),
    ],
    score: scores[i][j],
  }));
}
