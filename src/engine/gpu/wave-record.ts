// Every wave as the one term that the GPU knows, which is that of assembly/waveform.ts with any fronts:
//   F = A(h) Re[a(p, q) exp(iφ)].
// The position p and the phase φ are linear in time, in height and in the fronts' span; the row q is linear in height.
// A sinusoid's table a is a constant, a waveform's is one row, and the rows of a table in height are joined by a B-spline.
import { FLAT_FRONTS, STRAIGHT_FRONTS } from "../../kernel/constants.js";
import type { KernelCall, SinusoidValues } from "../../kernel/terms.js";

/** Phases are in half turns. The span is c·r for flat fronts, km from the centre c of rings, or radians along the track c. */
// prettier-ignore
export const WAVE_KEYS = [
  "fronts", "cx", "cy", "cz",
  "start", "phaseBySpan", "phaseByHeight", "phaseRate",
  "position", "positionBySpan", "positionByHeight", "positionRate", "intervalCount",
  "groundRow", "rowsPerKm", "rowCount",
  "peakKm", "inverseWidth", "amplitude", "bySlope", "byValue", "liftKm",
] as const;

type Keys = Record<(typeof WAVE_KEYS)[number], number>;

export interface WaveRecord extends Keys {
  /** For each row and interval, the real part's cubic and then the imaginary part's. */
  cubics: ArrayLike<number>;
}

const PLAIN = { ...(Object.fromEntries(WAVE_KEYS.map((key) => [key, 0])) as Keys), intervalCount: 1, rowCount: 1 };

function sinusoid(values: KernelCall["values"]): WaveRecord {
  const { amplitude, phaseRad, phaseRadPerS, fronts, x, y, z, outward, ...wave } = values as SinusoidValues;
  return {
    ...{ ...PLAIN, fronts, cx: x, cy: y, cz: z, peakKm: wave.peakKm, inverseWidth: wave.inverseWidthPerKm },
    start: (phaseRad / Math.PI) % 2,
    phaseBySpan: -(fronts === FLAT_FRONTS ? 1 : outward) / Math.PI,
    phaseByHeight: fronts === FLAT_FRONTS ? 0 : -wave.upwardRadPerKm / Math.PI,
    phaseRate: phaseRadPerS / Math.PI,
    // With a = −i the plasma rises by the phase's sine, and the density follows its cosine.
    ...{ cubics: [0, 0, 0, 0, -1, 0, 0, 0], byValue: amplitude, liftKm: wave.liftKm },
  };
}

/** What `addWaveform` and `addHeightTable` have in common. */
function onTrack({ x, y, z, peakKm, inverseWidthPerKm, position, positionRate }: Record<string, number>): Keys {
  const track = { fronts: STRAIGHT_FRONTS, cx: x, cy: y, cz: z };
  return { ...PLAIN, ...track, peakKm, inverseWidth: inverseWidthPerKm, position, positionRate };
}

function waveform(values: KernelCall["values"]): WaveRecord {
  const wave = values as Record<string, number>;
  const { radiusKm, referenceKm, positionByTrack, positionByHeight, phaseByTrack, phaseByHeight, shiftKm, liftKm } =
    wave;
  return {
    ...{ ...onTrack(wave), cubics: values.table as Float64Array, intervalCount: wave.intervals },
    start: ((wave.phase - referenceKm * phaseByHeight) / Math.PI) % 2,
    phaseBySpan: (radiusKm * phaseByTrack) / Math.PI,
    phaseByHeight: phaseByHeight / Math.PI,
    phaseRate: wave.phaseRate / Math.PI,
    position: wave.position - referenceKm * positionByHeight,
    positionBySpan: radiusKm * positionByTrack,
    positionByHeight,
    amplitude: shiftKm === 0 && liftKm === 0 ? wave.amplitude : 0,
    bySlope: -shiftKm * positionByTrack - liftKm * positionByHeight,
    byValue: -shiftKm * phaseByTrack - liftKm * phaseByHeight,
    liftKm,
  };
}

function heightTable(values: KernelCall["values"]): WaveRecord {
  const wave = values as Record<string, number>;
  const { columns, rows, amplitude } = wave;
  const intervalCount = columns - 3;
  const cubics = new Float64Array(8 * intervalCount * rows);
  for (let i = 0; i < intervalCount * rows; i++) {
    const first = i + 3 * Math.floor(i / intervalCount);
    const [a, b, c, d] = (values.coefficients as Float64Array).subarray(first, first + 4);
    cubics.set([(a + 4 * b + c) / 6, (c - a) / 2, (a + c) / 2 - b, (d - a) / 6 + (b - c) / 2], 8 * i);
  }
  return {
    ...{ ...onTrack(wave), cubics, intervalCount, amplitude, positionBySpan: wave.positionByTrackRad },
    ...{ groundRow: -wave.firstKm / wave.stepKm, rowsPerKm: 1 / wave.stepKm, rowCount: rows },
  };
}

/** By the kernel's call for the same wave. */
export const WAVE_RECORDS: Partial<Record<KernelCall["name"], (values: KernelCall["values"]) => WaveRecord>> = {
  addSinusoid: sinusoid,
  addWaveform: waveform,
  addHeightTable: heightTable,
};
