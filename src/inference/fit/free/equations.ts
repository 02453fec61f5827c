// The normal equations of a free-form trial, in strides.
import { min } from "d3-array";
import { Cholesky, addSquare } from "../../../base/cholesky.js";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import { type Match, SLOPE, VERTEX, normalAt, valueAt, vertexCount } from "../data/plane.js";
import { CAP_KM, KIND, type Residual, WIDTH_IN_DEVIATIONS, comparisonsOf, redundancyOf } from "../optimiser/misfit.js";
import { UNSEEN_SLACK_KM } from "../optimiser/unseen.js";
import type { FormTrial } from "./form.js";
import type { Slot } from "./slot.js";

export interface Equations {
  /** The lower triangle of Σ w g gᵀ, and Σ w r g: half the loss's curvature and its downhill slope, without the prior. */
  curvature: Float64Array;
  pull: Float64Array;
  /** So many echoes err alike, and so count as one against the prior. */
  redundancy: number;
}

type Place = Pick<Match, "trace" | "vertex" | "share">;

const placeOf = ({ trace, vertex, share }: Place): number => {
  const { places } = trace.slopes!;
  return places[vertex] + share * (places[vertex + 1] - places[vertex]);
};

/** The weight that Geman and McClure's loss gives a residual. */
export const weightOf = ({ kind, value }: Residual, widths: readonly number[]): number =>
  (widths[kind] / (widths[kind] ** 2 + value ** 2)) ** 2;

/** The slot of the logarithm of the layer's thickness. */
const THICKNESS = 2;
/** Scatter reaches past any high ray, so its ends ask for no more than this over the scene's own thickness. */
const MOST_THICKENING = 0.5;
/** A trace that ends this stiff has faded by nearly 30 dB. */
const FADED_STIFFNESS = 500;

/**
 * A high ray fades as it runs along the layer's peak, over a length in proportion to the layer's thickness. So an echo
 * past its end, which no sideways move can reach, asks for a thicker layer. This is the end's move along the match's
 * normal for a unit of that logarithm, and 0 for any other match.
 */
function endGrowthKm({ trace, vertex, share, normalX, normalY }: Match): number {
  const { vertices } = trace;
  const isLast = vertex + share >= vertexCount(trace) - 1;
  if (!isLast && vertex + share > 0) return 0;
  const [end, inner] = (isLast ? [vertex + 1, vertex] : [0, 1]).map((index) => index * VERTEX.length);
  const [runX, runY] = [VERTEX.x, VERTEX.y].map((key) => vertices[end + key] - vertices[inner + key]);
  if (vertices[end + VERTEX.stiffness] < FADED_STIFFNESS || runY < Math.abs(runX) / 2) return 0;
  const lowestKm = min(vertices, (value, i) => (i % VERTEX.length === VERTEX.y ? value : undefined))!;
  return ((vertices[end + VERTEX.y] - lowestKm) * (normalX * runX + normalY * runY)) / runY;
}

/** Sums how a modelled value grows for a stride of each slot. */
class Gradient {
  readonly values: Float64Array;
  private readonly strides: Float64Array;
  private readonly links: number;
  private readonly columns: number;
  private readonly thickening: number;

  constructor({ form }: FormTrial, slots: readonly Slot[]) {
    this.links = form.biasesDeg.length / 2;
    this.columns = slots.length - 3 * this.links;
    this.strides = Float64Array.from(slots, ({ stride, spread }) => (spread > 0 ? stride : 0));
    this.values = new Float64Array(slots.length);
    const room = MOST_THICKENING - (slots[THICKNESS].value - slots[THICKNESS].mean);
    this.thickening = this.strides[THICKNESS] * clamp((2 * room) / MOST_THICKENING, 0, 1);
  }

  /** Of a place's move along a direction in the plane. */
  ofMove(place: Place, link: number, alongX: number, alongY: number): Float64Array {
    const [normalX, normalY] = normalAt(place.trace, place.vertex, place.vertex + 1);
    this.values.fill(0);
    this.addRow(place, SLOPE.sideways, alongX * normalX + alongY * normalY);
    this.set(this.columns + link, alongY);
    return this.values;
  }

  ofResidual({ kind, gains }: Residual, match: Match, link: number): Float64Array {
    if (kind === KIND.place) {
      this.ofMove(match, link, gains[0], gains[1]);
      this.values[THICKNESS] += this.thickening * endGrowthKm(match);
      return this.values;
    }
    this.values.fill(0);
    if (kind === KIND.doppler) this.addRow(match, SLOPE.dopplerHz, 1);
    else {
      this.addRow(match, SLOPE.eastDeg, gains[0]);
      this.addRow(match, SLOPE.northDeg, gains[1]);
      const bias = this.columns + this.links + 2 * link;
      const zenithDeg = Math.hypot(valueAt(match, VERTEX.eastDeg), valueAt(match, VERTEX.northDeg));
      if (kind === KIND.zenith) this.set(bias, 1);
      else this.set(bias + 1, zenithDeg * RAD_PER_DEG);
    }
    return this.values;
  }

  private set(slot: number, slope: number): void {
    this.values[slot] = slope * this.strides[slot];
  }

  private addRow(at: Place, row: number, gain: number): void {
    const { columns, strides, values: sums } = this;
    const { rows, values } = at.trace.slopes!;
    const place = placeOf(at);
    const before = Math.min(Math.floor(place), values.length / (rows * columns) - 2);
    const here = (before * rows + row) * columns;
    const next = here + rows * columns;
    const first = gain * (1 + before - place);
    const second = gain * (place - before);
    for (let i = 0; i < columns; i++) sums[i] += strides[i] * (first * values[here + i] + second * values[next + i]);
  }
}

/** Calls `visit` for each residual with how its modelled value grows for a stride of each slot. */
export function eachGradient(
  trial: FormTrial,
  slots: readonly Slot[],
  visit: (residual: Residual, gradient: Float64Array, frame: number, point: number) => void,
): void {
  const gradient = new Gradient(trial, slots);
  comparisonsOf(trial).forEach(({ matches, residuals }, f) =>
    residuals.forEach((own, point) => {
      for (const residual of own)
        visit(residual, gradient.ofResidual(residual, matches[point]!, trial.frames[f].link), f, point);
    }),
  );
}

export function equationsOf(trial: FormTrial, slots: readonly Slot[], widths: readonly number[]): Equations {
  const curvature = new Float64Array(slots.length ** 2);
  const pull = new Float64Array(slots.length);
  function add(gradient: Float64Array, weight: number, value: number): void {
    addSquare(curvature, gradient, weight);
    for (let i = 0; i < pull.length; i++) pull[i] += weight * value * gradient[i];
  }
  eachGradient(trial, slots, (residual, gradient) => add(gradient, weightOf(residual, widths), residual.value));
  // An unseen echo's loss rises in a straight line, which a parabola through its nearest observed one stands for.
  const gradient = new Gradient(trial, slots);
  comparisonsOf(trial).forEach(({ unseen }, f) => {
    const { link, points } = trial.frames[f];
    for (const own of unseen) {
      const apartKm = own.excessKm + UNSEEN_SLACK_KM;
      const weight = (points.length * own.weight) / CAP_KM / (2 * apartKm);
      if (own.excessKm < CAP_KM) add(gradient.ofMove(own, link, own.normalX, own.normalY), weight, apartKm);
    }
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
