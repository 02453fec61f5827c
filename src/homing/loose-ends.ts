// Rays are born and die in pairs, so a curve cannot simply stop. Where one does, its other part must begin close by.
import { least } from "d3-array";
import { distance } from "../geo/vector.js";
import { JOINED, LOOSE, SAME_DEG } from "../kernel/aims.js";
import type { Curve } from "./follow.js";
import { searchMesh } from "./mesh.js";
import type { Seed } from "./newton.js";
import { type Aim, type Shooter } from "./shooter.js";

/** The search about a loose end: how far to each side in log frequency, and its mesh. */
const STEP = 0.15;
const CELLS = 3;
const CELL_DEG = 0.7;
const MESH = { depth: 6, breadth: 16, known: [] };
/** Asked frequencies this close may lie in the gap between the two parts. */
export const GAP_REACH = 1;

export function looseEndsOf({ ends, points }: Curve, weakestDb: number): Aim[] {
  return [points[0], points[points.length - 1]]
    .filter(({ focusingDb }, side) => ends[side] === LOOSE && focusingDb > weakestDb)
    .map(({ aim }) => aim);
}

export const sidesOf = ([, , logFrequency]: Aim): number[] => [logFrequency - STEP, logFrequency + STEP];

/** From a fine mesh about a launch. */
export function seedsAbout(shooter: Shooter, [along, across]: Aim, frequencyMHz: number): Seed[] {
  const halfDeg = (CELLS * CELL_DEG) / 2;
  const window = {
    ...{ turnRad: 0, firstAlongDeg: along - halfDeg, firstAcrossDeg: across - halfDeg + CELL_DEG / 6 },
    ...{ cellAlongDeg: CELL_DEG, cellAcrossDeg: CELL_DEG, columns: CELLS, rows: CELLS },
  };
  return searchMesh(shooter, frequencyMHz, { ...MESH, window }).seeds;
}

/** Two ends that meet have group paths this close, besides what their slopes make of the gap. */
const MEETING_KM = 3;

/** From the end of one curve to the start of another, or Infinity if the second does not go on from the first. */
function gapBetween(first: Curve, second: Curve): number {
  if (![first.ends[1], second.ends[0]].every((end) => end === JOINED || end === LOOSE)) return Infinity;
  const [from, to] = [first.points[first.pointCount - 1], second.points[0]];
  const gap = distance(from.aim, to.aim);
  const allowedKm = MEETING_KM + gap * (Math.abs(from.groupPathSlope) + Math.abs(to.groupPathSlope));
  return gap < SAME_DEG && Math.abs(to.groupPathKm - from.groupPathKm) < allowedKm ? gap : Infinity;
}

/** A curve may be followed in parts that meet at a sharp bend. Each chain has those of one curve, in order. */
export function chainsOf<Part extends { curve: Curve }>(parts: readonly Part[]): Part[][] {
  const chains = parts.map((part) => [part]);
  for (const chain of chains) {
    while (chain.length > 0) {
      const gapTo = (other: Part[]): number =>
        other === chain || other.length === 0 ? Infinity : gapBetween(chain[chain.length - 1].curve, other[0].curve);
      const next = least(chains, gapTo)!;
      if (gapTo(next) === Infinity) break;
      chain.push(...next.splice(0));
    }
  }
  return chains.filter(({ length }) => length > 0);
}
