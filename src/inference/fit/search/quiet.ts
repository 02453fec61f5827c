// The best background with no wave.
import { least, range } from "d3-array";
import { clamp } from "../../../base/units.js";
import { type Datum, sampleOf } from "../data/parts.js";
import type { Model } from "../model/model.js";
import { type Value, isFree } from "../model/value.js";
import { FULL_WEIGHTS, type Posterior, type Start, type Trial, weightsAfter } from "../posterior.js";
import { CARE, SHARP_KM } from "../rays/care.js";
import { descend, roundsFor } from "./descend.js";

/** The first value is the layer's density, which is tried so many strides apart. */
const TRIES = { each: 4, strides: 2, kept: 3 };
const WORK = { glance: 3, plain: 10, supple: 36 };

const ROUNDS = { plain: 8, supple: 10 };
const REWEIGHED = 1.5;

const isSupple = ({ group }: Value): boolean => group !== undefined;

/** With no drift, tilt or correction. */
export async function plainFit(posterior: Posterior, model: Model, data: readonly Datum[]): Promise<Trial> {
  const { values, background } = posterior.problem;
  let start: Start = { model, world: await posterior.worldFor(model) };
  // Records at fixed frequencies say little of the layer.
  const plainly = posterior.problem.observed ? data.filter(({ kind }) => kind === "sounding") : data;
  const common = { care: CARE.rough, weights: FULL_WEIGHTS, isHeld: isSupple };
  if (background.values.length > 0 && isFree(values[0])) {
    const setting = { ...common, data: sampleOf(plainly, WORK.glance) };
    const { stride, low, high } = values[0];
    const firsts = new Set(
      range(-TRIES.each, TRIES.each + 1).map((i) => clamp(model.base[0] + i * TRIES.strides * stride, low, high)),
    );
    const glanced = await Promise.all(
      [...firsts].map((first) =>
        posterior.evaluate({ ...model, base: model.base.with(0, first) }, setting, "cost", { near: start }),
      ),
    );
    const kept = glanced.sort((a, b) => a.cost - b.cost).slice(0, TRIES.kept);
    start = least(
      await posterior.inTurn(kept.map((glance) => () => descend(posterior, glance, setting, 4))),
      ({ cost }) => cost,
    )!;
  }
  return descend(posterior, start, { ...common, data: sampleOf(plainly, WORK.plain) }, ROUNDS.plain);
}

/**
 * Where some echoes are free of noise, a background can fit those so sharply that it takes the rest for strays, and then
 * no wave is pulled toward them. `misfitKm` is the mean distance of all.
 */
export async function blurred(posterior: Posterior, trial: Trial, misfitKm: number): Promise<Trial> {
  const { model, setting } = trial;
  const sounders = setting.data.flatMap((datum) => (datum.kind === "sounding" ? datum.sounder : []));
  if (misfitKm < 2 * SHARP_KM || !sounders.some(({ width }) => model.base[width] < Math.log(SHARP_KM))) return trial;
  const base = [...model.base];
  for (const { width, marks } of sounders) {
    base[width] = Math.log(misfitKm);
    for (const mark of marks) base[mark.width] = posterior.problem.values[mark.width].mean;
  }
  return descend(posterior, { ...trial, model: { ...model, base } }, setting, 2);
}

export async function quietFit(
  posterior: Posterior,
  model: Model,
  data: readonly Datum[],
  onTrial: (trial: Trial) => void,
): Promise<Trial> {
  const plain = await plainFit(posterior, model, data);
  onTrial(plain);
  posterior.problem.background.settleNear(plain.model.base);
  // As the residuals come to err less alike, the data count for more against the priors, and the background can follow them further.
  for (let trial = plain; ;) {
    const setting = { data: sampleOf(data, WORK.supple), care: CARE.fair, weights: weightsAfter(trial) };
    trial = await descend(posterior, trial, setting, roundsFor(ROUNDS.supple, data));
    onTrial(trial);
    if (weightsAfter(trial).sounding < REWEIGHED * setting.weights.sounding) return trial;
  }
}
