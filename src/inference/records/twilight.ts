import { RAD_PER_DEG } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";

/** Whether the Sun is within 18° of the horizon at some time of the records. */
export function isTwilight({ latDeg, lonDeg }: LatLon, middleMs: number, spanS: number): boolean {
  const declination = -23.44 * RAD_PER_DEG * Math.cos((2 * Math.PI * (middleMs / 86_400e3 + 10)) / 365.2422);
  return [-0.5, -0.25, 0, 0.25, 0.5].some((share) => {
    const hourAngle = 2 * Math.PI * ((middleMs / 1000 + share * spanS) / 86_400 + lonDeg / 360 - 0.5);
    const latitude = latDeg * RAD_PER_DEG;
    const sine =
      Math.sin(latitude) * Math.sin(declination) + Math.cos(latitude) * Math.cos(declination) * Math.cos(hourAngle);
    return Math.abs(sine) < Math.sin(18 * RAD_PER_DEG);
  });
}
