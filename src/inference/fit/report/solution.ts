// One model as a result holds it, with only what the data fix.
import { extent, min, range, sort } from "d3-array";
import { RAD_PER_DEG, clamp, wrap180 } from "../../../base/units.js";
import type { Tid } from "../../../disturbances/list.js";
import type { LatLon } from "../../../geo/earth.js";
import { getValue, withValues } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import { frequencyAt } from "../data/plane.js";
import { offsetPath } from "../data/soundings.js";
import { DRIFT_PATHS } from "../model/background.js";
import { FIELD, isLine } from "../model/field.js";
import { type Model, type Wave, flattened, wavePlaces } from "../model/model.js";
import { levelShare } from "../model/sinusoid.js";
import { isFree, shown } from "../model/value.js";
import { type Posterior, type Trial, independenceOf, leavesOnlyNoise } from "../posterior.js";
import type { Problem } from "../problem.js";
import type { Correlation, FitSolution, Interval, WaveMotion, WaveVelocity } from "../types.js";
import { DRAWN_DB, distancesOf } from "./distances.js";
import { type Quantities, type Spread, isAngle, isSize, doubtCommonOffset, spreadOf } from "./intervals.js";
import { tidOf, withTable } from "./waves.js";

export interface Reporting {
  posterior: Posterior;
  /** A template for each wave, and the anchor of those that have none. */
  tids: readonly Tid[];
  anchor: LatLon;
  /** Whether the data see how a wave lies over the ground at all, and which way. */
  tellsLength: boolean;
  tellsAzimuth: boolean;
}

/** Deviations that hold 95 %, on a line and in a plane. */
const WIDE = { line: 1.96, plane: 2.45 };
/** Of a velocity. */
const ALIAS_SHARE = 0.3;
const SURE_SHARE = 0.8;
const REGION_POINTS = 48;
const LEAST_CORRELATION = 0.5;
/** An interval that is wider than this, in degrees or as a ratio, says nothing. */
const OPEN = { angleDeg: 180, ratio: 4 };

/** Deviations for the error of the fit's own rays and model: of a sinusoid, and of a waveform. Sizes are shares. */
const FLOORS: [RegExp, sinusoid: number, waveform?: number][] = [
  [/^motions.*[sS]peedMPerS$/, 0.007, 0.013],
  [/^tids.*azimuthDeg$/, 0.6, 0.8],
  [/^tids.*periodS$/, 0.003, 0.03],
  [/^(tids|motions).*[wW]avelengthKm$/, 0.008, 0.04],
  [/^tids.*amplitude$/, 0.02, 0.08],
  [/^tids.*(elevation|phase)Deg$/, 0.7, 2],
  [/(MHz|criticalFactor)$/, 0.001],
  [/(peakKm|hmF2Km|liftKm)$/, 0.5],
  [/(scaleKm|ThicknessKm|Factor)$/, 0.008],
];
/** What the model has no words for errs by more than its scatter shows. The floors grow so much as the residuals err more alike. */
const UNMODELLED = 4;

const WAVE_KEYS = ["amplitude", "wavelengthKm", "azimuthDeg", "elevationDeg", "periodS"];

function keysOf(wave: Wave, { problem: { limits } }: Posterior): string[] {
  if (wave.kind === "scene") return wave.keys.filter(isFree).map(({ path }) => path!);
  const isTold = (key: string): boolean =>
    key === "periodS" ? limits.tellsTime : limits.tellsShape || key === "amplitude" || key === "phaseDeg";
  return [...WAVE_KEYS, ...(isLine(wave) ? ["phaseDeg"] : [])].filter(isTold);
}

function motionOf(tid: Tid, hasPeriod: boolean): WaveMotion {
  const horizontalWavelengthKm = tid.wavelengthKm / Math.max(1e-9, levelShare(tid));
  const [speedMPerS, horizontalSpeedMPerS] = [tid.wavelengthKm, horizontalWavelengthKm].map(
    (km) => (1000 * km) / tid.periodS,
  );
  return { horizontalWavelengthKm, ...(hasPeriod && { speedMPerS, horizontalSpeedMPerS }) };
}

/** From the covariance of the logarithm of the speed and of the azimuth. */
function velocityOf(index: number, { quantities, covariance }: Spread): WaveVelocity[] {
  const paths = [`motions[${index}].horizontalSpeedMPerS`, `tids[${index}].azimuthDeg`];
  const [s, a] = paths.map((path) => Object.keys(quantities).indexOf(path));
  const first = Math.sqrt(covariance[s][s]);
  const lean = covariance[s][a] / first;
  const second = Math.sqrt(Math.max(0, covariance[a][a] - lean ** 2));
  const at = (u: number, v: number): [number, number] => {
    const [speed, turn] = [
      quantities[paths[0]] * Math.exp(first * u),
      (quantities[paths[1]] + lean * u + second * v) * RAD_PER_DEG,
    ];
    return [speed * Math.sin(turn), speed * Math.cos(turn)];
  };
  const [eastMPerS, northMPerS] = at(0, 0);
  const turns = range(REGION_POINTS + 1).map((i) => (2 * Math.PI * i) / REGION_POINTS);
  return [
    {
      eastMPerS,
      northMPerS,
      regionMPerS: turns.map((turn) => at(WIDE.plane * Math.cos(turn), WIDE.plane * Math.sin(turn))),
    },
  ];
}

/** With the instants and frequencies of the observations, and the faintest rays that the fit took to be heard. */
function sceneOf(
  { background, observed, records, data, stage, restored }: Problem,
  { base }: Model,
  tids: Tid[],
): Scene {
  const scene = restored(background.sceneOf(base));
  const soundings = data.filter((datum) => datum.kind === "sounding");
  const step = Math.max(30, Math.round(stage.spanS / 3600) * 30);
  const [from, to] = [-0.5, 0.5].map((end) => Math.round(stage.middleS + end * stage.spanS));
  const [lowMHz, highMHz] = extent(
    soundings.flatMap(({ xs }) => [xs[0], xs[xs.length - 1]]),
    frequencyAt,
  ) as Interval;
  const stepMHz = Math.max(0.01, Number(((highMHz - lowMHz) / 100).toPrecision(1)));
  const heardMHz = observed
    ? { from: Number(lowMHz.toFixed(2)), to: Number((highMHz + stepMHz).toFixed(2)), step: stepMHz }
    : sort(new Set(records!.channels.map(({ frequencyMHz }) => frequencyMHz)));
  const thresholdDb = min(soundings, ({ sounder }) => base[sounder.threshold]);
  return withValues(scene, {
    tids,
    offsetsS: observed
      ? sort(new Set(observed.ionograms.map(({ offsetS }) => Math.round(offsetS))))
      : { from, to, step },
    frequenciesMHz: scene.frequenciesMHz ?? heardMHz,
    ...(thresholdDb !== undefined && { weakestDb: Math.round(thresholdDb - DRAWN_DB) }),
  });
}

/** `drawn` is the trial's model with its traces. */
export function solutionOf(reporting: Reporting, trial: Trial, drawn: Trial): FitSolution {
  const { posterior, anchor } = reporting;
  const { problem } = posterior;
  const { world } = trial;
  const unsorted = trial.model.waves.map((wave, i) => tidOf(wave, reporting.tids[i], world, anchor));
  const isNamed = trial.model.waves.some(({ kind }) => kind === "scene");
  const order = sort(unsorted.keys(), (i) => (isNamed ? i : -unsorted[i].amplitude));
  // Each value that rests is let go again, but for the correction, which would blur what the peak's three numbers mean.
  const values = posterior.valuesOf(
    trial.model,
    (value) => ["E", "correction"].includes(value.group ?? "") && trial.setting.isHeld?.(value) === true,
  );
  const isUsed = (i: number): boolean =>
    isFree(trial.values[i]) || (values[i].group === "offsets" && isFree(values[i]));
  const heard = new Set(
    trial.setting.data.flatMap((datum) => (datum.kind === "stretch" ? [datum.receiver.slow[0]] : [])),
  );
  const named = range(problem.values.length).filter(
    (i) => values[i].path && isUsed(i) && (heard.has(i) || !values[i].path.startsWith("doppler")),
  );
  const hasPeriod = (i: number): boolean => problem.limits.tellsTime || problem.freedoms.has(`tids[${i}].periodS`);

  const known = new Map<string, Tid>();
  function quantitiesOf({ base, waves }: Model): Quantities {
    const entries = named.map((i): [string, number] => [values[i].path!, shown(values[i], base[i])]);
    order.forEach((index, i) => {
      const key = `${index} ${waves[index].values.join()}`;
      const tid = known.get(key) ?? tidOf(waves[index], reporting.tids[index], world, anchor);
      if (known.size < order.length) known.set(key, tid);
      for (const path of keysOf(waves[index], posterior))
        entries.push([`tids[${i}].${path}`, Number(getValue(tid as never, path))]);
      if (!problem.limits.tellsShape && waves[index].kind === "field") return;
      for (const [name, value] of Object.entries<number>({ ...motionOf(tid, hasPeriod(index)) }))
        entries.push([`motions[${i}].${name}`, value]);
    });
    return Object.fromEntries(entries);
  }
  const spread = spreadOf(trial, values, quantitiesOf);
  const { quantities, covariance } = spread;
  const paths = Object.keys(quantities);
  doubtCommonOffset(
    spread,
    named.flatMap((i) => (values[i].group === "offsets" ? values[i].path! : [])),
  );
  const correlations = paths.flatMap((a, p) =>
    paths.slice(p + 1).flatMap((b, k): Correlation[] => {
      const coefficient = covariance[p][p + 1 + k] / Math.sqrt(covariance[p][p] * covariance[p + 1 + k][p + 1 + k]);
      return Math.abs(coefficient) >= LEAST_CORRELATION && !/^motions/.test(a) && !/^motions/.test(b)
        ? [{ paths: [a, b], coefficient }]
        : [];
    }),
  );
  const growth = 1 + UNMODELLED * (1 - independenceOf(trial)) ** 2;
  // Where rays leave more than noise, the velocity is no surer than the plain lags.
  const lagsShare = leavesOnlyNoise(trial) ? 0 : (problem.limits.lags?.share ?? 0);
  const intervals: Record<string, Interval> = {};
  paths.forEach((path, p) => {
    const wave = trial.model.waves[order[Number(/^(?:tids|motions)\[(\d)/.exec(path)?.[1])]] as Wave | undefined;
    const [, plain = 0, free = plain] = FLOORS.find(([pattern]) => pattern.test(path)) ?? [];
    covariance[p][p] += (growth * (wave?.kind === "field" && !isLine(wave) ? free : plain)) ** 2;
    if (/^motions.*[sS]peedMPerS$/.test(path)) covariance[p][p] += lagsShare ** 2;
    if (/^tids.*azimuthDeg$/.test(path)) covariance[p][p] += (lagsShare / RAD_PER_DEG) ** 2;
    const [value, half] = [quantities[path], WIDE.line * Math.sqrt(covariance[p][p])];
    intervals[path] = isSize(path) ? [value / Math.exp(half), value * Math.exp(half)] : [value - half, value + half];
    if (path.endsWith("].elevationDeg") && wave)
      intervals[path] = [clamp(value - half, -90, 90), clamp(value + half, -90, 90)];
  });

  const now = flattened(trial.model);
  const isBound = (i: number): boolean =>
    isFree(trial.values[i]) && Math.min(now[i] - values[i].low, values[i].high - now[i]) < 1e-9;
  const places = wavePlaces(trial.model);
  const boundsHit = order.flatMap((index, i) => {
    const wave = trial.model.waves[index];
    const keys =
      wave.kind === "scene"
        ? wave.keys.map(({ path }) => path)
        : range(FIELD.first).map((k) => ["wavelengthKm", "wavelengthKm", "periodS", "elevationDeg"][k]);
    return keys.flatMap((key, k) => (key && isBound(places[index] + k) ? [`tids[${i}].${key}`] : []));
  });
  const valueAt = (path: string): number => trial.model.base[values.findIndex((value) => value.path === path)] ?? 0;
  const tids = order.map((index) => withTable(unsorted[index], trial.model.waves[index], world, order.length));
  const scene = sceneOf(problem, trial.model, tids);
  const [criticalPerHour, liftKmPerHour, thicknessPerHour] = DRIFT_PATHS.map((path) => quantities[path] ?? 0);
  const biases = problem.links.map((_, link) => ({
    elevationDeg: valueAt(`arrivalBiasesDeg[${link}].elevationDeg`),
    azimuthDeg: valueAt(`arrivalBiasesDeg[${link}].azimuthDeg`),
  }));
  const isDerived = (path: string): boolean => /^(motions|drift|arrivalBiases)/.test(path);
  const solution: FitSolution = {
    ...{ tids: scene.tids, misfit: 0, explainedShare: 0, intervals, scene },
    values: Object.fromEntries(Object.entries(quantities).filter(([path]) => !isDerived(path))),
    motions: order.map((index, i) =>
      `motions[${i}].horizontalWavelengthKm` in quantities ? motionOf(unsorted[index], hasPeriod(index)) : {},
    ),
    velocities: order.flatMap((_, i) =>
      `motions[${i}].horizontalSpeedMPerS` in quantities && `tids[${i}].azimuthDeg` in quantities
        ? velocityOf(i, spread)
        : [],
    ),
    ...(DRIFT_PATHS.some((path) => path in quantities) && {
      drift: { criticalPerHour, liftKmPerHour, thicknessPerHour },
    }),
    ...(paths.some((path) => path.startsWith("arrivalBiases")) && { arrivalBiasesDeg: biases }),
    correlations: sort(correlations, ({ coefficient }) => -Math.abs(coefficient)),
    boundsHit: [...new Set([...named.filter(isBound).map((i) => values[i].path!), ...boundsHit])],
    delayOffsetsMs: problem.links.map((_, link) => valueAt(offsetPath(link))),
  };
  const { misfit, explainedShare } = distancesOf(drawn);
  return withoutOpen({ ...solution, misfit, explainedShare }, reporting);
}

/** Takes out of a solution the values of its waves that the data leave open. */
function withoutOpen(
  solution: FitSolution,
  { tellsLength, tellsAzimuth }: Reporting,
  isAngleKept = false,
): FitSolution {
  const isOpen = (path: string): boolean => {
    if (!/^(tids|motions)/.test(path) || path.endsWith("amplitude")) return false;
    if (!tellsAzimuth && path.endsWith("azimuthDeg")) return true;
    if (!tellsLength && /^motions|(wavelengthKm|elevationDeg)$/.test(path)) return true;
    const [low, high] = solution.intervals[path];
    return !(isSize(path) ? high / low < OPEN.ratio : !isAngle(path) || isAngleKept || high - low < OPEN.angleDeg);
  };
  const open = new Set(Object.keys(solution.intervals).filter(isOpen));
  const kept = <Value>(record: Record<string, Value>, prefix = ""): Record<string, Value> =>
    Object.fromEntries(Object.entries(record).filter(([path]) => !open.has(prefix + path)));
  const isMoving = solution.tids.every(
    (_, i) => !open.has(`tids[${i}].azimuthDeg`) && !open.has(`motions[${i}].horizontalSpeedMPerS`),
  );
  return {
    ...{ ...solution, values: kept(solution.values), intervals: kept(solution.intervals) },
    motions: solution.motions.map((motion, i) => kept({ ...motion }, `motions[${i}].`)),
    velocities: isMoving ? solution.velocities : [],
    correlations: solution.correlations.filter(({ paths }) => !paths.some((path) => open.has(path))),
    boundsHit: solution.boundsHit.filter((path) => !open.has(path)),
  };
}

/** Whether one of the waves runs quite another way, or at quite another speed. */
function isAlias(one: FitSolution, other: FitSolution, wave: number): boolean {
  const [a, b] = [one, other].map(({ tids }) => tids.at(wave));
  if (!a || !b) return true;
  const speedOf = (tid: Tid): number => motionOf(tid, true).horizontalSpeedMPerS!;
  return (
    Math.hypot(wrap180(a.azimuthDeg - b.azimuthDeg) * RAD_PER_DEG, Math.log(speedOf(a) / speedOf(b))) > ALIAS_SHARE
  );
}

/** Widens the best solution's intervals to take in its equals'. */
export function takingIn(
  best: FitSolution,
  equals: readonly FitSolution[],
  reporting: Reporting,
  trial: Trial,
): FitSolution {
  // Where several aliases fit alike, or two fit alike and poorly, the search has dropped others that may too.
  const { isNetwork, limits, observed } = reporting.posterior.problem;
  const isCrowded = (wave: number): boolean =>
    isNetwork && equals.some((equal) => isAlias(equal, best, wave)) && (equals.length > 1 || !leavesOnlyNoise(trial));
  // A wave that leaves so many of a network's echoes unexplained may be any alias of the true one.
  const isStray = isNetwork && observed !== undefined && best.explainedShare < SURE_SHARE;
  // Only the magnetic field tells a wave from its images in a lone link, and a free waveform can make up for that.
  const isMirrored = limits.isBlind && trial.model.waves.some((wave) => wave.kind === "field" && !isLine(wave));
  const intervals = Object.entries(best.intervals).map(([path, interval]): [string, Interval] => {
    const middle = (interval[0] + interval[1]) / 2;
    const wave = /^tids\[(\d)\]\.azimuthDeg$/.exec(path)?.[1];
    if (wave && (isMirrored || isStray || isCrowded(Number(wave)))) return [path, [middle - 180, middle + 180]];
    const ends = equals.flatMap(({ intervals }) => {
      const isOfWave = /^(tids|motions)/.test(path);
      // An equal that has no amplitude has no such wave.
      const sizes = [0, path.endsWith("amplitude") ? 0 : Infinity];
      const other =
        intervals[path] ?? (isOfWave && isSize(path) ? sizes : isAngle(path) ? [middle - 180, middle + 180] : interval);
      const gap = (other[0] + other[1]) / 2 - middle;
      return other.map((end) => (isAngle(path) ? end + wrap180(gap) - gap : end));
    });
    const [low, high] = extent([...interval, ...ends]) as Interval;
    return [path, [low, isAngle(path) ? Math.min(high, low + 360) : high]];
  });
  return withoutOpen({ ...best, intervals: Object.fromEntries(intervals) }, reporting, true);
}
