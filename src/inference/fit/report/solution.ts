// A polished trial as it is reported.
import { cross, range } from "d3-array";
import { Matrix } from "ml-matrix";
import { RAD_PER_DEG, clamp, wrap180 } from "../../../base/units.js";
import type { Tid } from "../../../disturbances/list.js";
import type { LatLon } from "../../../geo/earth.js";
import { anchorOf } from "../../../medium/sources.js";
import { trendsOf } from "../../../medium/trends.js";
import { firstTransmitter } from "../../../scene/access.js";
import { getValue } from "../../../scene/paths.js";
import { resolveScene } from "../../../scene/resolve.js";
import type { Scene } from "../../../scene/types.js";
import type { Observed } from "../data/frames.js";
import { frequencyAt } from "../data/plane.js";
import type { Trial } from "../forward/model.js";
import { OFFSETS, type Parameter, type Values, changeBetween, isFree, offsetPath } from "../forward/parameters.js";
import type { Space } from "../forward/space.js";
import { explainedShare, misfitOf } from "../optimiser/misfit.js";
import { covarianceOf } from "../optimiser/uncertainty.js";
import type { Correlation, FitSolution, Interval, WaveMotion, WaveVelocity } from "../types.js";

/** Student's t for 95 % at some twenty blocks. */
const DEVIATIONS = 2.07;
/** The same for a region in two dimensions. */
const REGION_DEVIATIONS = 2.64;
const REGION_POINTS = 48;
const NOTABLE_CORRELATION = 0.5;
const TINY_STRIDE = 1e-5;
const SWEPT_FREQUENCIES = 150;

function motionOf({ wavelengthKm, elevationDeg, periodS }: Tid, hasPeriod: boolean): WaveMotion {
  const horizontalWavelengthKm = wavelengthKm / Math.cos(elevationDeg * RAD_PER_DEG);
  if (!hasPeriod) return { horizontalWavelengthKm };
  const [speedMPerS, horizontalSpeedMPerS] = [wavelengthKm, horizontalWavelengthKm].map((km) => (1000 * km) / periodS);
  return { horizontalWavelengthKm, speedMPerS, horizontalSpeedMPerS };
}

export const motionsOf = ({ tids }: Scene, hasPeriod: boolean): Values =>
  Object.fromEntries(
    tids.flatMap((tid, i) =>
      Object.entries<number>({ ...motionOf(tid, hasPeriod) }).map(([key, value]) => [`motions[${i}].${key}`, value]),
    ),
  );

function intervalOf(value: number, spread: number, parameter: ReturnType<Estimates["parameterOf"]>): Interval {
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

const placeOf = ({ latDeg, lonDeg }: LatLon): LatLon => ({ latDeg, lonDeg });

/** With the observed instants, and the observed band unless the scene has one. */
export function fittedScene(scene: Scene, { ionograms, frames }: Observed): Scene {
  const offsetsS = [...new Set(ionograms.map(({ offsetS }) => Math.round(offsetS)))].sort((a, b) => a - b);
  const from = Math.floor(10 * frequencyAt(Math.min(...frames.map(({ xRange }) => xRange[0])))) / 10 || 0.1;
  const to = Math.ceil(10.3 * frequencyAt(Math.max(...frames.map(({ xRange }) => xRange[1])))) / 10;
  const step = Number(((to - from) / SWEPT_FREQUENCIES).toPrecision(1));
  // Anchors default to the first link, and the scene has to hold on others too.
  const tids = scene.tids.map((tid) => ({ ...tid, anchor: tid.anchor ?? placeOf(firstTransmitter(scene)) }));
  const isAnchored = scene.ionosphere.model !== "layers" || trendsOf(scene.ionosphere).length > 0;
  const ionosphere = isAnchored ? { ...scene.ionosphere, anchor: placeOf(anchorOf(scene)) } : scene.ionosphere;
  return resolveScene({
    ...scene,
    tids,
    ionosphere,
    offsetsS,
    frequenciesMHz: scene.frequenciesMHz ?? { from, to, step },
  });
}

/** Some quantities with their covariance. Those that are not derived are a solution's `values`. */
export interface Estimates {
  quantities: Values;
  covariance: Matrix;
  /** For a quantity's scale and bounds. Default: positive and unbounded. */
  parameterOf: (path: string) => Pick<Parameter, "path" | "scale" | "bounds"> | undefined;
}

const isDerived = (path: string): boolean => /^(motions|drift)\b/.test(path);

/** The ellipse in the logarithm of the speed and the azimuth. */
function velocityOf(index: number, tid: Tid, { quantities, covariance }: Estimates): WaveVelocity[] {
  const speedPath = `motions[${index}].horizontalSpeedMPerS`;
  const speedMPerS = quantities[speedPath];
  if (speedMPerS === undefined) return [];
  const [s, a] = [speedPath, `tids[${index}].azimuthDeg`].map((path) => Object.keys(quantities).indexOf(path));
  const [logSpread, turnDeg] = [
    Math.sqrt(covariance.get(s, s)) / speedMPerS,
    a < 0 ? 0 : Math.sqrt(covariance.get(a, a)),
  ];
  const tie = a < 0 ? 0 : clamp(covariance.get(s, a) / (speedMPerS * logSpread * turnDeg) || 0, -1, 1);
  const at = (logChange: number, changeDeg: number): [number, number] => {
    const [size, turn] = [
      speedMPerS * Math.exp(clamp(logChange, -2, 2)),
      (tid.azimuthDeg + clamp(changeDeg, -180, 180)) * RAD_PER_DEG,
    ];
    return [size * Math.sin(turn), size * Math.cos(turn)];
  };
  const regionMPerS = range(REGION_POINTS + 1).map((i) => {
    const angle = (2 * Math.PI * i) / REGION_POINTS;
    return at(
      REGION_DEVIATIONS * logSpread * Math.cos(angle),
      REGION_DEVIATIONS * turnDeg * Math.cos(angle - Math.acos(tie)),
    );
  });
  const [eastMPerS, northMPerS] = at(0, 0);
  return [{ eastMPerS, northMPerS, regionMPerS }];
}

/** All of a solution that follows from its scene and its estimates. */
export function described(
  scene: Scene,
  estimates: Estimates,
  hasPeriod: boolean,
): Pick<FitSolution, "tids" | "values" | "intervals" | "motions" | "velocities" | "correlations"> {
  const { quantities, covariance, parameterOf } = estimates;
  const paths = Object.keys(quantities);
  const spreads = paths.map((_, i) => Math.sqrt(covariance.get(i, i)));
  const own = [...paths.keys()].filter((i) => !isDerived(paths[i]));
  return {
    tids: scene.tids,
    values: Object.fromEntries(own.map((i) => [paths[i], quantities[paths[i]]])),
    intervals: Object.fromEntries(
      paths.map((path, i) => [path, intervalOf(quantities[path], spreads[i], parameterOf(path))]),
    ),
    motions: scene.tids.map((tid) => motionOf(tid, hasPeriod)),
    velocities: scene.tids.flatMap((tid, i) => velocityOf(i, tid, estimates)),
    correlations: cross(own, own)
      .filter(([i, j]) => i < j)
      .map(([i, j]): Correlation => ({
        paths: [paths[i], paths[j]],
        coefficient: covariance.get(i, j) / (spreads[i] * spreads[j]),
      }))
      .filter(({ coefficient }) => Math.abs(coefficient) >= NOTABLE_CORRELATION)
      .sort((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient)),
  };
}

export const changesBetween = (before: Values, after: Values): number[] =>
  Object.keys(before).map((key) => {
    const change = (after[key] ?? before[key]) - before[key];
    return key.endsWith("Deg") ? wrap180(change) : change;
  });

export const isOnBound = (own: Parameter, values: Values): boolean =>
  isFree(own) &&
  own.scale !== "turn" &&
  own.bounds.some((bound) => Math.abs(changeBetween(own, values[own.path], bound)) < 1e-3 * own.stride);

/** The trial must have derivatives. */
export function solutionOf(space: Space, observed: Observed, trial: Trial, hasPeriod: boolean): FitSolution {
  const { values } = trial;
  const free = space.freeIn(values);
  const quantitiesAt = (own: Values): Values => {
    const scene = space.sceneOf(own);
    const fitted = free.map(({ path }) => [path, path.startsWith(OFFSETS) ? own[path] : getValue(scene, path)]);
    return { ...(Object.fromEntries(fitted) as Values), ...motionsOf(scene, hasPeriod) };
  };
  const quantities = quantitiesAt(values);
  const count = Object.keys(quantities).length;
  let covariance = Matrix.zeros(count, count);
  if (free.length > 0) {
    const slopes = free.map(({ path, scale, stride }) => {
      const nudged =
        scale === "log" ? values[path] * Math.exp(TINY_STRIDE * stride) : values[path] + TINY_STRIDE * stride;
      return changesBetween(quantities, quantitiesAt({ ...values, [path]: nudged })).map(
        (change) => change / TINY_STRIDE,
      );
    });
    const jacobian = new Matrix(slopes);
    covariance = jacobian.transpose().mmul(covarianceOf(trial, free)).mmul(jacobian);
  }
  const scene = fittedScene(space.sceneOf(values), observed);
  return {
    ...described(
      scene,
      { quantities, covariance, parameterOf: (path) => free.find((own) => own.path === path) },
      hasPeriod,
    ),
    misfit: misfitOf(trial),
    explainedShare: explainedShare(trial),
    boundsHit: free.filter((own) => isOnBound(own, values)).map(({ path }) => path),
    delayOffsetsMs: observed.links.map((_, link) => values[offsetPath(link)]),
    scene,
  };
}

/** The first solution's intervals for its waves, widened to take in those of rivals that the data cannot dismiss. */
export function takingIn(best: FitSolution, rivals: readonly FitSolution[]): FitSolution {
  const intervals = Object.entries(best.intervals).map(([path, own]): [string, Interval] => {
    if (!/^(tids|motions)/.test(path)) return [path, own];
    const middle = (own[0] + own[1]) / 2;
    const isTurn = /(azimuth|phase)Deg$/.test(path);
    const ends = rivals.flatMap(({ intervals }) => {
      const [low, high] = intervals[path] ?? own;
      const turned = isTurn ? middle + wrap180((low + high) / 2 - middle) - (low + high) / 2 : 0;
      return [low + turned, high + turned];
    });
    const [low, high] = [Math.min(own[0], ...ends), Math.max(own[1], ...ends)];
    return [path, isTurn && high - low > 360 ? [middle - 180, middle + 180] : [low, high]];
  });
  return { ...best, intervals: Object.fromEntries(intervals) };
}
