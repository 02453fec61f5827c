import { type Vector, distance, norm, subtract, unit } from "../geo/vector.js";
import { hermite, turnOf } from "../kernel/aims.js";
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
export interface CurvePlace {
  aim: Aim;
  groupPathKm: number;
  stiffness: number;
  /** The index of the point before it, plus the share of the way to the next. */
  position: number;
}

/** The curve at a position; one past the last point continues the last cubic. */
export function curveAt(points: readonly CurvePoint[], position: number): CurvePlace {
  const index = Math.max(0, Math.min(Math.floor(position), points.length - 2));
  const from = points[index];
  const to = points[index + 1];
  const t = position - index;
  const length = distance(from.aim, to.aim);
  const part = (k: number): number =>
    hermite(from.aim[k], length * from.tangent[k], to.aim[k], length * to.tangent[k], t);
  return {
    aim: [part(0), part(1), part(2)],
    groupPathKm: hermite(from.groupPathKm, length * from.groupPathSlope, to.groupPathKm, length * to.groupPathSlope, t),
    stiffness: Math.max(from.stiffness, to.stiffness),
    position,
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
  const length = distance(from.aim, to.aim);
  return [true, false]
    .map((isFirst) => turnOf(to.aim[2] - from.aim[2], length * from.tangent[2], length * to.tangent[2], isFirst))
    .filter((t) => t > 0 && t < 1)
    .sort((x, y) => x - y);
}

/** The positions along a curve at which its frequency turns back. */
export function turnPositions(points: readonly CurvePoint[]): number[] {
  return points.slice(1).flatMap((to, i) => turnsBetween(points[i], to).map((share) => i + share));
}
