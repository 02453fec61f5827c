// What happens inside an accepted step, found on its dense output: the apex, a layer's edge, points of the path.

import * as K from "../src/kernel/constants";
import { enterShell } from "./bounds";
import { hasCollisions } from "./absorption";
import { wantsContent } from "./content";
import { Interpolant } from "./interpolant";
import * as L from "./lanes";
import { read, write } from "./lanes";
import { weightedIn } from "./pair";
import { Outcome, isRecording, noteHeight, pointSpacingKm, recordPoint } from "./records";

const CURVES = memory.data(offsetof<Interpolant>() * 9, 8);

/** Of position, n (0 to 5), height (6), phase path (7) or absorption (8). */
@inline function curve(index: usize): Interpolant {
  return changetype<Interpolant>(CURVES + offsetof<Interpolant>() * index);
}

function fitState(lane: usize): void {
  for (let i: usize = 0; i < 6; i++) {
    const start = read(lane, L.STATE_X + 16 * i);
    curve(i).fit(lane, 16 * i, start, read(lane, L.X + 16 * i) - start);
  }
}

/** Where the height turns, by the secant rule on its slope. The height is flat there, so a few rounds do. */
function turningPoint(height: Interpolant): f64 {
  let low = 0.0,
    high = 1.0,
    lowSlope = height.slopeAt(0),
    highSlope = height.slopeAt(1),
    t = 0.5;
  for (let round = 0; round < 4 && lowSlope != highSlope; round++) {
    t = low + ((high - low) * lowSlope) / (lowSlope - highSlope);
    const slope = height.slopeAt(t);
    if (slope > 0 == lowSlope > 0) {
      low = t;
      lowSlope = slope;
    } else {
      high = t;
      highSlope = slope;
    }
  }
  return t;
}

/** Bisects between a fraction inside the shell and one beyond its edge. */
function crossing(height: Interpolant, edgeKm: f64, inside: f64, beyond: f64): f64 {
  const rising = height.at(beyond) > edgeKm;
  for (let round = 0; round < 36; round++) {
    const t = (inside + beyond) / 2;
    if (height.at(t) > edgeKm == rising) beyond = t;
    else inside = t;
  }
  return beyond;
}

function fitIntegral(index: usize, lane: usize, row: usize, slopeRow: usize): void {
  curve(index).fit(lane, slopeRow, read(lane, row), weightedIn(lane, slopeRow, K.SOLUTION_ROW, false));
}

function cutIntegral(lane: usize, row: usize, slopeRow: usize, fraction: f64): void {
  fitIntegral(0, lane, row, slopeRow);
  write(lane, row, curve(0).at(fraction));
}

/** Ends the step early. The slopes there belong to the next shell, so a step of no length renews them. */
function cutStep(lane: usize, fraction: f64, edgeKm: f64, rising: bool): void {
  for (let i: usize = 0; i < 6; i++) write(lane, L.X + 16 * i, curve(i).at(fraction));
  cutIntegral(lane, L.PHASE_PATH, L.D_PHASE_PATH, fraction);
  cutIntegral(lane, L.PHASE_RATE, L.D_PHASE_RATE, fraction);
  if (hasCollisions()) cutIntegral(lane, L.ABSORPTION, L.D_ABSORPTION, fraction);
  if (wantsContent) cutIntegral(lane, L.CONTENT, L.D_CONTENT, fraction);
  write(lane, L.GROUP_PATH, read(lane, L.GROUP_PATH) + fraction * read(lane, L.STEP));
  write(lane, L.HEIGHT, edgeKm);
  write(lane, L.LAST_STAGE + L.D_HEIGHT, rising ? 1 : -1);
  write(lane, L.STEP, 0);
  write(lane, L.RESIDUAL, 0);
  write(lane, L.MOVING, 0);
  enterShell(lane, edgeKm + (rising ? K.INSIDE_KM : -K.INSIDE_KM));
}

function recordAt(index: i32, km: f64, t: f64, phasePathKm: f64, absorptionDb: f64): void {
  recordPoint(
    index,
    km,
    curve(0).at(t),
    curve(1).at(t),
    curve(2).at(t),
    curve(3).at(t),
    curve(4).at(t),
    curve(5).at(t),
    phasePathKm,
    absorptionDb,
  );
}

/** Call before the step is committed. Returns 1 if it now ends rising through the ray's end height, −1 if sinking, or 0. */
export function inspectStep(lane: usize, ray: Outcome, index: i32): i32 {
  const height = curve(6);
  const startKm = read(lane, L.STATE_HEIGHT);
  height.fit(lane, L.D_HEIGHT, startKm, read(lane, L.HEIGHT) - startKm);
  const turn = height.slopeAt(0) > 0 != height.slopeAt(1) > 0 ? turningPoint(height) : 0;

  const lowKm = read(lane, L.SHELL_LOW),
    highKm = read(lane, L.SHELL_HIGH);
  const turnKm = height.at(turn);
  const turnsOutside = turn > 0 && (turnKm < lowKm || turnKm > highKm);
  const farthestKm = turnsOutside ? turnKm : height.at(1);
  const rising = farthestKm > highKm;
  const leaves = rising || farthestKm < lowKm;
  const edgeKm = rising ? highKm : lowKm;
  const end = !leaves ? 1 : turnsOutside ? crossing(height, edgeKm, 0, turn) : crossing(height, edgeKm, turn, 1);
  if (turn < end) noteHeight(ray, turnKm);

  if (leaves || isRecording()) fitState(lane);
  if (isRecording()) {
    const stepKm = read(lane, L.STEP);
    const count = max(1, <i32>ceil((end * stepKm) / pointSpacingKm));
    fitIntegral(7, lane, L.PHASE_PATH, L.D_PHASE_PATH);
    if (hasCollisions()) fitIntegral(8, lane, L.ABSORPTION, L.D_ABSORPTION);
    for (let i = 1; i <= count; i++) {
      const t = (end * i) / count;
      if (height.at(t) < 0) break;
      const groupPathKm = ray.groupPathKm + read(lane, L.GROUP_PATH) + t * stepKm;
      const absorptionDb = hasCollisions() ? ray.absorptionDb + curve(8).at(t) : 0;
      recordAt(index, groupPathKm, t, ray.phasePathKm + curve(7).at(t), absorptionDb);
    }
  }
  if (!leaves) return 0;
  cutStep(lane, end, edgeKm, rising);
  return edgeKm != read(lane, L.END_HEIGHT) || edgeKm <= 0 ? 0 : rising ? 1 : -1;
}
