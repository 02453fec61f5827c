import { wrap180 } from "../../base/units.js";
import type { Earth, LatLon } from "../../geo/earth.js";
import { circuitKm, courseBetween, distanceBetween } from "../../geo/geodesic.js";
import type { Landing } from "./landing.js";

/** The distance from the transmitter to a landing, the way that the ray went: past the antipode it keeps growing. */
export function groundRangeKm(earth: Earth, transmitter: LatLon, landing: Landing, groupPathKm: number): number {
  if (groupPathKm < 3 * earth.equatorialRadiusKm)
    return earth.flattening === 0
      ? earth.equatorialRadiusKm * landing.angleRad
      : distanceBetween(earth, transmitter, landing);
  const back = courseBetween(earth, landing, transmitter);
  const roundKm = circuitKm(earth, landing, back.azimuthDeg);
  const isOutbound = Math.abs(wrap180(landing.arrivalAzimuthDeg - back.azimuthDeg)) < 90;
  const leastKm = isOutbound ? back.distanceKm : roundKm - back.distanceKm;
  const circuits = Math.floor((groupPathKm - leastKm) / roundKm);
  return circuits < 0 ? back.distanceKm : leastKm + circuits * roundKm;
}
