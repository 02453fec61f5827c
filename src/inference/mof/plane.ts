// Carries values from the controls' midpoints to another place: W = a + b × latitude + c × longitude.
import { RAD_PER_DEG, wrap180 } from "../../base/units.js";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import { courseBetween, eastNorthKm } from "../../geo/geodesic.js";

export interface Carriage {
  /** The value at the place is the sum of the controls' values times these, which add up to 1. */
  weights: number[];
  /** Three or more midpoints are so nearly in a line that no slope across it was taken. */
  isCollinear: boolean;
  nearestKm: number;
}

/** Midpoints whose spread across their line is less than this share of that along it fix no plane. */
const THINNEST_SHARE = 0.1;
/** Midpoints closer than this fix no slope. */
const LEAST_SPREAD_KM = 10;
/** Nearer a pole, longitude is no straight axis. */
const POLAR_DEG = 80;

/** East and north of the first place, in km. */
function flatten(places: readonly LatLon[]): [number, number][] {
  const [origin] = places;
  const kmPerDeg = SPHERE.equatorialRadiusKm * RAD_PER_DEG;
  const eastDeg = (place: LatLon): number => wrap180(place.lonDeg - origin.lonDeg);
  const isPolar = places.some((place) => Math.abs(place.latDeg) > POLAR_DEG || Math.abs(eastDeg(place)) > 90);
  if (isPolar) return places.map((place) => eastNorthKm(courseBetween(SPHERE, origin, place)));
  const narrowing = Math.cos(origin.latDeg * RAD_PER_DEG);
  return places.map((place) => [eastDeg(place) * kmPerDeg * narrowing, (place.latDeg - origin.latDeg) * kmPerDeg]);
}

/** Least squares along the midpoints' principal axes: a constant for one, a line for two, a plane for more. */
export function carriageTo(place: LatLon, midpoints: readonly LatLon[]): Carriage {
  const count = midpoints.length;
  const flat = flatten([...midpoints, place]);
  const mean = (valueOf: (i: number) => number): number => midpoints.reduce((sum, _, i) => sum + valueOf(i), 0) / count;
  const [x, y] = [0, 1].map((axis) => {
    const centre = mean((i) => flat[i][axis]);
    return flat.map((point) => point[axis] - centre);
  });
  const angle =
    Math.atan2(
      2 * mean((i) => x[i] * y[i]),
      mean((i) => x[i] ** 2 - y[i] ** 2),
    ) / 2;
  const axes = [angle, angle + Math.PI / 2].map((turn) => {
    const along = x.map((_, i) => x[i] * Math.cos(turn) + y[i] * Math.sin(turn));
    return { along, spreadKm: Math.sqrt(mean((i) => along[i] ** 2)) };
  });
  const sound = axes.filter(({ spreadKm }) => spreadKm > Math.max(LEAST_SPREAD_KM, THINNEST_SHARE * axes[0].spreadKm));
  return {
    weights: midpoints.map(
      (_, i) => sound.reduce((sum, { along, spreadKm }) => sum + (along[i] * along[count]) / spreadKm ** 2, 1) / count,
    ),
    isCollinear: count >= 3 && sound.length < 2,
    nearestKm: Math.min(...midpoints.map((midpoint) => courseBetween(SPHERE, midpoint, place).distanceKm)),
  };
}
