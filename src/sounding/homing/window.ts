import { DEG_PER_RAD, clamp } from "../../base/units.js";
import type { Medium } from "../../medium/medium.js";
import type { PackedWave } from "../../medium/waves.js";

/**
 * The launch directions that a search covers, as a lattice of cells in the plane of aims. The lattice is turned so
 * that its rows run along the medium's structure, where they can be fine while the columns are coarse.
 */
export interface SearchWindow {
  /** From the link's direction to the rows', toward the left. The other keys are in the turned axes. */
  turnRad: number;
  firstAlongDeg: number;
  firstAcrossDeg: number;
  cellAlongDeg: number;
  cellAcrossDeg: number;
  columns: number;
  rows: number;
}

const REFLECTION_KM = 250;
const HIGHEST_MIRROR_KM = 700;
/** On a shorter hop the waves shape the map of landings; on a longer one the layers do. */
const SHORT_HOP_KM = 300;

function steepnessOf(wave: PackedWave): number {
  return (2 * Math.PI * (Math.abs(wave.amplitude) + Math.abs(wave.liftKm) / 50)) / wave.wavelengthKm;
}

/** A wave's level wavenumber along and across the link, over its midpoint. */
function levelWavenumber({ isRing, vector: [x, y], outwardRadPerKm }: PackedWave): [number, number] {
  const scale = isRing ? outwardRadPerKm / Math.max(1e-9, Math.hypot(x, y)) : 1;
  return [x * scale, y * scale];
}

/** How far from the middle of a hop a ray may be reflected: little in level layers, far from the flank of a wave. */
function strayKm({ waves, patches, quiet }: Medium, hopKm: number): number {
  const steepness = waves.reduce((sum, wave) => sum + steepnessOf(wave), 0);
  const hasStructure = patches.length > 0 || quiet.cover !== undefined;
  return clamp(80 + 30_000 * steepness + (hasStructure ? 120 : 0), 0, 290) + 0.04 * hopKm;
}

/** The side of a cell, which has three rays to it, along and across rows turned by an angle. */
function cellSidesDeg({ waves, patches }: Medium, turnRad: number): [number, number] {
  const wavelengthDeg = (radPerKm: number): number => (2 * Math.PI * DEG_PER_RAD) / (radPerKm * REFLECTION_KM);
  const acrossRadPerKm = waves.map((wave) => {
    const [x, y] = levelWavenumber(wave);
    const isCurved = wave.isRing && Math.hypot(wave.vector[0], wave.vector[1]) < 3 * REFLECTION_KM;
    return isCurved ? wave.outwardRadPerKm : Math.abs(y * Math.cos(turnRad) - x * Math.sin(turnRad));
  });
  const shortestKm = Math.min(...waves.map((wave) => wave.wavelengthKm));
  return [
    clamp(wavelengthDeg((2 * Math.PI) / shortestKm) / 3, 3, 9),
    clamp(wavelengthDeg(Math.max(0, ...acrossRadPerKm)) / 3, 3, patches.length > 0 ? 10 : 24),
  ];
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
    zenithDeg(middleKm + 15, Math.max(80, medium.floorKm)),
  );
  const steepest = Math.min(
    zenithDeg(middleKm - stray, REFLECTION_KM),
    zenithDeg(middleKm - stray / 2, HIGHEST_MIRROR_KM),
  );
  const asideKm = Math.hypot(middleKm, stray);
  const halfSpanDeg = (Math.min(lowest + 1, 89.98) - steepest) / 2;
  const halfWidthDeg = (Math.min(90, zenithDeg(asideKm, REFLECTION_KM)) * stray) / asideKm;

  const main = medium.waves.toSorted((a, b) => steepnessOf(b) - steepnessOf(a)).at(0);
  const [x, y] = main && hopKm < SHORT_HOP_KM ? levelWavenumber(main) : [1, 0];
  const turnRad = Math.atan(y / x) || 0;
  const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
  const halfAlongDeg = Math.hypot(halfSpanDeg * cos, halfWidthDeg * sin);
  const halfAcrossDeg = Math.hypot(halfSpanDeg * sin, halfWidthDeg * cos);

  // Low rays cross the layers' whole depth within a few degrees.
  const flatness = Math.max(0.5, Math.cos(zenithDeg(middleKm, REFLECTION_KM) / DEG_PER_RAD));
  const [alongDeg, acrossDeg] = cellSidesDeg(medium, turnRad);
  const columns = Math.ceil((2 * halfAlongDeg * density) / (alongDeg * flatness));
  const rows = Math.ceil((2 * halfAcrossDeg * density) / acrossDeg);
  const cellAcrossDeg = (2 * halfAcrossDeg) / rows;
  return {
    turnRad,
    firstAlongDeg: (steepest + halfSpanDeg) * cos - halfAlongDeg,
    // Shifted by a sixth of a cell, so that no line of rays runs where the roots of a symmetric medium lie.
    firstAcrossDeg: -(steepest + halfSpanDeg) * sin - halfAcrossDeg + cellAcrossDeg / 6,
    cellAlongDeg: (2 * halfAlongDeg) / columns,
    cellAcrossDeg,
    columns,
    rows,
  };
}
