// How far modelled traces are from observed echoes, in both directions, and with a limit on what one echo can cost.
import { median, sum } from "d3-array";
import { RAD_PER_DEG, clamp, wrap180 } from "../../../base/units.js";
import type { Frame } from "../data/frames.js";
import {
  type Match,
  type Point,
  type Trace,
  VERTEX,
  atEchoFrequency,
  nearestMatch,
  valueAt,
  vertexCount,
} from "../data/plane.js";
import type { Trial } from "../forward/model.js";
import { offsetKmOf } from "../forward/space.js";
import { UNSEEN_SLACK_KM, type Unseen, unseenOn } from "./unseen.js";

/** What is compared: the place on the ionogram, the arrival's zenith angle and its way round, and the Doppler shift. */
export const KIND = { place: 0, zenith: 1, round: 2, doppler: 3, length: 4 } as const;

/** An observed less a modelled value. The modelled one moves with two of the vertex's values, from `key` on. */
export interface Residual {
  kind: number;
  value: number;
  key: number;
  gains: [number, number];
}

/** The most that an echo adds to the misfit. */
export const CAP_KM = 40;
const REACH_KM = 150;
/** In the misfit, a degree or 0.1 Hz counts as 1 km, up to a limit. */
const KM_PER_UNIT = [1, 1, 1, 10];
const MOST_ARRIVAL_KM = 10;
/** An echo this far from a trace is not that trace's, and its arrival says nothing of it. */
const OWN_KM = 20;

/** Where a trace ends is arbitrary, so an echo past its end may draw it sideways but not onward. */
function placeGains({ trace, vertex, share, normalX, normalY }: Match): [number, number] {
  if (vertex + share > 0 && vertex + share < vertexCount(trace) - 1) return [normalX, normalY];
  const [runX, runY] = [VERTEX.x, VERTEX.y].map(
    (key) => trace.vertices[(vertex + 1) * VERTEX.length + key] - trace.vertices[vertex * VERTEX.length + key],
  );
  const onward = (normalX * runX + normalY * runY) / (runX * runX + runY * runY || 1);
  return [normalX - onward * runX, normalY - onward * runY];
}

export function residualsOf(point: Point, match: Match): Residual[] {
  const residuals: Residual[] = [
    { kind: KIND.place, value: match.residualKm, key: VERTEX.x, gains: placeGains(match) },
  ];
  const { zenithDeg, azimuthDeg, dopplerHz } = point;
  if ((zenithDeg ?? azimuthDeg ?? dopplerHz) === undefined || Math.abs(match.residualKm) > OWN_KM) return residuals;
  const [east, north] = [valueAt(match, VERTEX.eastDeg), valueAt(match, VERTEX.northDeg)];
  const size = Math.hypot(east, north) || 1e-9;
  const key = VERTEX.eastDeg;
  if (zenithDeg !== undefined)
    residuals.push({ kind: KIND.zenith, value: zenithDeg - size, key, gains: [east / size, north / size] });
  if (azimuthDeg !== undefined) {
    const turn = wrap180(azimuthDeg - Math.atan2(east, north) / RAD_PER_DEG) * RAD_PER_DEG;
    residuals.push({ kind: KIND.round, value: turn * size, key, gains: [north / size, -east / size] });
  }
  if (dopplerHz !== undefined) {
    const value = dopplerHz - valueAt(match, VERTEX.dopplerHz);
    residuals.push({ kind: KIND.doppler, value, key: VERTEX.northDeg, gains: [0, 1] });
  }
  return residuals;
}

export function matchesOf(frame: Frame, traces: readonly Trace[], offsetKm: number): (Match | undefined)[] {
  let reachKm = REACH_KM;
  return frame.points.map((point) => {
    // Neighbours lie about as far off, and a short reach passes over most of a trace at a glance.
    const match =
      nearestMatch(traces, point, offsetKm, reachKm) ??
      (reachKm < REACH_KM ? nearestMatch(traces, point, offsetKm, REACH_KM) : undefined);
    reachKm = Math.min(REACH_KM, 10 + 2 * Math.abs(match?.residualKm ?? REACH_KM));
    return match && atEchoFrequency(match, point, offsetKm);
  });
}

/** A frame against some traces. */
export interface Comparison {
  matches: (Match | undefined)[];
  /** For each echo; none where no trace is near. */
  residuals: Residual[][];
  unseen: Unseen[];
  /** What those cost, for each observed echo. */
  unseenKm: number;
}

export function compare(frame: Frame, traces: readonly Trace[], offsetKm: number): Comparison {
  const matches = matchesOf(frame, traces, offsetKm);
  const residuals = matches.map((match, i) => (match ? residualsOf(frame.points[i], match) : []));
  const unseen = unseenOn(frame, traces, offsetKm, CAP_KM);
  return { matches, residuals, unseen, unseenKm: sum(unseen, ({ weight, excessKm }) => weight * excessKm) };
}

const compared = new WeakMap<Trial, Comparison[]>();

export function comparisonsOf(trial: Trial): Comparison[] {
  const { frames, traces, values } = trial;
  if (!compared.has(trial))
    compared.set(
      trial,
      frames.map((frame, i) => compare(frame, traces[i], offsetKmOf(values, frame.link))),
    );
  return compared.get(trial)!;
}

/** What each echo of a frame adds to the misfit. */
export function costsKm({ residuals, unseenKm }: Comparison): number[] {
  return residuals.map((own) => {
    let squareKm2 = own.length > 0 ? 0 : Infinity;
    for (const { kind, value } of own)
      squareKm2 += Math.min(kind === KIND.place ? CAP_KM : MOST_ARRIVAL_KM, Math.abs(value) * KM_PER_UNIT[kind]) ** 2;
    return Math.min(CAP_KM, Math.sqrt(squareKm2)) + unseenKm;
  });
}

export function meanCostKm(comparisons: readonly Comparison[]): number {
  const costs = comparisons.flatMap(costsKm);
  return costs.reduce((sum, cost) => sum + cost, 0) / costs.length;
}

export const misfitOf = (trial: Trial): number => meanCostKm(comparisonsOf(trial));

/** The median of a normal deviate's size, in standard deviations. */
const MEDIAN_DEVIATE = 0.6745;
/** The loss bends over at this many standard deviations, which keeps about 90 % of least squares' efficiency. */
export const WIDTH_IN_DEVIATIONS = 3.5;
const NARROWEST = [1, 0.5, 0.5, 0.02];

/** For each kind of residual, the size at which it begins to count as a stray. */
export function widthsOf(trial: Trial, narrowestKm = 0): number[] {
  const sizes = NARROWEST.map((): number[] => []);
  for (const { residuals } of comparisonsOf(trial)) {
    for (const own of residuals) {
      if (own.length === 0) sizes[KIND.place].push(REACH_KM);
      for (const { kind, value } of own) sizes[kind].push(Math.abs(value));
    }
  }
  const widths = sizes.map((own, kind) =>
    Math.max(NARROWEST[kind], (WIDTH_IN_DEVIATIONS * (median(own) ?? 0)) / MEDIAN_DEVIATE),
  );
  return widths.with(KIND.place, clamp(widths[KIND.place], narrowestKm, Math.max(CAP_KM, narrowestKm)));
}

/** Geman and McClure's loss for one echo: 1 for each kind that is far off or has no modelled value. */
export function lossOf(point: Point, residuals: readonly Residual[], widths: readonly number[]): number {
  let loss = 1 + Number(point.zenithDeg !== undefined) + Number(point.azimuthDeg !== undefined);
  loss += Number(point.dopplerHz !== undefined);
  for (const { kind, value } of residuals) loss -= 1 / (1 + (value / widths[kind]) ** 2);
  return loss;
}

export const frameLosses = (trial: Trial, widths: readonly number[]): number[] =>
  comparisonsOf(trial).map(({ residuals, unseenKm }, f) =>
    sum(trial.frames[f].points, (point, i) => lossOf(point, residuals[i], widths) + unseenKm / CAP_KM),
  );

/** The share of echoes within the noise of a trace. */
export function explainedShare(trial: Trial): number {
  const limitKm = clamp(widthsOf(trial)[KIND.place], 3, UNSEEN_SLACK_KM);
  const matches = comparisonsOf(trial).flatMap((comparison) => comparison.matches);
  return matches.filter((match) => match && Math.abs(match.residualKm) < limitKm).length / matches.length;
}

const RUN_KM = 30;
const MOST_UNEXPLAINED = 0.04;
const MOST_SCATTER_RATIO = 1.2;
const EXACT_KM = 0.7;
const judged = new WeakMap<Trial, boolean>();

/** Whether what is left looks like noise: neighbours do not err alike, and the far echoes are lone strays. */
export function leavesOnlyNoise(trial: Trial): boolean {
  if (!judged.has(trial)) judged.set(trial, isNoise(trial));
  return judged.get(trial)!;
}

function isNoise(trial: Trial): boolean {
  const limitKm = clamp(1.3 * widthsOf(trial)[KIND.place], 6, 2 * UNSEEN_SLACK_KM);
  const sizesKm: number[] = [];
  const stepsKm: number[] = [];
  let [count, inRuns] = [0, 0];
  comparisonsOf(trial).forEach(({ matches }, f) => {
    const { points } = trial.frames[f];
    count += points.length;
    const far = points.filter((_, i) => !(Math.abs(matches[i]?.residualKm ?? Infinity) < limitKm));
    const hasCompany = (a: Point): boolean =>
      far.some((b) => b !== a && Math.abs(a.x - b.x) < RUN_KM && Math.abs(a.y - b.y) < 2 * RUN_KM);
    inRuns += far.filter(hasCompany).length;
    for (const trace of trial.traces[f]) {
      const own = matches.filter(
        (match): match is Match => match?.trace === trace && Math.abs(match.residualKm) < limitKm,
      );
      own.sort((a, b) => a.vertex + a.share - b.vertex - b.share);
      own.slice(1).forEach(({ residualKm }, i) => {
        sizesKm.push(Math.abs(residualKm));
        stepsKm.push(Math.abs(residualKm - own[i].residualKm) / Math.SQRT2);
      });
    }
  });
  const sizeKm = median(sizesKm) ?? Infinity;
  return inRuns < MOST_UNEXPLAINED * count && sizeKm < Math.max(EXACT_KM, MOST_SCATTER_RATIO * (median(stepsKm) ?? 0));
}

const BLOCK_KM = 130;
const MOST_REDUNDANCY = 1.3;

/** How many echoes err alike, and so count as one: the variance of their sums over pieces of trace, against that of chance. */
export function redundancyOf(trial: Trial, widths: readonly number[] = widthsOf(trial)): number {
  let [together, apart] = [0, 1e-30];
  comparisonsOf(trial).forEach(({ matches }, f) => {
    const sums = new Map<string, number>();
    for (const match of matches) {
      if (!match) continue;
      const pull = match.residualKm / (1 + (match.residualKm / widths[KIND.place]) ** 2) ** 2;
      const cell = [VERTEX.x, VERTEX.y].map((key) => Math.floor(valueAt(match, key) / BLOCK_KM));
      const block = `${trial.traces[f].indexOf(match.trace)} ${cell.join()}`;
      sums.set(block, (sums.get(block) ?? 0) + pull);
      apart += pull * pull;
    }
    for (const total of sums.values()) together += total * total;
  });
  return Math.max(1, together / apart);
}

/** Stricter than `leavesOnlyNoise`: not even a faint further wave shows. */
export const leavesNothing = (trial: Trial): boolean =>
  leavesOnlyNoise(trial) &&
  (widthsOf(trial)[KIND.place] < WIDTH_IN_DEVIATIONS * EXACT_KM || redundancyOf(trial) < MOST_REDUNDANCY);
