// The one way to intervals: the posterior's curvature, or the scatter between the data if that is wider.
import { range, sum } from "d3-array";
import { Cholesky, inner } from "../../../base/cholesky.js";
import { LIGHT_KM_PER_MS, wrap180 } from "../../../base/units.js";
import { EXPECTED_OFFSET_MS } from "../data/soundings.js";
import { type Model, flattened, refilled } from "../model/model.js";
import { type Value, isFree } from "../model/value.js";
import type { Trial } from "../posterior.js";
import { curvatureAmong } from "../search/descend.js";

/** Numbers by their paths. */
export type Quantities = Record<string, number>;

export const isAngle = (path: string): boolean => /^tids.*(azimuth|phase)Deg$/.test(path);
/** Their intervals are reckoned in the logarithm. */
export const isSize = (path: string): boolean =>
  /(amplitude|[wW]avelengthKm|periodS|[sS]peedMPerS|MHz|Factor|scaleKm|ThicknessKm)$/.test(path);

export interface Spread {
  quantities: Quantities;
  /** Among them in their order, with the sizes as logarithms. */
  covariance: number[][];
}

const NUDGE = 1e-3;

/** `values` say which are let go. The trial must have its curvature. */
export function spreadOf(trial: Trial, values: readonly Value[], quantitiesOf: (model: Model) => Quantities): Spread {
  const { model, scores, setting } = trial;
  const now = flattened(model);
  const free = range(values.length).filter((i) => isFree(values[i]) && !values[i].isScatter);
  const quantities = quantitiesOf(model);
  const paths = Object.keys(quantities);
  const slopes = paths.map(() => new Float64Array(free.length));
  free.forEach((i, k) => {
    const nudge = NUDGE * values[i].stride;
    const after = quantitiesOf(refilled(model, now.with(i, now[i] + nudge)));
    paths.forEach((path, q) => {
      const change = isSize(path) ? Math.log(after[path] / quantities[path]) : after[path] - quantities[path];
      slopes[q][k] = (isAngle(path) ? wrap180(change) : change) / nudge || 0;
    });
  });
  // A value with a flat prior that the data say nothing of is as open as its bounds.
  const openness = free.map((i) => 1 / Math.min(values[i].high - values[i].low, 30 * values[i].stride) ** 2);
  const precisions = trial.precisions.map((precision, i) => (values[i].doubt ? 1 / values[i].doubt ** 2 : precision));
  const factor = new Cholesky(curvatureAmong({ ...trial, precisions }, free), free.length, openness);
  const responses = slopes.map((slope) => factor.solve(slope));
  const pulls = scores.map(({ slope }, d) => free.map((i) => setting.weights[setting.data[d].kind] * slope![i]));
  const widenings = responses.map((response, q) => {
    const shifts = pulls.map((pull) => inner(response, pull));
    const scatter = sum(shifts, (shift) => shift * shift) - sum(shifts) ** 2 / shifts.length;
    return Math.sqrt(Math.max(1, scatter / inner(response, slopes[q]) || 1));
  });
  return {
    quantities,
    covariance: responses.map((response, p) =>
      slopes.map((slope, q) => widenings[p] * widenings[q] * inner(response, slope)),
    ),
  };
}

/**
 * Only the profile's shape tells an offset of all delays from a layer that is higher by half of it, and no model has that
 * shape so well. So both stay in as much doubt as before any echo was seen.
 */
export function doubtCommonOffset({ quantities, covariance }: Spread, offsets: readonly string[]): void {
  const [paths, doubtMs] = [Object.keys(quantities), EXPECTED_OFFSET_MS / 2];
  const isHeight = (path: string): boolean => /^ionosphere.*(peakKm|hmF2Km|liftKm)$/.test(path);
  if (offsets.length === 0 || !paths.some(isHeight)) return;
  const moves = paths.map((path) =>
    offsets.includes(path) ? doubtMs : isHeight(path) ? (-doubtMs * LIGHT_KM_PER_MS) / 2 : 0,
  );
  moves.forEach((move, p) => moves.forEach((other, q) => (covariance[p][q] += move * other)));
}
