// A change of the whole F region's density.
import * as z from "zod";
import { ALL_HEIGHTS } from "../../kernel/terms.js";
import { formatNumber } from "../../text/numbers.js";
import { keys, number } from "../../validation/parts.js";
import type { DisturbanceKind } from "../types.js";
import { type Timing, timedChange, timing } from "./timing.js";

export interface Storm {
  kind: "storm";
  change: number;
  baseKm: number;
  timing?: Timing;
}

const RAMP_KM = 15;

export const storm: DisturbanceKind<Storm> = {
  schema: keys({
    kind: z.literal("storm"),
    change: number(-1, 3, "Relative change of the F region's density: -0.3 is 30 % less."),
    baseKm: number(100, 600, "Height at which half of the change is reached.").default(180),
    timing,
  }),
  pack(item, _region, offsetS) {
    const change = timedChange(item, offsetS);
    return { patch: { ...ALL_HEIGHTS, ...change, baseKm: item.baseKm, inverseRampPerKm: 1 / RAMP_KM, axes: [] } };
  },
  describe: ({ change }) => `storm of ${formatNumber(100 * change, 4)} %`,
};
