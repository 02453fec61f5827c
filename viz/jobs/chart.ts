import type { LatLon } from "../../src/index.js";
import { type Axes, DEG_PER_RAD, type Vector, cross, intoAxes, localAxes, outOfAxes, unit } from "../../src/inner.js";

/**
 * The part of the Earth on show. A point of it is three lengths in km: along the link from the chart's centre, aside
 * to the left of the link, and above the ground.
 */
export interface Chart {
  radiusKm: number;
  /** Along, aside and up at the centre. */
  axes: Axes;
  halfLengthKm: number;
  halfWidthKm: number;
  topKm: number;
  /** How far from the centre the ground is drawn. */
  groundKm: number;
}

const verticalAt = (place: LatLon): Vector => localAxes(place)[2];

/** For a chart centred on a place and running toward another. */
export function chartAxes(centre: LatLon, ahead: LatLon): Axes {
  const up = verticalAt(centre);
  const aside = unit(cross(up, verticalAt(ahead)));
  return [cross(aside, up), aside, up];
}

export function chartPoint({ axes, radiusKm }: Chart, place: LatLon, heightKm = 0): Vector {
  const [x, y, z] = intoAxes(axes, verticalAt(place));
  return [radiusKm * Math.atan2(x, z), radiusKm * Math.atan2(y, Math.hypot(x, z)), heightKm];
}

/** The vertical at a point, in the chart's axes. */
export function chartVertical({ radiusKm }: Chart, alongKm: number, asideKm: number): Vector {
  const [along, aside] = [alongKm / radiusKm, asideKm / radiusKm];
  return [Math.sin(along) * Math.cos(aside), Math.sin(aside), Math.cos(along) * Math.cos(aside)];
}

export function chartPlace(chart: Chart, alongKm: number, asideKm: number): LatLon {
  const [x, y, z] = outOfAxes(chart.axes, chartVertical(chart, alongKm, asideKm));
  return { latDeg: Math.atan2(z, Math.hypot(x, y)) * DEG_PER_RAD, lonDeg: Math.atan2(y, x) * DEG_PER_RAD };
}

/** `count` values from −half to half. */
export const spread = (half: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => half * ((2 * i) / (count - 1) - 1));
