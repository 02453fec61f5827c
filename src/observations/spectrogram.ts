// A chirp sounder's own processing: the spectra of successive segments of the beat make the ionogram.
import FFT from "fft.js";
import { InputError } from "../base/errors.js";
import { LIGHT_KM_PER_MS } from "../base/units.js";
import type { ChirpSweep } from "../sounding/chirp/signal.js";
import { columnOf, emptyMap } from "./amplitude-map.js";
import type { AmplitudeMap } from "./types.js";
import type { Recording } from "./wav.js";

const FEWEST_SAMPLES = 64;
const FEWEST_SEGMENTS = 2;

export interface Spectrogram {
  /** In dB, from an arbitrary zero. */
  map: AmplitudeMap;
  /** Rows in one cell of delay resolution, 1 / (band swept in a segment). */
  cellRows: number;
  /** One column's power by row, with a glide of so many rows a column taken out, so that such a tone is sharp. */
  powerAlong: (column: number, slopeRows: number) => Float64Array;
}

/** Hann windows that overlap by half. The powers of several channels add. */
export function spectrogram(recording: Recording, sweep: ChirpSweep, file?: string): Spectrogram {
  const { sampleRateHz, length, channels } = recording;
  const { startMHz, rateKHzPerS, segmentS, zeroBeatDelayMs } = sweep;
  const span = Math.round(segmentS * sampleRateHz);
  if (span < FEWEST_SAMPLES)
    throw new InputError(`a segment of ${segmentS} s has ${span} samples, and needs ${FEWEST_SAMPLES}`, { file });
  if (length < FEWEST_SEGMENTS * span) {
    const lengthS = Number((length / sampleRateHz).toPrecision(3));
    throw new InputError(`a recording of ${lengthS} s is too short for segments of ${segmentS} s`, { file });
  }
  // Padding puts a few rows on each peak.
  const size = 2 ** Math.ceil(Math.log2(1.5 * span));
  const startOf = (column: number): number => Math.floor((column * span) / 2);
  const frequencyMHzOf = (column: number): number =>
    startMHz + ((rateKHzPerS / 1000) * (startOf(column) + span / 2)) / sampleRateHz;
  const map = emptyMap(Math.floor((2 * length) / span) - 1, size / 2, frequencyMHzOf, { file });
  // A beat in Hz over a rate in kHz/s is a delay in ms.
  map.stepKm = (sampleRateHz / size / rateKHzPerS) * LIGHT_KM_PER_MS;
  map.firstPathKm = zeroBeatDelayMs * LIGHT_KM_PER_MS;

  const fft = new FFT(size);
  const taper = Float64Array.from({ length: span }, (_, i) => Math.sin((Math.PI * i) / span) ** 2);
  const [segment, spectrum, power] = [size, 2 * size, map.rows].map((count) => new Float64Array(count));
  for (let column = 0; column < map.frequenciesMHz.length; column++) {
    const start = startOf(column);
    power.fill(1e-20);
    for (const sampleAt of channels) {
      for (let i = 0; i < span; i++) segment[i] = taper[i] * sampleAt(start + i);
      fft.realTransform(spectrum, segment);
      for (let row = 0; row < map.rows; row++) power[row] += spectrum[2 * row] ** 2 + spectrum[2 * row + 1] ** 2;
    }
    columnOf(map, column).set(power.map((value) => 10 * Math.log10(value)));
  }

  const powerAlong = (column: number, slopeRows: number): Float64Array => {
    const [turned, total] = [new Float64Array(2 * size), new Float64Array(map.rows)];
    for (const sampleAt of channels) {
      for (let i = 0; i < span; i++) {
        const phaseRad = (-2 * Math.PI * slopeRows * (i - span / 2) ** 2) / (size * span);
        const sample = taper[i] * sampleAt(startOf(column) + i);
        turned[2 * i] = sample * Math.cos(phaseRad);
        turned[2 * i + 1] = sample * Math.sin(phaseRad);
      }
      fft.transform(spectrum, turned);
      for (let row = 0; row < map.rows; row++) total[row] += spectrum[2 * row] ** 2 + spectrum[2 * row + 1] ** 2;
    }
    return total;
  };
  return { map, cellRows: size / span, powerAlong };
}
