// A usual lower ionosphere, for layers and grids that lack one: IRI's D region and the foot of its E layer, at middling
// solar activity and latitude. It then depends on the Sun's zenith angle alone.
import { range } from "d3-array";
import { DEG_PER_RAD, PLASMA_MHZ2_PER_M3, RAD_PER_DEG, clamp, wrap360 } from "../base/units.js";
import type { Region } from "../geo/region.js";
import { type Vector, intoAxes } from "../geo/vector.js";
import type { Scene } from "../scene/types.js";
import type { Conditions } from "./iri/conditions.js";
import { MS_PER_DAY } from "./iri/instant.js";
import { HME_KM, belowEPeakM3, dRegion, ePeakMHz } from "./iri/lower-layers.js";
import { sunAt } from "./iri/sun.js";
import type { Outline } from "./outline.js";

/** The part of the usual lower ionosphere that a medium lacks. It absorbs rays, and does not bend them. */
export interface MissingDRegion {
  /** Toward the Sun, in the region's frame. */
  sun: Vector;
  /** From 0 to 1, at each of `D_HEIGHTS_KM`. */
  shares: number[];
}

export const D_STEP_KM = 2;
export const D_HEIGHTS_KM = range(66, HME_KM + 1, D_STEP_KM);

const USUAL = { rz12: 70, fluxSfu: 119, latDeg: 45, modipFactor: 1.1, equinoxDay: 80 };
const ZENITH_STEP_DEG = 2;
const DARKEST_DEG = 130;
/** A medium with this share of the usual density has a lower ionosphere of its own: solar activity alone makes a factor of two. */
const OWN_SHARE = 0.25;

function columnAtZenith(zenithDeg: number): number[] {
  const { rz12, fluxSfu, latDeg, modipFactor, equinoxDay } = USUAL;
  // On the equator at an equinox the zenith angle is the hour angle.
  const { noonHours } = sunAt(equinoxDay, 12, 0, 0);
  const sun = sunAt(equinoxDay, noonHours + zenithDeg / 15, 0, 0);
  const conditions = { latDeg, modipFactor, sun, noonSun: sunAt(equinoxDay, 12, latDeg, 0) } as Conditions;
  const region = dRegion(conditions, rz12, ePeakMHz(conditions, fluxSfu) ** 2 / PLASMA_MHZ2_PER_M3);
  return D_HEIGHTS_KM.map((heightKm) => belowEPeakM3(region, Math.min(heightKm, HME_KM - 1e-6)));
}

let columns: number[][] | undefined;

/** At each of `D_HEIGHTS_KM`. */
export function usualLowerM3(cosZenith: number): number[] {
  columns ??= range(0, DARKEST_DEG + 2 * ZENITH_STEP_DEG, ZENITH_STEP_DEG).map(columnAtZenith);
  const position = Math.min(Math.acos(clamp(cosZenith, -1, 1)) * DEG_PER_RAD, DARKEST_DEG) / ZENITH_STEP_DEG;
  const [from, to] = [columns[Math.floor(position)], columns[Math.floor(position) + 1]];
  return from.map((neM3, k) => neM3 + (position % 1) * (to[k] - neM3));
}

/** Earth-fixed. */
export function sunDirection(timeMs: number): Vector {
  const days = (timeMs - Date.UTC(new Date(timeMs).getUTCFullYear(), 0, 0)) / MS_PER_DAY;
  const utHours = 24 * (days % 1);
  // At the pole, the cosine of the zenith angle is the sine of the declination.
  const { mean: north, noonHours } = sunAt(Math.floor(days), utHours, 90, 0);
  const [lon, level] = [wrap360(15 * (noonHours - utHours)) * RAD_PER_DEG, Math.sqrt(1 - north * north)];
  return [level * Math.cos(lon), level * Math.sin(lon), north];
}

export const wantsDRegion = ({ radio, ionosphere }: Scene): boolean =>
  radio !== undefined && radio.dRegion !== false && ionosphere.model !== "iri";

/** Judged over the region's centre. Undefined if nothing is lacking. */
export function missingDRegion(
  { region, outline }: { region: Region; outline: Outline },
  scene: Scene,
  timeMs: number,
): MissingDRegion | undefined {
  if (!wantsDRegion(scene)) return undefined;
  const sun = intoAxes(region.axes, sunDirection(timeMs));
  const usualM3 = usualLowerM3(sun[2]);
  // By night the lowest heights are empty, and take their share from the first that is not.
  const base = usualM3.findIndex((neM3) => neM3 > 0);
  const shares = D_HEIGHTS_KM.map((_, level) => {
    const k = Math.max(level, base);
    const ownM3 = (outline.centreMHz2[D_HEIGHTS_KM[k]] ?? 0) / PLASMA_MHZ2_PER_M3;
    return Math.max(0, 1 - ownM3 / (OWN_SHARE * usualM3[k]));
  });
  return shares.some(Boolean) ? { sun, shares } : undefined;
}
