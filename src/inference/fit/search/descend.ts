// The one optimiser: Gauss and Newton's steps within a trusted distance.
import { range, sum } from "d3-array";
import { power } from "../../../base/power.js";
import { Cholesky, inner } from "../../../base/cholesky.js";
import { clamp } from "../../../base/units.js";
import { type Datum, workOf } from "../data/parts.js";
import type { Order } from "../likelihood/ledger.js";
import { type Model, flattened, refilled } from "../model/model.js";
import { isFree } from "../model/value.js";
import { type Posterior, type Setting, type Start, type Trial, weighedCountOf } from "../posterior.js";

/** In strides. A step that is taken leaves at least the second. */
const RADII = { first: 1.2, usual: 0.6, most: 2.2 };
/** Heavy tails make the curvature too great far from the fit. So a step is carried on by a share that grows with the slope it left. */
const MOMENTUM = { least: 0.25, bySlope: 1.5, most: 0.6 };
/** A step that loses more than so many times its promise has left the slopes' reach. */
const MOST_LOSS = 4;
const LEAST_REACH = 0.35;
/** A gain of under this in the logarithm of the posterior means nothing. */
const SLIGHT = 0.7;
/** Nor does this for each echo or reading, since the rays are no smoother. */
const SLIGHT_EACH = 0.002;
const MOST_IDLE = 6;

const USUAL_WORK = 40;
const MOST_ROUNDS = 30;

/** Fewer data get more steps, since they are cheap and leave long valleys. */
export const roundsFor = (usual: number, data: readonly Datum[]): number =>
  clamp(Math.round((usual * USUAL_WORK) / sum(data, workOf)), usual, MOST_ROUNDS);

/** The posterior's curvature among some of the values. */
export function curvatureAmong({ curvature, precisions, values }: Trial, indices: readonly number[]): Float64Array {
  const among = new Float64Array(indices.length ** 2);
  indices.forEach((i, row) => {
    for (let column = 0; column <= row; column++)
      among[row * indices.length + column] = curvature![i * values.length + indices[column]];
    among[row * (indices.length + 1)] += precisions[i];
  });
  return among;
}

function stepOf(
  trial: Trial,
  radius: number,
  reach: number,
  carried: readonly number[],
): { model: Model; length: number; promised: number } {
  const { values, slope, model } = trial;
  const now = flattened(model);
  const free = range(values.length).filter(
    (i) =>
      isFree(values[i]) && !(now[i] <= values[i].low && slope[i] > 0) && !(now[i] >= values[i].high && slope[i] < 0),
  );
  const curvature = curvatureAmong(trial, free);
  const pull = free.map((i) => -slope[i] * (values[i].isScatter ? 1 : reach));
  const lengthOf = (step: ArrayLike<number>): number =>
    Math.sqrt(free.reduce((total, i, k) => total + (values[i].isScatter ? 0 : (step[k] / values[i].stride) ** 2), 0));
  let [step, damping] = [new Float64Array(0) as Float64Array, 0.3];
  for (let tries = 0; tries < 6; tries++) {
    const diagonal = free.map((i) => (values[i].isScatter ? 0.3 : damping) / values[i].stride ** 2);
    step = new Cholesky(curvature, free.length, diagonal).solve(pull);
    if (lengthOf(step) < 1.3 * radius) break;
    damping *= clamp(power(lengthOf(step) / radius, 3), 3, 100);
  }
  free.forEach((i, k) => (step[k] += values[i].isScatter ? 0 : (carried[i] ?? 0)));
  const shrinking = Math.min(1, radius / lengthOf(step));
  const next = [...now];
  let promised = 0;
  free.forEach((i, k) => {
    const { isScatter, stride, low, high } = values[i];
    const most = stride * clamp(2 * radius, 0.4, 1);
    next[i] = clamp(now[i] + (isScatter ? clamp(step[k], -most, most) : shrinking * step[k]), low, high);
    promised -= slope[i] * (next[i] - now[i]);
  });
  return { model: refilled(model, next), length: shrinking * lengthOf(step), promised };
}

/**
 * Takes up to so many steps, and gives the trial of least cost, which is sure to have its curvature only if `keepsCurvature`.
 * The slopes know nothing of how the rays' power changes, so the cost may rise for a step or two on a way that leads down.
 */
export async function descend(
  posterior: Posterior,
  start: Start,
  setting: Setting,
  rounds: number,
  keepsCurvature = false,
): Promise<Trial> {
  const orderFor = (left: number): Order => (left > 0 || keepsCurvature ? "curvature" : "cost");
  let here = await posterior.evaluate(start.model, setting, orderFor(rounds), { near: start });
  let [best, radius, reach, idle] = [here, RADII.first, 1, 0];
  const weighed = weighedCountOf(setting);
  let carried: number[] = [];
  for (let left = rounds; left > 0 && idle < MOST_IDLE && best.cost < Infinity; left--) {
    const { model, length, promised } = stepOf(here, radius, reach, carried);
    if (!(promised > Math.max(SLIGHT, SLIGHT_EACH * weighed))) break;
    const trial = await posterior.evaluate(model, setting, orderFor(left - 1), { near: here, turn: left });
    const [from, to] = [flattened(here.model), flattened(model)];
    const step = to.map((value, i) => value - from[i]);
    // The share of the slope that is left, and of the promise that was kept. At the bottom of a parabola they are 0 and ½.
    const remaining = -inner(trial.slope, step) / promised;
    const kept = (here.cost - trial.cost) / promised;
    idle = trial.cost < best.cost - SLIGHT ? 0 : idle + 1;
    if (trial.cost < best.cost) best = trial;
    const isTaken = kept > 0 || (remaining > -1 && kept > -MOST_LOSS);
    if (isTaken) here = trial;
    carried = isTaken
      ? step.map((part) => part * clamp(MOMENTUM.least + MOMENTUM.bySlope * remaining, 0, MOMENTUM.most))
      : [];
    // Residuals far under their width make the curvature too small.
    const isOvershot = isTaken && remaining < -0.6;
    reach = clamp(isOvershot ? 0.6 * reach : remaining > 0.2 ? 1.4 * reach : reach, LEAST_REACH, 1);
    const next = kept > 0.4 ? Math.max(radius, 1.4 * length) : kept > 0.1 ? radius : 0.8 * radius;
    radius = isTaken ? clamp(next, Math.min(radius, RADII.usual), RADII.most) : 0.45 * Math.min(radius, length);
  }
  return best;
}
