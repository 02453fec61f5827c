// Robust Levenberg-Marquardt. Rays are costly, so each set of derivatives is used for several steps: the traces move
// in straight lines and the echoes are matched to them afresh, and only the outcome is checked with rays.
import { sum } from "d3-array";
import { Matrix, solve } from "ml-matrix";
import { LIGHT_KM_PER_MS } from "../../../base/units.js";
import type { Frame } from "../data/frames.js";
import { MOVING, type Match, type Trace, VERTEX, vertexCount } from "../data/plane.js";
import type { Model, Precision, Trial } from "../forward/model.js";
import { OFFSETS, type Parameter, type Values, changeBetween, moved, offsetPath } from "../forward/parameters.js";
import { offsetKmOf } from "../forward/space.js";
import {
  type Comparison,
  KIND,
  type Residual,
  WIDTH_IN_DEVIATIONS,
  comparisonsOf,
  frameLosses,
  lossOf,
  matchesOf,
  residualsOf,
  widthsOf,
} from "./misfit.js";

export interface Polishing extends Omit<Precision, "slopes"> {
  rounds: number;
  /** The loss is at least this wide, which lets far traces pull. */
  narrowestKm?: number;
  /** The first step's greatest length, in strides. */
  radius?: number;
  /** Whether the result is wanted with derivatives. */
  keepsSlopes?: boolean;
  holdsOffsets?: boolean;
  onBetter?: (trial: Trial) => void;
}

/** Steps on one set of derivatives. They cost no rays, but stray from where the derivatives hold. */
const INNER_STEPS = 6;
/** The loss is too rough to confirm a gain this small, which is a few standard errors: the derivatives are trusted. */
const SURE_GAIN = 1;
/** A gain this small is half a standard error. */
const SETTLED_LOSS = 0.025;
const SETTLED_SHARE = 0.0035;

/** Calls `visit` for each residual of a frame with how its modelled value grows for a stride of each free parameter. */
export function eachGradient(
  trial: Pick<Trial, "varied">,
  free: readonly Parameter[],
  frame: Frame,
  { matches, residuals }: Pick<Comparison, "matches" | "residuals">,
  visit: (residual: Residual, gradient: Float64Array, point: number) => void,
): void {
  const count = trial.varied.length;
  const columns = trial.varied.map(({ parameter }) => free.indexOf(parameter));
  const factors = trial.varied.map(({ parameter, nudge }) => parameter.stride / nudge);
  const offset = free.findIndex(({ path }) => path === offsetPath(frame.link));
  const gradient = new Float64Array(free.length);
  residuals.forEach((own, point) => {
    for (const residual of own) {
      const { trace, vertex, share } = matches[point] as Match;
      const { kind, key, gains } = residual;
      for (let v = 0; v < count; v++) {
        const here = (vertex * count + v) * MOVING + key;
        const next = here + count * MOVING;
        const first = gains[0] * trace.changes[here] + gains[1] * trace.changes[here + 1];
        const second = gains[0] * trace.changes[next] + gains[1] * trace.changes[next + 1];
        gradient[columns[v]] = factors[v] * (first + share * (second - first));
      }
      if (offset >= 0) gradient[offset] = kind === KIND.place ? gains[1] * LIGHT_KM_PER_MS * free[offset].stride : 0;
      visit(residual, gradient, point);
    }
  });
}

export function addOuter(sum: Float64Array, vector: Float64Array, weight: number): void {
  for (let i = 0, at = 0; i < vector.length; i++) {
    const factor = weight * vector[i];
    for (let j = 0; j < vector.length; j++) sum[at++] += factor * vector[j];
  }
}

/** The width of a parameter's prior in strides, on the scale at which the loss counts residuals. */
export const priorWidth = ({ priorSpread = Infinity, stride }: Parameter): number =>
  (WIDTH_IN_DEVIATIONS * priorSpread) / stride;

const awayFromPrior = ({ path, priorMean = 0, stride }: Parameter, values: Values): number =>
  (values[path] - priorMean) / stride;

function priorLoss(free: readonly Parameter[], values: Values): number {
  return free.reduce((sum, own) => sum + (awayFromPrior(own, values) / priorWidth(own)) ** 2, 0);
}

const trialLoss = (trial: Trial, free: readonly Parameter[], widths: readonly number[]): number =>
  priorLoss(free, trial.values) + sum(frameLosses(trial, widths));

function movedTrace(trace: Trace, amounts: readonly number[]): Trace {
  const vertices = trace.vertices.slice();
  for (let i = 0, at = 0; i < vertexCount(trace); i++) {
    for (const amount of amounts)
      for (let k = 0; k < MOVING; k++) vertices[i * VERTEX.length + k] += amount * trace.changes[at++];
  }
  return { ...trace, vertices };
}

/** The loss and its normal equations at other values, by the trial's derivatives. */
function linearised(
  trial: Trial,
  free: readonly Parameter[],
  values: Values,
  widths: readonly number[],
): { loss: number; curvature: Float64Array; pull: number[] } {
  const amounts = trial.varied.map(
    ({ parameter, nudge }) => changeBetween(parameter, trial.values[parameter.path], values[parameter.path]) / nudge,
  );
  const curvature = new Float64Array(free.length ** 2);
  const pull = free.map((own, i) => {
    curvature[i * (free.length + 1)] = priorWidth(own) ** -2;
    return -awayFromPrior(own, values) / priorWidth(own) ** 2;
  });
  let loss = priorLoss(free, values);
  trial.frames.forEach((frame, f) => {
    let comparison: Pick<Comparison, "matches" | "residuals"> = comparisonsOf(trial)[f];
    if (values !== trial.values) {
      const traces = trial.traces[f].map((trace) => movedTrace(trace, amounts));
      const matches = matchesOf(frame, traces, offsetKmOf(values, frame.link));
      comparison = {
        matches,
        residuals: matches.map((match, i) => (match ? residualsOf(frame.points[i], match) : [])),
      };
    }
    frame.points.forEach((point, i) => (loss += lossOf(point, comparison.residuals[i], widths)));
    eachGradient(trial, free, frame, comparison, ({ kind, value }, gradient) => {
      const weight = (widths[kind] / (widths[kind] ** 2 + value ** 2)) ** 2;
      addOuter(curvature, gradient, weight);
      for (let i = 0; i < pull.length; i++) pull[i] += weight * value * gradient[i];
    });
  });
  return { loss, curvature, pull };
}

/** The best values within a radius by the linear model, how far away they are, and what they should gain. */
function propose(
  trial: Trial,
  free: readonly Parameter[],
  widths: readonly number[],
  radius: number,
): { values: Values; length: number; gain: number } {
  const stridesTo = (values: Values): number[] =>
    free.map((own) => changeBetween(own, trial.values[own.path], values[own.path]) / own.stride);
  let values = trial.values;
  let state = linearised(trial, free, values, widths);
  let gain = 0;
  for (let step = 0; step < INNER_STEPS; step++) {
    const taken = stridesTo(values);
    const { pull } = state;
    const curvature = Matrix.from1DArray(free.length, free.length, state.curvature);
    free.forEach((own, i) => {
      const isBlocked = moved(own, values[own.path], 1e-9 * Math.sign(pull[i])) === values[own.path];
      if (isBlocked) curvature.set(i, i, 1e12);
    });
    let next = values;
    for (let damping = 1e-3; damping < 1e9; damping *= 3) {
      const damped = Matrix.eye(free.length, free.length, damping).add(curvature);
      const change = solve(damped, Matrix.columnVector(pull.map((force, i) => force - damping * taken[i])));
      const entries = free.map((own, i) => [own.path, moved(own, values[own.path], change.get(i, 0) * own.stride)]);
      next = { ...values, ...(Object.fromEntries(entries) as Values) };
      if (Math.hypot(...stridesTo(next)) <= radius) break;
    }
    const nextState = linearised(trial, free, next, widths);
    const expected = stridesTo(next).reduce((sum, strides, i) => sum + (strides - taken[i]) * pull[i], 0);
    const gained = expected < SURE_GAIN ? expected : state.loss - nextState.loss;
    if (!(gained > 0)) break;
    [values, state, gain] = [next, nextState, gain + gained];
    if (gained < 0.03 * gain) break;
  }
  return { values, length: Math.hypot(...stridesTo(values)), gain };
}

/** Improves values on some frames, for at most so many rounds of rays. */
export async function polish(model: Model, start: Values, frames: readonly Frame[], how: Polishing): Promise<Trial> {
  const { rounds, near = [], keepsSlopes = false } = how;
  const free = model.space.freeIn(start).filter(({ path }) => !(how.holdsOffsets && path.startsWith(OFFSETS)));
  let best = await model.evaluate(start, frames, { ...how, slopes: rounds > 0 || keepsSlopes });
  how.onBetter?.(best);
  let radius = how.radius ?? 1;
  for (let round = 1; round <= rounds && free.length > 0; round++) {
    const widths = widthsOf(best, how.narrowestKm);
    const loss = trialLoss(best, free, widths);
    const { values, length, gain } = propose(best, free, widths, radius);
    if (gain < (keepsSlopes ? SETTLED_LOSS : Math.max(SETTLED_LOSS, SETTLED_SHARE * loss))) break;
    const slopes = round < rounds || keepsSlopes;
    const trial = await model.evaluate(values, frames, { ...how, slopes, searches: 1, near: [best, ...near] });
    const gained = loss - trialLoss(trial, free, widths);
    const isSure = keepsSlopes && gain < SURE_GAIN && gained > -0.03 * loss;
    if (gained > 0 || isSure) {
      best = trial;
      how.onBetter?.(best);
      radius = gained > 0.5 * gain || isSure ? Math.max(radius, Math.min(2, 2 * length)) : 0.7 * length;
      if (isSure && gain < SURE_GAIN / 2 && length < radius) break;
    } else radius = length / 3;
  }
  return best;
}
