import { type Vector, norm, subtract, unit } from "../geo/vector.js";
import type { Aim } from "./shooter.js";

/** A point of a curve of rays that reach the receiver. */
export interface CurvePoint {
  aim: Aim;
  /** A unit vector toward the next point. */
  tangent: Vector;
  groupPathKm: number;
  /** Along the tangent. */
  groupPathSlope: number;
  stiffness: number;
  focusingDb: number;
}

/** A place between two points, on the cubic through them. */
export interface Crossing {
  aim: Aim;
  groupPathKm: number;
  stiffness: number;
  /** The index of the point before it, plus the share of the way to the next. */
  position: number;
  /** Whether the frequency rises along the curve here. */
  rising: boolean;
}

function hermite(start: number, startSlope: number, end: number, endSlope: number, t: number): number {
  const rest = 1 - t;
  return rest * rest * ((1 + 2 * t) * start + t * startSlope) + t * t * ((1 + 2 * rest) * end - rest * endSlope);
}

/** The curve at a position; one past the last point continues the last cubic. */
export function curveAt(points: readonly CurvePoint[], position: number): Crossing {
  const index = Math.min(Math.floor(position), points.length - 2);
  const from = points[index];
  const to = points[index + 1];
  const t = position - index;
  const length = norm(subtract(to.aim, from.aim));
  const part = (k: number, at = t): number =>
    hermite(from.aim[k], length * from.tangent[k], to.aim[k], length * to.tangent[k], at);
  return {
    aim: [part(0), part(1), part(2)],
    groupPathKm: hermite(from.groupPathKm, length * from.groupPathSlope, to.groupPathKm, length * to.groupPathSlope, t),
    stiffness: Math.max(from.stiffness, to.stiffness),
    position,
    rising: part(2, t + 1e-6) > part(2),
  };
}

/** As `curveAt`, with the curve's direction there. */
export function pointAt(points: readonly CurvePoint[], position: number): Omit<CurvePoint, "focusingDb"> {
  const [here, next] = [curveAt(points, position), curveAt(points, position + 1e-5)];
  const run = subtract(next.aim, here.aim);
  const { aim, groupPathKm, stiffness } = here;
  return {
    aim,
    groupPathKm,
    stiffness,
    tangent: unit(run),
    groupPathSlope: (next.groupPathKm - groupPathKm) / norm(run),
  };
}

/** Where the frequency turns back between two points, as shares of the way: the folds, and the noses of traces. */
export function turnsBetween(from: CurvePoint, to: CurvePoint): number[] {
  const length = norm(subtract(to.aim, from.aim));
  const rise = to.aim[2] - from.aim[2];
  const c = length * from.tangent[2];
  const a = 3 * (c + length * to.tangent[2]) - 6 * rise;
  const b = length * to.tangent[2] - a - c;
  const q = -(b + Math.sign(b || 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
  return [q / a, c / q].filter((t) => t > 0 && t < 1).sort((x, y) => x - y);
}

/** Every place where the curve has one of the ascending log frequencies, in order along it, with the log frequency's index. */
export function crossingsOf(
  points: readonly CurvePoint[],
  logFrequencies: readonly number[],
): (Crossing & { index: number })[] {
  const crossings: (Crossing & { index: number })[] = [];
  for (let i = 0; i + 1 < points.length; i++) {
    const from = points[i];
    const to = points[i + 1];
    const length = norm(subtract(to.aim, from.aim));
    if (Math.min(from.aim[2], to.aim[2]) - length > logFrequencies[logFrequencies.length - 1]) continue;
    if (Math.max(from.aim[2], to.aim[2]) + length < logFrequencies[0]) continue;
    const logFrequencyAt = (t: number): number =>
      hermite(from.aim[2], length * from.tangent[2], to.aim[2], length * to.tangent[2], t);
    const cuts = [0, ...turnsBetween(from, to), 1];
    for (let piece = 0; piece + 1 < cuts.length; piece++) {
      const first = logFrequencyAt(cuts[piece]);
      const last = logFrequencyAt(cuts[piece + 1]);
      const rising = last > first;
      for (let n = 0; n < logFrequencies.length; n++) {
        const index = rising ? n : logFrequencies.length - 1 - n;
        const logFrequency = logFrequencies[index];
        if (logFrequency < Math.min(first, last) || logFrequency > Math.max(first, last)) continue;
        let low = cuts[piece];
        let high = cuts[piece + 1];
        for (let round = 0; round < 24; round++) {
          if (logFrequencyAt((low + high) / 2) > logFrequency === rising) high = (low + high) / 2;
          else low = (low + high) / 2;
        }
        const crossing = curveAt(points, i + low);
        crossings.push({ ...crossing, aim: [crossing.aim[0], crossing.aim[1], logFrequency], index });
      }
    }
  }
  return crossings;
}

/** Where a curve passes through a point, if it does. */
export function positionOn(points: readonly CurvePoint[], point: Pick<CurvePoint, "aim" | "groupPathKm">): Crossing[] {
  return crossingsOf(points, [point.aim[2]]).filter(
    ({ aim, groupPathKm }) => norm(subtract(aim, point.aim)) < 0.1 && Math.abs(groupPathKm - point.groupPathKm) < 1,
  );
}
