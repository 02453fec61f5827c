import { LIGHT_KM_PER_S } from "../base/units.js";
import { type Position, directionOf } from "../geo/earth.js";
import { type Region, positionOf } from "../geo/region.js";
import { type Axes, intoAxes } from "../geo/vector.js";
import { OUTCOME, POINT } from "../kernel/layout.js";
import type { Medium } from "../medium/medium.js";

export interface PathPoint extends Position {
  groupPathKm: number;
}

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

/** What a receiver with the given east, north and up sees of a landed ray. */
export function arrivalOf(outcome: Float64Array, row: number, frame: Axes, frequencyMHz: number): Arrival {
  const back = directionOf(
    intoAxes(frame, [-outcome[row + OUTCOME.nx], -outcome[row + OUTCOME.ny], -outcome[row + OUTCOME.nz]]),
  );
  let apexKm = 0;
  for (let hop = 0; hop < outcome[row + OUTCOME.hops]; hop++)
    apexKm = Math.max(apexKm, outcome[row + OUTCOME.apexKm + hop]);
  return {
    groupPathKm: outcome[row + OUTCOME.groupPathKm],
    phasePathKm: outcome[row + OUTCOME.phasePathKm],
    apexKm,
    arrivalElevationDeg: back.elevationDeg,
    arrivalAzimuthDeg: back.azimuthDeg,
    dopplerHz: 0 - ((frequencyMHz * 1e6) / LIGHT_KM_PER_S) * outcome[row + OUTCOME.phaseRateKmPerS],
  };
}

export function pathOf(region: Region, points: Float64Array): PathPoint[] {
  return Array.from({ length: points.length / POINT.length }, (_, i) => {
    const row = i * POINT.length;
    const position = positionOf(region, points[row + POINT.x], points[row + POINT.y], points[row + POINT.z]);
    return { ...position, groupPathKm: points[row + POINT.groupPathKm] };
  });
}

export function mediumForDrawing(medium: Medium): Medium {
  return { ...medium, topKm: Math.max(medium.topKm, Math.min(DRAWN_TOP_KM, medium.quiet.outline.ceilingKm)) };
}
