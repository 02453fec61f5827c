import { bisectLeft, bisectRight } from "d3-array";
import { type Vector, distance, norm, subtract, unit } from "../geo/vector.js";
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
  const length = distance(from.aim, to.aim);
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
  const length = distance(from.aim, to.aim);
  const rise = to.aim[2] - from.aim[2];
  const c = length * from.tangent[2];
  const a = 3 * (c + length * to.tangent[2]) - 6 * rise;
  const b = length * to.tangent[2] - a - c;
  const q = -(b + Math.sign(b || 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
  return [q / a, c / q].filter((t) => t > 0 && t < 1).sort((x, y) => x - y);
}

/** The share of the way, between two at which the frequency does not turn, where a stretch has a log frequency. */
function shareAt(from: CurvePoint, to: CurvePoint, low: number, high: number, rising: boolean, wanted: number): number {
  const length = distance(from.aim, to.aim);
  const [startSlope, endSlope] = [length * from.tangent[2], length * to.tangent[2]];
  for (let round = 0; round < 24; round++) {
    const middle = (low + high) / 2;
    if (hermite(from.aim[2], startSlope, to.aim[2], endSlope, middle) > wanted === rising) high = middle;
    else low = middle;
  }
  return low;
}

function addCrossings(
  crossings: (Crossing & { index: number })[],
  points: readonly CurvePoint[],
  i: number,
  logFrequencies: readonly number[],
): void {
  const [from, to] = [points[i], points[i + 1]];
  const length = distance(from.aim, to.aim);
  const cuts = [0, ...turnsBetween(from, to), 1];
  const values = cuts.map((t) => hermite(from.aim[2], length * from.tangent[2], to.aim[2], length * to.tangent[2], t));
  for (let piece = 0; piece + 1 < cuts.length; piece++) {
    const rising = values[piece + 1] > values[piece];
    const first = bisectLeft(logFrequencies, values[rising ? piece : piece + 1]);
    const end = bisectRight(logFrequencies, values[rising ? piece + 1 : piece]);
    for (let n = first; n < end; n++) {
      const index = rising ? n : first + end - 1 - n;
      const share = shareAt(from, to, cuts[piece], cuts[piece + 1], rising, logFrequencies[index]);
      const { aim, groupPathKm, stiffness, position, rising: isRising } = curveAt(points, i + share);
      const exact: Aim = [aim[0], aim[1], logFrequencies[index]];
      crossings.push({ aim: exact, groupPathKm, stiffness, position, rising: isRising, index });
    }
  }
}

/** Every place where the curve has one of the ascending log frequencies, in order along it, with the log frequency's index. */
export function crossingsOf(
  points: readonly CurvePoint[],
  logFrequencies: readonly number[],
): (Crossing & { index: number })[] {
  const crossings: (Crossing & { index: number })[] = [];
  for (let i = 0; i + 1 < points.length; i++) addCrossings(crossings, points, i, logFrequencies);
  return crossings;
}

/** Within these a point lies on a curve. */
const ON_CURVE = { deg: 0.1, km: 1 };

/** Where a curve passes through a point, if it does. */
export function positionOn(points: readonly CurvePoint[], point: Pick<CurvePoint, "aim" | "groupPathKm">): Crossing[] {
  const crossings: (Crossing & { index: number })[] = [];
  for (let i = 0; i + 1 < points.length; i++) {
    // A stretch stays within 1.2 times its length of its start.
    const reach = 1.2 * distance(points[i].aim, points[i + 1].aim) + ON_CURVE.deg;
    if (distance(points[i].aim, point.aim) < reach) addCrossings(crossings, points, i, [point.aim[2]]);
  }
  return crossings.filter(
    ({ aim, groupPathKm }) =>
      distance(aim, point.aim) < ON_CURVE.deg && Math.abs(groupPathKm - point.groupPathKm) < ON_CURVE.km,
  );
}
