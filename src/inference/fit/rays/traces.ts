// The traces of an ionogram, as curves that are followed from seeds; and the rays of one frequency.
import { pairs } from "d3-array";
import { power } from "../../../base/power.js";
import { hermiteCubic } from "../../../base/curves.js";
import { clamp } from "../../../base/units.js";
import { type Vector, add, distance, norm, scale, unit } from "../../../geo/vector.js";
import { KM_PER_LOG_FREQUENCY, SEEN } from "../data/plane.js";
import type { Interval } from "../types.js";
import type { Care } from "./care.js";
import { fanOf, landedFrom, leadsAt, seedFrom } from "./seeds.js";
import { type Aim, type Shooter, type Vertex, gapKm } from "./shooter.js";
import { type Valley, aimsBeside, intoValley } from "./valley.js";

/** Traces are followed as far as this. */
export interface Window {
  xRange: Interval;
  yRange: Interval;
  faintestDb: number;
}

/** A launch that reached the receiver in a like medium, and the valley in which it lay. */
export interface Launch extends Valley {
  launch: Vector;
}

/** Where a high ray fades past these, the valleys beside it are searched, which are too narrow for a fan. */
const PROBED_DB = [-16, -26, -36];
const MOST_VERTICES = 400;
const EXACT_KM = 0.02;
const SHORTEST_KM = 0.4;
/** The other arm is sought this far back from a loose end. */
const BACK_KM = 12;
const TURNS = 3;
const MOST_TRACES = 16;
/** Of the turn from one vertex to the next. */
const LEAST_COSINE = 0.72;

const isInside = ({ seen }: Vertex, { xRange, yRange, faintestDb }: Window): boolean =>
  seen[SEEN.x] > xRange[0] &&
  seen[SEEN.x] < xRange[1] &&
  seen[SEEN.y] > yRange[0] &&
  seen[SEEN.y] < yRange[1] &&
  seen[SEEN.level] > faintestDb;

const reversed = (vertex: Vertex): Vertex => ({
  ...vertex,
  aimRate: scale(vertex.aimRate, -1),
  seenRate: vertex.seenRate.map((part) => -part),
  placeRate: vertex.placeRate.map((part) => -part),
});

/** The cubic of one of SEEN between two vertices, by rising powers of the share of the way. */
export function cubicOf(from: Vertex, to: Vertex, key: number, lengthKm: number): number[] {
  const rise = to.seen[key] - from.seen[key];
  if (key === SEEN.level) return [from.seen[key], rise, 0, 0];
  return hermiteCubic(from.seen[key], lengthKm * from.seenRate[key], to.seen[key], lengthKm * to.seenRate[key]);
}

export const cubicAt = (cubic: readonly number[], t: number): number =>
  cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]));

function liesOn({ placeKm }: Vertex, from: Vertex, to: Vertex): boolean {
  const [before, after, lengthKm] = [
    gapKm(placeKm, from.placeKm),
    gapKm(placeKm, to.placeKm),
    gapKm(from.placeKm, to.placeKm),
  ];
  if (before + after > 1.1 * lengthKm + 0.5) return false;
  const place = placeKm.map((_, k) =>
    cubicAt(
      hermiteCubic(from.placeKm[k], lengthKm * from.placeRate[k], to.placeKm[k], lengthKm * to.placeRate[k]),
      before / (before + after),
    ),
  );
  return gapKm(placeKm, place) < 0.3 + 0.04 * lengthKm;
}

const isOn = (vertex: Vertex, trace: readonly Vertex[]): boolean =>
  trace.some((own, i) => i > 0 && liesOn(vertex, trace[i - 1], own));

/** A high ray lies in a valley far narrower than a step, which only a cubic stays in. */
function aimAfter(trace: readonly Vertex[], stepKm: number): Aim {
  const [before, last] = [trace.at(-2), trace[trace.length - 1]];
  if (!before) return add(last.aim, scale(last.aimRate, stepKm));
  const [chord, lengthKm] = [distance(before.aim, last.aim), gapKm(before.placeKm, last.placeKm)];
  const [from, to] = [unit(before.aimRate), unit(last.aimRate)];
  const arc = chord * (1 + distance(from, to) ** 2 / 24);
  // Toward a cusp the aim slows down, as it did in the last step.
  const slowing = power(clamp(norm(last.aimRate) / norm(before.aimRate), 0.2, 1.5), Math.min(1, stepKm / lengthKm / 2));
  const share = (stepKm * norm(last.aimRate) * slowing) / arc;
  const part = (k: number): number =>
    cubicAt(hermiteCubic(before.aim[k], arc * from[k], last.aim[k], arc * to[k]), 1 + share);
  return [part(0), part(1), part(2)];
}

/** Extends a trace until it leaves the window or meets a known one. True if it has closed on itself. */
function extend(
  shooter: Shooter,
  trace: Vertex[],
  way: number,
  known: readonly Vertex[][],
  window: Window,
  care: Care,
): boolean {
  let stepKm = care.longestKm / 8;
  while (trace.length < MOST_VERTICES && stepKm > SHORTEST_KM && isInside(trace[trace.length - 1], window)) {
    const last = trace[trace.length - 1];
    const aim = intoValley(shooter, aimAfter(trace, stepKm), last);
    const found =
      aim && shooter.land(aim, clamp(stepKm / 6, EXACT_KM, care.toleranceKm), Math.max(30, stepKm / 2), 4, last.axes);
    const next = found && (way > 0 ? found : reversed(found));
    let [cosine, onward] = [0, 0];
    for (let k = 0; next && k < next.placeKm.length; k++) {
      cosine += last.placeRate[k] * next.placeRate[k];
      onward += ((last.placeRate[k] + next.placeRate[k]) / 2) * (next.placeKm[k] - last.placeKm[k]);
    }
    if (!next || cosine < LEAST_COSINE || onward < 0.9 * gapKm(last.placeKm, next.placeKm)) {
      stepKm *= 0.45;
      // Near a tip, the way in which a curve runs on is known only from right on it.
      const exact =
        last.movedKm > Math.max(EXACT_KM, stepKm / 100) && shooter.land(last.aim, EXACT_KM, 30, 4, last.axes);
      if (exact) trace[trace.length - 1] = way > 0 ? exact : reversed(exact);
      continue;
    }
    if (trace.length > 3 && liesOn(trace[0], last, next)) return trace.push(trace[0]) > 0;
    const isKnown = known.some((other) => isOn(next, other)) || (stepKm > 3 && isOn(next, trace.slice(0, -2)));
    if (isKnown) return false;
    trace.push(next);
    stepKm = Math.min(care.longestKm, stepKm * clamp(0.45 / Math.acos(Math.min(1, cosine)), 0.7, 1.8));
  }
  return false;
}

/** `hints` keep a small trace, once found, from being lost again. */
export function tracesOf(shooter: Shooter, window: Window, care: Care, hints: readonly Launch[]): Vertex[][] {
  const fan = fanOf(shooter, window.yRange, care);
  const secants = fan.betas.map((beta) => shooter.logSecant(beta));
  const lowest = window.xRange[0] / KM_PER_LOG_FREQUENCY - Math.max(...secants);
  const highest = window.xRange[1] / KM_PER_LOG_FREQUENCY - Math.min(...secants);
  const traces: Vertex[][] = [];
  function follow(seed: Vertex | undefined): void {
    if (!seed || traces.length === MOST_TRACES || !isInside(seed, window) || traces.some((trace) => isOn(seed, trace)))
      return;
    const onward = [seed];
    const isClosed = extend(shooter, onward, 1, traces, window, care);
    const trace = isClosed ? onward : onward.map(reversed).reverse();
    if (!isClosed) extend(shooter, trace, -1, traces, window, care);
    if (trace.length < 2) return;
    traces.push(trace);
    for (const oriented of isClosed ? [] : [trace, trace.toReversed()]) {
      const back =
        isInside(oriented[0], window) && oriented.find(({ placeKm }) => gapKm(placeKm, oriented[0].placeKm) > BACK_KM);
      for (const aim of back ? aimsBeside(shooter, back) : []) follow(landedFrom(shooter, aim, care, oriented[0].axes));
    }
    for (const [from, to] of shooter.view.steepnessPerKm > 0 ? pairs(trace) : []) {
      const isProbed = PROBED_DB.some((db) => from.seen[SEEN.level] > db !== to.seen[SEEN.level] > db);
      for (const aim of isProbed ? aimsBeside(shooter, to) : []) follow(landedFrom(shooter, aim, care, to.axes));
    }
  }
  for (const hint of hints) {
    const aim = intoValley(shooter, shooter.aimOf(hint.launch), hint);
    follow(aim && landedFrom(shooter, aim, care, hint.axes));
  }

  const alphaStep = fan.alphas[1] - fan.alphas[0];
  // A steep wave is needed to part a trace from the main one, and does so near the peak.
  const logStep = care.logStep * clamp(0.002 / shooter.view.steepnessPerKm, 1, 3);
  const nearPeak = Math.log(shooter.view.peakMHz) - 0.2;
  const turns = care.turn === undefined || traces.length === 0 ? 1 : TURNS;
  let row = care.turn ?? 0;
  for (let third = highest - logStep / 2; third > lowest; third -= logStep * clamp(1 + 10 * (nearPeak - third), 1, 4)) {
    if (row++ % turns !== 0) continue;
    const claimed = new Set<Vertex>();
    for (const lead of leadsAt(shooter, fan, third, window.yRange)) {
      /** A known trace accounts for one change of sides where it crosses, and for any near miss beside it. */
      const accounts = (from: Vertex | undefined, to: Vertex): boolean => {
        const [low, high] = lead.alphas;
        if (low === high && Math.hypot((to.aim[0] - low) / alphaStep, (to.aim[2] - third) / logStep) < 1) return true;
        if (!from || claimed.has(to) || from.aim[2] > third === to.aim[2] > third) return false;
        const alpha = from.aim[0] + ((to.aim[0] - from.aim[0]) * (third - from.aim[2])) / (to.aim[2] - from.aim[2]);
        return alpha > low - alphaStep / 2 && alpha < high + alphaStep / 2 && claimed.add(to).size > 0;
      };
      if (traces.some((trace) => trace.some((to, i) => accounts(trace[i - 1], to)))) continue;
      follow(seedFrom(shooter, lead, third, care));
    }
  }
  return traces;
}

/** For a shooter whose frequency is held. */
export function raysAt(shooter: Shooter, frequencyMHz: number, yRange: Interval, care: Care): Vertex[] {
  const rays: Vertex[] = [];
  for (const lead of leadsAt(shooter, fanOf(shooter, yRange, care), Math.log(frequencyMHz), yRange)) {
    const ray = seedFrom(shooter, lead, Math.log(frequencyMHz), care);
    if (ray && ray.seen[SEEN.y] > yRange[0] && rays.every(({ placeKm }) => gapKm(placeKm, ray.placeKm) > 1))
      rays.push(ray);
  }
  return rays;
}
