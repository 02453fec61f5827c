// How far the fitted values could be off, from the scatter of the residuals themselves.
import { bisectLeft, quantile } from "d3-array";
import { Matrix, inverse } from "ml-matrix";
import type { Trial } from "../forward/model.js";
import { type Parameter, changeBetween } from "../forward/parameters.js";
import { KIND, WIDTH_IN_DEVIATIONS, comparisonsOf, costsKm, widthsOf } from "./misfit.js";
import { addOuter, eachGradient, priorWidth } from "./polish.js";

/** Fewer blocks give a noisy estimate of the scatter; more are too small to be independent. */
const FEWEST_BLOCKS = 24;
const BANDS = 16;
/** The traces' own error, which is alike throughout a band and so does not average out. */
const TRACING_KM = 0.06;

/** Echoes near each other err alike when the model is imperfect, so errors are summed within a frame or band of it. */
function blockOf({ frames }: Trial, frame: number, point: number): number {
  const bands = Math.ceil(FEWEST_BLOCKS / frames.length);
  return frame * bands + Math.floor((point * bands) / frames[frame].points.length);
}

/** A derivative far above the rest, as at the tip of a fold, holds for too short a step to be counted in full. */
function gradientLimits(trial: Trial, free: readonly Parameter[]): number[] {
  const sizes = Array.from({ length: KIND.length }, (): number[] => []);
  comparisonsOf(trial).forEach((comparison, f) =>
    eachGradient(trial, free, trial.frames[f], comparison, ({ kind }, gradient) =>
      sizes[kind].push(Math.hypot(...gradient)),
    ),
  );
  return sizes.map((own) => 2 * (quantile(own, 0.95) ?? Infinity));
}

/**
 * Huber's sandwich estimate A⁻¹ B A⁻¹, in strides. With g a residual's gradient and ψ the loss's slope there,
 * A = mean(ψ′) Σ g gᵀ + prior and B = Σ over blocks of (Σ ψ g)(Σ ψ g)ᵀ × blocks/(blocks − parameters).
 * Correlations are those for independent echoes. Each variance is the largest of
 * three: for independent echoes, for independent frames, and for independent bands of frequency, in which a misshapen
 * background errs alike at all times.
 */
export function covarianceOf(trial: Trial, free: readonly Parameter[]): Matrix {
  const size = free.length;
  const widths = widthsOf(trial);
  const [curvature, single] = [0, 1].map(() => new Float64Array(size * size));
  const [byFrame, byBand] = [0, 1].map(() => new Map<number, Float64Array>());
  const xs = trial.frames.flatMap(({ points }) => points.map(({ x }) => x)).sort((a, b) => a - b);
  const limits = gradientLimits(trial, free);
  let [weights, slopes] = [1e-9, 1e-9];
  comparisonsOf(trial).forEach((comparison, f) =>
    eachGradient(trial, free, trial.frames[f], comparison, ({ kind, value }, gradient, point) => {
      const excess = Math.hypot(...gradient) / limits[kind];
      if (excess > 1) gradient.forEach((part, i) => (gradient[i] = part / excess));
      const z = (value / widths[kind]) ** 2;
      const weight = 1 / (widths[kind] * (1 + z)) ** 2;
      weights += 1 / (1 + z) ** 2;
      slopes += (1 - 3 * z) / (1 + z) ** 3;
      addOuter(curvature, gradient, weight);
      addOuter(single, gradient, (weight * value) ** 2);
      const band = Math.floor((BANDS * bisectLeft(xs, trial.frames[f].points[point].x)) / xs.length);
      for (const [pulls, block] of [
        [byFrame, blockOf(trial, f, point)],
        [byBand, band],
      ] as const) {
        if (!pulls.has(block)) pulls.set(block, new Float64Array(size));
        pulls.get(block)!.forEach((sum, i, pull) => (pull[i] = sum + weight * value * gradient[i]));
      }
    }),
  );
  const blocked = [byFrame, byBand].map((pulls) => {
    const meat = new Float64Array(size * size);
    // The fit has already spent some of the blocks' freedom on its parameters.
    for (const pull of pulls.values()) addOuter(meat, pull, pulls.size / Math.max(pulls.size / 3, pulls.size - size));
    return meat;
  });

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
  const sandwich = (meat: Matrix): Matrix => bread.mmul(meat).mmul(bread);
  const [independent, ...inBlocks] = [single, ...blocked].map((meat) =>
    sandwich(square(meat).add(Matrix.div(prior, WIDTH_IN_DEVIATIONS ** 2))),
  );
  const widening = Matrix.diag(
    free.map((_, i) => Math.sqrt(Math.max(1, ...inBlocks.map((own) => own.get(i, i) / independent.get(i, i))))),
  );
  const tracing = (xs.length / BANDS) * (TRACING_KM / widths[KIND.place]) ** 2;
  return widening
    .mmul(independent)
    .mmul(widening)
    .add(Matrix.mul(sandwich(square(curvature)), tracing));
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
