// A wide search with whole rays, for waves too strong for the filter. Time and phase act only together, so one table of
// ionograms over phase tries every period and phase of a geometry.
import { greatest, group, least, max, mean, range } from "d3-array";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import { earthOf } from "../../../scene/access.js";
import type { Mode } from "../../../scene/types.js";
import { type Frame, evenly } from "../data/frames.js";
import { KM_PER_LOG_FREQUENCY, type Trace, VERTEX } from "../data/plane.js";
import { Mirror } from "../data/screening.js";
import { pooled } from "../forward/model.js";
import { type Values, isFree, moved, peakPaths } from "../forward/parameters.js";
import { type Wave, offsetKmOf } from "../forward/space.js";
import type { Interval } from "../types.js";
import { Dots, dotsOn, unlikeness } from "./likeness.js";
import { handicapOf } from "./odds.js";
import {
  type WaveProblem,
  areAlike,
  between,
  boundsOf,
  evenPoints,
  geometryAt,
  mapped,
  periodsOf,
  perturbed,
} from "./proposals.js";

/** A wave, and how its background differs from the wave-free one, as logarithms. */
interface Guess {
  wave: Wave;
  critical: number;
  thickness: number;
}

/** What is compared of one link. */
interface View {
  sheet: Frame;
  frames: { timeS: number; dots: Dots }[];
  /** The traced mode stands for the other too, slid by this. */
  twinX?: number;
}

/** From this length on, a link's O and X traces are alike, and short waves average out along its rays. */
export const LONG_LINK_KM = 600;
const PHASES = 12;
const MOST_FRAMES = 12;
const MOST_POINTS = 120;
const PHASE_STEP_DEG = 10;
const USUAL_AMPLITUDES: Interval = [0.05, 0.3];
const SHORTEST_SHARE = 1 / 8;
const GENERATIONS = 5;
const PARENTS = 10;
/** Folds make a layer look thin. It is tried up to this much thicker, with its base held this far under its peak. */
const THICKENING = 0.6;
const DEPTH_KM = 50;
const MIRROR_KM = 250;

const highestX = (traces: readonly Trace[], mode: Mode): number =>
  max(traces, (trace) =>
    trace.mode === mode ? max(trace.vertices, (x, i) => (i % VERTEX.length === 0 ? x : undefined)) : undefined,
  ) ?? NaN;

function viewsOf({ observed, quiet, model }: WaveProblem): View[] {
  return [...group(observed.frames, (frame) => frame.link)].map(([link, all]) => {
    const points = all.flatMap((frame) => frame.points);
    const isLabelled = points.every((point) => point.mode);
    const whole = pooled(all);
    const traces = quiet.traces[quiet.frames.findIndex((frame) => frame.link === link)];
    const apartX = highestX(traces, "X") - highestX(traces, "O");
    const twinX = !isLabelled && observed.distancesKm[link] >= LONG_LINK_KM && apartX > 0 ? apartX : undefined;
    const commonest = greatest(whole.modes, (mode) => points.filter((point) => point.mode === mode).length)!;
    const modes: Mode[] = isLabelled ? [commonest] : twinX ? ["O"] : whole.modes;
    const isCompared = ({ mode }: Frame["points"][number]): boolean => !isLabelled || mode === commonest;
    const placeOnly = whole.points
      .filter(isCompared)
      .map(({ x, y, mode }) => ({ x, y, mode: isLabelled ? mode : undefined }));
    const sheet = { ...whole, modes, points: placeOnly };
    // The stretches of a slow sweep are put together again.
    const frames = evenly([...group(all, (frame) => frame.ionogram).values()], MOST_FRAMES).map((parts) => {
      const own = parts.flatMap((part) => part.points).filter(isCompared);
      const counted = new Set(evenly(own, MOST_POINTS));
      const dots = own.map((point) => ({ x: point.x, y: point.y, weight: Number(counted.has(point)) }));
      return { timeS: mean(parts, (part) => part.offsetS)! - model.space.middleS, dots: new Dots(sheet, dots) };
    });
    return { sheet, frames, twinX };
  });
}

function valuesOf({ model, observed, index }: WaveProblem, base: Values, { wave, critical, thickness }: Guess): Values {
  const { space } = model;
  const liftKm = DEPTH_KM * Math.expm1(thickness);
  const mirror = new Mirror(earthOf(space.scene).equatorialRadiusKm, mean(observed.distancesKm)!);
  const changes = [
    critical + Math.log(mirror.cosine(MIRROR_KM + 1.5 * liftKm) / mirror.cosine(MIRROR_KM)),
    liftKm,
    thickness,
  ];
  const values = { ...space.withStandIns(base) };
  peakPaths(space.scene).forEach((path, k) => {
    const own = space.parameters.find((parameter) => parameter.path === path && isFree(parameter));
    if (own) values[path] = moved(own, values[path], changes[k]);
  });
  return space.withWave(values, index, wave);
}

/** The guess with its best period, phase and peak frequency. */
async function timed(
  problem: WaveProblem,
  base: Values,
  guess: Guess,
  views: readonly View[],
): Promise<Guess & { costKm: number }> {
  const { model, index, quiet } = problem;
  const values = valuesOf(problem, base, { ...guess, wave: { ...guess.wave, phaseDeg: 0 } });
  const tabledS = values[`tids[${index}].periodS`];
  const table = views.flatMap(({ sheet }) =>
    range(PHASES).map((i) => ({ ...sheet, offsetS: model.space.middleS + (i * tabledS) / PHASES })),
  );
  const { traces } = await model.evaluate(values, table, { toleranceKm: 2, searches: 1, near: [quiet] });
  const rows = views.flatMap(({ sheet, frames, twinX }, v) => {
    const slidesX = twinX ? [0, twinX] : [0];
    const modelled = traces.slice(v * PHASES, (v + 1) * PHASES).map(
      (own) =>
        new Dots(
          sheet,
          own.flatMap((trace) => slidesX.flatMap((x) => dotsOn(trace, x, offsetKmOf(values, sheet.link)))),
        ),
    );
    return frames.map(({ timeS, dots }) => ({ timeS, fits: modelled.map((own) => unlikeness(dots, own)) }));
  });
  const meanAt = (key: "costKm" | "slideX", periodS: number, phaseDeg: number): number => {
    let sum = 0;
    for (const { timeS, fits } of rows) {
      const turns = timeS / periodS + phaseDeg / 360;
      const place = (turns - Math.floor(turns)) * PHASES;
      const from = fits[Math.floor(place) % PHASES][key];
      sum += from + (place % 1) * (fits[Math.ceil(place) % PHASES][key] - from);
    }
    return sum / rows.length;
  };
  const timings = periodsOf(problem).map((periodS) => {
    const phaseDeg = least(range(0, 360, PHASE_STEP_DEG), (own) => meanAt("costKm", periodS, own))!;
    return { periodS, phaseDeg, costKm: meanAt("costKm", periodS, phaseDeg) };
  });
  const { periodS, phaseDeg, costKm } = least(timings, (own) => own.costKm)!;
  const critical = guess.critical + meanAt("slideX", periodS, phaseDeg) / KM_PER_LOG_FREQUENCY;
  return { ...guess, critical, wave: { ...guess.wave, periodS, phaseDeg }, costKm };
}

function sampled(problem: WaveProblem, count: number): Guess[] {
  const { random, observed } = problem;
  const amplitudes = mapped(USUAL_AMPLITUDES, (usual) => Math.log(clamp(usual, ...boundsOf(problem, "amplitude"))));
  const all = evenPoints(4 * count, random).map((point): Guess => {
    const geometry = geometryAt(problem, point, -0.5);
    // Gravity waves carry energy up and so phase down: the others get a smaller share of the sample.
    const isTurned = geometry.elevationDeg > 0 && random() < 0.8;
    const elevationDeg = clamp((isTurned ? -1 : 1) * geometry.elevationDeg, ...boundsOf(problem, "elevationDeg"));
    const wave = {
      ...geometry,
      elevationDeg,
      amplitude: Math.exp(between(amplitudes, point[3])),
      periodS: 1,
      phaseDeg: 0,
    };
    return { wave, critical: 0, thickness: THICKENING * random() * point[3] };
  });
  const shortestKm = SHORTEST_SHARE * Math.min(...observed.distancesKm);
  const isLikely = ({ wave }: Guess): boolean =>
    handicapOf(wave.wavelengthKm) === 1 && wave.wavelengthKm > shortestKm * Math.cos(wave.elevationDeg * RAD_PER_DEG);
  return [...all.filter(isLikely), ...all.filter((guess) => !isLikely(guess))].slice(0, count);
}

/** Starts, best first: from an even sample of the bounds, and then its best ones' offspring. It takes about so many `soundings`. */
export async function tabledStarts(
  problem: WaveProblem,
  base: Values,
  waves: readonly Wave[],
  soundings: number,
  onScored: (share: number) => void,
): Promise<Values[]> {
  const { model, index, random } = problem;
  const views = viewsOf(problem);
  const total = Math.ceil(soundings / PHASES / views.reduce((sum, { sheet }) => sum + sheet.modes.length, 0));
  let scored: (Guess & { costKm: number })[] = [];
  const scoreOf = ({ costKm, wave }: (typeof scored)[number]): number => costKm * handicapOf(wave.wavelengthKm);
  const leaders = (): Guess[] =>
    scored.reduce<Guess[]>(
      (kept, own) =>
        kept.some((other) => areAlike(model.space, index, other.wave, own.wave, 0.15)) ? kept : [...kept, own],
      [],
    );
  let guesses = [
    ...waves.map((wave) => ({ wave, critical: 0, thickness: 0 })),
    ...sampled(problem, Math.ceil(total / 2)),
  ];
  let done = 0;
  for (let generation = 0; generation <= GENERATIONS; generation++) {
    const fresh = await model.each(guesses, async (guess) => {
      const own = await timed(problem, base, guess, views);
      onScored(Math.min(1, ++done / (total + waves.length)));
      return own;
    });
    scored = [...scored, ...fresh].sort((a, b) => scoreOf(a) - scoreOf(b));
    const parents = leaders().slice(0, PARENTS - generation);
    const spread = 0.25 * 0.8 ** generation;
    guesses = range(Math.ceil(total / 2 / GENERATIONS)).map((i) => {
      const { wave, critical, thickness } = parents[i % parents.length];
      return { wave: perturbed(wave, spread, random), critical, thickness: thickness + 2 * spread * (random() - 0.5) };
    });
  }
  return leaders().map((guess) => valuesOf(problem, base, guess));
}
