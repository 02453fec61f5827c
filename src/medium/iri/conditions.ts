import type { Resources } from "../../base/resources.js";
import { DEG_PER_RAD, clamp, wrap360 } from "../../base/units.js";
import { type Earth, type LatLon, localAxes, toCartesian } from "../../geo/earth.js";
import { dot, intoAxes, unit } from "../../geo/vector.js";
import { fieldModelAt, loadGaussSeries } from "../field/load.js";
import { coefficientsNt, decimalYear } from "../field/series.js";
import type { FieldModel } from "../field/types.js";
import type { Instant } from "./instant.js";
import { cosDeg } from "./maths.js";
import { type Sun, sunAt } from "./sun.js";

/** The Sun and the magnetic field over a place: all that IRI takes from it. The longitude is in [0, 360). */
export interface Conditions extends LatLon {
  dayOfYear: number;
  sun: Sun;
  noonSun: Sun;
  dipDeg: number;
  dipLatDeg: number;
  modipDeg: number;
  dipoleLatDeg: number;
  /** Falls from 4.32 near the dip equator to 1 at high latitudes. */
  modipFactor: number;
}

const IRI_EARTH: Earth = { equatorialRadiusKm: 6378.16, flattening: 1 - 6356.775 / 6378.16 };
const DIP_HEIGHT_KM = 300;

export async function loadSettings(
  { year, dayOfYear, midnightMs, utHours }: Instant,
  resources: Resources,
): Promise<{ field: FieldModel; conditionsAt: (place: LatLon) => Conditions }> {
  const series = await loadGaussSeries(year, resources);
  const field = fieldModelAt(series, decimalYear(midnightMs));
  const [g10, g11, h11] = coefficientsNt(series, year);
  const dipolePole = unit([-g11, -h11, -g10]);

  function conditionsAt(place: LatLon): Conditions {
    const { latDeg } = place;
    const lonDeg = wrap360(place.lonDeg);
    const hours = utHours + lonDeg / 15;
    const axes = localAxes(place);
    const [east, north, up] = intoAxes(axes, field.vectorNt(toCartesian(IRI_EARTH, place, DIP_HEIGHT_KM)));
    const level = Math.sqrt(east * east + north * north);
    const dip = Math.atan2(-up, level);
    const modipDeg = Math.atan2(dip, Math.sqrt(Math.max(0, cosDeg(latDeg)))) * DEG_PER_RAD;
    return {
      latDeg,
      lonDeg,
      dayOfYear,
      sun: sunAt(dayOfYear, hours > 24 ? hours - 24 : hours, latDeg, lonDeg),
      noonSun: sunAt(dayOfYear, 12, latDeg, lonDeg),
      dipDeg: dip * DEG_PER_RAD,
      dipLatDeg: Math.atan2(-up, 2 * level) * DEG_PER_RAD,
      modipDeg,
      dipoleLatDeg: Math.asin(clamp(dot(dipolePole, axes[2]), -1, 1)) * DEG_PER_RAD,
      modipFactor: Math.abs(modipDeg) < 18 ? 4.32 : 1 + Math.exp((30 - Math.abs(modipDeg)) / 10),
    };
  }
  return { field, conditionsAt };
}
