// One ionogram's cost, as in the fit: its echoes are shed by the O and X traces over clutter, and nothing is matched.
//   C = m × (sounded frequencies under foF2) − w Σₑ ln(1 + Σ traces K(distance)/clutter) − ln prior
import { bisectLeft } from "d3-array";
import { Cholesky, addSquare } from "../base/cholesky.js";
import { clamp } from "../base/units.js";
import { BASE, DEPTHS, type Expected, PEAK, type Trace, VALUE, baseMHzOf, depthOf, slabsOf, traceOf } from "./layer.js";
import type { Retardation } from "./retardation.js";

/** The F echoes of one ionogram in the fit's plane, ascending in x, and what is known besides. A sign is 0 where the mode is not. */
export interface Problem {
  xs: Float64Array;
  ys: Float64Array;
  signs: Int8Array;
  /** Those that seem to be strays or further hops. */
  isDoubted: boolean[];
  /** Between sounded frequencies. */
  stepMHz: number;
  /** Of the traces that are drawn. The first is the one that sets the profile. */
  traces: number[];
  expected: Expected;
  gyroMHz: number;
  table: Retardation;
  /** What the hours around it have. The values are then held near these, and otherwise loosely near the scene's. */
  usual?: Float64Array;
}

export interface Trial {
  values: Float64Array;
  /** The echoes' scatter, in km of group path. */
  widthKm: number;
  cost: number;
  /** The share of each node in the echoes that the traces account for. */
  claims: Float64Array;
  /** The lower triangle of the posterior's curvature. */
  curvature: Float64Array;
}

/** Neighbouring echoes err alike. */
const WEIGHT = 0.5;
/** A trace's echoes over the strays in a km of group path. */
const ODDS_KM = 600;
/** O and X are bent apart and meet a wave at places some 50 km from each other, so the second only has to be near. */
const SECOND_WIDENING = 2.5;
const LEAST_WIDTH_KM = 2;
/** Of the logarithms. Those of the knots are a random walk in z that returns to their mean within `depth`. */
const PRIORS = {
  scene: { foE: 0.08, valley: 0.5, knots: 0.5, depth: 0.8 },
  usual: { foE: 0.015, valley: 0.04, knots: 0.12, depth: 0.5 },
};
/** For each sounded frequency under foF2. It is little, since a band may be blocked. */
const MASS = 0.15;
const LARGEST_STEPS = { foF2: 0.04, foE: 0.05, other: 0.7 };
const NUDGE = 1e-4;
const SIZE = VALUE.length;

/** Writes the segment nearest to a point, the share of the way along it, and the gap in x and y. */
function nearest({ first, xs, ys }: Trace, x: number, y: number, found: Float64Array): number {
  const start = clamp(bisectLeft(xs, x, first), first + 1, PEAK) - 1;
  let least = Infinity;
  for (let way = -1; way <= 1; way += 2)
    for (let i = way < 0 ? start : start + 1; i >= first && i < PEAK; i += way) {
      if (i !== start && (way < 0 ? x - xs[i + 1] : xs[i] - x) ** 2 > least) break;
      const runX = xs[i + 1] - xs[i];
      const runY = ys[i + 1] - ys[i];
      const share = clamp(((x - xs[i]) * runX + (y - ys[i]) * runY) / (runX * runX + runY * runY), 0, 1);
      const gapX = x - xs[i] - share * runX;
      const gapY = y - ys[i] - share * runY;
      if (gapX * gapX + gapY * gapY >= least) continue;
      least = gapX * gapX + gapY * gapY;
      found[0] = i;
      found[1] = share;
      found[2] = gapX;
      found[3] = gapY;
    }
  return least;
}

/** Student's prior of three degrees, on a value or on its step from the one before. */
function addPrior(
  { expected, usual }: Problem,
  values: Float64Array,
  slope: Float64Array,
  curvature: Float64Array,
): number {
  const prior = usual ? PRIORS.usual : PRIORS.scene;
  const gaps = values.map((value, i) => value - (usual?.[i] ?? 0));
  let cost = 0;
  function hold(i: number, variance: number, isStep = false): void {
    const gap = gaps[i] - (isStep ? gaps[i - 1] : 0);
    const precision = 4 / (3 * variance + gap * gap);
    cost += 2 * Math.log1p((gap * gap) / (3 * variance));
    slope[i] += precision * gap;
    curvature[i * (SIZE + 1)] += precision;
    if (!isStep) return;
    slope[i - 1] -= precision * gap;
    curvature[(i - 1) * (SIZE + 1)] += precision;
    curvature[i * (SIZE + 1) - 1] -= precision;
  }
  hold(VALUE.foE, prior.foE ** 2);
  hold(VALUE.valley, prior.valley ** 2);
  const baseDepth = depthOf(baseMHzOf(expected, values), Math.exp(values[VALUE.foF2]));
  for (let i = VALUE.knots + 1, node = 2; i < SIZE; i++, node += 2) {
    const span = (baseDepth * (DEPTHS[node - 2] - DEPTHS[node])) / prior.depth;
    hold(i, 2 * prior.knots ** 2 * span, true);
    hold(i - 1, (2 * prior.knots ** 2) / span);
  }
  hold(VALUE.knots, 2 * prior.knots ** 2);
  return cost;
}

export const nudged = (values: Float64Array, i: number): Float64Array => values.with(i, values[i] + NUDGE);
export const perNudge = (change: number): number => change / NUDGE;

function evaluate(
  problem: Problem,
  values: Float64Array,
  widthKm: number,
): Trial & { slope: Float64Array; scatterKm: number } {
  const { xs, ys, signs, stepMHz, expected, gyroMHz, table } = problem;
  const slabs = [values, nudged(values, VALUE.foF2), nudged(values, VALUE.foE)].map((own) => slabsOf(expected, own));
  const traces = problem.traces.map((sign, k) => ({
    ...{ sign, widthKm: k ? SECOND_WIDENING * widthKm : widthKm, found: new Float64Array(4), odds: 0, stiffness: 0 },
    shapes: slabs.map((own, i) => traceOf(own, sign, gyroMHz, table, i === 0)),
    // For each vertex: the pull in x and y, and its stiffness in xx, xy and yy.
    sums: new Float64Array(5 * (PEAK + 1)),
  }));
  const [slope, curvature, claims] = [SIZE, SIZE * SIZE, PEAK + 1].map((length) => new Float64Array(length));
  let cost = (slope[VALUE.foF2] = (MASS * Math.exp(values[VALUE.foF2])) / stepMHz);
  let [squares, claimed] = [0, 1e-9];
  for (let e = 0; e < xs.length; e++) {
    let total = 1;
    for (const trace of traces) {
      const square = signs[e] === -trace.sign ? Infinity : nearest(trace.shapes[0], xs[e], ys[e], trace.found);
      // Student's kernel of four degrees.
      const inverse = 1 / (1 + square / (4 * trace.widthKm * trace.widthKm));
      total += trace.odds = (0.375 * ODDS_KM * inverse * inverse * Math.sqrt(inverse)) / trace.widthKm;
      trace.stiffness = (1.25 * inverse) / (trace.widthKm * trace.widthKm);
    }
    cost -= WEIGHT * Math.log(total);
    for (const trace of traces) {
      const { found, sums } = trace;
      const share = trace.odds / total;
      if (share < 1e-4) continue;
      const square = found[2] * found[2] + found[3] * found[3] + 1e-12;
      if (trace === traces[0]) {
        squares += share * trace.stiffness * square;
        claimed += share;
      }
      for (let end = 0; end < 2; end++) {
        const part = share * (end ? found[1] : 1 - found[1]);
        const pull = WEIGHT * part * trace.stiffness;
        const at = 5 * (found[0] + end);
        claims[found[0] + end] += part;
        sums[at] += pull * found[2];
        sums[at + 1] += pull * found[3];
        sums[at + 2] += (pull * found[2] * found[2]) / square;
        sums[at + 3] += (pull * found[2] * found[3]) / square;
        sums[at + 4] += (pull * found[3] * found[3]) / square;
      }
    }
  }
  for (const { shapes, sums } of traces)
    for (let node = BASE + 1, at = 5 * node; node <= PEAK; node++, at += 5) {
      const stiffness = sums[at + 2] + sums[at + 4];
      if (stiffness === 0) continue;
      const row = shapes[0].rows![node];
      const [acrossX, acrossY] = [Math.sign(sums[at + 3]) * Math.sqrt(sums[at + 2]), Math.sqrt(sums[at + 4])];
      for (let i = 0; i < SIZE; i++) {
        const byX = i < VALUE.valley ? perNudge(shapes[i + 1].xs[node] - shapes[0].xs[node]) : 0;
        const byY = i < VALUE.valley ? perNudge(shapes[i + 1].ys[node] - shapes[0].ys[node]) : 2 * row[i];
        slope[i] -= sums[at] * byX + sums[at + 1] * byY;
        row[i] = acrossX * byX + acrossY * byY;
      }
      addSquare(curvature, row, 1);
    }
  cost += addPrior(problem, values, slope, curvature);
  // The trace has taken up some of the scatter.
  const scatterKm = widthKm * Math.sqrt(squares / Math.max(0.5 * claimed, claimed - 6));
  return { values, widthKm, cost, claims, curvature, slope, scatterKm };
}

/** The F layer stands over the E region. */
export function bounded({ expected }: Problem, values: Float64Array): Float64Array {
  const excess = Math.log((1.1 * baseMHzOf(expected, values)) / Math.exp(values[VALUE.foF2]));
  return values.with(VALUE.foE, values[VALUE.foE] - Math.max(0, excess));
}

/** Damped steps of Gauss and Newton, while the kernel narrows to the echoes' own scatter. */
export function descend(problem: Problem, start: Pick<Trial, "values" | "widthKm">, rounds: number): Trial {
  let here = evaluate(problem, bounded(problem, start.values), start.widthKm);
  for (let round = 0, damping = 1; round < rounds && damping < 1e3; round++) {
    const largest = Array.from(
      here.values,
      (_, i) => [LARGEST_STEPS.foF2, LARGEST_STEPS.foE][i] ?? LARGEST_STEPS.other,
    );
    const diagonal = largest.map((step) => (0.3 * damping) / (step * step));
    const step = new Cholesky(here.curvature, SIZE, diagonal).solve(here.slope);
    const values = here.values.map((value, i) => value - clamp(1.3 * step[i], -largest[i], largest[i]));
    const widthKm = Math.max(LEAST_WIDTH_KM, 0.6 * here.widthKm, here.scatterKm);
    const trial = evaluate(problem, bounded(problem, values), widthKm);
    const gain = here.cost - trial.cost;
    damping *= gain > 0 ? 0.5 : 10;
    if (gain > 0) here = trial;
    if (Math.abs(gain) < 0.02) break;
  }
  return here;
}
