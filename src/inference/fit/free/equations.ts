// The normal equations of a free-form trial, in strides.
import { Cholesky, addSquare } from "../../../base/cholesky.js";
import { RAD_PER_DEG } from "../../../base/units.js";
import { type Match, SLOPE, VERTEX, normalAt, valueAt } from "../data/plane.js";
import { KIND, type Residual, WIDTH_IN_DEVIATIONS, comparisonsOf, redundancyOf } from "../optimiser/misfit.js";
import type { FormTrial } from "./form.js";
import type { Slot } from "./slot.js";

export interface Equations {
  /** The lower triangle of Σ w g gᵀ, and Σ w r g: half the loss's curvature and its downhill slope, without the prior. */
  curvature: Float64Array;
  pull: Float64Array;
  /** So many echoes err alike, and so count as one against the prior. */
  redundancy: number;
}

const placeOf = ({ trace, vertex, share }: Match): number => {
  const { places } = trace.slopes!;
  return places[vertex] + share * (places[vertex + 1] - places[vertex]);
};

/** The weight that Geman and McClure's loss gives a residual. */
export const weightOf = ({ kind, value }: Residual, widths: readonly number[]): number =>
  (widths[kind] / (widths[kind] ** 2 + value ** 2)) ** 2;

/** Calls `visit` for each residual with how its modelled value grows for a stride of each slot. */
export function eachGradient(
  trial: FormTrial,
  slots: readonly Slot[],
  visit: (residual: Residual, gradient: Float64Array, frame: number, point: number) => void,
): void {
  const links = trial.form.biasesDeg.length / 2;
  const columns = slots.length - 3 * links;
  const strides = Float64Array.from(slots, ({ stride, spread }) => (spread > 0 ? stride : 0));
  const gradient = new Float64Array(slots.length);
  function addRow(match: Match, row: number, gain: number): void {
    const { rows, values } = match.trace.slopes!;
    const place = placeOf(match);
    const before = Math.min(Math.floor(place), values.length / (rows * columns) - 2);
    const [here, next] = [(before * rows + row) * columns, ((before + 1) * rows + row) * columns];
    const [first, second] = [gain * (1 + before - place), gain * (place - before)];
    for (let i = 0; i < columns; i++)
      gradient[i] += strides[i] * (first * values[here + i] + second * values[next + i]);
  }
  comparisonsOf(trial).forEach(({ matches, residuals }, f) => {
    const { link } = trial.frames[f];
    const [offset, bias] = [columns + link, columns + links + 2 * link];
    residuals.forEach((own, point) => {
      const match = matches[point]!;
      for (const residual of own) {
        const { kind, gains } = residual;
        gradient.fill(0);
        if (kind === KIND.place) {
          const [normalX, normalY] = normalAt(match.trace, match.vertex, match.vertex + 1);
          addRow(match, SLOPE.sideways, gains[0] * normalX + gains[1] * normalY);
          gradient[offset] = gains[1] * strides[offset];
        } else if (kind === KIND.doppler) addRow(match, SLOPE.dopplerHz, 1);
        else {
          addRow(match, SLOPE.eastDeg, gains[0]);
          addRow(match, SLOPE.northDeg, gains[1]);
          const zenithDeg = Math.hypot(valueAt(match, VERTEX.eastDeg), valueAt(match, VERTEX.northDeg));
          if (kind === KIND.zenith) gradient[bias] = strides[bias];
          else gradient[bias + 1] = zenithDeg * RAD_PER_DEG * strides[bias + 1];
        }
        visit(residual, gradient, f, point);
      }
    });
  });
}

export function equationsOf(trial: FormTrial, slots: readonly Slot[], widths: readonly number[]): Equations {
  const curvature = new Float64Array(slots.length ** 2);
  const pull = new Float64Array(slots.length);
  eachGradient(trial, slots, (residual, gradient) => {
    const weight = weightOf(residual, widths);
    addSquare(curvature, gradient, weight);
    for (let i = 0; i < pull.length; i++) pull[i] += weight * residual.value * gradient[i];
  });
  return { curvature, pull, redundancy: redundancyOf(trial, widths) };
}

/** The prior's curvature for each slot, on the scale of the loss. */
export const priorCurvatures = (slots: readonly Slot[], redundancy: number): number[] =>
  slots.map(({ spread, stride }) => (spread > 0 ? redundancy * (stride / (WIDTH_IN_DEVIATIONS * spread)) ** 2 : 1e12));

/** Multiplies a vector by the covariance of the slots, in strides. */
export function covarianceOf(
  { curvature, redundancy }: Equations,
  slots: readonly Slot[],
): (vector: ArrayLike<number>) => Float64Array {
  const factor = new Cholesky(curvature, slots.length, priorCurvatures(slots, redundancy));
  return (vector) => factor.solve(vector).map((part) => (part * redundancy) / WIDTH_IN_DEVIATIONS ** 2);
}
