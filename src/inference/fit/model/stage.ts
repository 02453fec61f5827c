// Where and when the data were taken: the frame in which waves are reckoned, and the middle of each hop.
import { max, range } from "d3-array";
import { RAD_PER_DEG } from "../../../base/units.js";
import { type Earth, type LatLon, localAxes, toCartesian, toGeodetic } from "../../../geo/earth.js";
import { courseBetween, courseOf, placeAlong } from "../../../geo/geodesic.js";
import { type Axes, type Vector, add, cross, distance, norm, outOfAxes, scale, unit } from "../../../geo/vector.js";
import { REFERENCE_KM } from "../../../kernel/fit-sizes.js";
import type { Link } from "../../../scene/types.js";

/** The middle of a hop. */
export interface Spot {
  place: LatLon;
  /** Earth-fixed: along the link, to its left, and up. */
  axes: Axes;
  /** Earth-fixed, at the reference height. */
  pointKm: Vector;
}

/** One link, taken in so many hops. */
export interface Path {
  link: number;
  distanceKm: number;
  spots: Spot[];
}

export interface Stage {
  earth: Earth;
  /** Among the links' midpoints. */
  centre: LatLon;
  /** At right angles to the centre's radius, and as long as that is at the reference height. */
  eastKm: Vector;
  northKm: Vector;
  /** From the centre to the farthest part of a link at which rays feel the F region. */
  reachKm: number;
  middleS: number;
  /** From the first datum to the last. */
  spanS: number;
}

/** Rays feel the F region for this share of a hop to each side of its middle, and stray so far besides. */
const FELT = { share: 0.25, strayKm: 120 };

/** The bearing of a link at a share of its length. */
export function bearingDeg(earth: Earth, link: Link, share: number): number {
  if (courseOf(earth, link).distanceKm < 0.01) return 0;
  return courseBetween(earth, placeAlong(earth, link, share), placeAlong(earth, link, share + 1e-3)).azimuthDeg;
}

export function pathOf(earth: Earth, links: readonly Link[], link: number, hops: number): Path {
  const spots = range(hops).map((hop): Spot => {
    const share = (hop + 0.5) / hops;
    const place = placeAlong(earth, links[link], share);
    const [local, turn] = [localAxes(place), bearingDeg(earth, links[link], share) * RAD_PER_DEG];
    const along = outOfAxes(local, [Math.sin(turn), Math.cos(turn), 0]);
    return { place, axes: [along, cross(local[2], along), local[2]], pointKm: toCartesian(earth, place, REFERENCE_KM) };
  });
  return { link, distanceKm: courseOf(earth, links[link]).distanceKm, spots };
}

export const feltKm = ({ distanceKm, spots }: Path): number => (FELT.share * distanceKm) / spots.length + FELT.strayKm;

/** The place under the point that lies u along the link and v to its left, as the kernel reckons them. */
export function placeBeside(earth: Earth, { axes, pointKm }: Spot, uKm: number, vKm: number): LatLon {
  const radiusKm = norm(pointKm);
  const sagKm = radiusKm - Math.sqrt(Math.max(0, radiusKm ** 2 - uKm ** 2 - vKm ** 2));
  return toGeodetic(earth, add(pointKm, outOfAxes(axes, [uKm, vKm, -sagKm])));
}

/** A function of place at a spot, and its change by a km along the link and to its left. */
export function linearAt(spot: Spot, of: (radial: Vector) => number): [value: number, byU: number, byV: number] {
  const at = (uKm: number, vKm: number): number => of(unit(add(spot.pointKm, outOfAxes(spot.axes, [uKm, vKm, 0]))));
  return [at(0, 0), at(0.5, 0) - at(-0.5, 0), at(0, 0.5) - at(0, -0.5)];
}

export function levelAxesKm(earth: Earth, place: LatLon): [east: Vector, north: Vector] {
  const pointKm = toCartesian(earth, place, REFERENCE_KM);
  const [east] = localAxes(place);
  return [scale(east, norm(pointKm)), cross(pointKm, east)];
}

export function stageOf(earth: Earth, paths: readonly Path[], [firstS, lastS]: readonly [number, number]): Stage {
  const total = paths.flatMap(({ spots }) => spots.map(({ pointKm }) => unit(pointKm))).reduce(add);
  const { latDeg, lonDeg } = toGeodetic(earth, scale(unit(total), earth.equatorialRadiusKm + REFERENCE_KM));
  const centre = { latDeg: Number(latDeg.toFixed(4)), lonDeg: Number(lonDeg.toFixed(4)) };
  const [eastKm, northKm] = levelAxesKm(earth, centre);
  const centreKm = toCartesian(earth, centre, REFERENCE_KM);
  const reachKm = max(paths, (path) => max(path.spots, ({ pointKm }) => distance(pointKm, centreKm))! + feltKm(path))!;
  return { earth, centre, eastKm, northKm, reachKm, middleS: (firstS + lastS) / 2, spanS: lastS - firstS };
}
