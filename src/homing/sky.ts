// The search of the whole sky, for media that can send a ray back from far outside the usual window.
import { DEG_PER_RAD, clamp } from "../base/units.js";
import type { Medium } from "../medium/medium.js";
import { HORIZON_KM, STEEP_PER_KM, tiltSteepness, viewOfPatch } from "../medium/steepness.js";
import { REFLECTION_KM, type SearchWindow } from "./window.js";

/** A cell has three rays to a side. */
const CELL_DEG = { least: 4, most: 12 };
const CELLS_A_WAVELENGTH = 4;
const RADII_A_CELL = 1;
/** A tilt has no walls, so it counts for less, and widens the usual window instead. */
const TILT_SHARE = 1 / 3;

/** The side of the cells that the medium's structure needs; undefined if the usual window holds all of its rays. */
function neededCellDeg(medium: Medium, linkKm: number): number | undefined {
  const { patches, waves, quiet } = medium;
  const near = patches
    .map((patch) => viewOfPatch(patch, quiet.region.earth.equatorialRadiusKm))
    .filter(({ distanceKm, radiusKm }) => distanceKm - 2 * radiusKm < HORIZON_KM + linkKm / 2);
  const walls = near.reduce((sum, patch) => sum + patch.steepness, quiet.spline?.steepnessPerKm ?? 0);
  if (walls + TILT_SHARE * tiltSteepness(medium) < STEEP_PER_KM) return undefined;
  const sidesRad = [
    ...near.map(({ radiusKm, distanceKm }) => (RADII_A_CELL * radiusKm) / Math.hypot(REFLECTION_KM, distanceKm) || 1),
    ...waves.map(({ wavelengthKm }) => wavelengthKm / CELLS_A_WAVELENGTH / REFLECTION_KM),
  ];
  return clamp(DEG_PER_RAD * Math.min(...sidesRad), CELL_DEG.least, CELL_DEG.most);
}

/** Undefined where it is not needed, unless `isWholeSky`. `density` multiplies the number of cells along each side. */
export function skyWindow(
  medium: Medium,
  linkKm: number,
  { density, isWholeSky }: { density: number; isWholeSky?: boolean },
): SearchWindow | undefined {
  const neededDeg = neededCellDeg(medium, linkKm) ?? (isWholeSky ? 2 * CELL_DEG.most : undefined);
  if (neededDeg === undefined) return undefined;
  const side = Math.ceil((180 * density) / neededDeg);
  const cellDeg = 180 / side;
  return {
    isSky: true,
    turnRad: 0,
    firstAlongDeg: -90,
    // No line of rays may run where the roots of a symmetric medium lie.
    firstAcrossDeg: -90 + cellDeg / 6,
    cellAlongDeg: cellDeg,
    cellAcrossDeg: cellDeg,
    columns: side,
    rows: side,
  };
}
