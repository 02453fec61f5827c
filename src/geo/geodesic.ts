import geographiclib from "geographiclib-geodesic";
import { RAD_PER_DEG, wrap360 } from "../base/units.js";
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

/** Where a course ends on an azimuthal equidistant map about its start. */
export const eastNorthKm = ({ distanceKm, azimuthDeg }: Course): [number, number] => [
  distanceKm * Math.sin(azimuthDeg * RAD_PER_DEG),
  distanceKm * Math.cos(azimuthDeg * RAD_PER_DEG),
];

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
  return placeAlong(earth, { transmitter: from, receiver: to }, 0.5);
}

/** The length of the shortest way, without the geodesic solver's cost where the Earth is a sphere. */
export function distanceBetween(earth: Earth, from: LatLon, to: LatLon): number {
  if (earth.flattening !== 0) return courseBetween(earth, from, to).distanceKm;
  const haversine = (angleDeg: number): number => Math.sin((angleDeg * RAD_PER_DEG) / 2) ** 2;
  const narrowing = Math.cos(from.latDeg * RAD_PER_DEG) * Math.cos(to.latDeg * RAD_PER_DEG);
  const sum = haversine(to.latDeg - from.latDeg) + narrowing * haversine(to.lonDeg - from.lonDeg);
  return 2 * earth.equatorialRadiusKm * Math.asin(Math.sqrt(Math.min(1, sum)));
}

/** Once round the Earth from a place along an azimuth, to first order in the flattening. */
export function circuitKm({ equatorialRadiusKm, flattening }: Earth, from: LatLon, azimuthDeg: number): number {
  const cosInclination = Math.cos(from.latDeg * RAD_PER_DEG) * Math.sin(azimuthDeg * RAD_PER_DEG);
  return 2 * Math.PI * equatorialRadiusKm * (1 - (flattening * (1 - cosInclination ** 2)) / 2);
}

/** Two places, and which way round the Earth they are joined. */
export interface Ends {
  transmitter: LatLon;
  receiver: LatLon;
  way?: "short" | "long";
}

/** From the transmitter. On the ellipsoid the long way is taken as the rest of the short way's circuit, which ends up to 100 km aside. */
export function courseOf(earth: Earth, { transmitter, receiver, way }: Ends): Course {
  const short = courseBetween(earth, transmitter, receiver);
  if (way !== "long") return short;
  const distanceKm = circuitKm(earth, transmitter, short.azimuthDeg) - short.distanceKm;
  return { distanceKm, azimuthDeg: wrap360(short.azimuthDeg + 180) };
}

export const reversed = <Link extends Ends>(link: Link): Link => ({
  ...link,
  transmitter: link.receiver,
  receiver: link.transmitter,
});

/** The place at a share of the way along a link. */
export function placeAlong(earth: Earth, link: Ends, share: number): LatLon {
  const { azimuthDeg, distanceKm } = courseOf(earth, link);
  return destination(earth, link.transmitter, { azimuthDeg, distanceKm: distanceKm * share });
}
