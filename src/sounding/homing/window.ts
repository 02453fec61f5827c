import { DEG_PER_RAD, clamp } from "../../base/units.js";
import type { Medium } from "../../medium/medium.js";

/** The launch directions that a search covers, as a lattice of cells in the plane of aims. */
export interface SearchWindow {
  firstAlongDeg: number;
  firstAcrossDeg: number;
  cellAlongDeg: number;
  cellAcrossDeg: number;
  columns: number;
  rows: number;
}

const REFLECTION_KM = 250;
const HIGHEST_MIRROR_KM = 700;

/** How far from the middle of a hop a ray may be reflected: little in level layers, far from the flank of a wave. */
function strayKm({ waves, patches, quiet }: Medium, hopKm: number): number {
  const steepness = waves.reduce(
    (sum, wave) => sum + (2 * Math.PI * (Math.abs(wave.amplitude) + Math.abs(wave.liftKm) / 50)) / wave.wavelengthKm,
    0,
  );
  const hasStructure = patches.length > 0 || quiet.cover !== undefined;
  return clamp(80 + 30_000 * steepness + (hasStructure ? 120 : 0), 0, 290) + 0.04 * hopKm;
}

/** `density` multiplies the number of cells along each side. */
export function searchWindow(medium: Medium, hopKm: number, density: number): SearchWindow {
  const radiusKm = medium.quiet.region.earth.equatorialRadiusKm;
  const zenithDeg = (groundKm: number, heightKm: number): number => {
    const angle = groundKm / radiusKm;
    return Math.atan2(Math.sin(angle), Math.cos(angle) - radiusKm / (radiusKm + heightKm)) * DEG_PER_RAD;
  };
  const stray = strayKm(medium, hopKm);
  const middleKm = hopKm / 2;
  const lowest = Math.max(
    zenithDeg(middleKm + stray, REFLECTION_KM),
    zenithDeg(middleKm + 15, Math.max(60, medium.floorKm)),
  );
  const steepest = Math.min(
    zenithDeg(middleKm - stray, REFLECTION_KM),
    zenithDeg(middleKm - stray / 2, HIGHEST_MIRROR_KM),
  );
  const asideKm = Math.hypot(middleKm, stray);
  const halfAcrossDeg = (Math.min(90, zenithDeg(asideKm, REFLECTION_KM)) * stray) / asideKm;

  // A cell has three rays a side. Low rays cross the layers' whole depth within a few degrees.
  const shortestKm = Math.min(Infinity, ...medium.waves.map((wave) => wave.wavelengthKm));
  const cellDeg = clamp((shortestKm / REFLECTION_KM / 2) * DEG_PER_RAD, 3, 13) / density;
  const flatness = Math.max(0.35, Math.cos(zenithDeg(middleKm, REFLECTION_KM) / DEG_PER_RAD));
  const spanDeg = Math.min(lowest + 1, 89.98) - steepest;
  const columns = Math.ceil(spanDeg / (cellDeg * flatness));
  // An odd count puts a line of rays in the link's own plane, near which most roots lie.
  const rows = Math.ceil((2 * halfAcrossDeg) / cellDeg) | 1;
  const cellAcrossDeg = (2 * halfAcrossDeg) / rows;
  return {
    firstAlongDeg: steepest,
    firstAcrossDeg: -halfAcrossDeg,
    cellAlongDeg: spanDeg / columns,
    cellAcrossDeg,
    columns,
    rows,
  };
}
