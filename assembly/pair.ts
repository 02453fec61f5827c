// The Runge-Kutta pair in use, with its step control: Dormand and Prince's 5(4), or a 4(3) pair for rough rays.
// The last stage of each is the next step's first, and is kept in LAST_STAGE.

import * as K from "../src/kernel/constants";
import * as L from "./lanes";
import { get, read } from "./lanes";
import { madd, mul, splat } from "./simd";


@unmanaged class Pair {
  verticalLever2: v128;
  residualLever2: v128;
  safety: v128;
  mostFactor: v128;
  /** Evaluations in a step. */
  stages: i32;
  /** In the layout of K.TABLEAU: as f64, and its first four rows as vectors. */
  tableau: usize;
  weights: usize;
}

function made(at: usize, stages: i32, tableau: usize, weights: usize): Pair {
  const own = changetype<Pair>(at);
  own.stages = stages;
  own.tableau = tableau;
  own.weights = weights;
  for (let i = 0; i < K.DENSE_ROW; i++) v128.store(weights + 16 * i, splat(load<f64>(tableau + 8 * i)));
  return own;
}

function control(own: Pair, verticalLeverKm: f64, residualLever: f64, safety: f64, mostFactor: f64): void {
  own.verticalLever2 = splat(verticalLeverKm * verticalLeverKm);
  own.residualLever2 = splat(residualLever * residualLever);
  own.safety = splat(safety);
  own.mostFactor = splat(mostFactor);
}

const FINE = made(memory.data(offsetof<Pair>(), 16), 6, K.TABLEAU.dataStart, memory.data(16 * K.DENSE_ROW, 16));
control(FINE, K.VERTICAL_LEVER_KM, K.RESIDUAL_LEVER, K.SAFETY, K.MOST_FACTOR);

const ROUGH = made(memory.data(offsetof<Pair>(), 16), 4, K.ROUGH_TABLEAU.dataStart, memory.data(16 * K.DENSE_ROW, 16));
control(ROUGH, K.ROUGH_VERTICAL_LEVER_KM, K.ROUGH_RESIDUAL_LEVER, K.ROUGH_SAFETY, K.ROUGH_MOST_FACTOR);

export let pair = FINE;

export function choosePair(isRough: bool): void {
  pair = isRough ? ROUGH : FINE;
}

/** Σ weight × slope over a step's stages, for the row of weights that starts at `first`. */
@inline export function weighted(g: usize, row: usize, first: i32, withLast: bool): v128 {
  const weights = pair.weights + 16 * first;
  let sum = mul(get(g, L.STAGES + row), v128.load(weights));
  sum = madd(get(g, L.STAGES + 2 * L.STAGE_BYTES + row), v128.load(weights, 32), sum);
  sum = madd(get(g, L.STAGES + 3 * L.STAGE_BYTES + row), v128.load(weights, 48), sum);
  if (pair.stages == 4) sum = madd(get(g, L.STAGES + L.STAGE_BYTES + row), v128.load(weights, 16), sum);
  else {
    // Its second weight is 0.
    sum = madd(get(g, L.STAGES + 4 * L.STAGE_BYTES + row), v128.load(weights, 64), sum);
    sum = madd(get(g, L.STAGES + 5 * L.STAGE_BYTES + row), v128.load(weights, 80), sum);
  }
  return withLast ? madd(get(g, L.LAST_STAGE + row), v128.load(weights, 96), sum) : sum;
}

/** The same for one lane, times the step. */
export function weightedIn(lane: usize, row: usize, first: i32, withLast: bool): f64 {
  const weights = pair.tableau + 8 * first;
  let sum = 0.0;
  for (let s = 0; s < pair.stages; s++)
    sum += load<f64>(weights + 8 * s) * read(lane, L.STAGES + L.STAGE_BYTES * s + row);
  if (withLast) sum += load<f64>(weights, 48) * read(lane, L.LAST_STAGE + row);
  return sum * read(lane, L.STEP);
}
