import { InputError, type Place } from "../base/errors.js";
import { LIGHT_KM_PER_MS } from "../base/units.js";
import type { ObservedEcho, RangeQuantity } from "./types.js";

/** Kilometres of group path for one unit of each. */
export const PATH_KM_PER: Record<RangeQuantity, number> = {
  groupPathKm: 1,
  delayMs: LIGHT_KM_PER_MS,
  virtualHeightKm: 2,
};

export const RANGE_QUANTITIES = Object.keys(PATH_KM_PER) as RangeQuantity[];

/** Far outside these, a value is in another unit than its heading says. */
export const PLAUSIBLE = { frequencyMHz: [0.1, 150], groupPathKm: [50, 100_000] } as const;

/** No layer reflects from under 75 km, so a shorter path is the ground wave, clutter or the transmitter's own pulse. */
export const SHORTEST_SKY_PATH_KM = 150;

export function checkPlausible(echo: ObservedEcho, place: Place): void {
  const names = { frequencyMHz: ["a frequency", "MHz"], groupPathKm: ["a group path", "km"] };
  for (const key of ["frequencyMHz", "groupPathKm"] as const) {
    const [[low, high], [what, unit]] = [PLAUSIBLE[key], names[key]];
    if (echo[key] >= low && echo[key] <= high) continue;
    const value = Number(echo[key].toPrecision(6));
    throw new InputError(`${what} of ${value} ${unit} is outside ${low} to ${high}: check the value and unit`, place);
  }
}
