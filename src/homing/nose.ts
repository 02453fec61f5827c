import { clamp } from "../base/units.js";
import { add, norm } from "../geo/vector.js";
import { OUTCOME } from "../kernel/layout.js";
import type { BandHoming } from "./band.js";
import { type CurvePoint, curveAt, turnPositions } from "./curve.js";
import { type Shooter, frequencyOf } from "./shooter.js";
import { type Shot, shoot } from "./shot.js";

/** A nose is placed by a derivative, which needs finer rays than a landing does. */
const FINE_SHARE = 0.02;
/** On a shorter hop a miss moves the nose's group path the more, so less of one is allowed, down to this share. */
const SHORT_HOP_KM = 200;
const LEAST_MISS_SHARE = 0.05;
const MOST_MENDS = 12;
/** A ray beside a cusp may escape. Its log frequency is then lowered by this, and by four times more each time. */
const FIRST_RETREAT = 2e-4;
/** A ray that is farther than this from its curve, in the space of aims, may belong to another. */
const FARTHEST = 0.5;
/** A nose is sought this far to each side of where its curve has it, in steps. */
const REACHES = [0.1, 0.3, 0.7, 1.5, 3];
const MOST_NARROWINGS = 12;

/** The ray that reaches the receiver beside a place on a curve, which is itself only a rough guide. */
export function rayAt(
  shooter: Shooter,
  points: readonly CurvePoint[],
  position: number,
  toleranceKm: number,
): Shot | undefined {
  let { aim, stiffness } = curveAt(points, position);
  const mostMissKm = (toleranceKm / 10) * clamp(shooter.hopKm / SHORT_HOP_KM, LEAST_MISS_SHARE, 1);
  for (let mends = 0, retreat = FIRST_RETREAT; mends < MOST_MENDS; mends++) {
    const [shot] = shoot(shooter, [{ aim, stiffness }], FINE_SHARE * toleranceKm);
    if (!shot && retreat < FARTHEST / 4) {
      [aim, retreat] = [add(aim, [0, 0, -retreat]), 4 * retreat];
      continue;
    }
    if (!shot || !(norm(shot.shortestStep) < FARTHEST)) return undefined;
    if (Math.hypot(...shot.missKm) < mostMissKm) return shot;
    [aim, stiffness] = [add(aim, shot.shortestStep), Math.max(stiffness, shot.stiffness)];
  }
  return undefined;
}

export interface PlacedShot {
  position: number;
  shot: Shot;
}

/**
 * The ray at a nose, where a curve's frequency is greatest. A nose is so flat that the curve's own error moves it by
 * kilometres of group path, but the determinant of the true rays crosses 0 there at a slant.
 */
export function settledNose(
  shooter: Shooter,
  points: readonly CurvePoint[],
  turn: number,
  toleranceKm: number,
): PlacedShot | undefined {
  function at(position: number): PlacedShot | undefined {
    const shot = rayAt(shooter, points, position, toleranceKm);
    return shot && { position, shot };
  }
  let [before, after]: (PlacedShot | undefined)[] = [];
  for (const reach of REACHES) {
    if (!before?.shot.isRising) before = at(Math.max(0, turn - reach));
    if (after?.shot.isRising !== false) after = at(Math.min(points.length - 1, turn + reach));
  }
  if (!before?.shot.isRising || after?.shot.isRising !== false) return undefined;

  // The rule of false position, with the Illinois halving of an end that stays.
  const ends = [before, after];
  const values = ends.map(({ shot }) => shot.determinant);
  let best: PlacedShot | undefined;
  for (let round = 0; round < MOST_NARROWINGS; round++) {
    const next = at(ends[0].position + ((ends[1].position - ends[0].position) * values[0]) / (values[0] - values[1]));
    if (!next) break;
    const side = next.shot.isRising ? 0 : 1;
    const movedKm = next.shot.outcomes[OUTCOME.groupPathKm] - (best?.shot.outcomes[OUTCOME.groupPathKm] ?? Infinity);
    if (best === ends[side]) values[1 - side] /= 2;
    [best, ends[side], values[side]] = [next, next, next.shot.determinant];
    if (Math.abs(movedKm) < toleranceKm) break;
  }
  return best;
}

/**
 * The highest frequency at which a curve is strong enough, read off the curves without a further ray. A trace that runs
 * out of the ladder is followed only a step past it, so a value above the ladder is a lower bound.
 */
export function noseFrequencyMHz({ allTraces, homing }: BandHoming): number | undefined {
  const { weakestDb } = homing.limits;
  let logFrequency = -Infinity;
  for (const { points } of allTraces.map(({ curve }) => curve)) {
    const fades = points.slice(1).flatMap(({ focusingDb }, i) => {
      const share = (weakestDb - points[i].focusingDb) / (focusingDb - points[i].focusingDb);
      return share > 0 && share < 1 ? i + share : [];
    });
    for (const { aim, focusingDb } of points)
      if (focusingDb >= weakestDb) logFrequency = Math.max(logFrequency, aim[2]);
    for (const position of [...turnPositions(points), ...fades])
      logFrequency = Math.max(logFrequency, curveAt(points, position).aim[2]);
  }
  return logFrequency === -Infinity ? undefined : frequencyOf(logFrequency);
}
