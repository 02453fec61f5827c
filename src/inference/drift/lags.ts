// Finds when a disturbance passes each link, from the cross-correlations of all pairs at once.
import { deviation, max, mean, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { correlate, type Curve, meanCurve, peakNear, selfCorrelation, valueAt } from "./correlation.js";
import type { HeightRecord } from "./heights.js";
import { along, between, fitSlowness, type Flat, type Front } from "./velocity.js";

export interface Pair {
  from: number;
  to: number;
  baselineKm: Flat;
  /** By channel, and their mean. */
  curves: Curve[];
  curve: Curve;
}

export interface MeasuredLags {
  correlation: number;
  pairs: Pair[];
  /** Those that explain the correlations about as well as any, fastest first. */
  fronts: Front[];
}

const SLOWEST_KM_PER_S = 0.025;
const LEAST_CORRELATION = 0.45;
/** Peaks this close to the highest cannot be told from it; further, if the data are noisy. */
const RIVAL_MARGIN = 0.1;
const SEARCH_NODES = 100;
export const SUB_BANDS = 4;
/**
 * Links of different length and direction see different cuts through a wave, which shifts their times by about this
 * share of its period however clean the data are. It is set so that the errors quoted hold in simulations.
 */
export const CUT_ERROR = 0.01;

/** The mean correlation at the lags that a slowness implies. A pair whose lag is too long for the record is left out. */
function agreement(pairs: Pair[], linkCount: number, slowness: Flat): number {
  const reached = new Uint8Array(linkCount);
  let [total, count] = [0, 0];
  for (const { from, to, baselineKm, curve } of pairs) {
    const value = valueAt(curve, along(slowness, baselineKm));
    if (Number.isNaN(value)) continue;
    total += value;
    count++;
    reached[from] = reached[to] = 1;
  }
  return count >= linkCount - 1 && reached.every(Boolean) ? total / count : NaN;
}

/** The local maxima of the agreement over the plane of slowness. */
function candidates(pairs: Pair[], linkCount: number): Flat[] {
  const step = 1 / SLOWEST_KM_PER_S / SEARCH_NODES;
  const longestKm = max(pairs, ({ baselineKm }) => Math.hypot(...baselineKm)) ?? 0;
  // A wide network resolves slowness finely, and is searched as finely, at the price of the slowest waves.
  const node = Math.min(step, (3 * pairs[0].curve.stepS) / longestKm);
  const nodes = Math.min(3 * SEARCH_NODES, Math.round((SEARCH_NODES * step) / node));
  const axis = range(-nodes, nodes + 1).map((i) => i * node);
  const values = axis.map((east) => axis.map((north) => agreement(pairs, linkCount, [east, north])));
  const isPeak = (i: number, j: number): boolean =>
    values[i][j] > 0 && [-1, 0, 1].every((di) => [-1, 0, 1].every((dj) => !(values[i + di]?.[j + dj] > values[i][j])));
  return axis.flatMap((east, i) => axis.flatMap((north, j): Flat[] => (isPeak(i, j) ? [[east, north]] : [])));
}

/** The times that best agree with the peak of each pair nearest to `guessS`. Undefined if the peaks leave a link out. */
function arrivalTimes(pairs: Pair[], guessS: number[]): { timesS: number[]; correlation: number } | undefined {
  const peaks = pairs.flatMap(({ from, to, curve }) => {
    const peak = peakNear(curve, guessS[to] - guessS[from]);
    return peak ? { from, to, ...peak } : [];
  });
  const byLink = guessS.map((_, link) => peaks.filter(({ from, to }) => from === link || to === link));
  if (peaks.length < guessS.length - 1 || byLink.some(({ length }) => length === 0)) return undefined;
  // Least squares by relaxation: each link moves to the mean of what its partners say.
  const timesS = [...guessS];
  for (let pass = 0; pass < 50; pass++)
    byLink.forEach((linkPairs, link) => {
      timesS[link] =
        mean(linkPairs, ({ from, to, lagS }) => (to === link ? timesS[from] + lagS : timesS[to] - lagS)) ?? 0;
    });
  const meanS = mean(timesS) ?? 0;
  return { timesS: timesS.map((timeS) => timeS - meanS), correlation: mean(peaks, ({ value }) => value) ?? 0 };
}

/** The standard error of a link's time, from how much it differs between parts of the trace. */
function scatterS(pairs: Pair[], timesS: number[]): number {
  const count = pairs[0].curves.length;
  const bands = Math.min(SUB_BANDS, count);
  const solutions = range(bands).flatMap((band) => {
    const [first, end] = [band, band + 1].map((edge) => Math.round((edge * count) / bands));
    const banded = pairs.map((pair) => ({ ...pair, curve: meanCurve(pair.curves.slice(first, end)) }));
    const solution = arrivalTimes(banded, timesS);
    return solution && solution.correlation > LEAST_CORRELATION ? [solution.timesS] : [];
  });
  const variance = mean(timesS, (_, link) => (deviation(solutions, (solvedS) => solvedS[link]) ?? 0) ** 2) ?? 0;
  return Math.sqrt((variance * timesS.length) / (timesS.length - 1) / Math.max(1, solutions.length));
}

/** What stands for a period: four times the lag at which each link's correlation with itself first passes zero. */
function timeScaleS(record: HeightRecord): number {
  const curve = selfCorrelation(record);
  const zero = curve.values.subarray(curve.reach).findIndex((value) => value < 0);
  return 4 * (zero < 0 ? curve.reach : zero) * curve.stepS;
}

export function measureLags(record: HeightRecord, places: Flat[]): MeasuredLags {
  const pairs = places.flatMap((place, from) =>
    range(from + 1, places.length).map((to): Pair => {
      const baselineKm = between(place, places[to]);
      const curves = correlate(record, from, to, Math.hypot(...baselineKm) / SLOWEST_KM_PER_S);
      return { from, to, baselineKm, curves, curve: meanCurve(curves) };
    }),
  );
  const solutions = candidates(pairs, places.length).flatMap((guess) => {
    const solution = arrivalTimes(
      pairs,
      places.map((place) => along(guess, place)),
    );
    if (!solution) return [];
    const slowness = fitSlowness(places, solution.timesS);
    const score = agreement(pairs, places.length, slowness);
    return score > 0 ? { ...solution, slowness, score } : [];
  });
  const best = max(solutions, ({ score }) => score) ?? 0;
  if (best < LEAST_CORRELATION) {
    const reason = `the links show no disturbance in common (the best correlation is ${best.toFixed(2)})`;
    throw new InputError(`${reason}: the record should hold two of its periods, with six ionograms in each`);
  }

  const scaleS = timeScaleS(record);
  const rivals = solutions
    .filter(({ score }) => score >= best - RIVAL_MARGIN - 0.2 * (1 - best))
    .sort((a, b) => Math.hypot(...a.slowness) - Math.hypot(...b.slowness));
  const distinct = rivals.filter(
    ({ timesS }, i) =>
      !rivals
        .slice(0, i)
        .some((other) => timesS.every((timeS, link) => Math.abs(timeS - other.timesS[link]) < scaleS / 8)),
  );
  const fronts = distinct.map(({ timesS }) => ({
    timesS,
    timeErrorS: Math.hypot(scatterS(pairs, timesS), CUT_ERROR * scaleS),
  }));
  return { correlation: max(distinct, (rival) => rival.correlation) ?? 0, pairs, fronts };
}
