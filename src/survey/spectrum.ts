// Packets exp(−(τ/D)²) cos(2πτ/T + Φ) fitted to each level by least squares, which needs no even times, and the noise that they meet.
import { bisectLeft, least, maxIndex, median, quantile, range, sum } from "d3-array";
import { smoothed } from "../base/series.js";
import type { Levels } from "./levels.js";

/** Six to an octave, from 6 minutes to 3 hours. */
export const PERIODS_S = range(30).map((i) => 10_800 * 2 ** ((i - 29) / 6));

export interface Packet {
  centreS: number;
  periodS: number;
  durationS: number;
}

/** At one level. The gain is half the fall in the sum of squares, so that in noise its mean is the noise's power. NaN if too little was seen. */
export interface Share {
  cosine: number;
  sine: number;
  gain: number;
}

/** In durations. */
const REACH = 2.5;
/** Of the frames that a packet could have. */
const LEAST_COVER = 0.4;
/** In periods. A Gaussian of this width takes little of a packet. */
const TREND_WIDTH = 0.7;

/** Without what is slower than a period. */
export function detrended({ timesS, logDensities }: Levels, periodS: number): Float64Array[] {
  const trends = smoothed(timesS, logDensities, TREND_WIDTH * periodS);
  return logDensities.map((values, level) => values.map((value, i) => value - trends[level][i]));
}

export function wavesOf(
  timesS: readonly number[],
  packet: Packet,
): { from: number; cosines: number[]; sines: number[] } {
  const { centreS, periodS, durationS } = packet;
  const [from, to] = [-REACH, REACH].map((reach) => bisectLeft(timesS, centreS + reach * durationS));
  const [cosines, sines]: number[][] = [[], []];
  for (let i = from; i < to; i++) {
    const envelope = Math.exp(-(((timesS[i] - centreS) / durationS) ** 2));
    const phase = (2 * Math.PI * (timesS[i] - centreS)) / periodS;
    cosines.push(envelope * Math.cos(phase));
    sines.push(envelope * Math.sin(phase));
  }
  return { from, cosines, sines };
}

export function sharesOf(timesS: readonly number[], series: Float64Array[], packet: Packet, cadenceS: number): Share[] {
  const { from, cosines, sines } = wavesOf(timesS, packet);
  const full = (Math.sqrt(Math.PI / 2) * packet.durationS) / cadenceS;
  return series.map((values) => {
    let cc = 0, cs = 0, ss = 0, yc = 0, ys = 0; // prettier-ignore
    for (let k = 0; k < cosines.length; k++) {
      const value = values[from + k];
      if (Number.isNaN(value)) continue;
      cc += cosines[k] * cosines[k];
      cs += cosines[k] * sines[k];
      ss += sines[k] * sines[k];
      yc += value * cosines[k];
      ys += value * sines[k];
    }
    const determinant = cc * ss - cs * cs;
    if (!(determinant > ((LEAST_COVER * full) / 2) ** 2)) return { cosine: NaN, sine: NaN, gain: NaN };
    const [cosine, sine] = [(ss * yc - cs * ys) / determinant, (cc * ys - cs * yc) / determinant];
    return { cosine, sine, gain: (cosine * yc + sine * ys) / 2 };
  });
}

/** Each level's gain without the frame that adds most to it, so that one bad frame makes no wave. */
export function steadyGains(
  timesS: readonly number[],
  series: Float64Array[],
  packet: Packet,
  shares: Share[],
  cadenceS: number,
): number[] {
  const { from, cosines, sines } = wavesOf(timesS, packet);
  const thinned = series.map((values, level) => {
    const { cosine, sine } = shares[level];
    const k = maxIndex(cosines, (own, k) => values[from + k] * (cosine * own + sine * sines[k]));
    return k < 0 ? values : values.with(from + k, NaN);
  });
  return sharesOf(timesS, thinned, packet, cadenceS).map(({ gain }) => gain);
}

export interface Cell extends Packet {
  gains: number[];
}

/** For each period, packets of so many periods' duration all through the record. */
export function cellsOf(levels: Levels, periodsS: readonly number[], lengths: number[], cadenceS: number): Cell[][] {
  const { timesS } = levels;
  return periodsS.map((periodS) => {
    const series = detrended(levels, periodS);
    return lengths.flatMap((length) =>
      range(timesS[0], timesS[timesS.length - 1] + 1, (length * periodS) / 2).map((centreS) => {
        const packet = { centreS, periodS, durationS: length * periodS };
        return { ...packet, gains: sharesOf(timesS, series, packet, cadenceS).map(({ gain }) => gain) };
      }),
    );
  });
}

/** The mean gain of a packet at a level, where there is no wave. */
export type Noise = (level: number, periodS: number) => number;

/** No sounder knows the density better than this in one frame. */
const LEAST_ERROR = 0.002;
/** The noise is read off this share of the record, since waves may fill the rest. */
const QUIET_SHARE = 0.3;
const SLOPES = [1, 2, 3, 4];
const KNEES_S = [60, 400, 600, 900, 1300, 1900, 2800, 4000, 6000, 9000, 1e5];

/** White noise and a power of the period, through the quiet gain at each period. A wave raises only a few of those, and is passed over. */
export function noiseOf(cells: Cell[][]): Noise {
  const spectra = cells[0][0].gains.map((_, level) => {
    const points = cells.flatMap((own) => {
      const gains = own.map((cell) => cell.gains[level]).filter((gain) => gain >= 0);
      const power = Math.max(LEAST_ERROR ** 2, quantile(gains, QUIET_SHARE)! / -Math.log(1 - QUIET_SHARE));
      return gains.length > 0 ? { periodS: own[0].periodS, power, weight: Math.sqrt(gains.length) } : [];
    });
    const fits = SLOPES.flatMap((slope) =>
      KNEES_S.map((kneeS) => {
        const shape = (periodS: number): number => 1 + (periodS / kneeS) ** slope;
        const logs = points.map(({ periodS, power }) => Math.log(power / shape(periodS)));
        const middle = median(logs) ?? NaN;
        const misfit = sum(points, ({ weight }, i) => weight * Math.abs(logs[i] - middle));
        return { misfit, at: (periodS: number) => Math.exp(middle) * shape(periodS) };
      }),
    );
    return least(fits, ({ misfit }) => misfit)!.at;
  });
  return (level, periodS) => spectra[level](periodS);
}
