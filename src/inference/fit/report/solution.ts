// A polished trial as it is reported.
import { cross, group } from "d3-array";
import { Matrix } from "ml-matrix";
import { RAD_PER_DEG, clamp, wrap180 } from "../../../base/units.js";
import type { Tid } from "../../../disturbances/list.js";
import { getValue } from "../../../scene/paths.js";
import { resolveScene } from "../../../scene/resolve.js";
import type { Scene } from "../../../scene/types.js";
import type { Observed, TimedEcho } from "../data/frames.js";
import { type Trace, VERTEX, frequencyAt, nearestMatch, xOf } from "../data/plane.js";
import type { Trial } from "../forward/model.js";
import { OFFSETS, type Parameter, type Values, changeBetween, isFree, offsetPath } from "../forward/parameters.js";
import { type Space, offsetKmOf } from "../forward/space.js";
import { CAP_KM, explainedShare, misfitOf } from "../optimiser/misfit.js";
import { covarianceOf } from "../optimiser/uncertainty.js";
import type {
  ComparedEcho,
  ComparedFrame,
  Correlation,
  FitSolution,
  Interval,
  ModelledTrace,
  WaveMotion,
} from "../types.js";

/** Student's t for 95 % at some twenty blocks. */
const DEVIATIONS = 2.07;
const NOTABLE_CORRELATION = 0.5;
const TINY_STRIDE = 1e-5;
const SWEPT_FREQUENCIES = 150;

function motionOf({ wavelengthKm, elevationDeg, periodS }: Tid, hasPeriod: boolean): WaveMotion {
  const horizontalWavelengthKm = wavelengthKm / Math.cos(elevationDeg * RAD_PER_DEG);
  if (!hasPeriod) return { horizontalWavelengthKm };
  const [speedMPerS, horizontalSpeedMPerS] = [wavelengthKm, horizontalWavelengthKm].map((km) => (1000 * km) / periodS);
  return { horizontalWavelengthKm, speedMPerS, horizontalSpeedMPerS };
}

/** The values as the scene has them, and what follows from them. */
function quantitiesOf(space: Space, values: Values, free: readonly Parameter[], hasPeriod: boolean): Values {
  const scene = space.sceneOf(values);
  const own = free.map(({ path }) => [path, path.startsWith(OFFSETS) ? values[path] : getValue(scene, path)]);
  const motions = scene.tids.flatMap((tid, i) =>
    Object.entries(motionOf(tid, hasPeriod)).map(([key, value]): unknown[] => [`motions[${i}].${key}`, value]),
  );
  return Object.fromEntries([...own, ...motions]) as Values;
}

function intervalOf(value: number, spread: number, parameter: Parameter | undefined): Interval {
  const reach = DEVIATIONS * spread;
  if (parameter?.scale === "turn") return [value - Math.min(180, reach), value + Math.min(180, reach)];
  const isLog = !parameter || parameter.scale === "log";
  const factor = Math.exp(Math.min(10, reach / value));
  const ends = isLog ? [value / factor, value * factor] : [value - reach, value + reach];
  if (!parameter) return ends as Interval;
  // The scene writes an azimuth from 0 to 360, while its bounds may pass either.
  const middle = (parameter.bounds[0] + parameter.bounds[1]) / 2;
  const turned = parameter.path.endsWith("azimuthDeg") ? value - middle - wrap180(value - middle) : 0;
  return ends.map((end) => clamp(end, parameter.bounds[0] + turned, parameter.bounds[1] + turned)) as Interval;
}

/** With the observed instants, and the observed band unless the scene has one. */
function fittedScene(scene: Scene, { ionograms, frames }: Observed): Scene {
  const offsetsS = [...new Set(ionograms.map(({ offsetS }) => Math.round(offsetS)))].sort((a, b) => a - b);
  const from = Math.floor(10 * frequencyAt(Math.min(...frames.map(({ xRange }) => xRange[0])))) / 10 || 0.1;
  const to = Math.ceil(10.3 * frequencyAt(Math.max(...frames.map(({ xRange }) => xRange[1])))) / 10;
  const step = Number(((to - from) / SWEPT_FREQUENCIES).toPrecision(1));
  return resolveScene({ ...scene, offsetsS, frequenciesMHz: scene.frequenciesMHz ?? { from, to, step } });
}

/** The trial must have derivatives. */
export function solutionOf(space: Space, observed: Observed, trial: Trial, hasPeriod: boolean): FitSolution {
  const { values } = trial;
  const free = space.freeIn(values);
  const quantities = quantitiesOf(space, values, free, hasPeriod);
  const paths = Object.keys(quantities);
  const intervals: Record<string, Interval> = {};
  let correlations: Correlation[] = [];
  if (free.length > 0) {
    const slopes = free.map(({ path, scale, stride }) => {
      const nudged =
        scale === "log" ? values[path] * Math.exp(TINY_STRIDE * stride) : values[path] + TINY_STRIDE * stride;
      const after = quantitiesOf(space, { ...values, [path]: nudged }, free, hasPeriod);
      const changeOf = (key: string): number => after[key] - quantities[key];
      return paths.map((key) => (key.endsWith("Deg") ? wrap180(changeOf(key)) : changeOf(key)) / TINY_STRIDE);
    });
    const jacobian = new Matrix(slopes);
    const covariance = jacobian.transpose().mmul(covarianceOf(trial, free)).mmul(jacobian);
    const spreads = covariance.diag().map(Math.sqrt);
    paths.forEach((path, i) => (intervals[path] = intervalOf(quantities[path], spreads[i], free[i])));
    correlations = cross(free.keys(), free.keys())
      .filter(([i, j]) => i < j)
      .map(([i, j]): Correlation => ({
        paths: [paths[i], paths[j]],
        coefficient: covariance.get(i, j) / (spreads[i] * spreads[j]),
      }))
      .filter(({ coefficient }) => Math.abs(coefficient) >= NOTABLE_CORRELATION)
      .sort((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient));
  }
  const isOnBound = (own: Parameter): boolean =>
    isFree(own) &&
    own.scale !== "turn" &&
    own.bounds.some((bound) => Math.abs(changeBetween(own, values[own.path], bound)) < 1e-3 * own.stride);
  const scene = fittedScene(space.sceneOf(values), observed);
  return {
    tids: scene.tids,
    misfit: misfitOf(trial),
    explainedShare: explainedShare(trial),
    values: Object.fromEntries(free.map(({ path }) => [path, quantities[path]])),
    intervals,
    motions: scene.tids.map((tid) => motionOf(tid, hasPeriod)),
    correlations,
    boundsHit: free.filter(isOnBound).map(({ path }) => path),
    delayOffsetsMs: observed.links.map((_, link) => values[offsetPath(link)]),
    scene,
  };
}

function drawnTraces(trial: Trial, frames: readonly number[]): ModelledTrace[] {
  const offsetKm = offsetKmOf(trial.values, trial.frames[frames[0]].link);
  const column = ({ vertices }: Trace, key: number): number[] =>
    Array.from(vertices.filter((_, i) => i % VERTEX.length === key));
  return [...new Set(frames.flatMap((f) => trial.traces[f]))].map((trace) => ({
    mode: trace.mode,
    frequenciesMHz: column(trace, VERTEX.x).map(frequencyAt),
    groupPathsKm: column(trace, VERTEX.y).map((y) => y + offsetKm),
  }));
}

/** Both trials hold all frames. */
export function comparedFrames({ ionograms, frames, links }: Observed, best: Trial, quiet: Trial): ComparedFrame[] {
  return [...group(frames.keys(), (f) => frames[f].ionogram)].map(([index, own]) => {
    const { link, offsetS, echoes, setAside } = ionograms[index];
    const traces = own.flatMap((f) => best.traces[f]);
    const compared = ({ frequencyMHz, groupPathKm, mode }: TimedEcho, isSetAside: boolean): ComparedEcho => {
      const point = { x: xOf(frequencyMHz), y: groupPathKm, mode };
      const match = isSetAside ? undefined : nearestMatch(traces, point, offsetKmOf(best.values, link), CAP_KM);
      const residualKm = match && (match.normalY < 0 ? -match.residualKm : match.residualKm);
      return { frequencyMHz, groupPathKm, mode, residualKm, isSetAside };
    };
    return {
      link: links[link].name,
      offsetS,
      echoes: [...echoes.map((echo) => compared(echo, false)), ...setAside.map((echo) => compared(echo, true))],
      traces: drawnTraces(best, own),
      quietTraces: best === quiet ? [] : drawnTraces(quiet, own),
    };
  });
}
