// A background that drifts, tilts and is no exact layer: its numbers, what is expected of them, and its scene.
import { range } from "d3-array";
import { curveThrough, legendre } from "../../../base/curves.js";
import { type NumberList, valuesOf } from "../../../base/lists.js";
import { clamp } from "../../../base/units.js";
import { type LayerProfiler, layerProfiler } from "../../../kernel/layers.js";
import { packLayers } from "../../../medium/layers.js";
import { TREND_KEYS } from "../../../medium/trends.js";
import { earthOf } from "../../../scene/access.js";
import { applyOverrides, getValue } from "../../../scene/paths.js";
import type { Scene, Trend } from "../../../scene/types.js";
import type { Observed } from "../data/frames.js";
import type { BackgroundBasis } from "../forward/basis.js";
import { type Parameter, type Values, changeBetween, isFree, mainLayerOf, peakPaths } from "../forward/parameters.js";
import type { Space } from "../forward/space.js";
import { type Slot, slot } from "./slot.js";

/** For the logarithm of the peak's frequency, its height in km and the logarithm of its thickness. */
const SPREADS = { value: [0.3, 40, 0.3], perHour: [0.07, 18, 0.08], per100Km: [0.012, 2.5, 0.004] };
const TILTS = ["tilt", "slant", "wedge"] as const;
const STRIDES = [0.05, 25, 0.25];
/** Gradients over a long path are gentler: the spreads above hold up to this reach. */
const STEEP_REACH_KM = 250;
/** Each further term in time is expected to be this share of the last, over two hours. */
const BEND_SHARE = 0.35;
const SECONDS_PER_TERM = 3600;
const MOST_TERMS = 12;
const SHORTEST_DRIFT_S = 200;
const KNOT_KM = 25;
const LOWEST_KNOT_KM = 100;
/** Of the logarithm of the density, far under the peak and at it. */
const PROFILE_SPREADS = [0.25, 0.02];
const LESSER_SPREAD = 0.15;
const MOST_LESSER = 3;
const E_LAYER = { shape: "chapman", peakKm: 110, scaleKm: 12 } as const;
const E_SPREAD_MHZ2 = 8;
/** The trend's table runs this share of the data's span past each end. */
const MARGIN_SHARE = 0.15;

const ALWAYS_S = 1e7;

const rounded = (value: number): number => Number(value.toPrecision(7));
const union = (own: number[], given?: NumberList): number[] =>
  [...new Set([...own, ...valuesOf(given ?? [])])].sort((a, b) => a - b);

export interface GroundValues {
  /** The background's plain values, and the delay offsets. They hold the first three columns of `BackgroundBasis`. */
  values: Values;
  /** Those from which a spline was built. What the peak has moved since then goes into its trend, which costs nothing. */
  built: Values;
  /** The other columns. */
  extras: number[];
}

export class Ground {
  readonly peak: (Parameter | undefined)[];
  /** The scene path under which the peak's trend stands. */
  readonly trendPath: string;
  private readonly layer: number;
  private readonly lesser: number[];
  /** Whether the scene lacks an E layer, so that one may be added. Its number is its plasma frequency squared. */
  private readonly addsE: boolean;
  private readonly terms: number;
  private readonly halfS: number;
  private readonly knots: BackgroundBasis["knots"];

  private constructor(
    private readonly space: Space,
    observed: Observed,
    private readonly extent: { peakKm: number; reachKm: number },
    private readonly profiler: LayerProfiler,
  ) {
    const { scene } = space;
    const { ionosphere } = scene;
    this.peak = peakPaths(scene).map((path) => space.parameters.find((own) => own.path === path && isFree(own)));
    const layers = ionosphere.model === "layers" ? ionosphere.layers : [];
    this.layer = layers.length > 0 ? mainLayerOf(layers) : -1;
    this.trendPath = this.layer < 0 ? "ionosphere.trend" : `ionosphere.layers[${this.layer}].trend`;
    const isHeld = (i: number): boolean =>
      space.parameters.some(({ path }) => path.startsWith(`ionosphere.layers[${i}]`));
    this.lesser = [...layers.keys()]
      .filter((i) => this.isFitted && i !== this.layer && !isHeld(i))
      .slice(0, MOST_LESSER);
    this.addsE = this.isFitted && layers.length > 0 && layers.length < 4 && layers.every(({ peakKm }) => peakKm > 135);
    const spanS = observed.timeRangeS[1] - observed.timeRangeS[0];
    const times = new Set(observed.ionograms.map(({ offsetS }) => Math.round(offsetS / 60))).size;
    const terms = Math.min(MOST_TERMS, 2 + Math.round(spanS / SECONDS_PER_TERM), Math.ceil((times + 2) / 3));
    this.terms = this.isFitted && spanS > SHORTEST_DRIFT_S ? terms : 1;
    this.halfS = Math.max(1, spanS / 2);
    const count = this.isFitted ? Math.round((extent.peakKm - LOWEST_KNOT_KM) / KNOT_KM) + 1 : 0;
    this.knots = { firstKm: LOWEST_KNOT_KM, stepKm: KNOT_KM, count: clamp(count, 0, 20) };
  }

  /** `reachKm` is how far from their centre the rays pass through the layer. */
  static async create(space: Space, observed: Observed, extent: { peakKm: number; reachKm: number }): Promise<Ground> {
    return new Ground(space, observed, extent, await layerProfiler(earthOf(space.scene).equatorialRadiusKm));
  }

  get isFitted(): boolean {
    return this.peak.some(Boolean);
  }

  atRest(): number[] {
    return new Array<number>(3 * this.terms + 3 + this.lesser.length + Number(this.addsE) + this.knots.count).fill(0);
  }

  slots(values: Values, extras: readonly number[]): Slot[] {
    const start = this.space.start();
    const slots = this.peak.map((parameter, k) => {
      if (!parameter) return slot(0, 0, 1);
      const scaled = (value: number): number => (parameter.scale === "log" ? Math.log(value) : value);
      const { path, bounds } = parameter;
      const more = { mean: scaled(start[path]), bounds: bounds.map(scaled) as Slot["bounds"] };
      return slot(scaled(values[path]), SPREADS.value[k], STRIDES[k], more);
    });
    const add = (spread: number, stride: number, group: Slot["group"]): number =>
      slots.push(slot(extras[slots.length - 3], spread, stride, { group }));
    const hours = this.halfS / 3600;
    for (let term = 1; term < this.terms; term++) {
      const size = term === 1 ? hours : BEND_SHARE * hours * Math.min(1, hours) * (2 / term) ** 1.5;
      for (const k of [0, 1, 2])
        add(this.peak[k] ? size * SPREADS.perHour[k] : 0, STRIDES[k], term > 1 ? "bend" : "drift");
    }
    const { reachKm, peakKm } = this.extent;
    const gentleness = Math.min(1, STEEP_REACH_KM / reachKm);
    for (const k of [0, 1, 2, 0, 1, 2])
      add(this.peak[k] ? (gentleness * SPREADS.per100Km[k]) / 100 : 0, (0.5 * STRIDES[k]) / reachKm, TILTS[k]);
    this.lesser.forEach(() => add(LESSER_SPREAD, 0.2, "profile"));
    if (this.addsE) slots.push(slot(extras[slots.length - 3], E_SPREAD_MHZ2, 3, { group: "profile", bounds: [0, 25] }));
    for (let knot = 0; knot < this.knots.count; knot++) {
      const depth = clamp(1 - (knot * KNOT_KM) / (peakKm - LOWEST_KNOT_KM), 0, 1);
      const spread = PROFILE_SPREADS[1] + (PROFILE_SPREADS[0] - PROFILE_SPREADS[1]) * depth ** 1.5;
      add(spread, 0.05 + spread, "profile");
    }
    return slots;
  }

  /** From the first three slots. */
  withPeak(values: Values, scaled: readonly number[]): Values {
    const own = this.peak.flatMap((parameter, k) =>
      parameter ? [[parameter.path, parameter.scale === "log" ? Math.exp(scaled[k]) : scaled[k]]] : [],
    );
    return { ...values, ...(Object.fromEntries(own) as Values) };
  }

  /** The three numbers' mean change in an hour, if they change. */
  ratesOf(extras: readonly number[]): number[] | undefined {
    const [first, last] = [-1, 1].map((x) => this.changeAt(extras, x));
    const rates = last.map((value, k) => (1800 * (value - first[k])) / this.halfS);
    return rates.some((rate) => rate !== 0) ? rates : undefined;
  }

  /** Whatever trend and correction the scene has are kept, and added to. Rays are weighed only where there is a trend. */
  sceneOf({ values, built, extras }: GroundValues, isWeighed: boolean): Scene {
    const isSpline = this.layer < 0;
    const scene = this.space.sceneOf(isSpline ? built : values);
    const shifts = this.peak.map((own) =>
      own && isSpline ? changeBetween(own, built[own.path], values[own.path]) : 0,
    );
    const changes: Record<string, unknown> = {};
    const trend = this.trendOf(shifts, extras, (getValue(scene, this.trendPath) as Trend | undefined) ?? {});
    if (Object.keys(trend).length > 0 || (isWeighed && this.isFitted)) changes[this.trendPath] = trend;
    this.lesser.forEach((layer, i) => {
      const path = `ionosphere.layers[${layer}].criticalMHz`;
      changes[path] = (getValue(scene, path) as number) * Math.exp(extras[3 * this.terms + 3 + i]);
    });
    const eMHz2 = this.addsE ? extras[3 * this.terms + 3 + this.lesser.length] : 0;
    const spline = extras.slice(extras.length - this.knots.count);
    if (spline.some((value) => value !== 0)) {
      const own = range(-3, this.knots.count + 3);
      const at = (knot: number): number => spline[knot] ?? 0;
      const knotsKm = own.map((knot) => LOWEST_KNOT_KM + knot * KNOT_KM);
      const curve = curveThrough(
        knotsKm,
        own.map((knot) => (at(knot - 1) + 4 * at(knot) + at(knot + 1)) / 6),
      );
      const given = scene.ionosphere.correction;
      const before = given && curveThrough(valuesOf(given.heightsKm), given.factors.map(Math.log));
      const heightsKm = union(knotsKm, given?.heightsKm);
      const factors = heightsKm.map((km) => rounded(Math.exp(curve(km)[0] / 2 + (before?.(km)[0] ?? 0))));
      changes["ionosphere.correction"] = { heightsKm, factors };
    }
    const changed = applyOverrides(scene, changes) as Scene;
    const { ionosphere } = changed;
    if (eMHz2 < 0.01 || ionosphere.model !== "layers") return changed;
    return {
      ...changed,
      ionosphere: { ...ionosphere, layers: [...ionosphere.layers, { ...E_LAYER, criticalMHz: Math.sqrt(eMHz2) }] },
    };
  }

  basisOf({ ionosphere }: Scene): BackgroundBasis {
    const { layer, terms, halfS, knots } = this;
    const layers = ionosphere.model === "layers" ? packLayers(ionosphere.layers, this.space.middleS, []) : [];
    const { correction } = ionosphere;
    const gain = correction && curveThrough(valuesOf(correction.heightsKm), correction.factors);
    const heightsKm = range(Math.ceil(this.extent.peakKm + 100));
    const lesser = this.lesser.map((i) =>
      this.profiler([{ ...layers[i], trend: undefined }], heightsKm).map(
        (value, km) => value * (gain?.(km)[0] ?? 1) ** 2,
      ),
    );
    // A lesser layer's column is for twice the logarithm of its density, and this one's is for its density.
    const unit = packLayers([{ ...E_LAYER, criticalMHz: Math.SQRT1_2 }], 0, []);
    if (this.addsE) lesser.push(this.profiler(unit, heightsKm).map((value, km) => value * (gain?.(km)[0] ?? 1) ** 2));
    return { layer, terms, halfS, lesser, knots };
  }

  /** From the middle time to x half-spans after it. */
  private changeAt(extras: readonly number[], x: number): number[] {
    const weights = legendre(this.terms, x);
    return [0, 1, 2].map((k) => range(1, this.terms).reduce((sum, n) => sum + weights[n] * extras[3 * n - 3 + k], 0));
  }

  private trendOf(shifts: readonly number[], extras: readonly number[], given: Trend): Trend {
    const trend = structuredClone(given);
    const tilts = 3 * this.terms - 3;
    const drifts = extras.slice(0, tilts).some((value) => value !== 0);
    const isTabled = drifts || shifts.some((shift) => shift !== 0);
    const { middleS } = this.space;
    const steps = 2 * this.terms;
    const ownS = range(-steps, steps + 1).map((i) =>
      Math.round(middleS + ((1 + 2 * MARGIN_SHARE) * this.halfS * i) / steps),
    );
    const timesS = drifts ? union(ownS, given.timesS) : valuesOf(given.timesS ?? [-ALWAYS_S, ALWAYS_S]);
    if (isTabled) trend.timesS = timesS;
    // Past the data a polynomial runs wild, so the drift goes on in a straight line.
    const changes = timesS.map((timeS) => {
      const x = clamp((timeS - middleS) / this.halfS, -1 - 2 * MARGIN_SHARE, 1 + 2 * MARGIN_SHARE);
      const end = clamp(x, -1, 1);
      const [here, within] = [end, 0.999 * end].map((place) => this.changeAt(extras, place));
      return here.map((value, k) => value + (value - within[k]) * 1000 * Math.abs(x - end));
    });
    TREND_KEYS.forEach((key, k) => {
      const part = { ...given[key] };
      const isLift = key === "liftKm";
      const before =
        part.values && curveThrough(valuesOf(given.timesS!), isLift ? part.values : part.values.map(Math.log));
      const sums = timesS.map((timeS, i) => shifts[k] + changes[i][k] + (before?.(timeS)[0] ?? 0));
      if (isTabled) part.values = sums.map((sum) => rounded(isLift ? sum : Math.exp(sum)));
      for (const [i, tilt] of (["eastPer100Km", "northPer100Km"] as const).entries())
        if (extras[tilts + 3 * i + k] !== 0) part[tilt] = (part[tilt] ?? 0) + 100 * extras[tilts + 3 * i + k];
      if (Object.keys(part).length > 0) trend[key] = part;
    });
    return trend;
  }
}
