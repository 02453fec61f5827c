// How far past its stations a region must reach, so that it holds whatever can send a ray back.
import { range } from "d3-array";
import type { Earth, LatLon } from "../geo/earth.js";
import { destination, distanceBetween } from "../geo/geodesic.js";
import { earthOf } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import type { Background } from "./background.js";
import { HORIZON_KM, STEEP_PER_KM, contrastOf, patchSteepness } from "./steepness.js";

const STEP_KM = 200;
const FIRST_KM = 400;
const BEARINGS = 12;
/** A far step in a grid must be this steep to turn a low ray round. */
const WALL_PER_KM = 2 * STEEP_PER_KM;

function patchReachKm({ disturbances = [] }: Scene, earth: Earth, ends: LatLon[]): number[] {
  return disturbances.flatMap((item) => {
    if (item.kind !== "patch") return [];
    const radiiKm = [item.radiusKm, item.elongation?.radiusKm ?? item.radiusKm];
    if (patchSteepness(item.change, Math.min(...radiiKm)) < STEEP_PER_KM) return [];
    if (item.motion) return HORIZON_KM;
    const centreKm = Math.min(...ends.map((end) => distanceBetween(earth, end, item.centre)));
    const extentKm = 2 * Math.max(...radiiKm);
    return centreKm - extentKm > HORIZON_KM + distanceBetween(earth, ends[0], ends[ends.length - 1]) / 2
      ? []
      : centreKm + extentKm;
  });
}

function wallReachKm(background: Background, earth: Earth, from: LatLon): number[] {
  return range(0, 360, 360 / BEARINGS).flatMap((azimuthDeg) => {
    const places = range(FIRST_KM, HORIZON_KM, STEP_KM).map((distanceKm) =>
      destination(earth, from, { azimuthDeg, distanceKm }),
    );
    const isCovered = places.map((place) => background.covers?.(place) ?? true);
    const columns: Float64Array[] = [];
    const columnAt = (i: number): Float64Array => (columns[i] ??= background.columnM3(places[i]));
    return range(1, places.length)
      .filter((i) => isCovered[i - 1] && isCovered[i])
      .filter((i) => contrastOf(columnAt(i - 1), columnAt(i)) > WALL_PER_KM * STEP_KM)
      .map((i) => FIRST_KM + (i + 2) * STEP_KM);
  });
}

/** 0 if nothing steep lies near. */
export function structureReachKm(scene: Scene, background: Background | undefined, ends: LatLon[]): number {
  const earth = earthOf(scene);
  const isGrid = background && !background.hasSeams && background.spacingKm < Infinity;
  const wallsKm = isGrid ? ends.flatMap((end) => wallReachKm(background, earth, end)) : [];
  return Math.min(HORIZON_KM, Math.max(0, ...patchReachKm(scene, earth, ends), ...wallsKm));
}
