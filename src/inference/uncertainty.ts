// How far the fitted values could be off, from the scatter of the residuals themselves.
import { Matrix, inverse } from "ml-matrix";
import { comparisonsOf, costsKm, widthsOf, WIDTH_IN_DEVIATIONS } from "./misfit.js";
import type { Trial } from "./model.js";
import { type Parameter, changeBetween } from "./parameters.js";
import { addOuter, eachGradient, priorWidth } from "./polish.js";

const FEWEST_BLOCKS = 24;

/** Echoes near each other err alike when the model is imperfect, so errors are summed within a frame or band of it. */
function blockOf({ frames }: Trial, frame: number, point: number): number {
  const bands = Math.ceil(FEWEST_BLOCKS / frames.length);
  return frame * bands + Math.floor((point * bands) / frames[frame].points.length);
}

/**
 * Huber's sandwich estimate, in strides. Correlations are those for independent echoes; each variance is the larger of
 * that for independent echoes and that for independent blocks.
 */
export function covarianceOf(trial: Trial, free: readonly Parameter[]): Matrix {
  const size = free.length;
  const widths = widthsOf(trial);
  const [curvature, single, blocked] = [0, 1, 2].map(() => new Float64Array(size * size));
  const pulls = new Map<number, Float64Array>();
  let [weights, slopes] = [1e-9, 1e-9];
  comparisonsOf(trial).forEach((comparison, f) =>
    eachGradient(trial, free, trial.frames[f], comparison, ({ kind, value }, gradient, point) => {
      const z = (value / widths[kind]) ** 2;
      const weight = 1 / (widths[kind] * (1 + z)) ** 2;
      weights += 1 / (1 + z) ** 2;
      slopes += (1 - 3 * z) / (1 + z) ** 3;
      addOuter(curvature, gradient, weight);
      addOuter(single, gradient, (weight * value) ** 2);
      const block = blockOf(trial, f, point);
      if (!pulls.has(block)) pulls.set(block, new Float64Array(size));
      pulls.get(block)!.forEach((sum, i, pull) => (pull[i] = sum + weight * value * gradient[i]));
    }),
  );
  for (const pull of pulls.values()) addOuter(blocked, pull, pulls.size / Math.max(1, pulls.size - size / 2));

  // Where the data say nothing, the bounds are all that is known.
  const prior = Matrix.diag(
    free.map((own) => {
      const range = (WIDTH_IN_DEVIATIONS * changeBetween(own, ...own.bounds)) / own.stride;
      return priorWidth(own) ** -2 + range ** -2;
    }),
  );
  const square = (values: Float64Array): Matrix => Matrix.from1DArray(size, size, values);
  const bread = inverse(
    square(curvature)
      .mul(Math.max(0.2, slopes / weights))
      .add(prior),
  );
  const sandwich = (meat: Float64Array): Matrix =>
    bread.mmul(square(meat).add(Matrix.div(prior, WIDTH_IN_DEVIATIONS ** 2))).mmul(bread);
  const [independent, inBlocks] = [sandwich(single), sandwich(blocked)];
  const widening = Matrix.diag(free.map((_, i) => Math.sqrt(Math.max(1, inBlocks.get(i, i) / independent.get(i, i)))));
  return widening.mmul(independent).mmul(widening);
}

/** By how many standard errors one set of costs, echo by echo for the trial's frames, is lower than another. */
export function advantageOf(trial: Trial, otherCostsKm: readonly (readonly number[])[]): number {
  const gains = new Map<number, number>();
  comparisonsOf(trial).forEach((comparison, f) =>
    costsKm(comparison).forEach((costKm, point) => {
      const block = blockOf(trial, f, point);
      gains.set(block, (gains.get(block) ?? 0) + otherCostsKm[f][point] - costKm);
    }),
  );
  const values = [...gains.values()];
  const mean = values.reduce((sum, gain) => sum + gain, 0) / values.length;
  const variance = values.reduce((sum, gain) => sum + (gain - mean) ** 2, 0) / Math.max(1, values.length - 1);
  return mean / Math.sqrt(variance / values.length + 1e-12);
}
