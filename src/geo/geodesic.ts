import geographiclib from "geographiclib-geodesic";
import { wrap360 } from "../base/units.js";
import type { Earth, LatLon } from "./earth.js";

const { Geodesic } = geographiclib;
type Solver = InstanceType<typeof Geodesic.Geodesic>;
const solvers = new WeakMap<Earth, Solver>();

function solverFor(earth: Earth): Solver {
  const solver = solvers.get(earth) ?? new Geodesic.Geodesic(earth.equatorialRadiusKm, earth.flattening);
  solvers.set(earth, solver);
  return solver;
}

export interface Course {
  distanceKm: number;
  /** At the start. */
  azimuthDeg: number;
}

/** The shortest way over the ground. */
export function courseBetween(earth: Earth, from: LatLon, to: LatLon): Course {
  const { s12 = 0, azi1 = 0 } = solverFor(earth).Inverse(from.latDeg, from.lonDeg, to.latDeg, to.lonDeg);
  return { distanceKm: s12, azimuthDeg: wrap360(azi1) };
}

export function destination(earth: Earth, from: LatLon, { azimuthDeg, distanceKm }: Course): LatLon {
  const { lat2 = 0, lon2 = 0 } = solverFor(earth).Direct(from.latDeg, from.lonDeg, azimuthDeg, distanceKm);
  return { latDeg: lat2, lonDeg: lon2 };
}

export function midpoint(earth: Earth, from: LatLon, to: LatLon): LatLon {
  const { azimuthDeg, distanceKm } = courseBetween(earth, from, to);
  return destination(earth, from, { azimuthDeg, distanceKm: distanceKm / 2 });
}
