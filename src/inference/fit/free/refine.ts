// Robust Levenberg-Marquardt for a free-form model, with its priors.
import { median, sum } from "d3-array";
import { Cholesky, inner } from "../../../base/cholesky.js";
import { clamp } from "../../../base/units.js";
import type { Frame } from "../data/frames.js";
import { frameLosses, widthsOf } from "../optimiser/misfit.js";
import type { Polishing } from "../optimiser/polish.js";
import { type Equations, equationsOf, priorCurvatures } from "./equations.js";
import type { Form, FormTrial, Forms } from "./form.js";
import type { Slot } from "./slot.js";

/** A gain under this, or this share of the loss, is not worth its rays. */
const SETTLED_LOSS = 0.1;
const SETTLED_SHARE = 0.004;
const FINELY_SETTLED_SHARE = 0.001;
/** In strides. If a step this short fails, the loss is too rough for any. */
const SHORTEST_STEP = 0.15;
/** Shares of the loss: a last round earns another if it promises the first and gains the second. */
const PROMISING_SHARE = 0.03;
const STRIKING_SHARE = 0.06;
/** From this redundancy on, the loss jumps by about this share from model to model, and steps stay at least this long. */
const ROUGH_REDUNDANCY = 3;
const ROUGHNESS_SHARE = 0.025;
const ROUGH_RADIUS = 0.5;

function priorLoss(slots: readonly Slot[], numbers: readonly number[], redundancy: number): number {
  const curvatures = priorCurvatures(slots, redundancy);
  return slots.reduce(
    (sum, { mean, stride, spread }, i) =>
      spread > 0 ? sum + curvatures[i] * ((numbers[i] - mean) / stride) ** 2 : sum,
    0,
  );
}

/** The best numbers within a radius by the linear model, how far away they are in strides, and what they should gain. */
export function stepOf(
  { curvature, pull, redundancy }: Equations,
  slots: readonly Slot[],
  radius: number,
): { numbers: number[]; length: number; gain: number } {
  const prior = priorCurvatures(slots, redundancy);
  const force = slots.map(({ value, mean, stride, spread }, i) =>
    spread > 0 ? pull[i] - (prior[i] * (value - mean)) / stride : 0,
  );
  const isBlocked = ({ value, bounds }: Slot, change: number): boolean =>
    bounds !== undefined && (change < 0 ? value <= bounds[0] : value >= bounds[1]);
  let change: Float64Array = new Float64Array(slots.length);
  let damping = 1e-4;
  for (let round = 0; round < 60; round++) {
    change = new Cholesky(
      curvature,
      slots.length,
      prior.map((own) => own + damping),
    ).solve(force);
    const blocked = slots.flatMap((own, i) => (prior[i] < 1e12 && isBlocked(own, change[i]) ? [i] : []));
    for (const i of blocked) prior[i] = 1e12;
    if (blocked.length > 0) continue;
    const length = Math.sqrt(inner(change, change));
    if (length <= radius) break;
    damping = Math.max(0.02, damping * clamp((length / radius) ** 2, 1.5, 10));
  }
  const numbers = slots.map(({ value, stride, bounds = [-Infinity, Infinity] }, i) =>
    prior[i] < 1e12 ? clamp(value + change[i] * stride, ...bounds) : value,
  );
  const squared = inner(change, change);
  return { numbers, length: Math.sqrt(squared), gain: inner(change, force) + damping * squared };
}

/** Reweighting overstates the curvature of a robust loss, which would make every step too short. */
const bolder = (equations: Equations): Equations => ({
  ...equations,
  curvature: equations.curvature.map((entry) => 0.75 * entry),
});

/** A frame that loses or finds a whole branch says little of the step, so each counts for at most a few times the usual. */
function steadyGain(before: readonly number[], after: readonly number[]): number {
  const gains = before.map((loss, f) => loss - after[f]);
  const limit = gains.length < 6 ? Infinity : 3 * median(gains, Math.abs)!;
  return sum(gains, (gain) => clamp(gain, -limit, limit));
}

/** Improves a form on some frames, for so many rounds of rays, or up to twice as many while each gains much. */
export async function refine(forms: Forms, start: Form, frames: readonly Frame[], how: Polishing): Promise<FormTrial> {
  const { near = [], keepsSlopes = false } = how;
  let best = await forms.evaluate(start, frames, { ...how, slopes: how.rounds > 0 || keepsSlopes });
  how.onBetter?.(best);
  let [here, behind, radius] = [best, 0, how.radius ?? 1];
  let equations: Equations | undefined;
  for (let round = 1, rounds = how.rounds; round <= rounds; round++) {
    const slots = forms.slots(here.form);
    const widths = widthsOf(here, how.narrowestKm);
    equations ??= equationsOf(here, slots, widths);
    const { redundancy } = equations;
    const losses = frameLosses(here, widths);
    const prior = priorLoss(
      slots,
      slots.map(({ value }) => value),
      redundancy,
    );
    const loss = sum(losses) + prior;
    const { numbers, length, gain } = stepOf(bolder(equations), slots, radius);
    if (!(gain > Math.max(SETTLED_LOSS, (keepsSlopes ? FINELY_SETTLED_SHARE : SETTLED_SHARE) * loss))) break;
    const mayGoOn = round < 2 * how.rounds && gain > PROMISING_SHARE * loss;
    const precision = { ...how, slopes: round < rounds || mayGoOn || keepsSlopes, searches: 1, near: [here, ...near] };
    const trial = await forms.evaluate(forms.with(here.form, numbers), frames, precision);
    const gained = steadyGain(losses, frameLosses(trial, widths)) + prior - priorLoss(slots, numbers, redundancy);
    if (round === rounds && mayGoOn && gained > STRIKING_SHARE * loss) rounds++;
    // Where the model is far from perfect, the loss is rougher than its slope. Then a small setback is walked through.
    if (gained > (redundancy > ROUGH_REDUNDANCY ? -ROUGHNESS_SHARE * loss : 0)) {
      [here, equations, behind] = [trial, undefined, Math.max(0, behind - gained)];
      if (behind === 0) best = trial;
      how.onBetter?.(best);
      radius = gained > 0.5 * gain ? Math.max(radius, Math.min(2.5, 1.6 * length)) : 0.7 * length;
      if (redundancy > ROUGH_REDUNDANCY) radius = Math.max(radius, ROUGH_RADIUS);
    } else if (length < SHORTEST_STEP) break;
    else radius = length / 3;
  }
  return best;
}
