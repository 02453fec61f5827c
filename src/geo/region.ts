import { clamp } from "../base/units.js";
import { type Earth, type LatLon, type Position, localAxes, toCartesian, toGeodetic } from "./earth.js";
import { type Ends, courseOf, destination } from "./geodesic.js";
import { type Axes, type Vector, cross, intoAxes, outOfAxes, scale, unit } from "./vector.js";

/**
 * The kernel's frame and the part of the Earth that a medium is built for. z points up through the centre and
 * x along the link. Places are mapped stereographically, (u, v) = (x, y)/(1 + z) for a unit vector, which needs no
 * trigonometry and treats poles and the date line like anywhere else.
 */
export interface Region {
  earth: Earth;
  axes: Axes;
  halfU: number;
  halfV: number;
}

/** How far past the stations, and to each side, a ray may stray and still come back. */
const MARGIN_KM = 550;
/** 120° from the centre; the map stretches without bound toward the antipode. */
const MOST_HALF_WIDTH = Math.sqrt(3);
/** A link's region must hold its ends, however far they are from its centre. */
const PAST_ENDS = 1.2;
/** A column of the map is radial, not vertical. It is given the place that it has at this height. */
const COLUMN_HEIGHT_KM = 250;

function toLocal({ earth, axes }: Region, earthFixedKm: Vector): Vector {
  const [x, y, z] = intoAxes(axes, earthFixedKm);
  return [x, y, z - earth.equatorialRadiusKm];
}

export function localPosition(region: Region, place: LatLon, heightKm = 0): Vector {
  return toLocal(region, toCartesian(region.earth, place, heightKm));
}

export function positionOf({ earth, axes }: Region, x: number, y: number, z: number): Position {
  return toGeodetic(earth, outOfAxes(axes, [x, y, z + earth.equatorialRadiusKm]));
}

/** A place's east, north and up in the region's frame. */
export function localFrame(region: Region, place: LatLon): Axes {
  const local = localAxes(place);
  return [intoAxes(region.axes, local[0]), intoAxes(region.axes, local[1]), intoAxes(region.axes, local[2])];
}

/** The Earth-fixed unit vector of a point of the map. */
export function radialAt({ axes }: Region, u: number, v: number): Vector {
  const k = 2 / (1 + u * u + v * v);
  return outOfAxes(axes, [k * u, k * v, k - 1]);
}

export function placeAt(region: Region, u: number, v: number): LatLon {
  const { earth } = region;
  return toGeodetic(earth, scale(radialAt(region, u, v), earth.equatorialRadiusKm + COLUMN_HEIGHT_KM));
}

function mapOf(earth: Earth, axes: Axes, place: LatLon): [number, number] {
  const [x, y, z] = intoAxes(axes, unit(toCartesian(earth, place)));
  return [x / (1 + z), y / (1 + z)];
}

export function regionHolds({ earth, axes, halfU, halfV }: Region, place: LatLon): boolean {
  const [u, v] = mapOf(earth, axes, place);
  return Math.abs(u) < halfU && Math.abs(v) < halfV;
}

function regionAround(
  earth: Earth,
  centre: LatLon,
  ahead: LatLon,
  places: LatLon[],
  marginKm: number,
  isLink = false,
): Region {
  const z = unit(toCartesian(earth, centre));
  const y = unit(cross(z, toCartesian(earth, ahead)));
  const axes: Axes = [cross(y, z), y, z];
  const mapped = places.map((place) => mapOf(earth, axes, place));
  const half = (axis: 0 | 1): number => {
    const most = isLink ? Math.max(MOST_HALF_WIDTH, PAST_ENDS * Math.abs(mapped[0][axis])) : MOST_HALF_WIDTH;
    const widths = mapped.map((point) => {
      const stretch = 1 + point[0] ** 2 + point[1] ** 2;
      return Math.abs(point[axis]) + (stretch * marginKm) / (2 * earth.equatorialRadiusKm);
    });
    return Math.min(most, Math.max(...widths));
  };
  return { earth, axes, halfU: half(0), halfV: half(1) };
}

/** `reachKm` is how far past the stations it must reach, if that is farther than usual. */
export function linkRegion(earth: Earth, from: LatLon, to: LatLon, reachKm = 0, way?: Ends["way"]): Region {
  const { distanceKm, azimuthDeg } = courseOf(earth, { transmitter: from, receiver: to, way });
  const centre = destination(earth, from, { azimuthDeg, distanceKm: distanceKm / 2 });
  const ahead = destination(earth, from, { azimuthDeg, distanceKm: distanceKm / 2 + 100 });
  return regionAround(earth, centre, ahead, [from, to], Math.max(reachKm, MARGIN_KM + 0.05 * distanceKm), true);
}

/** The ground range of one hop off a mirror at a height. */
export function hopRangeKm(earth: Earth, elevationDeg: number, mirrorKm: number): number {
  const radiusKm = earth.equatorialRadiusKm;
  const elevation = (elevationDeg * Math.PI) / 180;
  return 2 * radiusKm * (Math.acos((radiusKm * Math.cos(elevation)) / (radiusKm + mirrorKm)) - elevation);
}

export function fanRegion(
  earth: Earth,
  from: LatLon,
  azimuthsDeg: readonly number[],
  reachKm: number,
  leastMarginKm = 0,
): Region {
  const bearings = [...new Set(azimuthsDeg.map((azimuthDeg) => Math.round(azimuthDeg)))];
  const east = bearings.reduce((sum, deg) => sum + Math.sin((deg * Math.PI) / 180), 0) / bearings.length;
  const north = bearings.reduce((sum, deg) => sum + Math.cos((deg * Math.PI) / 180), 0) / bearings.length;
  const azimuthDeg = (Math.atan2(east, north) * 180) / Math.PI;
  // A narrow fan is centred halfway along, a fan all round on its transmitter.
  const offsetKm = clamp((reachKm / 2) * (east * east + north * north), 0, 2 * earth.equatorialRadiusKm);
  const along = (deg: number, distanceKm: number): LatLon => destination(earth, from, { azimuthDeg: deg, distanceKm });
  const places = bearings.flatMap((deg) => [0.25, 0.5, 0.75, 1].map((share) => along(deg, share * reachKm)));
  const marginKm = Math.max(leastMarginKm, MARGIN_KM + 0.05 * reachKm);
  return regionAround(
    earth,
    along(azimuthDeg, offsetKm),
    along(azimuthDeg, offsetKm + 100),
    [from, ...places],
    marginKm,
  );
}
