import type { Conditions } from "./conditions.js";
import { SUMMER, WINTER, blend, daylightAt, seasonOf } from "./sun.js";

/** What IRI asks of the valley above the E peak. Distances count from that peak. */
export interface ValleyPlan {
  widthKm: number;
  deepestKm: number;
  depth: number;
  topSlopePerKm: number;
  isNight: boolean;
}

/** A quintic e₂x² + … + e₅x⁵: the logarithm of N/NmE by night, and N/NmE − 1 by day. */
export interface Valley {
  widthKm: number;
  isNight: boolean;
  e2: number;
  e3: number;
  e4: number;
  e5: number;
}

export const NO_VALLEY: Valley = { widthKm: 0, isNight: false, e2: 0, e3: 0, e4: 0, e5: 0 };

export function valleyPlan({ sun, modipFactor, dayOfYear, latDeg }: Conditions): ValleyPlan {
  const daylight = daylightAt(sun, 110);
  const season = seasonOf(dayOfYear, latDeg >= 0);
  return {
    widthKm: blend(daylight, 17.8 / modipFactor, 45 + 22 / modipFactor),
    deepestKm: blend(daylight, 10.5 / modipFactor, 28),
    depth: blend(daylight, (season === WINTER ? 0.1 : 0.05) / modipFactor, 0.81),
    topSlopePerKm: blend(daylight, (season === SUMMER ? 0.01 : 0.016) / modipFactor, 0.06),
    isNight: daylight.isNight,
  };
}

/** IRI drops a valley whose polynomial would turn twice. */
export function shapeValley({ deepestKm: x, depth, topSlopePerKm, isNight }: ValleyPlan, widthKm: number): Valley {
  const span = widthKm - x;
  if (widthKm <= 0 || span === 0) return NO_VALLEY;
  // Divided by x², the quintic is a cubic with known values and slopes at the bottom and the top.
  const value = (isNight ? Math.log(1 - depth) : -depth) / (x * x);
  const slope = (-2 * value) / x;
  const chord = -value / span;
  const bend = (chord - slope) / span;
  const e5 = ((topSlopePerKm / widthKm ** 2 - chord) / span - bend) / span;
  const e4 = bend - e5 * (2 * x + widthKm);
  const e3 = slope - 2 * x * bend + e5 * x * (x + 2 * widthKm);
  const e2 = value - x * slope + x * x * (bend - e5 * widthKm);

  const middle = -(x + (4 * e4) / (5 * e5)) / 2;
  const spread = Math.sqrt(middle * middle + (2 * e2) / (5 * e5 * x));
  const turnsAgain = [middle - spread, middle + spread].some((root) => root > 0 && root < widthKm);
  return turnsAgain ? NO_VALLEY : { widthKm, isNight, e2, e3, e4, e5 };
}

/** N/NmE at a distance above the E peak. */
export function valleyRatio({ isNight, e2, e3, e4, e5 }: Valley, x: number): number {
  const polynomial = x * x * (e2 + x * (e3 + x * (e4 + x * e5)));
  return isNight ? Math.exp(polynomial) : 1 + polynomial;
}
