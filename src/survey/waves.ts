// The catalogue: the packet that stands highest over the record's own noise is taken out, then the next, until none stands out.
import { bisectCenter, max, mean, median, pairs, range, sum } from "d3-array";
import { clamp } from "../base/units.js";
import { between } from "./layer.js";
import { BANDS, type Levels } from "./levels.js";
import {
  type Cell,
  type Noise,
  PERIODS_S,
  type Packet,
  type Share,
  cellsOf,
  detrended,
  noiseOf,
  sharesOf,
  steadyGains,
  wavesOf,
} from "./spectrum.js";
import type { SurveyWave } from "./types.js";

export type Found = Omit<SurveyWave, "from" | "to" | "crescents" | "command"> & { centreS: number };

/** In a period, in a packet's duration, and on each side of it for the scatter there. */
const LEAST_FRAMES = { period: 2.5, duration: 3, scatter: 8 };
const PERIODS_IN_RECORD = 2;
export const FEWEST_FRAMES = 12;
/** Durations in periods: those that are searched, the bounds, and the least that shows crests enough for a period. */
const LENGTHS = { searched: [1, 2.5], least: 0.3, most: 8, packet: 0.65 };
/** Noise would give as much once in five days. */
export const SURE_SIGNIFICANCE = 0.7;
/** On a restless day the noise is itself made of waves. So one this large needs far less, if its fronts descend as a gravity wave's do. */
const LARGE = { amplitude: 0.08, significance: -1.3 };
/** Under this the inversion's own errors, which are no noise, can pass for a wave. */
const LEAST_AMPLITUDE = 0.02;
/** A lone swing must move the peak by this, and be this quick: the F1 layer's coming and the night's turns are swings too. */
const SWING = { amplitude: 0.05, periodS: 6000 };
/** What is left of a packet that was not quite Gaussian, and its harmonics, stay under this share of it. */
const REMNANT = { share: 0.4, octaves: 1.7 };
/** In twilight a swing is the Sun's work, and so is a packet of a longer period than this that lasts fewer periods. */
const SUN = { periodS: 3600, length: 1.2 };
/** A packet must gain more than one of so many times its period. */
const SLOWER = 1.7;
/** Of a cell that is worth a closer look, unless it is among the highest few. */
const LEAST_POWER = 5;
const FEWEST_CANDIDATES = 12;
/** Of the record, in a packet's duration. */
const FILLING_SHARE = 0.15;
const MOST_TRIES = 160;
const DAY_S = 86_400;

export interface Sampling {
  cadenceS: number;
  /** Both ends of what such frames could show, even if the first is the longer. */
  shortestS: number;
  longestS: number;
  /** Empty if they can show nothing. */
  periodsS: number[];
}

export function samplingOf(timesS: readonly number[]): Sampling {
  const cadenceS = median(pairs(timesS, (a, b) => b - a)) ?? NaN;
  const shortestS = Math.max(PERIODS_S[0], LEAST_FRAMES.period * cadenceS);
  const longestS = Math.min(PERIODS_S[PERIODS_S.length - 1], (timesS.length * cadenceS) / PERIODS_IN_RECORD);
  const periodsS = PERIODS_S.filter((periodS) => periodS >= shortestS && periodS <= longestS);
  return { cadenceS, shortestS, longestS, periodsS: timesS.length < FEWEST_FRAMES ? [] : periodsS };
}

/** A packet that stands out in one band. */
interface Candidate extends Packet {
  band: number[];
}

/** A search along each of its three values in turn, with ever shorter steps. */
function refined(
  levels: Levels,
  start: Candidate,
  noise: Noise,
  { cadenceS, shortestS, longestS }: Sampling,
): Candidate {
  const { timesS } = levels;
  const series = detrended(
    { ...levels, logDensities: start.band.map((level) => levels.logDensities[level]) },
    start.periodS,
  );
  const scoreOf = (packet: Packet): number =>
    sum(sharesOf(timesS, series, packet, cadenceS), ({ gain }, i) => gain / noise(start.band[i], start.periodS));
  let [best, score] = [start, scoreOf(start)];
  for (let step = 1; step > 0.02;) {
    const { centreS, periodS, durationS } = best;
    const trials = [-step, step].flatMap((move) => [
      { ...best, centreS: clamp(centreS + 0.3 * move * durationS, timesS[0], timesS[timesS.length - 1]) },
      {
        ...best,
        periodS: clamp(
          periodS * 1.06 ** move,
          Math.max(shortestS, start.periodS / 1.4),
          Math.min(longestS, 1.4 * start.periodS),
        ),
      },
      {
        ...best,
        durationS: clamp(
          durationS * 1.3 ** move,
          Math.max(LENGTHS.least * periodS, LEAST_FRAMES.duration * cadenceS),
          LENGTHS.most * periodS,
        ),
      },
    ]);
    const scores = trials.map(scoreOf);
    if (max(scores)! > score) [best, score] = [trials[scores.indexOf(max(scores)!)], max(scores)!];
    else step /= 2;
  }
  return best;
}

/** The variance at each level about a packet that was taken out. A spell of bad frames has more of it than the record's noise says. */
function scatterAbout(
  rest: Levels,
  { centreS, periodS, durationS }: Packet,
  cadenceS: number,
): { variances: number[]; frames: number } {
  const widthS = Math.max(durationS, LEAST_FRAMES.scatter * cadenceS);
  const weights = rest.timesS.map((timeS) => Math.exp(-(((timeS - centreS) / widthS) ** 2)));
  const variances = detrended(rest, Math.max(periodS, 2 * LEAST_FRAMES.scatter * cadenceS)).map(
    (values) =>
      sum(values, (value, i) => weights[i] * value * value) / sum(values, (value, i) => weights[i] + 0 * value),
  );
  return { variances, frames: Math.SQRT2 * sum(weights) };
}

function without(levels: Levels, packet: Packet, shares: Share[]): Levels {
  const { from, cosines, sines } = wavesOf(levels.timesS, packet);
  const logDensities = levels.logDensities.map((values, level) => {
    const { cosine, sine } = shares[level];
    return values.map((value, i) => value - (cosine * cosines[i - from] + sine * sines[i - from] || 0));
  });
  return { ...levels, logDensities };
}

/**
 * The power of noise is exponential, and its mean is known from so many independent cells.
 * A day has one chance for each such cell and band, and for a high power more, since the search moves the cell to suit.
 */
function significanceOf(power: number, cells: number, { shortestS, longestS }: Sampling): number {
  const chances = BANDS.length * DAY_S * (1 / shortestS - 1 / longestS) * Math.max(1, power);
  return cells * Math.log10(1 + power / cells) - Math.log10(Math.max(1, chances));
}

function measured(levels: Levels, packet: Packet, shares: Share[], noises: number[]): Omit<Found, "significance"> {
  const { timesS } = levels;
  const { centreS, durationS } = packet;
  const [first, middle, last] = [-1, 0, 1].map((side) => bisectCenter(timesS, centreS + side * durationS));
  const [fromS, toS] = [Math.max(timesS[first], centreS - durationS), Math.min(timesS[last], centreS + durationS)];
  const seen = shares.flatMap(({ cosine, sine, gain }, level) => {
    const ownKm = levels.heightsKm[level];
    const riseKmPerS = (ownKm[last] - ownKm[first]) / (timesS[last] - timesS[first]) || 0;
    const own = { km: ownKm[middle], riseKmPerS, amplitude: Math.hypot(cosine, sine), lead: Math.atan2(-sine, cosine) };
    return gain + own.km > 0 ? { ...own, weight: gain / noises[level], precision: 1 / noises[level] } : [];
  });
  const average = (key: keyof (typeof seen)[0], by: "weight" | "precision" = "weight"): number =>
    sum(seen, (own) => own[by] * own[key]) / sum(seen, (own) => own[by]);
  // A line through the phases, which are followed from level to level. The variance of each is half its inverse power.
  for (const [lower, upper] of pairs(seen))
    upper.lead -= 2 * Math.PI * Math.round((upper.lead - lower.lead) / (2 * Math.PI));
  const [heightKm, lead] = [average("km"), average("lead")];
  const leverage = sum(seen, ({ weight, km }) => weight * (km - heightKm) ** 2);
  const radPerKm = sum(seen, (own) => own.weight * (own.km - heightKm) * (own.lead - lead)) / leverage;
  const hasLag = seen.length > 2 && radPerKm * radPerKm * 2 * leverage > 4;
  // A level that rises through descending fronts meets them more often.
  const radPerS = (2 * Math.PI) / packet.periodS;
  const stillRadPerS = radPerS - (hasLag ? clamp(radPerKm * average("riseKmPerS"), -radPerS / 4, radPerS / 4) : 0);
  return {
    ...{ centreS, fromS, toS, periodS: (2 * Math.PI) / stillRadPerS },
    // Where the density is surest: on the steep underside a slight lift is a vast change.
    ...{ amplitude: average("amplitude", "precision"), heightKm: average("km", "precision") },
    kind: durationS < LENGTHS.packet * packet.periodS ? "swing" : "packet",
    ...(hasLag && { verticalSpeedMPerS: (-1000 * stillRadPerS) / radPerKm }),
  };
}

const apartS = (a: Found, b: Found): number => Math.max(a.fromS - b.toS, b.fromS - a.toS);
const octaves = (a: { periodS: number }, b: { periodS: number }): number => Math.abs(Math.log2(a.periodS / b.periodS));

const isRemnant = (wave: Found, other: Found): boolean =>
  apartS(wave, other) < other.periodS / 2 &&
  octaves(wave, other) < REMNANT.octaves &&
  wave.amplitude < REMNANT.share * other.amplitude;

/** More of one that was found before makes it longer. */
function addTo(found: Found[], wave: Found): void {
  const same = found.find((other) => apartS(wave, other) < 0 && octaves(wave, other) < 1 / 3);
  if (same) [same.fromS, same.toS] = [Math.min(wave.fromS, same.fromS), Math.max(wave.toS, same.toS)];
  else found.push(wave);
}

/** The strongest first. */
function searched(levels: Levels, { periodsS, cadenceS }: Sampling): { noise: Noise; candidates: Candidate[] } {
  const cells = cellsOf(levels, periodsS, LENGTHS.searched, cadenceS);
  const noise = noiseOf(cells);
  const candidates = cells.flat().flatMap((cell) =>
    BANDS.map((band) => ({
      cell,
      band,
      power: mean(band, (level) => cell.gains[level] / noise(level, cell.periodS)) ?? 0,
    })),
  );
  const strong = candidates
    .sort((a, b) => b.power - a.power)
    .filter(({ power }, i) => power > (i < FEWEST_CANDIDATES ? 0 : LEAST_POWER));
  return { noise, candidates: strong.map(({ cell, band }) => ({ ...cell, band })) };
}

interface Judged {
  packet: Candidate;
  shares: Share[];
  /** Each level's. */
  noises: number[];
  significance: number;
  /** Whether slower changes at that time are weaker. The turns of the day grow with the period, as no wave does. */
  isPeak: boolean;
  rest: Levels;
}

function judged(levels: Levels, start: Candidate, noise: Noise, sampling: Sampling): Judged {
  const [{ timesS }, { cadenceS }] = [levels, sampling];
  const packet = refined(levels, refined(levels, start, noise, sampling), noise, sampling);
  const { periodS, durationS } = packet;
  const series = detrended(levels, periodS);
  const shares = sharesOf(timesS, series, packet, cadenceS);
  const gains = steadyGains(timesS, series, packet, shares, cadenceS);
  const rest = without(levels, packet, shares);
  const { variances, frames } = scatterAbout(rest, packet, cadenceS);
  // One that fills much of the record has raised the noise that was read off it.
  const fills = durationS > FILLING_SHARE * timesS.length * cadenceS;
  const quiet = fills ? noiseOf(cellsOf(rest, sampling.periodsS, LENGTHS.searched, cadenceS)) : noise;
  const noises = variances.map((variance, level) => Math.max(variance, quiet(level, periodS)));
  const powerOver = (own: number[]): number => mean(packet.band, (level) => gains[level] / own[level]) ?? NaN;
  const significance = Math.min(
    significanceOf(powerOver(noises), (3 * timesS.length * cadenceS) / periodS, sampling),
    significanceOf(powerOver(variances), frames, sampling),
  );
  const slow = { ...packet, periodS: SLOWER * periodS, durationS: Math.min(durationS, SLOWER * periodS) };
  const [own, slower] = [shares, sharesOf(timesS, detrended(rest, slow.periodS), slow, cadenceS)].map((all) =>
    sum(packet.band, (level) => all[level].gain / noises[level]),
  );
  return { packet, shares, noises, significance, rest, isPeak: own > slower };
}

/** `isTwilight` says whether the Sun rises or sets about then. Each of `powers` is for one of the times, at `PERIODS_S`. */
export function catalogue(
  whole: Levels,
  sampling: Sampling,
  isTwilight: (fromS: number, toS: number) => boolean,
): { waves: Found[]; powers: Float32Array[] } {
  const { cadenceS, periodsS } = sampling;
  const { timesS } = whole;
  const [waves, suns]: Found[][] = [[], []];
  if (periodsS.length === 0) return { waves, powers: timesS.map(() => new Float32Array(PERIODS_S.length).fill(NaN)) };
  let levels = whole;
  let { noise, candidates } = searched(levels, sampling);
  const tried: Candidate[] = [];
  const cellPower = ({ gains, periodS }: Cell): number =>
    max(BANDS, (band) => mean(band, (level) => gains[level] / noise(level, periodS))) ?? NaN;
  const isTried = (cell: Candidate): boolean =>
    tried.some(
      (own) =>
        own.band === cell.band && Math.abs(own.centreS - cell.centreS) < own.durationS && octaves(own, cell) < 0.3,
    );
  while (tried.length < MOST_TRIES) {
    const start = candidates.find((cell) => !isTried(cell));
    if (!start) break;
    tried.push(start);
    const { packet, shares, noises, significance, isPeak, rest } = judged(levels, start, noise, sampling);
    tried.push(packet);
    const wave = { ...measured(levels, packet, shares, noises), significance };
    const isLarge = wave.amplitude > LARGE.amplitude && (wave.verticalSpeedMPerS ?? 0) < 0;
    if (!(significance >= (isLarge ? LARGE.significance : SURE_SIGNIFICANCE) && isPeak)) continue;
    levels = rest;
    ({ noise, candidates } = searched(levels, sampling));
    const isBrief = packet.durationS < (packet.periodS > SUN.periodS ? SUN.length : LENGTHS.packet) * packet.periodS;
    const amplitude = Math.min(
      wave.amplitude,
      median(shares, ({ cosine, sine }) => Math.hypot(cosine, sine))!,
    );
    const { cosine, sine } = shares[shares.length - 1];
    const isSlight =
      wave.kind === "swing" && !(Math.hypot(cosine, sine) > SWING.amplitude && wave.periodS < SWING.periodS);
    if (isSlight || (isBrief && isTwilight(wave.fromS, wave.toS))) suns.push(wave);
    else if (amplitude >= LEAST_AMPLITUDE && ![...suns, ...waves].some((other) => isRemnant(wave, other)))
      addTo(waves, wave);
  }
  const rows = cellsOf(whole, periodsS, [1.5], cadenceS).map((own) => [
    own.map((cell) => cell.centreS),
    own.map(cellPower),
  ]);
  const first = PERIODS_S.indexOf(periodsS[0]);
  const powers = timesS.map((timeS) =>
    Float32Array.from(range(PERIODS_S.length), (k) => {
      const row = rows[k - first];
      return row ? between(row[0], row[1], timeS) : NaN;
    }),
  );
  return { waves: waves.sort((a, b) => a.fromS - b.fromS), powers };
}
