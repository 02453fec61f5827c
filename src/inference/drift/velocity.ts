// A plane front of slowness s reaches the place r at t = t₀ + s·r. For two places this is v t = l cos(α − φ).
import { mean, range, sum } from "d3-array";
import { InputError } from "../../base/errors.js";
import { DEG_PER_RAD, wrap180, wrap360 } from "../../base/units.js";
import type { Earth } from "../../geo/earth.js";
import { courseBetween, destination, midpoint, eastNorthKm } from "../../geo/geodesic.js";
import type { Link } from "../../scene/types.js";

/** East and north: a place in km, or a slowness in s/km. */
export type Flat = [number, number];

/** One way in which a disturbance may have passed the links. */
export interface Front {
  /** For each link, from any common origin. */
  timesS: number[];
  timeErrorS: number;
  periodS?: number;
  /** The period's standard error, over the period. */
  periodErrorShare?: number;
  /** Where it was fitted to all links at once, and not to their times. */
  fitted?: { slowness: Flat; covariance: number[][] };
}

/** Midpoints spread less than this across their own line, against along it, say nothing of motion across it. */
const LEAST_ASPECT = 0.05;
const LEAST_WIDTH_KM = 0.5;

export const along = (a: Flat, b: Flat): number => a[0] * b[0] + a[1] * b[1];
export const between = (from: Flat, to: Flat): Flat => [to[0] - from[0], to[1] - from[1]];
export const azimuthOf = ([east, north]: Flat): number => wrap360(Math.atan2(east, north) * DEG_PER_RAD);

/** The links' midpoints on a map centred among them, whose north is true there. */
export function midpointsKm(earth: Earth, links: readonly Link[]): Flat[] {
  const middles = links.map(({ transmitter, receiver }) => midpoint(earth, transmitter, receiver));
  let centre = middles[0];
  for (let pass = 0; ; pass++) {
    const places = middles.map((middle) => eastNorthKm(courseBetween(earth, centre, middle)));
    const shift: Flat = [mean(places, ([east]) => east) ?? 0, mean(places, ([, north]) => north) ?? 0];
    if (pass > 0) return places.map((place) => between(shift, place));
    centre = destination(earth, centre, { azimuthDeg: azimuthOf(shift), distanceKm: Math.hypot(...shift) });
  }
}

function moments(places: Flat[]): { ee: number; en: number; nn: number } {
  const moment = (i: number, j: number): number => sum(places, (place) => place[i] * place[j]);
  return { ee: moment(0, 0), en: moment(0, 1), nn: moment(1, 1) };
}

export function refuseCollinear(places: Flat[]): void {
  const { ee, en, nn } = moments(places);
  const [lengthKm, widthKm] = [1, -1].map((sign) =>
    Math.sqrt(Math.max(0, (ee + nn) / 2 + sign * Math.hypot((ee - nn) / 2, en)) / places.length),
  );
  if (widthKm >= Math.max(LEAST_ASPECT * lengthKm, LEAST_WIDTH_KM)) return;
  const spread = `they spread ${lengthKm.toFixed(0)} km along it and ${widthKm.toFixed(1)} km across`;
  const reason = `the links' midpoints are in a line (${spread}), so motion across it cannot be measured`;
  throw new InputError(`${reason}: add a link off to one side`, { key: "links" });
}

/** Solves (Σ r rᵀ) x = b. */
function solve(places: Flat[], [east, north]: Flat): Flat {
  const { ee, en, nn } = moments(places);
  const determinant = ee * nn - en * en;
  return [(nn * east - en * north) / determinant, (ee * north - en * east) / determinant];
}

/** Least squares. The places are centred, so t₀ drops out. */
export function fitSlowness(places: Flat[], timesS: number[]): Flat {
  const [east, north] = [0, 1].map((axis) => sum(places, (place, i) => place[axis] * timesS[i]));
  return solve(places, [east, north]);
}

/** The standard error of one time, from what the front leaves unexplained. Three links always fit exactly. */
export function residualErrorS(places: Flat[], timesS: number[]): number {
  if (places.length <= 3) return 0;
  const [slowness, meanS] = [fitSlowness(places, timesS), mean(timesS) ?? 0];
  return Math.sqrt(sum(places, (place, i) => (timesS[i] - meanS - along(slowness, place)) ** 2) / (places.length - 3));
}

const ELLIPSE_POINTS = 360;

/**
 * Standard errors from the slowness's covariance. That of the direction is half the widest turn within two standard
 * errors: a thin network's ellipse is long, and to first order would seem to fix a direction that it does not.
 */
export function errorsFrom(
  slowness: Flat,
  [[ee, en], [, nn]]: readonly (readonly number[])[],
): [speedErrorMPerS: number, azimuthErrorDeg: number] {
  const [east, north] = slowness;
  const size = Math.hypot(east, north);
  const [a, b] = [Math.sqrt(ee), ee > 0 ? en / Math.sqrt(ee) : 0];
  const c = Math.sqrt(Math.max(0, nn - b * b));
  const turnsDeg = range(ELLIPSE_POINTS).map((i) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => 2 * part((2 * Math.PI * i) / ELLIPSE_POINTS));
    return Math.abs(wrap180(azimuthOf([east + a * cos, north + b * cos + c * sin]) - azimuthOf(slowness)));
  });
  return [
    (1000 * Math.sqrt(ee * east ** 2 + 2 * en * east * north + nn * north ** 2)) / (size * size * size),
    Math.max(...turnsDeg) / 2,
  ];
}

/** Of the slowness, when each link's time has the same independent error. */
export function covarianceFrom(places: Flat[], timeErrorS: number): Flat[] {
  return [solve(places, [timeErrorS ** 2, 0]), solve(places, [0, timeErrorS ** 2])];
}
