// Where to start looking: the peaks of the matched filter, and a wide search with a table of ionograms over phase.
import { greatest, group, least, range } from "d3-array";
import { DEG_PER_RAD, RAD_PER_DEG, clamp } from "../../../base/units.js";
import { norm, subtract } from "../../../geo/vector.js";
import { type Frame, type Observed, evenly } from "../data/frames.js";
import { type Model, type Trial, pooled } from "../forward/model.js";
import type { Values } from "../forward/parameters.js";
import { type Space, type Wave, offsetKmOf } from "../forward/space.js";
import { KIND, WIDTH_IN_DEVIATIONS, compare, meanCostKm, widthsOf } from "../optimiser/misfit.js";
import type { Interval } from "../types.js";
import { type FilterPeak, filterTask } from "./filter.js";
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

const boundsOf = ({ model, index }: WaveProblem, key: keyof Wave): Interval =>
  model.space.parameter(`tids[${index}].${key}`).bounds;

const between = ([low, high]: Interval, share: number): number => low + share * (high - low);
const mapped = ([low, high]: Interval, map: (value: number) => number): Interval => [map(low), map(high)];

/** Roberts's additive sequence, which fills four dimensions evenly, from a random start. */
function evenPoints(count: number, random: () => number): number[][] {
  const starts = range(4).map(random);
  return range(count).map((i) => starts.map((start, axis) => (start + i * 1.1673039782614187 ** -(axis + 1)) % 1));
}

/** Even in direction, and in the wavelength to some power. */
function geometryAt(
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
function periodsOf(problem: WaveProblem): number[] {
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

/** The filter's best waves, unlike each other, best first. */
export async function filteredWaves(
  problem: WaveProblem,
  stretches: Stretch[],
  count: number,
  isWanted: (periodS: number) => boolean = () => true,
): Promise<(Wave & FilterPeak)[]> {
  const { model, index, observed, random } = problem;
  const { space } = model;
  const [least, most] = boundsOf(problem, "amplitude");
  const common = {
    stretches,
    centreKm: space.centreKm,
    periodsS: periodsOf(problem).filter(isWanted),
    amplitudes: [least, clamp(MOST_LINEAR_AMPLITUDE, least, most)] as Interval,
    noiseKm: stretchNoiseKm(problem.before),
  };
  if (common.periodsS.length === 0) return [];
  const linkCount = new Set(observed.frames.map((frame) => frame.link)).size;
  const batches = linkCount === 1 ? 1 : clamp(Math.round(Math.max(...observed.distancesKm) / 100), 2, 6);
  const geometries = evenPoints(batches * FILTER_BATCH, random).map((point) => geometryAt(problem, point, -1));
  const inputs = range(batches).map((batch) => ({
    ...common,
    waveVectors: geometries
      .slice(batch * FILTER_BATCH, (batch + 1) * FILTER_BATCH)
      .map((own) => space.waveVector(index, own)),
  }));
  const peaks: FilterPeak[] = [];
  for await (const some of model.outputs(filterTask, inputs)) peaks.push(...some);

  const waves: (Wave & FilterPeak)[] = [];
  for (const i of range(peaks.length).sort((a, b) => peaks[b].gain - peaks[a].gain)) {
    const wave = { ...geometries[i], ...peaks[i], amplitude: FOLD_GAIN * peaks[i].amplitude };
    if (!waves.some((other) => areAlike(space, index, other, wave, FILTER_SPREAD))) waves.push(wave);
    if (waves.length === count) break;
  }
  return waves;
}

export interface Scored {
  wave: Wave;
  misfit: number;
}

const TABLE_PHASES = 8;
const TABLE_FRAMES = 10;
const TABLE_POINTS = 80;
const PHASE_STEP_DEG = 15;

/** Time and phase act only together, so one table of ionograms over phase tries every period and phase. */
async function bestTiming(problem: WaveProblem, values: Values, wave: Wave, byLink: Frame[][]): Promise<Scored> {
  const { model, index, quiet } = problem;
  const { middleS } = model.space;
  const tabled = model.space.withWave(values, index, { ...wave, phaseDeg: 0 });
  const tabledS = tabled[`tids[${index}].periodS`];
  const table = byLink.flatMap((frames) => {
    const sheet = pooled(frames);
    return range(TABLE_PHASES).map((i) => ({ ...sheet, offsetS: middleS + (i * tabledS) / TABLE_PHASES }));
  });
  const { traces } = await model.evaluate(tabled, table, { searches: 1, near: [quiet] });
  const rows = byLink.flatMap((frames, l) =>
    frames.map((frame) => ({
      timeS: frame.offsetS - middleS,
      costs: range(TABLE_PHASES).map((i) =>
        meanCostKm([compare(frame, traces[l * TABLE_PHASES + i], offsetKmOf(values, frame.link))]),
      ),
    })),
  );
  const timings = periodsOf(problem).map((periodS) => {
    const misfitAt = (phaseDeg: number): number =>
      rows.reduce((sum, { timeS, costs }) => {
        const turns = timeS / periodS + phaseDeg / 360;
        const place = (turns - Math.floor(turns)) * TABLE_PHASES;
        const share = place % 1;
        const [from, to] = [costs[Math.floor(place) % TABLE_PHASES], costs[Math.ceil(place) % TABLE_PHASES]];
        return sum + (from + share * (to - from)) / rows.length;
      }, 0);
    const phaseDeg = least(range(0, 360, PHASE_STEP_DEG), misfitAt) ?? 0;
    return { wave: { ...wave, periodS, phaseDeg }, misfit: misfitAt(phaseDeg) };
  });
  return least(timings, ({ misfit }) => misfit) ?? timings[0];
}

const USUAL_AMPLITUDES: Interval = [0.04, 0.3];
const GENERATIONS = 3;
const PARENTS = 8;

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

/** With whole rays, for waves too strong for the filter: an even sample of the bounds, then its best ones' offspring. */
export async function tabledWaves(
  problem: WaveProblem,
  values: Values,
  guesses: readonly Wave[],
  soundings: number,
  onScored: (share: number) => void,
): Promise<Wave[]> {
  const { model, index, random } = problem;
  const byLink = [...group(problem.observed.frames, (frame) => frame.link).values()].map((frames) => {
    const isLabelled = frames.every(({ points }) => points.every((point) => point.mode));
    const mode = greatest(frames[0].modes, (own) => frames[0].points.filter((point) => point.mode === own).length);
    return evenly(frames, TABLE_FRAMES).flatMap((frame) => {
      const points = isLabelled ? frame.points.filter((point) => point.mode === mode) : frame.points;
      const modes = isLabelled && mode ? [mode] : frame.modes;
      return points.length > 0 ? [{ ...frame, modes, points: evenly(points, TABLE_POINTS) }] : [];
    });
  });
  const total = Math.ceil(soundings / TABLE_PHASES / byLink.reduce((sum, [frame]) => sum + frame.modes.length, 0));
  const amplitudes = mapped(USUAL_AMPLITUDES, (usual) => Math.log(clamp(usual, ...boundsOf(problem, "amplitude"))));
  const sample = evenPoints(Math.ceil(total / 2), random).map((point) => {
    const geometry = geometryAt(problem, point, -0.5);
    // Gravity waves carry energy up and so phase down: the others get a smaller share of the sample.
    const elevationDeg = geometry.elevationDeg > 0 && random() < 0.7 ? -geometry.elevationDeg : geometry.elevationDeg;
    return { ...geometry, elevationDeg, amplitude: Math.exp(between(amplitudes, point[3])), periodS: 1, phaseDeg: 0 };
  });

  let scored: Scored[] = [];
  const leaders = (): Wave[] =>
    scored.reduce<Wave[]>(
      (kept, { wave }) =>
        kept.some((other) => areAlike(model.space, index, other, wave, 0.15)) ? kept : [...kept, wave],
      [],
    );
  let waves = [...guesses, ...sample];
  let done = 0;
  for (let generation = 0; generation <= GENERATIONS; generation++) {
    const fresh = await model.each(waves, async (wave) => {
      const timed = await bestTiming(problem, values, wave, byLink);
      onScored(++done / (total + guesses.length));
      return timed;
    });
    scored = [...scored, ...fresh].sort((a, b) => a.misfit - b.misfit);
    const parents = leaders().slice(0, PARENTS);
    waves = range(Math.ceil(total / 2 / GENERATIONS)).map((i) =>
      perturbed(parents[i % parents.length], 0.25 * 0.75 ** generation, random),
    );
  }
  return leaders();
}
