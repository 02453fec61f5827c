// Which values of the background are fitted, and the scene that they amount to.
import { greatestIndex, range, sort, sum } from "d3-array";
import { power } from "../../../base/power.js";
import { curveThrough } from "../../../base/curves.js";
import { InputError } from "../../../base/errors.js";
import { valuesOf } from "../../../base/lists.js";
import { clamp } from "../../../base/units.js";
import { type Sources, anchorOf } from "../../../medium/sources.js";
import { TREND_KEYS } from "../../../medium/trends.js";
import { applyOverrides, getValue, withValues } from "../../../scene/paths.js";
import type { Layer, Scene, Trend } from "../../../scene/types.js";
import type { FittingOptions } from "../types.js";
import { type Freedoms, unusualValue, withFreedom } from "./freedoms.js";
import type { Moment, Term } from "./model.js";
import type { Stage } from "./stage.js";
import { type Value, bounded, gaussian, isFree, logBounded, shown } from "./value.js";

export type BackgroundKind = NonNullable<FittingOptions["background"]>;

/** The F peak's frequency, height and thickness, which come first among the values where they are fitted. */
export const PEAK = { critical: 0, lift: 1, thickness: 2 } as const;

/** How much the peak's three numbers usually change in an hour, and the first two in 100 km. */
const HOURLY = [0.08, 15, 0.08];
const SINKING_KM_PER_HOUR = 30;
const TILTS = [0.008, 2];
export const DRIFT_PATHS = ["drift.criticalPerHour", "drift.liftKmPerHour", "drift.thicknessPerHour"];
const SHORTEST_DRIFT_S = 600;
/** The correction's heights, and the spread of its logarithm at the peak and at the bottom. */
const CORRECTION = { lowestKm: 115, count: 7, spreads: [0.015, 0.13] };
/** IRI and grids bring a bottomside of their own, with ledges that the day may lack. */
const MODELLED_SPREAD = 0.4;

/** The lowest scales the E layer, which delays all echoes and is only a guess. */
const E_SPREAD = 0.35;
const SETTLED_STRIDES = [
  [PEAK.lift, 0.35],
  [PEAK.thickness, 0.3],
];
const PEAK_OVER_MIRROR = [0.8, 1.15];

const mainLayerOf = (layers: readonly Layer[]): number =>
  greatestIndex(layers, (layer) => layer.criticalMHz + (layer.peakKm > 150 ? 100 : 0)) ?? 0;

export const followsIndices = ({ ionosphere }: Scene): boolean =>
  ionosphere.model === "iri" && ionosphere.foF2Map !== "none" && ionosphere.foF2MHz === undefined;

/** The scene with every value written out that will change, and those values. */
function usualValues(
  scene: Scene,
  kind: BackgroundKind,
  { models, background }: Sources,
  isStill: boolean,
): [Scene, Value[]] {
  const { ionosphere } = scene;
  const named = (written: Scene, makers: Record<string, (start: number) => Value>): [Scene, Value[]] => [
    written,
    Object.entries(makers).map(([key, make]) => ({
      ...make(Number(getValue(written, `ionosphere.${key}`))),
      path: `ionosphere.${key}`,
    })),
  ];
  if (kind === "fixed") return [scene, []];
  if (kind === "indices") {
    if (!followsIndices(scene))
      throw new InputError("IG12 and Rz12 act only on IRI with its maps and no foF2MHz: fit the peak instead", {
        key: "ionosphere",
      });
    const indices = { "ionosphere.ig12": models.ig12, "ionosphere.rz12": models.rz12, "ionosphere.f107": null };
    return named(withValues(scene, indices), {
      ig12: (start) => bounded(start, [-60, 250], 15),
      rz12: (start) => bounded(start, [0, 250], 30),
    });
  }
  if (ionosphere.model === "layers") {
    const index = mainLayerOf(ionosphere.layers);
    const layer = ionosphere.layers[index];
    const [width, widthKm] =
      layer.shape === "chapman" ? ["scaleKm", layer.scaleKm] : ["halfThicknessKm", layer.halfThicknessKm];
    const lowestKm = Math.max(0.65 * layer.peakKm, widthKm);
    return named(scene, {
      [`layers[${index}].criticalMHz`]: (start) => logBounded(start, [0.4 * start, 2.5 * start], 0.05),
      [`layers[${index}].peakKm`]: (start) => bounded(start, [lowestKm, start + 200], 20),
      [`layers[${index}].${width}`]: (start) => logBounded(start, [0.3 * start, Math.min(3 * start, lowestKm)], 0.2),
    });
  }
  const adjusted = withValues(scene, { "ionosphere.adjust": ionosphere.adjust ?? {} });
  const shape = {
    "adjust.thicknessFactor": (start: number) => logBounded(start, [0.6, 3], 0.2),
    "adjust.lowerFactor": (start: number) => ({ ...logBounded(start, [0.5, 2], 0.08), spread: 0.15 }),
  };
  if (ionosphere.model !== "iri" || ionosphere.peaks || !isStill)
    return named(adjusted, {
      "adjust.criticalFactor": (start) => logBounded(start, [0.4, 2.5], 0.05),
      "adjust.liftKm": (start) => bounded(start, [-200, 200], 20),
      ...shape,
    });
  // IRI reshapes its whole bottomside with the peak. That takes a new spline, of which one instant needs but one.
  const peak = background!.rawProfile(anchorOf(scene), []);
  const measured = {
    "ionosphere.foF2MHz": ionosphere.foF2MHz ?? peak.foF2MHz,
    "ionosphere.hmF2Km": ionosphere.hmF2Km ?? peak.hmF2Km,
  };
  return named(withValues(adjusted, measured), {
    foF2MHz: (start) => logBounded(start, [1, 30], 0.05),
    hmF2Km: (start) => bounded(start, [170, 600], 20),
    ...shape,
  });
}

/** A table of the scene's, if it has one, plus a change, at the rows of both. */
function joined(
  rows: readonly number[],
  own: { rows: number[]; values: number[] } | undefined,
  change: (row: number) => number,
): number[] {
  const curve = own && curveThrough(own.rows, own.values);
  return rows.map((row) => (curve?.(row)[0] ?? 0) + change(row));
}

const rowsOf = (...lists: number[][]): number[] => sort(new Set(lists.flat()));

interface Leeway {
  kind: BackgroundKind;
  freedoms: Freedoms;
  /** The usual virtual height of the echoes. With it the peak may drift and tilt, and the profile be corrected. */
  mirrorKm?: number;
  /** From the first ionogram to the last. */
  soundedS: number;
  /** Whether the height may drift, though there are no ionograms. */
  sinks: boolean;
  isStill: boolean;
}

export class Background {
  readonly values: Value[];
  readonly terms: Term[];
  readonly scene: Scene;
  private readonly heightsKm: number[] = [];
  private firstCorrection = 0;

  constructor(
    given: Scene,
    private readonly stage: Stage,
    sources: Sources,
    { kind, freedoms, mirrorKm, soundedS, sinks, isStill }: Leeway,
  ) {
    const [scene, usual] = usualValues(given, kind, sources, isStill);
    this.values = usual.map((value) => withFreedom(value, freedoms.get(value.path!), scene));
    const settled: Record<string, number> = {};
    for (const [path, freedom] of freedoms) {
      if (usual.some((value) => value.path === path)) continue;
      const value = withFreedom(unusualValue(scene, path, freedom), freedom, scene);
      if (!isFree(value)) settled[path] = value.mean;
      else this.values.push(value);
    }
    this.scene = withValues(scene, settled);
    this.terms = this.values.map((_, value) => ({ value, shape: value, moment: "one" }));
    const add = (value: Value, shape: number, moment: Moment): void =>
      void this.terms.push({ value: this.values.push(value) - 1, shape, moment });
    if (sinks)
      add({ ...gaussian(0, SINKING_KM_PER_HOUR), group: "drift", path: DRIFT_PATHS[PEAK.lift] }, PEAK.lift, "time");
    if (kind !== "peak" || mirrorKm === undefined) return;

    const hours = stage.spanS / 3600;
    if (soundedS > SHORTEST_DRIFT_S) {
      HOURLY.forEach((spread, k) => add({ ...gaussian(0, spread), group: "drift", path: DRIFT_PATHS[k] }, k, "time"));
      HOURLY.slice(0, 2).forEach((spread, k) =>
        add({ ...gaussian(0, 0.15 * spread * Math.min(6, hours ** 2)), group: "bend" }, k, "bend"),
      );
    }
    for (const moment of ["east", "north"] as const)
      TILTS.forEach((spread, k) =>
        add({ ...gaussian(0, spread), group: k === PEAK.lift ? "slant" : "tilt" }, k, moment),
      );
    // A correction would undo what the user holds.
    if (usual.some(({ path }) => freedoms.has(path!))) return;
    const isLayered = scene.ionosphere.model === "layers";
    const guessKm = isLayered ? usual[PEAK.lift].mean : sources.background!.rawProfile(stage.centre, []).hmF2Km;
    const peakKm = clamp(guessKm, PEAK_OVER_MIRROR[0] * mirrorKm, PEAK_OVER_MIRROR[1] * mirrorKm);
    // From a peak that is far too high, the descent would thin the layer rather than lower it.
    const lift = this.values[PEAK.lift];
    lift.mean = Math.max(lift.low, lift.mean + Math.min(0, peakKm - guessKm));
    const { lowestKm, count, spreads } = CORRECTION;
    const stepKm = Math.max(10, Math.round((peakKm - lowestKm) / (count - 1)));
    this.heightsKm = range(-1, count + 1).map((i) => lowestKm + i * stepKm);
    this.firstCorrection = this.values.length;
    for (const i of range(count)) {
      const spread = spreads[0] + (isLayered ? spreads[1] : MODELLED_SPREAD) * power(1 - i / (count - 1), 1.5);
      const value = { ...gaussian(0, spread, Math.min(0.08, 2 * spread)), group: "correction" };
      add(i === 0 ? { ...gaussian(0, E_SPREAD, 0.2), group: "E" } : value, this.values.length, "one");
    }
  }

  /** The correction can mimic the peak's height and thickness, so from now on they are expected where a plain layer has them. */
  settleNear(base: readonly number[]): void {
    for (const [index, strides] of this.heightsKm.length > 0 && this.scene.ionosphere.model === "layers"
      ? SETTLED_STRIDES
      : []) {
      const { stride } = this.values[index];
      Object.assign(this.values[index], { mean: base[index], spread: strides * stride, doubt: 4 * strides * stride });
    }
  }

  /** By how much one of the peak's numbers has drifted since the middle of the data. */
  changeAt(base: readonly number[], shape: number, timeS: number): number {
    const afterS = timeS - this.stage.middleS;
    const moments: Partial<Record<Moment, number>> = {
      time: afterS / 3600,
      bend: ((2 * afterS) / this.stage.spanS) ** 2 - 1 / 3,
    };
    return sum(this.terms, (term) => (term.shape === shape ? base[term.value] * (moments[term.moment] ?? 0) : 0));
  }

  private trendOf(base: readonly number[], given: Trend = {}): Trend | undefined {
    const moved = this.terms.filter(({ value, moment }) => moment !== "one" && base[value] !== 0);
    if (moved.length === 0) return undefined;
    const { middleS, spanS } = this.stage;
    const partOf = (k: number, moment: Moment): number =>
      sum(moved, (term) => (term.shape === k && term.moment === moment ? base[term.value] : 0));
    const drifts = moved.some(({ moment }) => moment === "time" || moment === "bend");
    const givenS = valuesOf(given.timesS ?? []);
    const timesS = rowsOf(
      givenS,
      drifts ? range(-4, 5).map((i) => Math.round(middleS + (i / 4) * (0.6 * spanS + 200))) : [],
    );
    const trend: Trend = timesS.length > 0 ? { timesS } : {};
    TREND_KEYS.forEach((key, k) => {
      const [toScale, fromScale] = k === PEAK.lift ? [Number, Number] : [Math.log, Math.exp];
      const present = given[key];
      const change = (timeS: number): number => this.changeAt(base, k, timeS);
      const tilt = (moment: "east" | "north"): number | undefined =>
        (present?.[`${moment}Per100Km`] ?? 0) + partOf(k, moment) || undefined;
      const table = present?.values && { rows: givenS, values: present.values.map((value) => toScale(value)) };
      const values = drifts ? joined(timesS, table, change).map((value) => fromScale(value)) : present?.values;
      trend[key] = { ...present, values, eastPer100Km: tilt("east"), northPer100Km: tilt("north") };
    });
    return trend;
  }

  private correctionOf(base: readonly number[]): Scene["ionosphere"]["correction"] {
    const logarithms = [
      base[this.firstCorrection],
      ...base.slice(this.firstCorrection, this.firstCorrection + this.heightsKm.length - 2),
      0,
    ];
    if (this.heightsKm.length === 0 || logarithms.every((part) => part === 0)) return undefined;
    const given = this.scene.ionosphere.correction;
    const table = given && { rows: valuesOf(given.heightsKm), values: given.factors.map(Math.log) };
    const heightsKm = rowsOf(table?.rows ?? [], this.heightsKm);
    const curve = curveThrough(this.heightsKm, logarithms);
    return { heightsKm, factors: joined(heightsKm, table, (km) => curve(km)[0]).map(Math.exp) };
  }

  /** Not checked, since it is asked for often. */
  sceneOf(base: readonly number[]): Scene {
    const { scene, values, terms } = this;
    const changes: Record<string, unknown> = {};
    for (const { value, moment } of terms) {
      const { path } = values[value];
      if (moment === "one" && path) changes[path] = shown(values[value], base[value]);
    }
    const { ionosphere } = scene;
    const trendPath =
      ionosphere.model === "layers" ? `ionosphere.layers[${mainLayerOf(ionosphere.layers)}].trend` : "ionosphere.trend";
    const trend = this.trendOf(base, getValue(scene, trendPath) as Trend | undefined);
    const correction = this.correctionOf(base);
    if (trend) changes[trendPath] = trend;
    if (correction) changes["ionosphere.correction"] = correction;
    return applyOverrides(scene, changes) as Scene;
  }
}
