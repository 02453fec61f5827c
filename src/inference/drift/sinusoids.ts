// The periods of a sinusoid that suit the heights, at the very instants at which they were sounded.
import { greatest, max, mean, range } from "d3-array";
import type { HeightRecord, Series } from "./heights.js";

/** a cos ωt + b sin ωt, over the root mean square of the heights. */
export type Amplitude = [a: number, b: number];

export interface Sinusoid {
  periodS: number;
  /** Of the heights' variance about their trends. */
  share: number;
  /** 1 where the soundings fall evenly on all its phases, and 0 where they cannot tell its cosine from its sine or from a trend. */
  cover: number;
  /** By link and channel. */
  amplitudes: Amplitude[][];
}

/** Buoyancy allows no quicker gravity wave at the heights of the F layer. */
const SHORTEST_PERIOD_S = 480;
const STEPS_PER_PEAK = 5;
const SCANNED_CHANNELS = 8;

function detrended(timesS: number[], values: number[]): number[] {
  const [meanS = 0, level = 0] = [mean(timesS), mean(values)];
  const moment = (of: (i: number) => number): number =>
    timesS.reduce((sum, timeS, i) => sum + (timeS - meanS) * of(i), 0);
  const slope = moment((i) => values[i]) / moment((i) => timesS[i] - meanS);
  return values.map((value, i) => value - level - slope * (timesS[i] - meanS));
}

const meanProduct = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0) / a.length;

/** Least squares, together with a trend. */
function fitSeries(
  { timesS, heightsKm }: Series,
  periodS: number,
): { amplitude: Amplitude; share: number; cover: number } {
  const phases = timesS.map((timeS) => (2 * Math.PI * timeS) / periodS);
  const [y, c, s] = [heightsKm, phases.map(Math.cos), phases.map(Math.sin)].map((values) => detrended(timesS, values));
  const [cc, ss, cs] = [meanProduct(c, c) + 1e-9, meanProduct(s, s) + 1e-9, meanProduct(c, s)];
  const rmsKm = Math.sqrt(meanProduct(y, y)) + 1e-6;
  const [yc, ys] = [meanProduct(y, c) / rmsKm, meanProduct(y, s) / rmsKm];
  const [a, b] = [ss * yc - cs * ys, cc * ys - cs * yc].map((product) => product / (cc * ss - cs * cs));
  return { amplitude: [a, b], share: a * yc + b * ys, cover: cc + ss - Math.hypot(cc - ss, 2 * cs) };
}

function sinusoidOf(series: Series[][], periodS: number): Sinusoid {
  const fits = series.map((channels) => channels.map((channel) => fitSeries(channel, periodS)));
  return {
    periodS,
    share: mean(fits.flat(), (fit) => fit.share) ?? 0,
    cover: mean(fits.flat(), (fit) => fit.cover) ?? 0,
    amplitudes: fits.map((channels) => channels.map((fit) => fit.amplitude)),
  };
}

/** The best, and all that do about as well: a period and its aliases fit evenly spaced soundings alike. Longest first. */
export function bestSinusoids({ series, cadenceS, stepS, length }: HeightRecord): Sinusoid[] {
  const stride = Math.ceil(series[0].length / SCANNED_CHANNELS);
  const few = series.map((channels) => channels.filter((_, i) => i % stride === 0));
  const stepHz = 1 / (STEPS_PER_PEAK * length * stepS);
  const scanHz = range(stepHz, 1 / Math.min(SHORTEST_PERIOD_S, 2 * cadenceS) + stepHz, stepHz);
  const shares = scanHz.map((hertz) => sinusoidOf(few, 1 / hertz).share);
  const floor = 0.7 * (max(shares) ?? 0);
  const peaks = scanHz
    .filter((_, i) => shares[i] >= floor && !(shares[i - 1] >= shares[i] || shares[i + 1] > shares[i]))
    .map((hertz) => {
      const near = range(-8, 9).map((i) => sinusoidOf(series, 1 / (hertz + (i * stepHz) / 12)));
      return greatest(near, ({ share }) => share)!;
    });
  const unexplained = 1 - (max(peaks, ({ share }) => share) ?? 0);
  return peaks.filter(({ share }) => 1 - share <= 1.3 * unexplained + 0.03);
}
