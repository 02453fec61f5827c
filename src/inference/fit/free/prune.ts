// The data decide how much of a free-form model is used: what they do not call for is put to rest.
import { least, mean } from "d3-array";
import { Cholesky, inner } from "../../../base/cholesky.js";
import type { Frame } from "../data/frames.js";
import { SHAPE } from "../forward/basis.js";
import { WIDTH_IN_DEVIATIONS, misfitOf, widthsOf } from "../optimiser/misfit.js";
import { type Equations, equationsOf, priorCurvatures } from "./equations.js";
import type { Form, FormTrial, Forms } from "./form.js";
import { refine, stepOf } from "./refine.js";
import type { Group, Slot } from "./slot.js";
import { planeWave, strongestSinusoid } from "./wave.js";

/** A group stays if twice the logarithm of its Bayes factor passes this. Offsets mimic the layer's height, and need more. */
const CALLED_FOR = 4;
const OFFSETS_CALLED_FOR = 10;
/** Doubtful offsets stay if the misfit is this many times greater without them. */
export const WORTH_OFFSETS = 1.06;
/** On a lone link, a ledge that the model lacks lets a false offset gain up to 8 %. */
export const WORTH_LONE_OFFSET = 1.15;
/** A shared offset under this moves the layer by less than a km. */
const HARMLESS_OFFSET_KM = 2;
const LONGEST_STEP = 3;
const REST_SHARE = 1e-3;
/** A waveform is tried as a sinusoid if one has this share of its power, and is kept as one within this factor of the misfit. */
const NEARLY_SINUSOID = 0.9;
const SAME_MISFIT = 1.015;

const resting = (slots: readonly Slot[], groups: readonly Group[]): Slot[] =>
  slots.map((own) => (own.group && groups.includes(own.group) ? { ...own, spread: REST_SHARE * own.spread } : own));

/** −2 ln of the evidence, by Laplace's method, but for a constant. */
function costOf({ curvature, pull, redundancy }: Equations, slots: readonly Slot[]): number {
  const prior = priorCurvatures(slots, redundancy);
  const aways = slots.map(({ value, mean, stride, spread }) => (spread > 0 ? (value - mean) / stride : 0));
  const force = aways.map((away, i) => pull[i] - prior[i] * away);
  const factor = new Cholesky(curvature, slots.length, prior);
  const loss = aways.reduce((sum, away, i) => sum + prior[i] * away * away, 0) - inner(force, factor.solve(force));
  return (
    (WIDTH_IN_DEVIATIONS ** 2 * loss) / redundancy +
    factor.logDeterminant() -
    prior.reduce((sum, own) => sum + Math.log(own), 0)
  );
}

/** The trial must have slopes. The rest of the form moves to make up for what is put to rest. */
export function pruned(forms: Forms, trial: FormTrial): Form {
  const { form } = trial;
  const slots = forms.slots(form);
  const equations = equationsOf(trial, slots, widthsOf(trial));
  const open = new Set(slots.flatMap(({ group, spread }) => (group && spread > 0 ? [group] : [])));
  const held: Group[] = [];
  while (open.size > 0) {
    const now = costOf(equations, resting(slots, held));
    const lossOf = (group: Group): number =>
      costOf(equations, resting(slots, [...held, group])) -
      now -
      (group === "offsets" ? OFFSETS_CALLED_FOR : CALLED_FOR);
    const idlest = least(open, lossOf)!;
    if (lossOf(idlest) > 0) break;
    held.push(idlest);
    open.delete(idlest);
  }
  return holding(forms, form, equations, held);
}

function holding(forms: Forms, form: Form, equations: Equations, held: readonly Group[]): Form {
  const slots = forms.slots(form);
  const { numbers } = stepOf(equations, resting(slots, held), LONGEST_STEP);
  const rested = numbers.map((value, i) =>
    held.includes(slots[i].group!) && slots[i].spread > 0 ? slots[i].mean : value,
  );
  return { ...forms.with(form, rested), held: [...form.held, ...held] };
}

/**
 * An offset that all links share mimics the layer's height so closely that the slopes cannot judge it, and only rays can.
 * Where there is one, this is the same model without offsets. The trial must have slopes.
 */
export function withoutDoubtfulOffsets(forms: Forms, trial: FormTrial): Form | undefined {
  const { form } = trial;
  const slots = forms.slots(form);
  const sharedKm = mean(slots, ({ group, spread, value }) => (group === "offsets" && spread > 0 ? value : undefined));
  const leastKm = forms.midpointsKm().length === 1 ? 0 : HARMLESS_OFFSET_KM;
  if (sharedKm === undefined || Math.abs(sharedKm) < leastKm) return undefined;
  return holding(forms, form, equationsOf(trial, slots, widthsOf(trial)), ["offsets"]);
}

/** With the offsets that nothing speaks for held at 0. */
export function withoutOffsets(forms: Forms, form: Form): Form {
  const numbers = forms.slots(form).map(({ value, mean, group }) => (group === "offsets" ? mean : value));
  return { ...forms.with(form, numbers), held: [...form.held, "offsets"] };
}

/** With each waveform that a sinusoid can stand for made into one, as judged on frames that neither was fitted to. */
export async function withSinusoids(forms: Forms, start: FormTrial, left: readonly Frame[]): Promise<FormTrial> {
  let best = start;
  for (const [index, wave] of start.form.waves.entries()) {
    const sinusoid = strongestSinusoid(forms.stage, wave);
    if (wave.isFlat || sinusoid.share < NEARLY_SINUSOID) continue;
    const flat = planeWave(sinusoid);
    for (const key of [SHAPE.growth, SHAPE.narrowing]) flat.shape[key] = wave.shape[key];
    const how = { rounds: 2, radius: 0.7, toleranceKm: 0.6, searches: 1, near: [best] };
    const trial = await refine(forms, { ...best.form, waves: best.form.waves.with(index, flat) }, best.frames, how);
    const [simple, full] = await forms.model.each([trial, best], (own) =>
      forms.evaluate(own.form, left, { slopes: false, near: [own] }),
    );
    if (misfitOf(simple) < SAME_MISFIT * misfitOf(full)) best = trial;
  }
  return best;
}
