// A slice of ionosphere along one bearing, taken to be the same to either side. Its grid lies along the equator.
import { RAD_PER_DEG } from "../../base/units.js";
import { type LatLon, SPHERE, WGS84 } from "../../geo/earth.js";
import { courseBetween } from "../../geo/geodesic.js";
import type { Background } from "../background.js";
import type { Track } from "./density-grid.js";

const RADIUS_KM = SPHERE.equatorialRadiusKm;
export const TRACK_KM_PER_DEG = RADIUS_KM * RAD_PER_DEG;

/** The place on the equator that is as far from 0° as `place` is along the track, and how far it lies aside. */
export function onTrack({ origin, bearingDeg }: Track, place: LatLon): LatLon & { asideKm: number } {
  const { distanceKm, azimuthDeg } = courseBetween(WGS84, origin, place);
  const [arc, turn] = [distanceKm / RADIUS_KM, (azimuthDeg - bearingDeg) * RAD_PER_DEG];
  return {
    latDeg: 0,
    lonDeg: Math.atan2(Math.sin(arc) * Math.cos(turn), Math.cos(arc)) / RAD_PER_DEG,
    asideKm: RADIUS_KM * Math.abs(Math.asin(Math.sin(arc) * Math.sin(turn))),
  };
}

export function alongTrack(slice: Background, track: Track): Background {
  return {
    ...slice,
    columnM3: (place) => slice.columnM3(onTrack(track, place)),
    rawProfile: (place, heightsKm) => slice.rawProfile(onTrack(track, place), heightsKm),
    covers: (place) => slice.covers?.(onTrack(track, place)) ?? true,
  };
}
