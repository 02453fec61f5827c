// A matched filter over wave vector and period, in the linear model of stretches.ts.
import type { Task } from "../../../base/pool.js";
import type { Vector } from "../../../geo/vector.js";
import type { Interval } from "../types.js";
import { type Stretch, backgroundModes, raysOf, weightFor, without } from "./stretches.js";

export interface FilterInput {
  stretches: Stretch[];
  centreKm: Vector;
  /** Earth-fixed, in rad/km. */
  waveVectors: Vector[];
  periodsS: number[];
  amplitudes: Interval;
  noiseKm: number;
}

/** The best wave with one wave vector, and the fall in χ² that it gives. */
export interface FilterPeak {
  gain: number;
  amplitude: number;
  periodS: number;
  phaseDeg: number;
}

const MOST_PERIODS = 8;
const TURN = 1024;
const SINES = Float64Array.from({ length: TURN }, (_, i) => Math.sin((2 * Math.PI * i) / TURN));

/** For each stretch, five sums over time: of y·cos, y·sin, cos², sin² and cos·sin, all weighted. */
function sumsAt(periodS: number, { stretches, noiseKm }: FilterInput): Float64Array {
  const sums = new Float64Array(5 * stretches.length);
  stretches.forEach((stretch, s) => {
    const { samples } = stretch;
    const modes = backgroundModes(stretch);
    const ys = without(
      modes,
      samples.map((sample) => sample.residualKm),
    );
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      without(
        modes,
        samples.map(({ timeS }) => wave((2 * Math.PI * timeS) / periodS)),
      ),
    );
    const weight = weightFor(ys, noiseKm);
    ys.forEach((y, i) =>
      [y * cos[i], y * sin[i], cos[i] ** 2, sin[i] ** 2, cos[i] * sin[i]].forEach(
        (term, k) => (sums[5 * s + k] += weight * term),
      ),
    );
  });
  return sums;
}

function powerOf(sums: Float64Array): number {
  let power = 0;
  for (let at = 0; at < sums.length; at += 5)
    power += (sums[at] ** 2 + sums[at + 1] ** 2) / (sums[at + 2] + sums[at + 3] + 1e-12);
  return power;
}

/** Least squares for the echoes' shift Re(c·R·exp(iωt)), with c the wave's complex amplitude and R the responses. */
function peakOf(responses: Float64Array, sums: Float64Array, [least, most]: Interval): Omit<FilterPeak, "periodS"> {
  let [uy, vy, uu, vv, uv] = [0, 0, 0, 0, 0];
  for (let s = 0, at = 0; at < sums.length; s += 2, at += 5) {
    const re = responses[s];
    const im = responses[s + 1];
    const mixed = 2 * re * im * sums[at + 4];
    uy += re * sums[at] - im * sums[at + 1];
    vy -= im * sums[at] + re * sums[at + 1];
    uu += re * re * sums[at + 2] + im * im * sums[at + 3] - mixed;
    vv += im * im * sums[at + 2] + re * re * sums[at + 3] + mixed;
    uv += re * im * (sums[at + 3] - sums[at + 2]) + (im * im - re * re) * sums[at + 4];
  }
  const ridge = 1e-3 * (uu + vv) + 1e-12;
  const determinant = (uu + ridge) * (vv + ridge) - uv * uv;
  const phase = Math.atan2((uu + ridge) * vy - uv * uy, (vv + ridge) * uy - uv * vy);
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  const [push, stiffness] = [cos * uy + sin * vy, cos * cos * uu + sin * sin * vv + 2 * cos * sin * uv];
  const amplitude = determinant > 0 ? Math.min(most, Math.max(least, push / (stiffness + 1e-12))) : least;
  return { gain: amplitude * (2 * push - amplitude * stiffness), amplitude, phaseDeg: (phase * 180) / Math.PI };
}

/** Writes Σ weight·exp(−i k·r) over a ray's lumps. */
function sumPhasors(lumps: Float64Array, vector: Vector, phases: Float64Array, into: number): void {
  const kx = (vector[0] * TURN) / (2 * Math.PI);
  const ky = (vector[1] * TURN) / (2 * Math.PI);
  const kz = (vector[2] * TURN) / (2 * Math.PI);
  let re = 0;
  let im = 0;
  for (let at = 0; at < lumps.length; at += 4) {
    const angle = (TURN * TURN - kx * lumps[at] - ky * lumps[at + 1] - kz * lumps[at + 2]) | 0;
    re += lumps[at + 3] * SINES[(angle + TURN / 4) & (TURN - 1)];
    im += lumps[at + 3] * SINES[angle & (TURN - 1)];
  }
  phases[into] = re;
  phases[into + 1] = im;
}

export const filterTask: Task<FilterInput, FilterPeak[]> = {
  name: "fit-filter",
  async run(input) {
    const { stretches, centreKm } = input;
    const { rays, ends, factors } = await raysOf(stretches, centreKm);
    const periods = input.periodsS
      .map((periodS) => ({ periodS, sums: sumsAt(periodS, input) }))
      .sort((a, b) => powerOf(b.sums) - powerOf(a.sums))
      .slice(0, MOST_PERIODS);

    const phases = new Float64Array(2 * rays.length);
    const responses = new Float64Array(2 * stretches.length);
    return input.waveVectors.map((vector) => {
      rays.forEach((lumps, r) => sumPhasors(lumps, vector, phases, 2 * r));
      for (let i = 0; i < responses.length; i++) {
        const at = 2 * ends[i >> 1] + (i & 1);
        responses[i] = factors[i >> 1] * (phases[at] - phases[at - 2]);
      }
      const peaks = periods.map(({ periodS, sums }) => ({ periodS, ...peakOf(responses, sums, input.amplitudes) }));
      return peaks.reduce((best, peak) => (peak.gain > best.gain ? peak : best));
    });
  },
};
