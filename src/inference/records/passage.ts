// Finds how a disturbance passed over the channels, and whether it travelled at all.
import { greatest, max, mean, median, range, sum } from "d3-array";
import { power } from "../../base/power.js";
import { clamp } from "../../base/units.js";
import type { Link } from "../../scene/types.js";
import {
  type Likelihood,
  MOST_OWN_SHARE,
  PERIOD_IN_SPANS,
  type Responses,
  type Term,
  detrended,
  frequenciesOf,
  weighted,
} from "./likelihood.js";

/** The slowness east and north in s/km, and the vertical wavenumber in rad/km. */
export type Geometry = [east: number, north: number, upward: number];

export interface Network {
  responsesTo: (geometry: Geometry) => Responses;
  /** How far the channels reach from their centre, and the root-mean-square of that. */
  reachKm: number;
  spreadKm: number;
  /** The vertical wavenumbers that are scanned. One alone is held. */
  upwards: readonly number[];
  /** False if the links are too few to tell a velocity, which is then taken as a passage at once. */
  isSpread: boolean;
}

/** One channel against the waveform that the other links give. */
export interface Forecast {
  valuesHz: number[];
  correlation: number;
}

export interface Passage {
  geometry: Geometry;
  coefficients: Float64Array;
  /** Twice the logarithm of the evidence over fluctuations that the channels do not share, and over a change at once. */
  overOwn: number;
  overCommon: number;
  /** The geometry with each link left out in turn, where the rest can fix it. */
  jackknife: Geometry[];
  /** Of the geometry, from the evidence's own curvature. */
  spreads: Geometry;
  forecasts: Forecast[];
  /** Other geometries that are about as likely. */
  rivals: Geometry[];
  /** The period that holds the most of the Doppler shifts' power. */
  periodS: number;
}

const SLOWEST_S_PER_KM = 12;
const MOST_NODES = 1800;
const PEAKS = 8;
const UPWARD_STEP = 0.006;
const TUNED = 3;
const TUNINGS = 3;
const SHARPNESS = 3;
/** What is expected of the vertical wavenumber, in rad/km: the phase of a gravity wave descends. */
const UPWARD = { mean: -0.015, spread: 0.025 };
/** Of the logarithm of a channel's gain, which an unknown height or hop count puts off. */
const GAIN_SPREAD = 0.3;
const CLOSE_SCORE = 8;

type Scored = { geometry: Geometry; score: number };

/** Twice the logarithm of the prior. */
const priorScore = ([, , upward]: Geometry): number => -(((upward - UPWARD.mean) / UPWARD.spread) ** 2);

const apart = (a: Scored, b: Scored): number =>
  Math.hypot(a.geometry[0] - b.geometry[0], a.geometry[1] - b.geometry[1]);

/** The best few, each more than a gap from any better one. */
const distinct = (all: readonly Scored[], gap: number): Scored[] =>
  all
    .toSorted((a, b) => b.score - a.score)
    .reduce<Scored[]>(
      (kept, peak) =>
        kept.length >= PEAKS || kept.some((other) => apart(peak, other) <= gap) ? kept : [...kept, peak],
      [],
    );

/** A pattern search, with steps that halve. */
function climbed(scoreOf: (geometry: Geometry) => number, start: Geometry, steps: Geometry, halvings: number): Scored {
  let best = { geometry: start, score: scoreOf(start) };
  for (let level = 0, moves = 0; level < halvings && moves < 60; moves++) {
    const before = best;
    for (const axis of range(3).filter((index) => steps[index] > 0)) {
      for (const sign of [1, -1]) {
        const geometry = best.geometry.with(axis, best.geometry[axis] + (sign * steps[axis]) / 2 ** level) as Geometry;
        const score = scoreOf(geometry);
        if (score > best.score && (best = { geometry, score })) break;
      }
    }
    const onward = best.geometry.map((value, axis) => 2 * value - before.geometry[axis]) as Geometry;
    const score = best === before ? -Infinity : scoreOf(onward);
    if (score > best.score) best = { geometry: onward, score };
    if (best === before) level++;
  }
  return best;
}

/** Gives each channel the gain, the share of its own and the doubtful bins that its residuals show. */
function retuned(likelihood: Likelihood, responses: Responses): Term[] {
  const { coefficients } = likelihood.solve(responses);
  const { spanS } = likelihood.records;
  const terms = likelihood.terms.map((term, c) => {
    const { channel, varianceHz2 } = term;
    const [seen, model] = [channel.valuesHz, likelihood.predicted(c, responses, coefficients)].map((seriesHz) =>
      detrended(channel, spanS, seriesHz),
    );
    const slope = weighted(channel, seen, model) / (weighted(channel, model, model) || 1);
    const sureness = GAIN_SPREAD ** 2 / (GAIN_SPREAD ** 2 + term.ownShare / 4);
    const gain = clamp(term.gain * power(clamp(slope, 0.5, 2), sureness), 0.3, 3);
    const residuals = seen.map((value, i) => value - (gain / term.gain) * model[i]);
    const usualHz2 = Math.max(channel.noiseHz, median(residuals, Math.abs)! / 0.6745) ** 2;
    const noiseHz2 = channel.noiseHz ** 2;
    // A stretch on another ray, or of noise, errs by far more than the rest.
    const doubts = residuals.map((_, i) => {
      const nearHz2 = mean(residuals.slice(Math.max(0, i - 1), i + 2), (residual) => residual * residual)!;
      return (1 + (10 * Math.max(0, nearHz2 - 5 * usualHz2)) / noiseHz2) / channel.trust[i];
    });
    const unforetold = 1 - Math.max(0, forecastOf(likelihood, responses, c).correlation) ** 2;
    const ownShare = clamp(
      Math.min(unforetold, (2 * (usualHz2 - 0.7 * noiseHz2)) / varianceHz2),
      0.003,
      MOST_OWN_SHARE,
    );
    return { ...term, gain, doubts, ownShare };
  });
  const meanGain = Math.exp(mean(terms, ({ gain }) => Math.log(gain))!);
  return terms.map((term) => likelihood.termOf({ ...term, gain: term.gain / meanGain }));
}

function forecastOf(likelihood: Likelihood, responses: Responses, c: number): Forecast {
  const { channel } = likelihood.terms[c];
  const { coefficients } = likelihood.solve(responses, (term) => term.channel.link !== channel.link);
  const valuesHz = likelihood.predicted(c, responses, coefficients);
  const [seen, model] = [channel.valuesHz, valuesHz].map((seriesHz) =>
    detrended(channel, likelihood.records.spanS, seriesHz),
  );
  const norm = Math.sqrt(weighted(channel, seen, seen) * weighted(channel, model, model));
  return { valuesHz, correlation: weighted(channel, seen, model) / norm || 0 };
}

/** Yields its share of the work now and then, so that a caller may pause or stop it. */
export function findPassage(likelihood: Likelihood, network: Network): Passage {
  const { responsesTo, reachKm, spreadKm, upwards, isSpread } = network;
  const { records, spectrum, series } = likelihood;
  const frequencies = frequenciesOf(series);
  const typical = Math.sqrt(sum(frequencies, (radPerS, k) => spectrum[k] * radPerS ** 2));
  const slowest = isSpread ? Math.min(SLOWEST_S_PER_KM, (0.45 * (PERIOD_IN_SPANS - 1) * records.spanS) / reachKm) : 0;
  const node = clamp(0.9 / (typical * spreadKm), slowest * Math.sqrt(Math.PI / MOST_NODES), slowest / 6);
  const steps: Geometry = [node / 2, node / 2, upwards.length > 1 ? UPWARD_STEP : 0];
  const scorer =
    (isUsed?: (term: Term) => boolean) =>
    (geometry: Geometry): number =>
      Math.hypot(geometry[0], geometry[1]) > 1.1 * slowest
        ? -Infinity
        : likelihood.solve(responsesTo(geometry), isUsed).score + priorScore(geometry);
  const scoreOf = scorer();

  const reach = isSpread ? Math.floor(slowest / node) : 0;
  const loose = likelihood.terms;
  const common = greatest(upwards.map((upward) => scoreOf([0, 0, upward])))!;
  // Links that see a wave alike are found by a sharp likelihood, and those that differ by a loose one.
  const passes = [
    loose,
    loose.map((term) => likelihood.termOf({ ...term, ownShare: power(term.ownShare, SHARPNESS) })),
  ];
  const scans = passes.map((): Scored[] => []);
  for (const i of range(-reach, reach + 1)) {
    for (const j of range(-reach, reach + 1).filter((north) => Math.hypot(i, north) <= reach)) {
      const geometries = upwards.map((upward): Geometry => [i * node, j * node, upward]);
      const responses = geometries.map(responsesTo);
      passes.forEach((terms, pass) => {
        likelihood.terms = terms;
        const all = geometries.map((geometry, k) => ({
          geometry,
          score: likelihood.solve(responses[k]).score + priorScore(geometry),
        }));
        scans[pass].push(greatest(all, ({ score }) => score)!);
      });
    }
  }
  const starts = passes.map((terms, pass) => {
    likelihood.terms = terms;
    const peaks = distinct(scans[pass], 1.5 * node).map(({ geometry }) => climbed(scoreOf, geometry, steps, 3));
    return distinct(peaks, node);
  });

  // Each of the likeliest is tuned for itself, since that can change their order.
  const ranked = starts.flatMap((peaks) =>
    peaks.slice(0, TUNED).map(({ geometry }, rank) => ({ geometry, score: -rank })),
  );
  const tuned: (Scored & { terms: Term[] })[] = [];
  for (const start of distinct(ranked, node)) {
    let polished = start;
    likelihood.terms = loose;
    for (let round = 0; round < TUNINGS; round++) {
      likelihood.terms = retuned(likelihood, responsesTo(polished.geometry));
      polished = climbed(scoreOf, polished.geometry, steps, round < TUNINGS - 1 ? 3 : 6);
    }
    const gains = sum(likelihood.terms, ({ gain }) => (Math.log(gain) / GAIN_SPREAD) ** 2);
    tuned.push({
      ...polished,
      score: polished.score + sum(likelihood.terms, ({ base }) => base) - gains,
      terms: likelihood.terms,
    });
  }
  const best = greatest(tuned, ({ score }) => score)!;
  const { geometry } = best;
  likelihood.terms = best.terms;
  const alone = sum(best.terms, (term) => likelihood.termOf({ ...term, ownShare: 1 }).base);

  const links = [...new Set(records.channels.map(({ link }) => link))];
  const without = (link: Link): Geometry =>
    links.length > 3
      ? climbed(
          scorer((term) => term.channel.link !== link),
          geometry,
          steps,
          6,
        ).geometry
      : geometry;
  const jackknife = new Map(links.map((link) => [link, without(link)]));
  const spreads = steps.map((step, axis) => {
    const [ahead, behind] = [1, -1].map((sign) =>
      scoreOf(geometry.with(axis, geometry[axis] + (sign * step) / 4) as Geometry),
    );
    return step > 0 ? step / 4 / Math.sqrt(Math.max(1e-4, scoreOf(geometry) - (ahead + behind) / 2)) : 0;
  }) as Geometry;
  return {
    ...{ geometry, spreads, coefficients: likelihood.solve(responsesTo(geometry)).coefficients },
    ...{
      overOwn: best.score - alone,
      overCommon: starts[0][0].score - common,
      jackknife: links.length > 3 ? [...jackknife.values()] : [],
    },
    forecasts: records.channels.map(({ link }, c) => forecastOf(likelihood, responsesTo(jackknife.get(link)!), c)),
    rivals: tuned
      .filter((rival) => apart(rival, best) > node && rival.score > best.score - CLOSE_SCORE)
      .map((rival) => rival.geometry),
    periodS: (2 * Math.PI) / frequencies[spectrum.indexOf(max(spectrum)!)],
  };
}

/** Of the geometry: the jackknife's, added to the evidence's own. */
export function covarianceOf({ jackknife, spreads }: Passage): number[][] {
  const means = range(3).map((axis) => mean(jackknife, (sample) => sample[axis]) ?? 0);
  const factor = (jackknife.length - 1) / (jackknife.length || 1);
  return range(3).map((a) =>
    range(3).map(
      (b) =>
        factor * sum(jackknife, (sample) => (sample[a] - means[a]) * (sample[b] - means[b])) +
        (a === b ? spreads[a] ** 2 : 0),
    ),
  );
}
