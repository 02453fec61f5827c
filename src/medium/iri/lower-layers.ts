// The D region, the E peak and the F1 layer, which the Sun controls directly.
import { power } from "../../base/power.js";
import type { Conditions } from "./conditions.js";
import { cosDeg, lerp, softplus } from "./maths.js";
import { blend, daylightAt } from "./sun.js";

export const HME_KM = 110;

/** foE after Kouris and Muggleton, as adopted by CCIR. */
export function ePeakMHz({ latDeg, sun, noonSun }: Conditions, flux365Sfu: number): number {
  const cosLat = cosDeg(latDeg);
  const isLow = Math.abs(latDeg) < 32;
  const noonZenithDeg = noonSun.zenithDeg >= 90 ? 89.999 : noonSun.zenithDeg;
  const zenithDeg = sun.zenithDeg - 3 * softplus((sun.zenithDeg - 89.98) / 3);
  const activity = 1 + 0.0094 * (flux365Sfu - 66);
  const season = power(cosDeg(noonZenithDeg), isLow ? -1.93 + 1.92 * cosLat : 0.11 - 0.49 * cosLat);
  const latitude = isLow ? 23 + 116 * cosLat : 92 + 35 * cosLat;
  const hour = power(cosDeg(zenithDeg), Math.abs(latDeg) <= 12 ? 1.31 : 1.2);
  const floor = (0.121 + 0.0015 * (flux365Sfu - 60)) ** 2;
  return Math.sqrt(Math.sqrt(Math.max(activity * season * latitude * hour, floor)));
}

/** How often an F1 layer is seen, after Scotto et al. (1997). */
export function f1Likelihood({ sun, dipoleLatDeg }: Conditions, rz12: number): number {
  if (sun.zenithDeg >= 90) return 0;
  const rarity =
    2.98 + 0.0854 * rz12 + (0.0107 - 0.0022 * rz12 + (-0.000256 + 0.0000147 * rz12) * dipoleLatDeg) * dipoleLatDeg;
  return power((1 + cosDeg(sun.zenithDeg)) / 2, rarity);
}

/** foF1 after Ducharme et al. (1973), by day. */
export function f1PeakMHz({ sun, dipLatDeg }: Conditions, rz12: number): number {
  const cosZenith = cosDeg(sun.zenithDeg);
  const lat = Math.abs(dipLatDeg);
  const quietMHz = 4.35 + (0.0058 - 0.00012 * lat) * lat;
  const activeMHz = 5.348 + (0.011 - 0.00023 * lat) * lat;
  const exponent = 0.093 + (0.0046 - 0.000054 * lat) * lat + 0.0003 * rz12;
  return Math.max(0, lerp(quietMHz, activeMHz, rz12 / 100)) * power(cosZenith, exponent);
}

/** How pronounced the F1 ledge is: IRI's C1. */
export function ledgeStrength({ sun, noonSun, modipFactor }: Conditions): number {
  const phaseDeg = (180 * (sun.localHours - 12)) / daylightAt(noonSun, 200).dayHours;
  return Math.max(0, 2.5 * (0.09 + 0.11 / modipFactor) * cosDeg(phaseDeg));
}

export interface DRegion {
  /** IRI has no value below this. */
  floorKm: number;
  nmDM3: number;
  hmDKm: number;
  slopePerKm: number;
  cubicAbove: number;
  cubicBelow: number;
  /** From here to the E peak, ln N rises by `rise` as a power of the distance left. */
  topKm: number;
  rise: number;
  power: number;
  nmEM3: number;
}

/** A flux below any observed would put the E peak under the D region. */
const MIN_RISE = 0.01;

export function dRegion({ sun, modipFactor }: Conditions, rz12: number, nmEM3: number): DRegion {
  const daylight = daylightAt(sun, 80);
  const sunlit = sun.zenithDeg < 90 ? Math.exp(-0.1 / power(cosDeg(sun.zenithDeg), 2.7)) : 0;
  const nmDM3 = 1e8 * Math.max(4, (6.05 + 0.088 * rz12) * sunlit);
  const hmDKm = blend(daylight, 81, 88);
  const slopePerKm = blend(daylight, 0.02 + 0.03 / modipFactor, 0.05);
  const aboveKm = blend(daylight, 4.6, 4.5);
  // The density is e times NmD at `aboveKm`, and 1/e times at the distance below.
  const cubic = (z: number): number => (Math.sign(z) - slopePerKm * z + (slopePerKm * z) ** 2 / 2) / (z * z * z);
  const cubicAbove = cubic(aboveKm);
  const topKm = hmDKm + aboveKm;
  const topSlopePerKm = slopePerKm - slopePerKm ** 2 * aboveKm + 3 * cubicAbove * aboveKm ** 2;
  const rise = Math.max(MIN_RISE, Math.log(nmEM3 / nmDM3) - 1);
  return {
    floorKm: daylight.isNight ? 80 : 65,
    nmDM3,
    hmDKm,
    slopePerKm,
    cubicAbove,
    cubicBelow: cubic(blend(daylight, -11.5, -4)),
    topKm,
    rise,
    power: Math.min(5, (topSlopePerKm * (HME_KM - topKm)) / rise),
    nmEM3,
  };
}

export function belowEPeakM3(region: DRegion, heightKm: number): number {
  if (heightKm < region.floorKm) return 0;
  if (heightKm > region.topKm) {
    const left = (HME_KM - heightKm) / (HME_KM - region.topKm);
    return region.nmEM3 * Math.exp(-region.rise * power(left, region.power));
  }
  const z = heightKm - region.hmDKm;
  const linear = region.slopePerKm * z;
  const cubic = z > 0 ? region.cubicAbove : region.cubicBelow;
  return region.nmDM3 * Math.exp(linear - (linear * linear) / 2 + cubic * z * z * z);
}
