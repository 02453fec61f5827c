// Doppler records as one waveform that every channel sees through a response of its own:
//   y(t) = gain × Re Σ Rₖ aₖ exp(iωₖt) + a slow polynomial + the channel's own fluctuations + white noise.
// All but the responses is Gaussian, so the evidence for a geometry is one small linear solve.
import { mean, range, sum } from "d3-array";
import { Cholesky, addSquare, inner, productOf } from "../../base/cholesky.js";
import { legendre } from "../../base/curves.js";
import type { Channel, Records } from "./channels.js";

/** The frequencies (first + k) × step. */
export interface Series {
  step: number;
  first: number;
  count: number;
}

/** The series repeats after this many spans of the records, which leaves room for the lags. */
export const PERIOD_IN_SPANS = 2.7;
const SHORTEST_PERIOD_S = 300;
const MOST_FREQUENCIES = 70;
/** Frequencies past the one that completes this share of the power are left to the noise. */
const POWER_KEPT = 0.96;
const SLOW_HZ = 3;
/** Of a channel's variance, the share that is its own: at first, for a clean line, and at most. */
const FIRST_OWN_SHARE = 0.4;
export const MOST_OWN_SHARE = 0.92;

export const frequenciesOf = ({ step, first, count }: Series): number[] =>
  range(first, first + count).map((k) => k * step);

/** Real and imaginary parts in turn, so that a row times coefficients is Re Σ cₖ exp(iωₖt). */
const rowAt = (series: Series, timeS: number): Float64Array =>
  Float64Array.from(
    frequenciesOf(series).flatMap((radPerS) => [Math.cos(radPerS * timeS), -Math.sin(radPerS * timeS)]),
  );

/** The polynomial takes up the oscillator's offset, sunrise and sunset, and a step takes up each jump. */
function slowRows({ timesS, jumps, isTwilit }: Channel, spanS: number): Float64Array[] {
  const terms = 2 + Math.floor(isTwilit ? (spanS - 1000) / 3000 : spanS / 10_000);
  return timesS.map((timeS, i) =>
    Float64Array.from([...legendre(terms, (2 * timeS) / spanS), ...jumps.map((jump) => Number(i >= jump))]),
  );
}

/** Values less their slow polynomial. */
export function detrended(channel: Channel, spanS: number, values: readonly number[]): number[] {
  const rows = slowRows(channel, spanS);
  const { length } = rows[0];
  const [square, pull] = [new Float64Array(length * length), new Float64Array(length)];
  rows.forEach((row, i) => {
    addSquare(square, row, channel.trust[i]);
    row.forEach((part, k) => (pull[k] += channel.trust[i] * part * values[i]));
  });
  const best = new Cholesky(square, length, new Array<number>(length).fill(1e-6)).solve(pull);
  return values.map((value, i) => value - inner(rows[i], best));
}

export const weighted = ({ trust }: Channel, a: readonly number[], b: readonly number[]): number =>
  sum(a, (value, i) => trust[i] * value * b[i]) / sum(trust);

/** The share of a channel's variance at each frequency. */
function spectrumOf(channel: Channel, spanS: number, series: Series): number[] {
  const values = detrended(channel, spanS, channel.valuesHz);
  const sums = new Float64Array(2 * series.count);
  channel.timesS.forEach((timeS, i) =>
    rowAt(series, timeS).forEach((part, k) => (sums[k] += channel.trust[i] * values[i] * part)),
  );
  const floor = channel.noiseHz ** 2 * sum(channel.trust);
  const powers = range(series.count).map((k) => sums[2 * k] ** 2 + sums[2 * k + 1] ** 2 - floor);
  const smooth = powers.map((_, k) => Math.max(0.01 * floor, mean(powers.slice(Math.max(0, k - 2), k + 3))!));
  return smooth.map((power) => power / sum(smooth));
}

/** One channel's part in the evidence. */
export interface Term {
  channel: Channel;
  /** Of its fluctuations, noise apart, and the share of that which is its own. */
  varianceHz2: number;
  ownShare: number;
  gain: number;
  /** Multiplies each bin's noise variance. */
  doubts: number[];
  rows: Float64Array[];
  /** With C the covariance of all but the wave: Φᵀ C⁻¹ Φ in full, Φᵀ C⁻¹ y, and −yᵀ C⁻¹ y − ln det C. */
  gram: Float64Array;
  pull: Float64Array;
  base: number;
}

/** What a channel's terms share, however they are tuned. */
interface Design {
  rows: Float64Array[];
  columns: Float64Array[];
  values: Float64Array;
  /** Lower triangles: the covariance of a unit of its own fluctuations, and of its slow part. */
  own: Float64Array;
  slow: Float64Array;
}

function designOf(channel: Channel, spanS: number, series: Series, spectrum: readonly number[]): Design {
  const rows = channel.timesS.map((timeS) => rowAt(series, timeS));
  const slows = slowRows(channel, spanS);
  const count = rows.length;
  const [own, slow] = [0, 1].map(() => new Float64Array(count * count));
  rows.forEach((row, i) => {
    const scaled = row.map((part, k) => spectrum[k >> 1] * part);
    for (let j = 0; j <= i; j++) {
      own[i * count + j] = productOf(scaled, 0, rows[j]);
      slow[i * count + j] = SLOW_HZ ** 2 * productOf(slows[i], 0, slows[j]);
    }
  });
  const columns = range(2 * series.count).map((k) => Float64Array.from(rows, (row) => row[k]));
  return { rows, columns, own, slow, values: Float64Array.from(detrended(channel, spanS, channel.valuesHz)) };
}

/** For each channel, complex numbers by frequency: Hz of Doppler for a unit of the waveform. */
export type Responses = Float64Array[];

export class Likelihood {
  readonly series: Series;
  readonly spectrum: number[];
  terms: Term[];
  private readonly designs: Map<Channel, Design>;

  /** The waveform is expected to stay under `largest`. */
  constructor(
    readonly records: Records,
    private readonly largest = Infinity,
  ) {
    const { channels, spanS, stepS } = records;
    const step = (2 * Math.PI) / (PERIOD_IN_SPANS * spanS);
    const most = Math.floor((2 * Math.PI) / Math.max(SHORTEST_PERIOD_S, 3 * stepS) / step);
    const wide = { step, first: 2, count: Math.min(MOST_FREQUENCIES, Math.max(4, most - 1)) };
    const variances = channels.map((channel) => {
      const values = detrended(channel, spanS, channel.valuesHz);
      return Math.max(weighted(channel, values, values) - channel.noiseHz ** 2, 0.05 * channel.noiseHz ** 2);
    });
    // A channel of noise alone has little say in the spectrum.
    const says = channels.map((channel, c) => variances[c] / (variances[c] + 3 * channel.noiseHz ** 2));
    const spectra = channels.map((channel) => spectrumOf(channel, spanS, wide));
    const shares = range(wide.count).map((k) => sum(spectra, (spectrum, c) => says[c] * spectrum[k]) / sum(says));
    const count = shares.findIndex((_, k) => sum(shares.slice(0, k)) > POWER_KEPT);
    this.series = { ...wide, count: count < 0 ? wide.count : Math.min(wide.count, count + 2) };
    this.spectrum = shares.slice(0, this.series.count);
    this.designs = new Map(channels.map((channel) => [channel, designOf(channel, spanS, this.series, this.spectrum)]));
    this.terms = channels.map((channel, c) =>
      this.termOf({
        channel,
        varianceHz2: variances[c],
        ownShare: MOST_OWN_SHARE - (MOST_OWN_SHARE - FIRST_OWN_SHARE) * mean(channel.trust)!,
        gain: 1,
        doubts: channel.trust.map((trust) => 1 / trust),
      }),
    );
  }

  termOf(given: Omit<Term, "rows" | "gram" | "pull" | "base">): Term {
    const { channel, varianceHz2, ownShare, doubts } = given;
    const { rows, columns, values, own, slow } = this.designs.get(channel)!;
    const [count, size] = [rows.length, columns.length];
    const covariance = new Float64Array(count * count);
    for (let i = 0; i < covariance.length; i++) covariance[i] = ownShare * varianceHz2 * own[i] + slow[i];
    const noiseHz2 = channel.noiseHz ** 2 + (1 - POWER_KEPT) * varianceHz2;
    const factor = new Cholesky(
      covariance,
      count,
      doubts.map((doubt) => doubt * noiseHz2),
    );
    const [seen, ...white] = [values, ...columns].map((column) => factor.whitened(column));
    const gram = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) gram[i * size + j] = gram[j * size + i] = productOf(white[i], 0, white[j]);
    return {
      ...given,
      rows,
      gram,
      pull: Float64Array.from(white, (column) => productOf(column, 0, seen)),
      base: -productOf(seen, 0, seen) - factor.logDeterminant(),
    };
  }

  /** The likeliest waveform, and twice the logarithm of its evidence over none. `isUsed` picks the channels. */
  solve(
    responses: Responses,
    isUsed: (term: Term) => boolean = () => true,
  ): { coefficients: Float64Array; score: number } {
    const size = 2 * this.series.count;
    const [curvature, pull, strengths] = [size * size, size, size / 2].map((length) => new Float64Array(length));
    const shared = new Float64Array(size);
    this.terms.forEach((term, c) => {
      const weight = term.gain ** 2 / term.varianceHz2 / this.terms.length;
      const gain = term.gain * Math.sqrt(1 - term.ownShare);
      const r = responses[c];
      for (let i = 0; i < size; i++) {
        strengths[i >> 1] += weight * r[i] * r[i];
        shared[i] = gain * r[i];
      }
      if (isUsed(term)) addTerm(term, shared, curvature, pull);
    });
    // The waveform is expected to be as strong as the records call for.
    const prior = range(size).map(
      (i) => Math.max(strengths[i >> 1], 1 / this.largest ** 2, 1e-12) / this.spectrum[i >> 1],
    );
    const factor = new Cholesky(curvature, size, prior);
    const coefficients = factor.solve(pull);
    return { coefficients, score: inner(coefficients, pull) - factor.logDeterminant() + sum(prior, Math.log) };
  }

  /** What a waveform adds to each of a channel's bins. */
  predicted(c: number, responses: Responses, a: Float64Array): number[] {
    const [{ rows, gain, ownShare }, r] = [this.terms[c], responses[c]];
    const turned = a.map((_, i) => (i & 1 ? r[i - 1] * a[i] + r[i] * a[i - 1] : r[i] * a[i] - r[i + 1] * a[i + 1]));
    return rows.map((row) => gain * Math.sqrt(1 - ownShare) * inner(row, turned));
  }
}

/** Adds Rᵀ G R to the lower triangle, and Rᵀ b, where R multiplies each complex coefficient by its response. */
function addTerm({ gram, pull: termPull }: Term, r: Float64Array, curvature: Float64Array, pull: Float64Array): void {
  const size = r.length;
  for (let i = 0; i < size; i += 2) {
    const p = r[i];
    const q = r[i + 1];
    pull[i] += p * termPull[i] + q * termPull[i + 1];
    pull[i + 1] += p * termPull[i + 1] - q * termPull[i];
    for (let j = 0, at = i * size; j <= i; j += 2, at += 2) {
      const a = p * gram[at] + q * gram[at + size];
      const b = p * gram[at + 1] + q * gram[at + size + 1];
      const c = p * gram[at + size] - q * gram[at];
      const d = p * gram[at + size + 1] - q * gram[at + 1];
      curvature[at] += a * r[j] + b * r[j + 1];
      curvature[at + 1] += b * r[j] - a * r[j + 1];
      curvature[at + size] += c * r[j] + d * r[j + 1];
      curvature[at + size + 1] += d * r[j] - c * r[j + 1];
    }
  }
}
