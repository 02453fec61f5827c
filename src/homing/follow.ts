import { clamp } from "../base/units.js";
import { type Vector, add, cross, dot, norm, scale, subtract, unit } from "../geo/vector.js";
import { type CurvePoint, positionOn } from "./curve.js";
import type { Shooter, Shot, ShotRequest } from "./shooter.js";

export interface FollowLimits {
  lowestLogFrequency: number;
  highestLogFrequency: number;
  weakestDb: number;
  toleranceKm: number;
  /** The ascending log frequencies that are asked for, if a fading trace that will reach no further one may be dropped. */
  logFrequencies?: readonly number[];
  /** Curves found earlier, at which this one stops. */
  known: readonly (readonly CurvePoint[])[];
}

export interface Curve {
  /** Ordered so that the frequency rises wherever the Jacobian's determinant is positive. */
  points: CurvePoint[];
  /** Of the point from which it was followed. */
  startIndex: number;
  /** Whether an end was cut short by the edge of the grid. */
  leftGrid: boolean;
}

// Lengths are in the space of aims, where a degree counts like 2 % in frequency.
const FIRST_STEP = 0.5;
const LONGEST_STEP = 4;
const SHORTEST_STEP = 0.002;
/** A curve ends at this stiffness, where its echo is far too faint, or at this many points, if it is lost in a maze. */
const STIFFEST = 20_000;
const MOST_POINTS = 600;
const MOST_CORRECTIONS = 4;
/** From a miss under this, the last correction is taken on trust. */
const CLOSE_KM = 4;
/** How far the tangent may turn in a step, in radians, and how far the prediction may be off, as a share of the step. */
const MOST_TURN = 0.6;
const MOST_DRIFT = 0.2;
/** A trace may be this much weaker than the weakest echo and still be followed, since it may recover. */
const DIP_DB = 2;
/** Under this a trace is watched for fading. Higher drops cusps sooner, and may drop their last echo. */
const FADING_DB = -18;

/** A weaker trace that ends at the grid's edge is not worth a warning. */
const MISSED_DB = -20;

/** Stiffness is counted from this, in choosing the first step. Lower starts more safely, and with more steps. */
const EASY_STIFFNESS = 4;
/** What a prediction may be off by however short the step, which is the noise of the rays. */
const NOISE = 0.003;
/** A correction under this share of the step ends the iteration. Smaller gives truer points for more rays. */
const SETTLED_SHARE = 0.08;
/** The tightest share of the tolerance that a short step asks for. */
const LEAST_TOLERANCE_SHARE = 0.005;
/** A shorter step is traced in f64, and with care on the way down too. */
const DELICATE_STEP = 0.1;
/** The delay may depart from what its slopes foretell by this, and by this share of its change; more is a jump to another curve. */
const SURPRISE_KM = 0.5;
const SURPRISE_SHARE = 0.05;
/** The most that the logarithm of the stiffness may change in a step. */
const MOST_STIFFENING = 1.4;
/** Steps aim at this share of their limits. Higher takes fewer steps, and has more of them refused. */
const AIMED_STRAIN = 0.65;
/** How a step changes after a refusal, and at least and at most after a success. */
const RETREAT = 2.5;
const GROWTH = [0.7, 2] as const;
/** A trace that loses less than this in a step is not fading. */
const LEAST_FADE_DB = 0.5;

/** The shortest change of aim that mends the miss to first order. */
function correction({ missSlopes: [along, across], missKm }: Shot): Vector {
  const normal = cross(along, across);
  const sum = subtract(scale(cross(along, normal), missKm[1]), scale(cross(across, normal), missKm[0]));
  return scale(sum, 1 / dot(normal, normal));
}

function pointOf(shot: Shot, sense: number): CurvePoint {
  const change = correction(shot);
  const tangent = scale(unit(cross(...shot.missSlopes)), sense);
  return {
    aim: add(shot.aim, change),
    tangent,
    groupPathKm: shot.groupPathKm + dot(shot.groupPathSlopes, change),
    groupPathSlope: dot(shot.groupPathSlopes, tangent),
    stiffness: shot.stiffness,
    focusingDb: shot.focusingDb,
  };
}

/**
 * Short steps mean a sharp bend, which needs the same care as a stiff ray. They may also mean that the stepper's error
 * is roughening the curve, as it does at the Spitze, or that f32 has spoiled the tangent, as it does on ducted rays.
 */
function requestAt(aim: Vector, last: CurvePoint, step: number): ShotRequest {
  return {
    aim,
    stiffness: Math.max(last.stiffness, 1 / step),
    toleranceShare: clamp(step * step, LEAST_TOLERANCE_SHARE, 1),
    easedShare: Math.min(1, step / DELICATE_STEP),
    isDelicate: step < DELICATE_STEP,
  };
}

/** Replaces the last point by a truer one, unless that lies on another curve. */
function mendLast(points: CurvePoint[], point: CurvePoint): void {
  const [before, last] = [points.at(-2), points[points.length - 1]];
  const lastStep = before ? norm(subtract(last.aim, before.aim)) : FIRST_STEP;
  if (dot(point.tangent, last.tangent) > 0.5 && norm(subtract(point.aim, last.aim)) < lastStep / 2)
    points[points.length - 1] = point;
}

/** A trace fades toward a limiting frequency, so a straight line overstates how much farther it gets. */
function fadesUnseen(last: CurvePoint, next: CurvePoint, { logFrequencies, weakestDb }: FollowLimits): boolean {
  const lossDb = last.focusingDb - next.focusingDb;
  if (!logFrequencies || next.focusingDb > FADING_DB || lossDb < LEAST_FADE_DB) return false;
  const gain = (next.aim[2] - last.aim[2]) * (Math.max(0, next.focusingDb - weakestDb) / lossDb);
  return !logFrequencies.some(
    (logFrequency) => (logFrequency - next.aim[2]) * (next.aim[2] + gain - logFrequency) >= 0,
  );
}

/** Pseudo-arclength continuation in one sense. It yields the shots it wants, so that two walks can share the lanes. */
function* walk(
  points: CurvePoint[],
  sense: number,
  limits: FollowLimits,
): Generator<ShotRequest, "done" | "lost", Shot | undefined> {
  let step = FIRST_STEP / Math.sqrt(Math.max(1, points[0].stiffness / EASY_STIFFNESS));
  let bend: Vector = [0, 0, 0];
  let refusals = 0;
  while (points.length < MOST_POINTS) {
    const last = points[points.length - 1];
    const predicted = add(last.aim, add(scale(last.tangent, step), scale(bend, (step * step) / 2)));
    let next: CurvePoint | undefined;
    let shot: Shot | undefined;
    for (let round = 0, aim = predicted; round < MOST_CORRECTIONS && !next; round++) {
      shot = yield requestAt(aim, last, step);
      if (!shot) break;
      const point = pointOf(shot, sense);
      if (!(norm(subtract(point.aim, predicted)) < MOST_DRIFT * step + NOISE)) break;
      if (Math.sqrt(shot.missKm[0] * shot.missKm[0] + shot.missKm[1] * shot.missKm[1]) < CLOSE_KM && norm(subtract(point.aim, aim)) < SETTLED_SHARE * step + NOISE)
        next = point;
      aim = point.aim;
    }

    // How near the step came to each limit. A jump to a neighbouring curve reverses the tangent or breaks the delay.
    let strain = Infinity;
    if (next) {
      const length = norm(subtract(next.aim, last.aim));
      const changeKm = next.groupPathKm - last.groupPathKm;
      const surpriseKm = Math.abs(changeKm - (length * (last.groupPathSlope + next.groupPathSlope)) / 2);
      strain = Math.max(
        norm(subtract(next.tangent, last.tangent)) / MOST_TURN,
        Math.sqrt(norm(subtract(next.aim, predicted)) / (MOST_DRIFT * step + NOISE)),
        Math.sqrt(surpriseKm / (SURPRISE_KM + SURPRISE_SHARE * Math.abs(changeKm) + limits.toleranceKm)),
        Math.abs(Math.log(next.stiffness / last.stiffness)) / MOST_STIFFENING,
      );
    }
    if (!next || !(strain <= 1)) {
      step /= RETREAT;
      if (step < SHORTEST_STEP) return shot ? "done" : "lost";
      // The last point was found with the care of a longer step. If it is off the curve, no shorter step can succeed.
      const truer = ++refusals % 2 === 0 && shot && (yield requestAt(last.aim, last, step));
      if (truer) mendLast(points, pointOf(truer, sense));
      continue;
    }
    refusals = 0;
    bend = scale(subtract(next.tangent, last.tangent), 1 / step);
    step = Math.min(LONGEST_STEP, step * clamp(AIMED_STRAIN / strain, ...GROWTH));
    points.push(next);

    const rising = next.tangent[2] > 0;
    if (rising ? next.aim[2] > limits.highestLogFrequency : next.aim[2] < limits.lowestLogFrequency) return "done";
    if (next.focusingDb < limits.weakestDb - DIP_DB || next.stiffness > STIFFEST || step < SHORTEST_STEP) return "done";
    if (fadesUnseen(last, next, limits)) return "done";
    const meets = (curve: readonly CurvePoint[], forward: boolean): boolean =>
      positionOn(curve, next).some((crossing) => (crossing.rising === rising) === forward);
    if (meets(points.slice(0, -3), true) || limits.known.some((curve) => meets(curve, sense > 0))) return "done";
  }
  return "done";
}

/** Follows the curve through a shot that (nearly) reaches the receiver, both ways and round its folds. */
export function follow(shooter: Shooter, start: Shot, limits: FollowLimits): Curve {
  const sides = [1, -1].map((sense) => {
    const points = [pointOf(start, sense)];
    const walker = walk(points, sense, limits);
    return { points, walker, state: walker.next() };
  });
  let leftGrid = false;
  for (;;) {
    const requests = sides.flatMap(({ state }) => (state.done ? [] : [state.value]));
    if (requests.length === 0) break;
    const shots = shooter.shoot(requests, limits.toleranceKm, "guide");
    for (const side of sides.filter(({ state }) => !state.done)) {
      side.state = side.walker.next(shots.shift());
      const end = side.points[side.points.length - 1];
      leftGrid ||= side.state.value === "lost" && shooter.leftGrid && end.focusingDb > MISSED_DB;
    }
  }
  const backward = sides[1].points
    .slice(1)
    .reverse()
    .map((point) => ({ ...point, tangent: scale(point.tangent, -1), groupPathSlope: -point.groupPathSlope }));
  return { points: [...backward, ...sides[0].points], startIndex: backward.length, leftGrid };
}
