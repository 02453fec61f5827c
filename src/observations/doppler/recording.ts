// A WAV recording of a carrier, as audio or as I and Q: its spectrogram, and the line through it.
import { maxIndex, median, range, sum } from "d3-array";
import FFT from "fft.js";
import { InputError } from "../../base/errors.js";
import { timeInName } from "../times.js";
import { type Recording, decodeWav } from "../wav.js";
import type { DopplerFile, DopplerReading } from "./types.js";

const SLOWEST_HZ = 4;
/** The signal is brought down to about this rate, and shifts up to so many Hz are looked at. */
const BASEBAND_HZ = 16;
const REACH_HZ = 2.5;
const SPECTRUM_S = 40;
const HOP_S = 15;
const LINE_HZ = 0.1;
/** What it costs the line, in dB, to move by 0.1 Hz between spectra, and the most that any jump costs. */
const MOVE_DB = 1.5;
const JUMP_DB = 12;
const TONE_STEP_HZ = 10;

type Signal = { re: (index: number) => number; im: (index: number) => number; isComplex: boolean };

/** Two channels are I and Q, unless one repeats the other or is silent. */
function signalOf({ channels: [re, im], length }: Recording): Signal {
  const probes = range(2000).map((i) => Math.floor(((i * 0.618034) % 1) * length));
  const product = (a: Signal["re"], b: Signal["re"]): number => sum(probes, (i) => a(i) * b(i));
  const zero = (): number => 0;
  if (!im) return { re, im: zero, isComplex: false };
  const [first, second, both] = [product(re, re), product(im, im), product(re, im)];
  const isComplex = Math.min(first, second) > 0.1 * Math.max(first, second) && both * both < 0.25 * first * second;
  return isComplex ? { re, im, isComplex } : { re: first >= second ? re : im, im: zero, isComplex };
}

/** Of a Hann window of `span` samples, padded. Index 0 is 0 Hz. */
function powers(fft: FFT, span: number, at: (i: number) => [number, number]): Float64Array {
  const [input, output] = [0, 1].map(() => new Float64Array(2 * fft.size));
  for (let i = 0; i < span; i++)
    input.set(
      at(i).map((part) => part * Math.sin((Math.PI * (i + 0.5)) / span) ** 2),
      2 * i,
    );
  fft.transform(output, input);
  return Float64Array.from({ length: fft.size }, (_, k) => output[2 * k] ** 2 + output[2 * k + 1] ** 2 + 1e-30);
}

function strongestHz({ re, im, isComplex }: Signal, { length, sampleRateHz }: Recording): number {
  const fft = new FFT(2 ** Math.floor(Math.log2(Math.min(length, Math.max(64, 2 * sampleRateHz)))));
  const spectra = range(8).map((part) => {
    const start = Math.floor((part * (length - fft.size)) / 7);
    return powers(fft, fft.size, (i) => [re(start + i), im(start + i)]);
  });
  // Audio has hum and an offset at its foot.
  const total = spectra[0].map((_, k) =>
    isComplex || (k < fft.size / 2 && (k * sampleRateHz) / fft.size > Math.min(70, sampleRateHz / 20))
      ? sum(spectra, (own) => own[k])
      : 0,
  );
  const bin = maxIndex(total);
  return ((bin < fft.size / 2 ? bin : bin - fft.size) * sampleRateHz) / fft.size;
}

/** Mixed down by the tone, and thinned through a triangular window. */
function baseband(
  { re, im }: Signal,
  { length, sampleRateHz }: Recording,
  toneHz: number,
  factor: number,
): Float64Array {
  const out = new Float64Array(2 * (Math.floor(length / factor) + 2));
  const step = (-2 * Math.PI * toneHz) / sampleRateHz;
  const [turnRe, turnIm] = [Math.cos(step), Math.sin(step)];
  for (let block = 0; block * factor < length; block++) {
    let [cos, sin] = [Math.cos(step * block * factor), Math.sin(step * block * factor)];
    for (let k = 0, i = block * factor; k < factor && i < length; k++, i++) {
      const a = re(i);
      const b = im(i);
      const share = k / factor;
      out[2 * block] += (1 - share) * (a * cos - b * sin);
      out[2 * block + 1] += (1 - share) * (a * sin + b * cos);
      out[2 * block + 2] += share * (a * cos - b * sin);
      out[2 * block + 3] += share * (a * sin + b * cos);
      const next = cos * turnRe - sin * turnIm;
      sin = cos * turnIm + sin * turnRe;
      cos = next;
    }
  }
  return out;
}

/** The row of each spectrum on the strongest smooth path, by Viterbi's method. */
function lineThrough(spectraDb: readonly Float32Array[], stepHz: number): number[] {
  const costDb = (MOVE_DB * stepHz) / LINE_HZ;
  let scores = new Float64Array(spectraDb[0].length);
  const sources = spectraDb.map((levels) => {
    const best = maxIndex(scores);
    const from = Int32Array.from(scores, (score, row) => (score > scores[best] - JUMP_DB ? row : best));
    const reach = scores.map((score) => Math.max(score, scores[best] - JUMP_DB));
    for (const [row, other] of [
      ...range(1, reach.length).map((i) => [i, i - 1]),
      ...range(reach.length - 1, 0, -1).map((i) => [i - 1, i]),
    ])
      if (reach[other] - costDb > reach[row]) [reach[row], from[row]] = [reach[other] - costDb, from[other]];
    scores = reach.map((score, row) => score + levels[row]);
    return from;
  });
  const rows = [maxIndex(scores)];
  for (let i = sources.length - 1; i > 0; i--) rows.push(sources[i][rows[rows.length - 1]]);
  return rows.reverse();
}

export function readRecording({ file, bytes, options, warn }: DopplerReading): DopplerFile {
  const { carrierMHz: frequencyMHz } = options;
  if (frequencyMHz === undefined)
    throw new InputError("a recording does not hold its carrier's frequency: give --carrier MHZ", { file });
  const time = options.time ?? timeInName(file);
  if (!time)
    throw new InputError(
      "the recording's start is not known: give --time, or put one such as 20240726_060000 in the name",
      { file },
    );
  const recording = decodeWav(bytes, file, SLOWEST_HZ);
  const { sampleRateHz, length } = recording;
  if (length < 2 * SPECTRUM_S * sampleRateHz)
    throw new InputError(
      `a recording of ${(length / sampleRateHz).toFixed(0)} s is too short: it needs ${2 * SPECTRUM_S} s`,
      { file },
    );
  const signal = signalOf(recording);
  const toneHz = options.toneHz ?? TONE_STEP_HZ * Math.round(strongestHz(signal, recording) / TONE_STEP_HZ);
  const foundHz = strongestHz(signal, recording);
  // A mistuned receiver is followed, and its offset stays in the shifts.
  const centreHz = options.toneHz === undefined && Math.abs(foundHz - toneHz) > REACH_HZ / 2 ? foundHz : toneHz;
  if (Math.abs(toneHz) > sampleRateHz / 2)
    throw new InputError(`a tone of ${toneHz} Hz cannot be in a recording at ${sampleRateHz} Hz`, { file });
  if (options.toneHz === undefined && !(signal.isComplex && toneHz === 0))
    warn(
      `the unshifted carrier is taken to lie at ${toneHz} Hz${signal.isComplex ? "" : ", in the upper sideband"}: --tone sets it`,
    );

  const factor = Math.max(1, Math.floor(sampleRateHz / BASEBAND_HZ));
  const rateHz = sampleRateHz / factor;
  const values = baseband(signal, recording, centreHz, factor);
  const [span, hop] = [SPECTRUM_S, HOP_S].map((seconds) => Math.round(seconds * rateHz));
  const fft = new FFT(2 ** Math.ceil(Math.log2(2 * span)));
  const stepHz = rateHz / fft.size;
  const reach = Math.min(Math.round(REACH_HZ / stepHz), fft.size / 2 - 1);
  const starts = range(0, values.length / 2 - span - 1, hop);
  const spectra = starts.map((start) => {
    const all = powers(fft, span, (i) => [values[2 * (start + i)], values[2 * (start + i) + 1]]);
    return Float64Array.from(range(-reach, reach + 1), (k) => all[(k + fft.size) % fft.size]);
  });
  const spectraDb = spectra.map((own) =>
    Float32Array.from(own, (power) => 10 * Math.log10(power / own[maxIndex(own)])),
  );
  const firstHz = centreHz - toneHz - reach * stepHz;
  const timesMs = starts.map((start) => Math.round(Date.parse(time) + (1000 * (start + (span - 1) / 2)) / rateHz));
  const samples = lineThrough(spectraDb, stepHz).map((first, i) => {
    const [own, width] = [spectra[i], Math.round(LINE_HZ / stepHz)];
    const near = range(Math.max(0, first - width), Math.min(own.length, first + width + 1));
    const power = sum(near, (row) => own[row]);
    return {
      time: new Date(timesMs[i]).toISOString(),
      frequencyMHz,
      dopplerHz: Number(
        (firstHz + (stepHz * sum(near, (row) => row * own[row] ** 2)) / sum(near, (row) => own[row] ** 2)).toFixed(4),
      ),
      snrDb: Number((10 * Math.log10(own[first] / median(own)!)).toFixed(1)),
      powerFraction: Number((power / sum(own)).toFixed(3)),
    };
  });
  const levelsDb = new Float32Array(spectraDb.length * (2 * reach + 1));
  spectraDb.forEach((own, i) => levelsDb.set(own, i * own.length));
  return { samples, spectrogram: { frequencyMHz, timesMs, firstHz, stepHz, rows: 2 * reach + 1, levelsDb } };
}
