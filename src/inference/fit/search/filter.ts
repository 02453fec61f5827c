// A matched filter over wave vector and period, which needs no ray but the quiet ones.
//
// To first order a wave changes a ray's phase path P by −∫ (δN/N) (1 − dP/dP′)/2 dP′ along the unchanged ray. Since
// P′ = ∂(fP)/∂f, the area that a stretch of trace sweeps in the (f, P′) plane is the change of fP between its ends.
// That holds round a nose too, and gives each stretch a complex response to any wave vector.
import { group, median, range } from "d3-array";
import type { Task } from "../../../base/pool.js";
import { Tracer } from "../../../engine/tracer.js";
import { type Vector, dot, outOfAxes, subtract } from "../../../geo/vector.js";
import { Shooter } from "../../../homing/shooter.js";
import { LAUNCH, POINT } from "../../../kernel/layout.js";
import { KM_PER_LOG_FREQUENCY, type Trace, VERTEX, frequencyAt } from "../data/plane.js";
import type { LinkMedium } from "../forward/vertices.js";
import type { Interval } from "../types.js";

/** A stretch of a quiet trace between two vertices, and how far the echoes lay to its left at each time. */
export interface Stretch {
  trace: Trace;
  linkMedium: LinkMedium;
  vertices: [number, number];
  samples: { timeS: number; residualKm: number }[];
}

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

const LUMP_KM = 8;
/** With fewer times than this, a stretch's mean is signal; with more it is left to the background. */
const FEWEST_FOR_MEAN = 4;
/** A first-order model is taken to miss by this share of what it explains. */
const MODEL_ERROR = 0.5;
const MOST_PERIODS = 8;
const TURN = 1024;
const SINES = Float64Array.from({ length: TURN }, (_, i) => Math.sin((2 * Math.PI * i) / TURN));

/** x, y, z from the centre and the weight f·δP/(δN/N), for each few km of a ray. */
async function lumpsOf({ trace, linkMedium }: Stretch, vertex: number, centreKm: Vector): Promise<Float64Array> {
  const shooter = new Shooter(await Tracer.create(linkMedium.medium), { ...linkMedium.link, ...trace });
  const at = (key: number): number => trace.vertices[vertex * VERTEX.length + key];
  const frequencyMHz = frequencyAt(at(VERTEX.x));
  const launch = new Float64Array(LAUNCH.length);
  shooter.fill(launch, 0, at(VERTEX.alongDeg), at(VERTEX.acrossDeg), frequencyMHz, 0.01);
  const [path] = shooter.tracer.paths(shooter.originKm, launch, "double");
  const { axes, earth } = linkMedium.medium.quiet.region;
  const lumps: number[] = [];
  let sum = [0, 0, 0, 0];
  let lengthKm = 0;
  for (let row = 0, next = POINT.length; next < path.length; row = next, next += POINT.length) {
    const mean = (key: number): number => (path[row + key] + path[next + key]) / 2;
    const run = (key: number): number => path[next + key] - path[row + key];
    const stepKm: Vector = [run(POINT.x), run(POINT.y), run(POINT.z)];
    const weight = (dot([mean(POINT.nx), mean(POINT.ny), mean(POINT.nz)], stepKm) - run(POINT.groupPathKm)) / 2;
    if (!(weight < -1e-3 * run(POINT.groupPathKm))) continue;
    sum = [mean(POINT.x), mean(POINT.y), mean(POINT.z), 1].map((value, i) => sum[i] + weight * value);
    lengthKm += Math.hypot(...stepKm);
    if (lengthKm < LUMP_KM) continue;
    const placeKm = outOfAxes(axes, [sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3] + earth.equatorialRadiusKm]);
    lumps.push(...subtract(placeKm, centreKm), frequencyMHz * sum[3]);
    [sum, lengthKm] = [[0, 0, 0, 0], 0];
  }
  return Float64Array.from(lumps);
}

/** For each stretch, five sums over time: of y·cos, y·sin, cos², sin² and cos·sin, all weighted. */
function sumsAt(periodS: number, { stretches, noiseKm }: FilterInput): Float64Array {
  const sums = new Float64Array(5 * stretches.length);
  stretches.forEach(({ samples }, s) => {
    const centred = (values: number[]): number[] => {
      const mean = samples.length < FEWEST_FOR_MEAN ? 0 : values.reduce((sum, value) => sum + value) / values.length;
      return values.map((value) => value - mean);
    };
    const ys = centred(samples.map((sample) => sample.residualKm));
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      centred(samples.map(({ timeS }) => wave((2 * Math.PI * timeS) / periodS))),
    );
    const weight = 1 / (noiseKm ** 2 + (MODEL_ERROR ** 2 * ys.reduce((sum, y) => sum + y * y, 0)) / ys.length);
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
    const rays: Float64Array[] = [];
    const ends: number[] = [];
    for (const [s, stretch] of stretches.entries()) {
      const joins = stretch.trace === stretches[s - 1]?.trace && stretch.vertices[0] === stretches[s - 1].vertices[1];
      if (!joins) rays.push(await lumpsOf(stretch, stretch.vertices[0], centreKm));
      ends.push(rays.push(await lumpsOf(stretch, stretch.vertices[1], centreKm)) - 1);
    }
    const factors = stretches.map(({ trace: { vertices }, vertices: [from, to] }) => {
      const [a, b] = [from * VERTEX.length, to * VERTEX.length];
      const lengthKm = Math.hypot(vertices[b] - vertices[a], vertices[b + 1] - vertices[a + 1]);
      return KM_PER_LOG_FREQUENCY / frequencyAt((vertices[a] + vertices[b]) / 2) / lengthKm;
    });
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

const STRETCH_KM = 45;

/** Cuts a quiet trace into stretches, and gives each the median at each time of the residuals that belong to it. */
export function stretchesOf(
  trace: Trace,
  linkMedium: LinkMedium,
  residuals: readonly { vertex: number; timeS: number; residualKm: number }[],
): Stretch[] {
  const { vertices } = trace;
  const cuts = [0];
  for (let row = 0, last = 0; row < vertices.length; row += VERTEX.length) {
    if (Math.hypot(vertices[row] - vertices[last], vertices[row + 1] - vertices[last + 1]) > STRETCH_KM)
      cuts.push((last = row) / VERTEX.length);
  }
  return range(cuts.length - 1).flatMap((i): Stretch[] => {
    const own = residuals.filter(({ vertex }) => vertex >= cuts[i] && vertex < cuts[i + 1]);
    const samples = [...group(own, ({ timeS }) => timeS)].map(([timeS, same]) => ({
      timeS,
      residualKm: median(same, ({ residualKm }) => residualKm) ?? 0,
    }));
    return samples.length > 0 ? [{ trace, linkMedium, vertices: [cuts[i], cuts[i + 1]], samples }] : [];
  });
}
