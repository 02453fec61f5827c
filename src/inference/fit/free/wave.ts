// One travelling disturbance of a free-form model: a sinusoid, or a windowed Fourier series. forward/basis.ts has the formula.
import { greatest, max, range, sum } from "d3-array";
import { DEG_PER_RAD, clamp, wrap360 } from "../../../base/units.js";
import type { Tid } from "../../../disturbances/list.js";
import { type Earth, type LatLon, directionOf, localAxes, toCartesian } from "../../../geo/earth.js";
import { distanceBetween } from "../../../geo/geodesic.js";
import { type Axes, type Vector, dot, intoAxes, norm, outOfAxes, subtract } from "../../../geo/vector.js";
import { SHAPE, type WaveBasis, curvatureOf, windowAt } from "../forward/basis.js";
import { type Slot, slot } from "./slot.js";

export type FreeWave = WaveBasis;

/** Where and when the data see waves. */
export interface Stage {
  earth: Earth;
  place: LatLon;
  heightKm: number;
  centreKm: Vector;
  axes: Axes;
  /** How far from the centre the rays pass through the layer. */
  reachKm: number;
  /** The same, to the east and to the north. */
  reachesKm: number[];
  middleS: number;
  halfS: number;
  shortestPeriodS: number;
  /** Where a sinusoid's direction and phase are counted from. */
  anchor: LatLon;
  lead?: Lead;
}

/** What Doppler records say of a wave: its slowness east and north in s/km, with a spread, and its period. */
export interface Lead {
  slowness: [number, number];
  spread: number;
  periodS: number;
}

/** A sinusoid by its wave vector east, north and up, and its phase at the centre and the middle time. */
export interface Sinusoid {
  radPerKm: Vector;
  radPerS: number;
  amplitude: number;
  phaseRad: number;
}

const TURN = 2 * Math.PI;
const MOST_FREQUENCIES = 48;
const SHORTEST_WAVE_KM = 35;
const HIGHEST_HARMONIC = 3.6;
/** Rays feel a wave over about this range of heights on either side of the reference. */
const DEPTH_KM = 50;
/** The phase by which one stride turns the far end of the data. */
const STRIDE_RAD = 0.8;
/** A frequency that the waveform does not yet have is expected to be this share of its strongest. */
const FLOOR_SHARE = 0.06;
const FAINT = 0.004;
const ROWS_PER_PERIOD = 8;
/** A sinusoid's direction holds at its anchor, whose horizon is of no use if it is farther than this from the echoes. */
export const NEAR_ANCHOR_KM = 200;

export function planeWave({ radPerKm: [east, north, up], radPerS, amplitude, phaseRad }: Sinusoid): FreeWave {
  return {
    ...{ isFlat: true, first: 1, referenceRadPerS: radPerS, halfS: Infinity, taperS: 1 },
    shape: [east / radPerS, north / radPerS, up, 0, 0, 0, radPerS],
    coefficients: [amplitude * Math.cos(phaseRad), amplitude * Math.sin(phaseRad)],
  };
}

export const slownessOf = ({ shape }: FreeWave): number => Math.hypot(shape[SHAPE.east], shape[SHAPE.north]);
export const frequenciesOf = ({ shape, first, coefficients }: FreeWave): number[] =>
  range(coefficients.length / 2).map((k) => (first + k) * shape[SHAPE.step]);

/** The complex waveform over the centre, `timeS` after the middle. */
export function waveformAt(wave: FreeWave, timeS: number): [number, number] {
  const { coefficients, first, shape } = wave;
  const size = windowAt(wave, timeS);
  const phase = shape[SHAPE.step] * timeS;
  const [turnRe, turnIm] = [Math.cos(phase), Math.sin(phase)];
  let [re, im] = [0, 0];
  for (let k = coefficients.length - 2; k >= 0; k -= 2)
    [re, im] = [re * turnRe - im * turnIm + coefficients[k], re * turnIm + im * turnRe + coefficients[k + 1]];
  const [cos, sin] = [size * Math.cos(first * phase), size * Math.sin(first * phase)];
  return [re * cos - im * sin, re * sin + im * cos];
}

/** A series with the shape of a wave and no coefficients yet, wide enough for all that the data see of it. */
export function blankSeries(stage: Stage, wave: FreeWave): FreeWave {
  const radPerS = wave.isFlat ? wave.shape[SHAPE.step] : wave.referenceRadPerS;
  const periodS = TURN / radPerS;
  const halfS = stage.halfS + slownessOf(wave) * stage.reachKm + Math.min(600, periodS / 4);
  const taperS = clamp(periodS / 2, 400, 1500);
  const step = TURN / (2 * halfS + 2 * taperS);
  const shortestS = Math.max(stage.shortestPeriodS, SHORTEST_WAVE_KM * slownessOf(wave), periodS / HIGHEST_HARMONIC);
  const last = Math.max(4, Math.ceil(Math.max(TURN / shortestS, 1.3 * radPerS) / step));
  const first = clamp(Math.round(radPerS / step - MOST_FREQUENCIES / 2), 1, Math.max(1, last + 1 - MOST_FREQUENCIES));
  const coefficients = new Array<number>(2 * Math.min(MOST_FREQUENCIES, last + 1 - first)).fill(0);
  return {
    isFlat: false,
    shape: wave.shape.with(SHAPE.step, step),
    coefficients,
    first,
    referenceRadPerS: radPerS,
    halfS,
    taperS,
  };
}

/**
 * The same disturbance as a series that suits its present speed, or in its shape the sum of some `parts`.
 * The window makes the waveform periodic, and so easy to expand.
 */
export function asSeries(stage: Stage, wave: FreeWave, parts = [wave]): FreeWave {
  const series = blankSeries(stage, wave);
  const lengthS = TURN / series.shape[SHAPE.step];
  const count = 4 * (series.first + series.coefficients.length / 2);
  const frequencies = frequenciesOf(series);
  for (let i = 0; i < count; i++) {
    const timeS = lengthS * ((i + 0.5) / count - 0.5);
    const values = parts.map((part) => waveformAt(part, timeS));
    const [re, im] = [0, 1].map((k) => (sum(values, (value) => value[k]) * windowAt(series, timeS)) / count);
    frequencies.forEach((radPerS, k) => {
      const [cos, sin] = [Math.cos(radPerS * timeS), Math.sin(radPerS * timeS)];
      series.coefficients[2 * k] += re * cos + im * sin;
      series.coefficients[2 * k + 1] += im * cos - re * sin;
    });
  }
  return series;
}

/** The waveform at the times that the data see well. */
function seenOf(stage: Stage, wave: FreeWave): { timeS: number; re: number; im: number }[] {
  const halfS = stage.halfS + Math.min(stage.halfS, slownessOf(wave) * stage.reachKm) / 4;
  const count = Math.ceil((3 * halfS * Math.max(...frequenciesOf(wave))) / Math.PI) + 12;
  return range(-count, count + 1).map((i) => {
    const [re, im] = waveformAt(wave, (halfS * i) / count);
    return { timeS: (halfS * i) / count, re, im };
  });
}

/** The sinusoid that takes up most of a wave, and the share of the power that it takes. */
export function strongestSinusoid(stage: Stage, wave: FreeWave): Sinusoid & { share: number } {
  const seen = seenOf(stage, wave);
  const partAt = (radPerS: number): [number, number] => {
    let [sumRe, sumIm] = [0, 0];
    for (const { timeS, re, im } of seen) {
      const [cos, sin] = [Math.cos(radPerS * timeS), Math.sin(radPerS * timeS)];
      sumRe += re * cos + im * sin;
      sumIm += im * cos - re * sin;
    }
    return [sumRe / seen.length, sumIm / seen.length];
  };
  const sizeAt = (radPerS: number): number => Math.hypot(...partAt(radPerS));
  const { shape } = wave;
  const frequencies = frequenciesOf(wave);
  let radPerS = greatest(frequencies, sizeAt)!;
  for (let step = shape[SHAPE.step] / 2; !wave.isFlat && step > 1e-7 * radPerS; step /= 2)
    radPerS = greatest([radPerS, radPerS + step, Math.max(frequencies[0], radPerS - step)], sizeAt)!;
  const [re, im] = partAt(radPerS);
  const power = 1e-30 + sum(seen, (own) => own.re ** 2 + own.im ** 2) / seen.length;
  const upward = shape[SHAPE.upward] * (1 + shape[SHAPE.rigidity] * (radPerS / wave.referenceRadPerS - 1));
  return {
    radPerKm: [radPerS * shape[SHAPE.east], radPerS * shape[SHAPE.north], upward],
    ...{ radPerS, amplitude: Math.hypot(re, im), phaseRad: Math.atan2(im, re), share: (re * re + im * im) / power },
  };
}

/** The greatest change of density that the data see at the reference height, and when it comes. */
export function crestOf(stage: Stage, wave: FreeWave): { size: number; timeS: number } {
  if (wave.isFlat) return { size: Math.hypot(...wave.coefficients), timeS: 0 };
  const seen = seenOf(stage, wave);
  // A rigid waveform has no other phase at other heights, so its quadrature is never seen.
  const share = 1 - wave.shape[SHAPE.rigidity];
  const sizeOf = ({ re, im }: (typeof seen)[number]): number => Math.hypot(re, share * im);
  const crest = greatest(seen, sizeOf)!;
  return { size: Math.max(1e-9, sizeOf(crest)), timeS: crest.timeS };
}

/** What is expected of each frequency: about what it and its neighbours have, so that the data find the spectrum. */
function spectrumOf(wave: FreeWave): number[] {
  const frequencies = frequenciesOf(wave);
  const powers = frequencies.map((_, k) => wave.coefficients[2 * k] ** 2 + wave.coefficients[2 * k + 1] ** 2);
  const floor = FLOOR_SHARE * Math.max(FAINT, Math.sqrt(max(powers)!));
  return frequencies.map((radPerS, k) => {
    const near = (2 * powers[k] + (powers[k - 1] ?? 0) + (powers[k + 1] ?? 0)) / 4;
    return Math.sqrt(near + (floor * Math.min(1, (1.5 * wave.referenceRadPerS) / radPerS)) ** 2);
  });
}

export function waveSlots(stage: Stage, wave: FreeWave): Slot[] {
  const { shape, coefficients, isFlat, referenceRadPerS } = wave;
  const step = shape[SHAPE.step];
  const apart =
    stage.lead && Math.hypot(shape[SHAPE.east] - stage.lead.slowness[0], shape[SHAPE.north] - stage.lead.slowness[1]);
  // The records may have seen another wave.
  const lead = stage.lead && apart! < 3 * stage.lead.spread + 0.25 * slownessOf(wave) ? stage.lead : undefined;
  const spreads = isFlat ? [0.2] : spectrumOf(wave);
  return [
    ...[SHAPE.east, SHAPE.north].map((key) =>
      slot(shape[key], lead?.spread ?? 12, STRIDE_RAD / referenceRadPerS / stage.reachesKm[key], {
        mean: lead?.slowness[key] ?? 0,
      }),
    ),
    slot(shape[SHAPE.upward], 0.06, STRIDE_RAD / DEPTH_KM),
    slot(shape[SHAPE.rigidity], isFlat ? 0 : 0.6, 0.6, { mean: 0.3, bounds: [0, 1] }),
    slot(shape[SHAPE.growth], 0.005, 0.008, { group: "envelope" }),
    slot(shape[SHAPE.narrowing], 8e-5, 1.5e-4, { group: "envelope", bounds: [0, 1.5e-3] }),
    slot(step, isFlat ? step : 0, Math.min(0.25 * step, STRIDE_RAD / stage.halfS), {
      mean: step,
      bounds: isFlat ? [step / 2, 2 * step] : undefined,
    }),
    ...coefficients.map((value, k) => slot(value, spreads[k >> 1], isFlat ? 0.06 : 0.04)),
  ];
}

export const withSlots = (wave: FreeWave, values: readonly number[]): FreeWave => ({
  ...wave,
  shape: values.slice(0, SHAPE.length),
  coefficients: values.slice(SHAPE.length),
});

/** The envelope as a scene has it, and its peak over its value at the reference height. */
function envelopeOf({ heightKm }: Stage, { shape }: FreeWave): { gain: number } & Pick<Tid, "envelope"> {
  const curvature = curvatureOf(shape);
  if (curvature < 1e-9) return { gain: 1 };
  const aboveKm = clamp(shape[SHAPE.growth] / (2 * curvature), -heightKm, 1500);
  return {
    gain: Math.exp(curvature * aboveKm ** 2),
    envelope: { peakKm: heightKm + aboveKm, widthKm: curvature ** -0.5 },
  };
}

function planeTid(stage: Stage, wave: FreeWave): Tid {
  const [east, north, upward, , , , radPerS] = wave.shape;
  const radPerKm = outOfAxes(stage.axes, [radPerS * east, radPerS * north, upward]);
  const isFar = distanceBetween(stage.earth, stage.anchor, stage.place) > NEAR_ANCHOR_KM;
  const anchor = isFar ? stage.place : stage.anchor;
  const fromAnchorKm = subtract(stage.centreKm, toCartesian(stage.earth, anchor));
  const [re, im] = wave.coefficients;
  const { gain, ...envelope } = envelopeOf(stage, wave);
  return {
    shape: "plane",
    amplitude: gain * Math.hypot(re, im),
    wavelengthKm: TURN / norm(radPerKm),
    ...directionOf(intoAxes(localAxes(anchor), radPerKm)),
    periodS: TURN / radPerS,
    phaseDeg: wrap360(DEG_PER_RAD * (Math.atan2(im, re) - radPerS * stage.middleS + dot(radPerKm, fromAnchorKm))),
    ...(isFar && { anchor }),
    ...envelope,
  };
}

/** The same wave's rigidity when it is reckoned from another frequency. The sum's order keeps rounding from passing 1. */
export function rigidityAt(
  { shape, referenceRadPerS }: Pick<FreeWave, "shape" | "referenceRadPerS">,
  radPerS: number,
): number {
  const rigid = (shape[SHAPE.rigidity] * radPerS) / referenceRadPerS;
  return rigid / (rigid + (1 - shape[SHAPE.rigidity]));
}

/** As a scene's wave. Its period, wavelength and elevation are those of the strongest frequency. */
export function tidOf(stage: Stage, wave: FreeWave): Tid {
  if (wave.isFlat) return planeTid(stage, wave);
  const { radPerKm, radPerS } = strongestSinusoid(stage, wave);
  const crest = crestOf(stage, wave);
  const { gain, ...envelope } = envelopeOf(stage, wave);
  const step = Math.max(1, Math.floor(TURN / Math.max(...frequenciesOf(wave)) / ROWS_PER_PERIOD));
  const centreS = Math.round(stage.middleS + crest.timeS);
  const shiftS = centreS - stage.middleS;
  const [first, last] = [-1, 1].map((side) => side * Math.ceil((wave.halfS + wave.taperS - side * shiftS) / step));
  const rows = range(first, last + 1).map((i) => waveformAt(wave, shiftS + i * step));
  const column = (part: number): number[] => rows.map((row) => Math.round((1e5 * row[part]) / crest.size) / 1e5 + 0);
  return {
    shape: "waveform",
    amplitude: gain * crest.size,
    wavelengthKm: TURN / norm(radPerKm),
    ...directionOf(radPerKm),
    ...{ periodS: TURN / radPerS, phaseDeg: 0, centreS, heightKm: stage.heightKm, anchor: stage.place },
    rigidity: rigidityAt(wave, radPerS),
    ...envelope,
    ...{ timesS: { from: first * step, to: last * step, step }, values: column(0), quadrature: column(1) },
  };
}
