import { LIGHT_KM_PER_S, PLASMA_MHZ2_PER_M3 } from "../base/units.js";
import { type Position, directionOf } from "../geo/earth.js";
import { type Region, positionOf } from "../geo/region.js";
import { type Axes, type Vector, angleDeg, intoAxes, norm } from "../geo/vector.js";
import { INSIDE_KM } from "../kernel/constants.js";
import { OUTCOME, POINT, PROBE } from "../kernel/layout.js";
import type { Medium } from "../medium/medium.js";

export interface Arrival {
  groupPathKm: number;
  phasePathKm: number;
  apexKm: number;
  arrivalElevationDeg: number;
  /** Points back toward where the ray comes from. */
  arrivalAzimuthDeg: number;
  dopplerHz: number;
}

/** Drawn paths of escaping rays go on to here, although their fate is sealed lower. */
const DRAWN_TOP_KM = 700;

export function apexesOf(outcome: Float64Array, row = 0): Float64Array {
  return outcome.subarray(row + OUTCOME.apexKm, row + OUTCOME.apexKm + Math.round(outcome[row + OUTCOME.hops]));
}

export function highestApexKm(outcome: Float64Array, row: number): number {
  let apexKm = 0;
  for (let hop = 0; hop < outcome[row + OUTCOME.hops]; hop++)
    apexKm = Math.max(apexKm, outcome[row + OUTCOME.apexKm + hop]);
  return apexKm;
}

/** In Hz. */
export const dopplerOf = (outcome: Float64Array, row: number, frequencyMHz: number): number =>
  0 - ((frequencyMHz * 1e6) / LIGHT_KM_PER_S) * outcome[row + OUTCOME.phaseRateKmPerS];

/** What a receiver with the given east, north and up sees of a landed ray. */
export function arrivalOf(outcome: Float64Array, row: number, frame: Axes, frequencyMHz: number): Arrival {
  const back = directionOf(
    intoAxes(frame, [-outcome[row + OUTCOME.nx], -outcome[row + OUTCOME.ny], -outcome[row + OUTCOME.nz]]),
  );
  return {
    groupPathKm: outcome[row + OUTCOME.groupPathKm],
    phasePathKm: outcome[row + OUTCOME.phasePathKm],
    apexKm: highestApexKm(outcome, row),
    arrivalElevationDeg: back.elevationDeg,
    arrivalAzimuthDeg: back.azimuthDeg,
    dopplerHz: dopplerOf(outcome, row, frequencyMHz),
  };
}

/** What a drawing needs of POINT rows. */
export function placesOf(region: Region, points: Float64Array): (Position & { groupPathKm: number })[] {
  return Array.from({ length: points.length / POINT.length }, (_, i) => {
    const row = i * POINT.length;
    const position = positionOf(region, points[row + POINT.x], points[row + POINT.y], points[row + POINT.z]);
    return { ...position, groupPathKm: points[row + POINT.groupPathKm] };
  });
}

/** For each POINT row, the angle from the magnetic field to the wave normal; undefined with no field. */
export function fieldAnglesDeg(
  tracer: { probe(pointsKm: Float64Array): Float64Array },
  points: Float64Array,
): (number | undefined)[] {
  const rows = Array.from({ length: points.length / POINT.length }, (_, i) => i * POINT.length);
  const probed = tracer.probe(Float64Array.from(rows.flatMap((row) => vectorIn(points, row + POINT.x))));
  return rows.map((row, i) => {
    const gyroMHz = vectorIn(probed, i * PROBE.length + PROBE.gyroMHz);
    return norm(gyroMHz) > 0 ? angleDeg(gyroMHz, vectorIn(points, row + POINT.nx)) : undefined;
  });
}

/** 10¹⁶ electrons in a square metre. */
export const tecuOf = (outcome: Float64Array, row = 0): number =>
  (outcome[row + OUTCOME.contentMHz2Km] * 1e3) / PLASMA_MHZ2_PER_M3 / 1e16;

/** The three numbers from a column on. */
export const vectorIn = (rows: Float64Array, at: number): Vector => [rows[at], rows[at + 1], rows[at + 2]];

/** The medium in which a ray escapes exactly at its top, and so has gathered all that there is. */
export function mediumToItsTop(medium: Medium): Medium {
  const topKm = Math.max(medium.raised?.highestKm ?? 0, medium.quiet.outline.ceilingKm);
  return { ...medium, topKm: topKm - INSIDE_KM, edgesKm: [...medium.edgesKm, topKm] };
}

export function mediumForDrawing(medium: Medium): Medium {
  return { ...medium, topKm: Math.max(medium.topKm, Math.min(DRAWN_TOP_KM, medium.quiet.outline.ceilingKm)) };
}
