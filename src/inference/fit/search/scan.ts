// Starts for a wave, from the slope of the likelihood where it is absent. Each link is taken to see it over its midpoint.
// That gives its period, its tilt and its phase on each link; every velocity that brings those phases is a start.
import { cross, greatest, group, least, range, sort, sum } from "d3-array";
import { power } from "../../../base/power.js";
import { clamp } from "../../../base/units.js";
import { FIELD, type Field, type WaveLimits, lineOf } from "../model/field.js";
import { wavePlaces } from "../model/model.js";
import { BLANK_WAVE } from "../model/sinusoid.js";
import { type Posterior, type Setting, type Trial } from "../posterior.js";
import { LEAST_SHARE, type Level, midpointKm, peaksOf, slownessStep } from "./lattice.js";

type Complex = [real: number, imaginary: number];

/** One link's word on each line: the pull on its amplitude, and the curvature. */
interface Voice {
  isOfRecords: boolean;
  placeKm: Level;
  pulls: Complex[];
  curvatures: number[];
}

/** A sinusoid's frequency and tilt, with the score that it would have if the links' phases agreed. */
interface Line {
  index: number;
  radPerS: number;
  upRadPerKm: number;
  score: number;
  isStrong?: boolean;
}

const UPWARD_RAD_PER_KM = range(-8, 3).map((k) => 0.014 * k);
const MOST_PERIODS = 40;
/** The prior's, of an amplitude of 5 %. */
const PRECISION = 400;
/** Heavy tails hide much of a strong wave from the slope. */
const AMPLITUDE = { factor: 1.3, strong: 3, least: 0.004, most: 0.1 };
const SLOWEST_S_PER_KM = 18;
/** Noise alone scores less than this at the best of all lines. */
const CHANCE_SCORE = 14;
/** Ionograms tell aliases apart by their folds, and records mostly by their waveform. */
const MOST_BROAD = { ionograms: 2, records: 4 };
const BUOYANCY_S = 650;
const USUAL_TILT = { mean: -0.04, width: 0.08 };
/** Starts that try whole waves lie within these. */
const STRONG = [0.06, 0.2];
const TILTS_RAD_PER_KM = [-0.015, -0.075];
/** Steps that fill five dimensions evenly (Roberts 2018). */
const GOLDEN = range(1, 6).map((k) => power(1.1347241384, -k));

/** Gravity waves descend, and are slower than the air's own buoyancy. */
const usualness = (radPerS: number, upRadPerKm: number): number =>
  Math.exp(-(((upRadPerKm - USUAL_TILT.mean) / USUAL_TILT.width) ** 2)) /
  (1 + power((radPerS * BUOYANCY_S) / (2 * Math.PI), 4));

export function frequenciesOf({ problem: { stage, limits } }: Posterior): number[] {
  if (!limits.isSequence) return [(2 * Math.PI) / BLANK_WAVE.periodS];
  const [shortestS, longestS] = [limits.resolvedS, limits.periodsS[1]];
  const [low, high] = [clamp(1.3 * stage.spanS, 6 * shortestS, longestS), shortestS].map(
    (periodS) => (2 * Math.PI) / periodS,
  );
  const count = clamp(Math.ceil(((high - low) * stage.spanS) / 1.6), 8, MOST_PERIODS);
  // Where the steps cannot all be fine, the long periods get the finer ones.
  const crowding = count === MOST_PERIODS ? 1.5 : 1;
  return range(count).map((j) => low + (high - low) * power(j / (count - 1), crowding));
}

async function voicesOf(posterior: Posterior, from: Trial, setting: Setting, probe: Field): Promise<Voice[]> {
  const { stage, paths } = posterior.problem;
  const probed = { ...from.model, waves: [...from.model.waves, probe] };
  const first = wavePlaces(probed)[probed.waves.length - 1] + FIELD.first;
  const lines = range((probe.values.length - FIELD.first) / 2).map((line) => first + 2 * line);
  return Promise.all(
    [...group(setting.data, ({ link }) => link).values()].map(async (data) => {
      const { slope, curvature } = await posterior.evaluate(probed, { ...setting, data }, "diagonal", { near: from });
      return {
        isOfRecords: data.every(({ kind }) => kind === "stretch"),
        placeKm: midpointKm(paths[data[0].paths[0]], stage),
        pulls: lines.map((i) => [-slope[i], -slope[i + 1]]),
        curvatures: lines.map((i) => (curvature![i] + curvature![i + 1]) / 2),
      };
    }),
  );
}

/** The amplitude that the links ask for at a slowness, and what it gains. */
function heard(
  voices: readonly Voice[],
  { index, radPerS }: Line,
  east: number,
  north: number,
): { parts: Complex; score: number } {
  let [real, imaginary, curvature] = [0, 0, PRECISION];
  for (const { placeKm, pulls, curvatures } of voices) {
    const turn = radPerS * (east * placeKm[0] + north * placeKm[1]);
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    real += pulls[index][0] * cos - pulls[index][1] * sin;
    imaginary += pulls[index][0] * sin + pulls[index][1] * cos;
    curvature += curvatures[index];
  }
  return {
    parts: [real / curvature, imaginary / curvature],
    score: (real * real + imaginary * imaginary) / curvature / 2,
  };
}

/** A line to start from. */
export interface Lead {
  line: Field;
  /** Whether the links agree with it at all periods together, so that it may be no sinusoid. */
  isBroad?: boolean;
}

function startAt(
  voices: readonly Voice[],
  line: Line,
  [east, north]: readonly [number, number],
  amplitude?: number,
): Field {
  const { parts } = heard(voices, line, east, north);
  const size = Math.hypot(...parts) + 1e-12;
  const factor =
    (amplitude ??
      clamp((line.isStrong ? AMPLITUDE.strong : AMPLITUDE.factor) * size, AMPLITUDE.least, AMPLITUDE.most)) / size;
  return lineOf([east, north], line.radPerS, line.upRadPerKm, [factor * parts[0], factor * parts[1]]);
}

const slowestOf = ({ radPerS }: Line, { isSequence, shortestKm }: WaveLimits): number =>
  Math.min(isSequence ? SLOWEST_S_PER_KM : Infinity, (2 * Math.PI) / (1.5 * shortestKm) / radPerS);

/** Three midpoints fix a sinusoid only up to whole periods of lag. A wave that is no sinusoid agrees at every period. */
function latticeOf(voices: readonly Voice[], lines: Line[], spectrum: Line[], limits: WaveLimits): Lead[] {
  const step = slownessStep(
    voices.map(({ placeKm }) => placeKm),
    lines[0].radPerS,
  );
  const peaksFor = (among: Line[]): { slowness: [number, number]; score: number }[] =>
    peaksOf(
      (east, north) =>
        sum(among, (line) => heard(voices, line, east, north).score * usualness(line.radPerS, USUAL_TILT.mean)),
      slowestOf(lines[0], limits),
      step,
    );
  const broad = peaksFor(spectrum);
  const aliases = sort(
    lines.flatMap((line) => peaksFor([line]).map((peak) => ({ line, ...peak }))),
    ({ line, score, slowness }) =>
      (-score * (line.isStrong ? lines[0].score / line.score : 1)) / (1 + (Math.hypot(...slowness) / 14) ** 2),
  );
  const most = voices.every(({ isOfRecords }) => isOfRecords) ? MOST_BROAD.records : MOST_BROAD.ionograms;
  const peaks = [...broad.slice(0, most).map((peak) => ({ line: lines[0], ...peak })), ...aliases];
  const isNew = ({ line, slowness }: (typeof peaks)[0], i: number): boolean =>
    peaks
      .slice(0, i)
      .every(
        (other) =>
          other.line !== line ||
          Math.hypot(other.slowness[0] - slowness[0], other.slowness[1] - slowness[1]) > 1.5 * step,
      );
  return peaks.filter(isNew).map(({ line, slowness }, i) => ({
    line: startAt(voices, line, slowness),
    isBroad: i < Math.min(most, broad.length),
  }));
}

/** Links in a line leave the velocity open, which is then sampled evenly. One instant leaves the tilt and the phase open too. */
function sampled(
  voices: readonly Voice[],
  lines: Line[],
  limits: WaveLimits,
  count: number,
  random: () => number,
): Lead[] {
  const shifts = GOLDEN.map(random);
  return range(4 * count).flatMap((i) => {
    const [turn, speed, strength, tilt, phase] = GOLDEN.map((step, k) => (shifts[k] + i * step) % 1);
    const line = lines[(i >> 1) % lines.length];
    const size = slowestOf(line, limits) * power(limits.isSequence ? 0.12 : 0.2, speed);
    const slowness = [size * Math.sin(2 * Math.PI * turn), size * Math.cos(2 * Math.PI * turn)] as const;
    const amplitude = STRONG[0] + (STRONG[1] - STRONG[0]) * strength;
    if (limits.isSequence || i % 4 === 0) {
      const isAgreed = heard(voices, line, ...slowness).score > LEAST_SHARE * line.score;
      return isAgreed ? [{ line: startAt(voices, line, slowness, i % 2 ? amplitude : undefined) }] : [];
    }
    const parts = [amplitude * Math.cos(2 * Math.PI * phase), amplitude * Math.sin(2 * Math.PI * phase)] as const;
    return [
      {
        line: lineOf(
          slowness,
          line.radPerS,
          TILTS_RAD_PER_KM[0] + (TILTS_RAD_PER_KM[1] - TILTS_RAD_PER_KM[0]) * tilt,
          parts,
        ),
      },
    ];
  });
}

/** Up to `count` starts for one more wave than `from` has, the likeliest first. If that `isSettled`, a faint pull is chance. */
export async function leadsFor(
  posterior: Posterior,
  from: Trial,
  setting: Setting,
  count: number,
  random: () => number,
  isSettled: boolean,
): Promise<Lead[]> {
  const { limits, isNetwork, observed } = posterior.problem;
  const frequencies = frequenciesOf(posterior);
  const upward = limits.tellsShape ? UPWARD_RAD_PER_KM.filter((radPerKm) => limits.isSequence || radPerKm < 0) : [0];
  const probe: Field = {
    ...{ kind: "field", harmonics: frequencies.map((radPerS) => radPerS / frequencies[0]), sublinesRadPerKm: upward },
    values: [0, 0, Math.log(frequencies[0]), 0, 0, 0, ...range(2 * frequencies.length * upward.length).fill(0)],
  };
  const voices = await voicesOf(posterior, from, setting, probe);
  const all = cross(frequencies, upward).map(([radPerS, upRadPerKm], index): Line => {
    const curvature = sum(voices, ({ curvatures }) => curvatures[index]) + PRECISION;
    const score = sum(voices, ({ pulls }) => Math.hypot(...pulls[index])) ** 2 / curvature / 2;
    return { index, radPerS, upRadPerKm, score: score * usualness(radPerS, upRadPerKm) };
  });
  const spectrum = [...group(all, ({ radPerS }) => radPerS).values()].map((alike) =>
    greatest(alike, ({ score }) => score)!,
  );
  const isPeak = ({ score }: Line, j: number): boolean =>
    !(spectrum[j - 1]?.score > score || spectrum[j + 1]?.score > score);
  const peaks = sort(spectrum.filter(isPeak), ({ score }) => -score);
  const lines = peaks.filter(({ score }, i) => i === 0 || (i < 2 && score > LEAST_SHARE * peaks[0].score));
  // A strong wave folds the traces, and then the slope misjudges its tilt and its amplitude, though not the lags.
  const usual = least(
    all.filter(({ radPerS }) => radPerS === lines[0].radPerS),
    ({ upRadPerKm }) => Math.abs(upRadPerKm - USUAL_TILT.mean),
  )!;
  if (observed && from.model.waves.length === 0) lines.splice(1, 0, { ...usual, isStrong: true });
  if (!(lines[0].score > (isSettled ? CHANCE_SCORE : 0))) return [];
  if (!limits.tellsShape) return lines.map((line) => ({ line: startAt(voices, line, [0, 0]) }));
  const isLattice = isNetwork && limits.isSequence;
  const leads = isLattice ? latticeOf(voices, lines, spectrum, limits) : sampled(voices, lines, limits, count, random);
  const { lags } = limits;
  if (from.model.waves.length > 0 || !lags) return leads.slice(0, count);
  // A wind lifts the layer at all heights together, which upright fronts mimic.
  const near = least(spectrum, ({ radPerS }) => Math.abs(Math.log((radPerS * lags.periodS) / (2 * Math.PI))))!;
  const upright = all.find(({ radPerS, upRadPerKm }) => radPerS === near.radPerS && upRadPerKm === 0)!;
  const lagged = [upright, near].map((line): Lead => ({ line: startAt(voices, line, lags.slowness), isBroad: true }));
  return [...lagged, ...leads].slice(0, count);
}
