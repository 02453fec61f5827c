// A finished free-form trial as it is reported, with intervals that allow for an imperfect model.
import { bisectLeft, max, range } from "d3-array";
import { Matrix } from "ml-matrix";
import { inner } from "../../../base/cholesky.js";
import { DEG_PER_RAD } from "../../../base/units.js";
import { distanceBetween } from "../../../geo/geodesic.js";
import { TREND_KEYS } from "../../../medium/trends.js";
import { getValue } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import { OFFSETS, type Values, offsetPath } from "../forward/parameters.js";
import { WIDTH_IN_DEVIATIONS, explainedShare, misfitOf, widthsOf } from "../optimiser/misfit.js";
import { type Estimates, changesBetween, described, fittedScene, isOnBound, motionsOf } from "../report/solution.js";
import type { FitSolution } from "../types.js";
import { covarianceOf, eachGradient, equationsOf, weightOf } from "./equations.js";
import type { Form, FormTrial, Forms } from "./form.js";
import { sharedOffsetMove } from "./shared-offset.js";
import type { Slot } from "./slot.js";
import { NEAR_ANCHOR_KM, strongestSinusoid, tidOf } from "./wave.js";

const NUDGE = 1e-3;
const BANDS = 5;
const STRETCHES = 4;
/** What the rays' tolerance leaves uncertain, however many echoes there are: shares, and degrees. */
const LEAST = { amplitude: 0.015, length: 0.003, angleDeg: 0.2, frequency: 0.0005 };
/** A waveform's strongest period and its crest depend on the stretch that is seen, and more so if its spectrum is broad. */
const WAVEFORM_SHARE = 0.02;
const BROAD_SHARE = 0.06;
/** A waveform takes up faint waves of other velocities, which move its own by about this share. */
const STRAY_SHARE = 0.015;

const WAVE_PATHS = ["amplitude", "wavelengthKm", "azimuthDeg", "elevationDeg", "periodS"];
const DRIFT_KEYS = ["criticalPerHour", "liftKmPerHour", "thicknessPerHour"] as const;

function pathsOf({ ground, model }: Forms, form: Form, scene: Scene): string[] {
  const waves = scene.tids.flatMap((tid, i) =>
    [...WAVE_PATHS, tid.shape === "plane" ? "phaseDeg" : "rigidity", "envelope.peakKm", "envelope.widthKm"].map(
      (key) => `tids[${i}].${key}`,
    ),
  );
  const tilts = TREND_KEYS.flatMap((key) =>
    ["east", "north"].map((side) => `${ground.trendPath}.${key}.${side}Per100Km`),
  );
  const peak = ground.peak.flatMap((own) => (own ? [own.standsFor ?? own.path] : []));
  const offsets = model.space.freeIn(form.values).filter(({ path }) => path.startsWith(OFFSETS));
  const own = [...waves, ...peak, ...(ground.isFitted ? tilts : [])].filter(
    (path) => typeof getValue(scene, path) === "number",
  );
  return [...own, ...offsets.map(({ path }) => path)];
}

function quantitiesOf(forms: Forms, form: Form, paths: readonly string[], hasDrift: boolean): Values {
  const scene = forms.sceneOf(form);
  // What a stand-in has found belongs to the value that it mimics.
  const handed = forms.model.space.withoutStandIns(form.values);
  const own = paths
    .map((path) => [path, handed[path] ?? getValue(scene, path)])
    .filter(([, value]) => value !== undefined);
  const rates = hasDrift ? (forms.ground.ratesOf(form.extras) ?? []) : [];
  const drift = rates.map((rate, k) => [`drift.${DRIFT_KEYS[k]}`, rate]);
  return { ...(Object.fromEntries([...own, ...drift]) as Values), ...motionsOf(scene, true) };
}

/** For each way of cutting the echoes into blocks that may err alike, each block's pull on the slots. */
function blockPulls(trial: FormTrial, slots: readonly Slot[], widths: readonly number[]): Float64Array[][] {
  const { frames } = trial;
  const xs = frames.flatMap(({ points }) => points.map(({ x }) => x)).sort((a, b) => a - b);
  const timesS = frames.map(({ offsetS }) => offsetS).sort((a, b) => a - b);
  const cuts = range(3).map(() => new Map<number, Float64Array>());
  eachGradient(trial, slots, (residual, gradient, f, point) => {
    const { link, offsetS, points, ionogram } = frames[f];
    const band = Math.floor((BANDS * bisectLeft(xs, points[point].x)) / xs.length);
    const stretch = Math.floor((STRETCHES * bisectLeft(timesS, offsetS)) / timesS.length);
    const pull = weightOf(residual, widths) * residual.value;
    [ionogram, BANDS * link + band, STRETCHES * link + stretch].forEach((block, cut) => {
      if (!cuts[cut].has(block)) cuts[cut].set(block, new Float64Array(slots.length));
      const sums = cuts[cut].get(block)!;
      for (let i = 0; i < sums.length; i++) sums[i] += pull * gradient[i];
    });
  });
  return cuts.map((blocks) => [...blocks.values()]).filter((blocks) => blocks.length > 2);
}

function leastSpread({ stage }: Forms, { waves }: Form, path: string, value: number): number {
  const [, index, key] = /^(?:tids|motions)\[(\d)\]\.(.*)$/.exec(path) ?? [];
  if (!key) return /(criticalMHz|foF2MHz|criticalFactor)$/.test(path) ? LEAST.frequency * value : 0;
  const wave = waves[Number(index)];
  // Flat fronts meet the horizon at another angle at each place that the rays visit, and at their anchor.
  const anchorKm = wave.isFlat ? Math.min(NEAR_ANCHOR_KM, distanceBetween(stage.earth, stage.anchor, stage.place)) : 0;
  const turnRad = Math.hypot(stage.reachKm / 3, anchorKm / 2) / stage.earth.equatorialRadiusKm;
  const driftRad = Math.hypot(turnRad, wave.isFlat ? 0 : STRAY_SHARE);
  if (key.endsWith("Deg")) return Math.hypot(LEAST.angleDeg, DEG_PER_RAD * driftRad);
  const isLoose = !wave.isFlat && !/horizontalSpeed/.test(key);
  const share =
    key === "amplitude" ? LEAST.amplitude : Math.hypot(LEAST.length, key.startsWith("horizontal") ? driftRad : 0);
  return (
    value * Math.hypot(share, isLoose ? WAVEFORM_SHARE + BROAD_SHARE * (1 - strongestSinusoid(stage, wave).share) : 0)
  );
}

/** The posterior's covariance with every group let go, widened to the scatter between blocks wherever that is more. */
function covarianceAmong(
  forms: Forms,
  trial: FormTrial,
  quantities: Values,
  quantitiesAt: (form: Form) => Values,
): Matrix {
  const { form } = trial;
  const slots = forms.slots({ ...form, held: [] });
  const numbers = slots.map(({ value }) => value);
  const paths = Object.keys(quantities);
  const slopes = slots.map(({ value, stride, spread, group }, i) => {
    if (spread === 0 || (group === "envelope" && form.held.includes(group))) return paths.map(() => 0);
    const after = quantitiesAt(forms.with(form, numbers.with(i, value + NUDGE * stride)));
    return changesBetween(quantities, after).map((change) => change / NUDGE);
  });
  const widths = widthsOf(trial);
  const equations = equationsOf(trial, slots, widths);
  const times = covarianceOf(equations, slots);
  const gradients = paths.map((_, k) => slopes.map((row) => row[k]));
  const levers = gradients.map(times);
  const posterior = new Matrix(gradients.map((gradient) => levers.map((lever) => inner(gradient, lever))));
  const cuts = blockPulls(trial, slots, widths);
  const scale = WIDTH_IN_DEVIATIONS ** 2 / equations.redundancy;
  const widening = paths.map((path, k) => {
    // The fit has spent about half of the blocks' freedom.
    const scatter = max(
      cuts,
      (blocks) => 2 * blocks.reduce((sum, pull) => sum + (scale * inner(levers[k], pull)) ** 2, 0),
    );
    const least = leastSpread(forms, form, path, quantities[path]);
    const own = posterior.get(k, k);
    return own > 0 ? Math.sqrt((Math.max(own, scatter ?? 0) + least ** 2) / own) : 1;
  });
  const widened = Matrix.diag(widening).mmul(posterior).mmul(Matrix.diag(widening));
  const move = sharedOffsetMove(equations, slots, times);
  if (!move) return widened;
  const changes = Matrix.columnVector(gradients.map((gradient) => inner(gradient, move)));
  return widened.add(changes.mmul(changes.transpose()));
}

/** Strongest first. The slopes of a trial follow the order of its waves, so this comes before its last rays. */
export const ranked = ({ stage }: Forms, form: Form): Form => ({
  ...form,
  waves: form.waves.toSorted((a, b) => tidOf(stage, b).amplitude - tidOf(stage, a).amplitude),
});

/** The trial must have slopes. */
export function freeSolutionOf(forms: Forms, trial: FormTrial): FitSolution {
  const { form } = trial;
  const { observed, model, ground } = forms;
  const scene = fittedScene(forms.sceneOf(form), observed);
  const paths = pathsOf(forms, form, scene);
  const rates = ground.ratesOf(form.extras);
  const quantitiesAt = (own: Form): Values => quantitiesOf(forms, own, paths, rates !== undefined);
  const quantities = quantitiesAt(form);
  const parameterOf: Estimates["parameterOf"] = (path) => {
    if (/(azimuth|phase)Deg$/.test(path)) return { path, scale: "turn", bounds: [0, 360] };
    if (path.endsWith("elevationDeg")) return { path, scale: "linear", bounds: [-90, 90] };
    if (path.endsWith("rigidity")) return { path, scale: "linear", bounds: [0, 1] };
    if (/Per100Km$|PerHour$|envelope.peakKm$/.test(path)) return { path, scale: "linear", bounds: [-1e4, 1e4] };
    return path.startsWith("tids") ? undefined : model.space.parameters.find((own) => own.path === path);
  };
  const covariance = covarianceAmong(forms, trial, quantities, quantitiesAt);
  const hasBiases = form.biasesDeg.some((value) => value !== 0);
  return {
    ...described(scene, { quantities, covariance, parameterOf }, true),
    misfit: misfitOf(trial),
    explainedShare: explainedShare(trial),
    boundsHit: model.space.freeIn(form.values).flatMap((own) => (isOnBound(own, form.values) ? [own.path] : [])),
    delayOffsetsMs: observed.links.map((_, link) => form.values[offsetPath(link)]),
    ...(rates && { drift: { criticalPerHour: rates[0], liftKmPerHour: rates[1], thicknessPerHour: rates[2] } }),
    ...(hasBiases && {
      arrivalBiasesDeg: observed.links.map((_, link) => ({
        elevationDeg: -form.biasesDeg[2 * link],
        azimuthDeg: form.biasesDeg[2 * link + 1],
      })),
    }),
    scene,
  };
}
