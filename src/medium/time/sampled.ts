// The rate of a background that a file gives at a few times. A parabola through three of them has 64 % of the slope of a
// wave that is stored four times a period. So the slope is that of a parabola plus a sinusoid through five times, with
// the period that their second differences show, and what that leaves unexplained says whether it can be trusted.
import { max, range } from "d3-array";
import { clamp } from "../../base/units.js";
import { type Share, cubicShares, intervalAt, slopeWeights } from "./timeline.js";

const WINDOW = 5;
/** In radians from one time to the next: all but a polynomial, and under three times a period. */
const TURN = { least: 0.05, most: 2.2 };
/** The slope's error for a unit of unexplained fourth difference: in the window's middle, beside that, and at its end. */
const ERROR_GAINS = [0.12, 0.2, 0.6];
/** With only a parabola: successive changes that correlate less than this come from a wave whose slope it misses by 10 %. */
const LEAST_CORRELATION = 0.72;
/** An error counts from this share of the change, and from this relative change of density in a second: some 0.03 Hz. */
const NOTABLE = { share: 0.1, perS: 2e-5 };
/** So many values tell as much as all. */
const MOST_VALUES = 20_000;

type Series = readonly ArrayLike<number>[];
interface Slope {
  weights: number[];
  /** In a step, in the norm of the values. */
  error: number;
}

/** A weighted sum of the times from `first` on. */
function combined(series: Series, first: number, weights: number[]): Float64Array {
  const stride = 2 * Math.floor(series[0].length / MOST_VALUES / 2) + 1;
  const sums = new Float64Array(Math.ceil(series[0].length / stride));
  for (const [k, weight] of weights.entries()) {
    const values = series[first + k];
    for (let i = 0; i < sums.length; i++) sums[i] += weight * values[i * stride];
  }
  return sums;
}

function inner(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

const sizeOf = (a: Float64Array): number => Math.sqrt(inner(a, a));

function parabolaSlope(timesMs: readonly number[], series: Series, index: number): Slope {
  const weights = slopeWeights(timesMs, index);
  if (timesMs.length < 3) return { weights, error: 0 };
  const first = clamp(index - 1, 0, timesMs.length - 3);
  const [before, after] = [0, 1].map((k) => combined(series, first + k, [-1, 1]));
  const isRough = inner(before, after) < LEAST_CORRELATION * sizeOf(before) * sizeOf(after);
  return { weights, error: isRough ? Math.max(sizeOf(before), sizeOf(after)) / 2 : 0 };
}

function slopeAt(timesMs: readonly number[], series: Series, index: number): Slope {
  const first = clamp(index - 2, 0, timesMs.length - WINDOW);
  const stepMs = timesMs[first + 1] - timesMs[first];
  const isEven = range(1, WINDOW).every(
    (k) => Math.abs(timesMs[first + k] - timesMs[first] - k * stepMs) < stepMs / 50,
  );
  if (timesMs.length < WINDOW || !isEven) return parabolaSlope(timesMs, series, index);

  const [bend, sides] = [combined(series, first + 1, [1, -2, 1]), combined(series, first, [1, -2, 2, -2, 1])];
  const seen = Math.acos(clamp(inner(bend, sides) / (2 * inner(bend, bend)) || 1, -1, 1));
  const turn = clamp(seen, TURN.least, TURN.most);
  const place = index - first - 2;
  const chord = 2 - 2 * Math.cos(turn);
  const odd = (Math.sin(turn) - turn * Math.cos(turn * place)) / (chord * Math.sin(turn));
  const even = (chord * place - turn * Math.sin(turn * place)) / chord ** 2;
  // The central differences of first to fourth order, each with its factor.
  const own = [
    -odd / 2 + even,
    -0.5 + place + odd - 4 * even,
    -2 * place + 6 * even,
    0.5 + place - odd - 4 * even,
    odd / 2 + even,
  ];
  const unexplained = sizeOf(sides.map((value, i) => value - 2 * Math.cos(turn) * bend[i]));
  return {
    weights: timesMs.map((_, i) => (own[i - first] ?? 0) / stepMs),
    error: seen > TURN.most ? sizeOf(bend) / 4 : ERROR_GAINS[Math.abs(place)] * unexplained,
  };
}

/** Those of a file's times that an instant depends on. */
export function sampledTimes(allMs: readonly number[], timeMs: number): number[] {
  const [first, last] = [-2, -1].map((shift) =>
    clamp(intervalAt(allMs, timeMs) + shift, 0, Math.max(0, allMs.length - WINDOW)),
  );
  return allMs.slice(first, last + WINDOW);
}

/** `series` has the values at each of those times. */
export function sampledShares(
  timesMs: readonly number[],
  series: Series,
  timeMs: number,
): { shares: Share[]; lacksRate: boolean } {
  const from = intervalAt(timesMs, timeMs);
  const slopes = [from, from + 1].map((index) => slopeAt(timesMs, series, index));
  const change = max(range(timesMs.length - 1), (k) => sizeOf(combined(series, k, [-1, 1]))) ?? 0;
  const least = (NOTABLE.perS * sizeOf(combined(series, from, [1])) * (timesMs[from + 1] - timesMs[from])) / 1000;
  return {
    shares: cubicShares(timesMs, timeMs, (index) => slopes[index - from].weights),
    lacksRate: slopes.some(({ error }) => error > Math.max(NOTABLE.share * change, least)),
  };
}
