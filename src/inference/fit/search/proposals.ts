// Where to start looking: even samples of the waves that are allowed, and the peaks of the matched filter among them.
import { range } from "d3-array";
import { DEG_PER_RAD, RAD_PER_DEG, clamp } from "../../../base/units.js";
import { type Vector, norm, subtract } from "../../../geo/vector.js";
import type { Observed } from "../data/frames.js";
import type { Model, Trial } from "../forward/model.js";
import type { Space, Wave } from "../forward/space.js";
import { KIND, WIDTH_IN_DEVIATIONS, widthsOf } from "../optimiser/misfit.js";
import type { Interval } from "../types.js";
import { type FilterInput, type FilterPeak, filterTask } from "./filter.js";
import type { Stretch } from "./stretches.js";

/** The search for one wave. `quiet` and `before`, the model without this wave, hold all frames. */
export interface WaveProblem {
  model: Model;
  observed: Observed;
  index: number;
  quiet: Trial;
  before: Trial;
  random: () => number;
}

export const boundsOf = ({ model, index }: WaveProblem, key: keyof Wave): Interval =>
  model.space.parameter(`tids[${index}].${key}`).bounds;

export const between = ([low, high]: Interval, share: number): number => low + share * (high - low);
export const mapped = ([low, high]: Interval, map: (value: number) => number): Interval => [map(low), map(high)];

/** Roberts's additive sequence, which fills four dimensions evenly, from a random start. */
export function evenPoints(count: number, random: () => number): number[][] {
  const starts = range(4).map(random);
  return range(count).map((i) => starts.map((start, axis) => (start + i * 1.1673039782614187 ** -(axis + 1)) % 1));
}

/** Even in direction, and in the wavelength to some power. */
export function geometryAt(
  problem: WaveProblem,
  [a, b, c]: number[],
  power: number,
): Omit<Wave, "amplitude" | "periodS" | "phaseDeg"> {
  const wavelengths = mapped(boundsOf(problem, "wavelengthKm"), (km) => km ** power);
  return {
    wavelengthKm: between(wavelengths, a) ** (1 / power),
    azimuthDeg: between(boundsOf(problem, "azimuthDeg"), b),
    elevationDeg: between(boundsOf(problem, "elevationDeg"), c),
  };
}

/** Close enough that the phase at the sequence's ends differs by a few degrees from one to the next. */
export function periodsOf(problem: WaveProblem): number[] {
  const rates = mapped(boundsOf(problem, "periodS"), (periodS) => 1 / periodS);
  const [firstS, lastS] = problem.observed.timeRangeS;
  const count = clamp(Math.ceil(12 * (lastS - firstS) * (rates[0] - rates[1])), 1, 2000);
  return range(count).map((i) => 1 / between(rates, (i + 0.5) / count));
}

/** Whether two waves have wave vectors and periods within a share of each other. */
export function areAlike(space: Space, index: number, a: Wave, b: Wave, share: number): boolean {
  const [one, other] = [space.waveVector(index, a), space.waveVector(index, b)];
  return norm(subtract(one, other)) < share * norm(one) && Math.abs(Math.log(a.periodS / b.periodS)) < 2 * share;
}

/** A stretch's median is surer than one echo. */
export const stretchNoiseKm = (before: Trial): number => widthsOf(before)[KIND.place] / WIDTH_IN_DEVIATIONS / 2;

const FILTER_BATCH = 2000;
/** Where a trace folds, its median moves less than first order says, so the filter finds too weak a wave. */
const FOLD_GAIN = 1.5;
const FILTER_SPREAD = 0.22;
/** The first-order model can explain anything with a strong wave that the rays hardly feel. */
const MOST_LINEAR_AMPLITUDE = 0.25;

/** The matched filter for what `before` leaves, at the periods that are wanted. */
export class Filter {
  readonly periodsS: number[];

  constructor(
    readonly problem: WaveProblem,
    private readonly stretches: Stretch[],
    isWanted: (periodS: number) => boolean = () => true,
  ) {
    this.periodsS = periodsOf(problem).filter(isWanted);
  }

  async peaksAt(waveVectors: readonly Vector[], more: Partial<FilterInput> = {}): Promise<FilterPeak[]> {
    const { problem, stretches, periodsS } = this;
    const [least, most] = boundsOf(problem, "amplitude");
    const inputs = range(0, waveVectors.length, FILTER_BATCH).map((first) => ({
      ...{ stretches, periodsS, centreKm: problem.model.space.centreKm, noiseKm: stretchNoiseKm(problem.before) },
      amplitudes: [least, clamp(MOST_LINEAR_AMPLITUDE, least, most)] as Interval,
      ...more,
      waveVectors: waveVectors.slice(first, first + FILTER_BATCH),
    }));
    const peaks: FilterPeak[] = [];
    for await (const some of problem.model.outputs(filterTask, inputs)) peaks.push(...some);
    return peaks;
  }
}

/** The filter's best waves, unlike each other, best first. */
export async function filteredWaves(filter: Filter, count: number): Promise<(Wave & FilterPeak)[]> {
  const { problem } = filter;
  const { model, index, observed, random } = problem;
  const { space } = model;
  if (filter.periodsS.length === 0) return [];
  const linkCount = new Set(observed.frames.map((frame) => frame.link)).size;
  const batches = linkCount === 1 ? 1 : clamp(Math.round(Math.max(...observed.distancesKm) / 100), 2, 6);
  const geometries = evenPoints(batches * FILTER_BATCH, random).map((point) => geometryAt(problem, point, -1));
  const peaks = await filter.peaksAt(geometries.map((own) => space.waveVector(index, own)));

  const waves: (Wave & FilterPeak)[] = [];
  for (const i of range(peaks.length).sort((a, b) => peaks[b].gain - peaks[a].gain)) {
    const wave = { ...geometries[i], ...peaks[i], amplitude: FOLD_GAIN * peaks[i].amplitude };
    if (!waves.some((other) => areAlike(space, index, other, wave, FILTER_SPREAD))) waves.push(wave);
    if (waves.length === count) break;
  }
  return waves;
}

/** A wave near another, by about `spread` of its wave vector. */
export function perturbed(wave: Wave, spread: number, random: () => number): Wave {
  const jolt = (): number => spread * 2 * (random() + random() - 1);
  return {
    ...wave,
    amplitude: wave.amplitude * Math.exp(1.5 * jolt()),
    wavelengthKm: wave.wavelengthKm * Math.exp(jolt()),
    azimuthDeg: wave.azimuthDeg + (DEG_PER_RAD * jolt()) / Math.max(0.3, Math.cos(wave.elevationDeg * RAD_PER_DEG)),
    elevationDeg: wave.elevationDeg + (DEG_PER_RAD * jolt()) / 2,
  };
}
