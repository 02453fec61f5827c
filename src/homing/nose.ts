import type { BandHoming } from "./band.js";
import { type CurvePoint, curveAt, turnsBetween } from "./curve.js";
import { frequencyOf } from "./shooter.js";

/** The positions along a curve at which its frequency turns back. */
export function turnPositions(points: readonly CurvePoint[]): number[] {
  return points.slice(1).flatMap((to, i) => turnsBetween(points[i], to).map((share) => i + share));
}

/**
 * The highest frequency on any trace, at a nose or a cusp, read off the curves without a further ray. A trace that runs
 * out of the searched band is followed only a few per cent past it, so a value above the band is a lower bound.
 */
export function noseFrequencyMHz({ traces }: Pick<BandHoming, "traces">): number | undefined {
  let logFrequency = -Infinity;
  for (const { curve } of traces) {
    for (const { aim } of curve.points) logFrequency = Math.max(logFrequency, aim[2]);
    for (const position of turnPositions(curve.points))
      logFrequency = Math.max(logFrequency, curveAt(curve.points, position).aim[2]);
  }
  return logFrequency === -Infinity ? undefined : frequencyOf(logFrequency);
}
