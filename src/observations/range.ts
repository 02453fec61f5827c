import { LIGHT_KM_PER_MS } from "../base/units.js";
import type { RangeQuantity } from "./types.js";

/** Kilometres of group path for one unit of each. */
export const PATH_KM_PER: Record<RangeQuantity, number> = {
  groupPathKm: 1,
  delayMs: LIGHT_KM_PER_MS,
  virtualHeightKm: 2,
};

export const RANGE_QUANTITIES = Object.keys(PATH_KM_PER) as RangeQuantity[];

/** Far outside these, a value is in another unit than its heading says. */
export const PLAUSIBLE = { frequencyMHz: [0.1, 150], groupPathKm: [50, 100_000] } as const;
