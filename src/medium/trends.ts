// A scene's trends at one instant.
import { curveThrough } from "../base/curves.js";
import { InputError } from "../base/errors.js";
import { valuesOf } from "../base/lists.js";
import { type LatLon, localAxes, toCartesian } from "../geo/earth.js";
import type { Region } from "../geo/region.js";
import { type Vector, cross, intoAxes, norm, scale, unit } from "../geo/vector.js";
import { TILT_REACH_KM } from "../kernel/constants.js";
import { cubicTable } from "../kernel/cubic-table.js";
import type { CubicTable, PackedTrend, PeakChange } from "../kernel/terms.js";
import type { Ionosphere, Trend } from "../scene/types.js";

/** With the change over the anchor at the instant. */
export interface TrendNow extends PackedTrend {
  now: PeakChange;
}

export const TREND_KEYS = ["criticalFactor", "liftKm", "thicknessFactor"] as const;
/** Distances along a tilt are taken at this height. */
const TILT_HEIGHT_KM = 250;
const MOST_FACTOR = 20;
const MOST_LIFT_KM = 800;

export function trendsOf(ionosphere: Ionosphere): Trend[] {
  return (ionosphere.model === "layers" ? ionosphere.layers : [ionosphere]).flatMap(({ trend }) => trend ?? []);
}

export const drifts = (trend: Trend): boolean => TREND_KEYS.some((key) => trend[key]?.values ?? trend[key]?.perHour);

/** `path` names the trend in messages. An instant outside its table adds a warning. */
export function trendAt(trend: Trend, offsetS: number, path: string, warnings: string[]): TrendNow {
  const timesS = valuesOf(trend.timesS ?? []);
  if (offsetS < timesS[0] || offsetS > timesS[timesS.length - 1])
    warnings.push(
      `${path}.timesS run from ${timesS[0]} to ${timesS.at(-1)} s: beyond them the nearest values are held`,
    );
  const parts = TREND_KEYS.map((key) => {
    const { values, perHour = 0, eastPer100Km = 0, northPer100Km = 0 } = trend[key] ?? {};
    const isLift = key === "liftKm";
    const [tabled, slope] = values ? curveThrough(timesS, isLift ? values : values.map(Math.log))(offsetS) : [0, 0];
    const now = tabled + (perHour * offsetS) / 3600;
    if (Math.abs(now) > (isLift ? MOST_LIFT_KM : Math.log(MOST_FACTOR))) {
      const size = (isLift ? now : Math.exp(now)).toPrecision(3);
      throw new InputError(`comes to ${size} at ${offsetS} s, which no layer can follow`, { key: `${path}.${key}` });
    }
    return { now, rate: slope + perHour / 3600, east: eastPer100Km / 100, north: northPer100Km / 100 };
  });
  const change = (key: keyof TrendNow): PeakChange => [parts[0][key], parts[1][key], parts[2][key]];
  return { now: change("now"), rate: change("rate"), east: change("east"), north: change("north") };
}

/** The most that a tilt changes each number anywhere. */
export function tiltBound({ east, north }: PackedTrend): PeakChange {
  const bound = (k: number): number => TILT_REACH_KM * Math.hypot(east[k], north[k]);
  return [bound(0), bound(1), bound(2)];
}

/** The vectors whose products with the radial unit vector are the distances east and north of the anchor, in a region's frame. */
export function tiltAxesKm({ earth, axes }: Region, anchor: LatLon): [Vector, Vector] {
  const anchorKm = toCartesian(earth, anchor, TILT_HEIGHT_KM);
  const [east] = localAxes(anchor);
  const inRegion = (axis: Vector): Vector => scale(intoAxes(axes, axis), norm(anchorKm));
  return [inRegion(east), inRegion(cross(unit(anchorKm), east))];
}

/** The logarithm of the factor on the density. */
export function correctionTable({ correction }: Ionosphere): CubicTable | undefined {
  return (
    correction &&
    cubicTable(
      valuesOf(correction.heightsKm),
      correction.factors.map((factor) => 2 * Math.log(factor)),
    )
  );
}
