// The extra Chapman layer that a solar flare makes in the D region.
import * as z from "zod";
import { PLASMA_MHZ2_PER_M3 } from "../../base/units.js";
import { keys, number } from "../../validation/parts.js";
import type { DisturbanceKind } from "../types.js";
import { type Timing, timedLayer, timing } from "./timing.js";

export interface Flare {
  kind: "flare";
  neM3: number;
  peakKm: number;
  scaleKm: number;
  timing?: Timing;
}

export const flare: DisturbanceKind<Flare> = {
  schema: keys({
    kind: z.literal("flare"),
    neM3: number(0, 1e12, "Extra electrons a cubic metre at the peak; a strong flare gives about 1e10."),
    peakKm: number(60, 110, "Height of the extra layer's peak.").default(85),
    scaleKm: number(1, 15, "Scale height of the extra Chapman layer.").default(6),
    timing,
  }),
  pack(item, _region, offsetS) {
    const peak = timedLayer(item.neM3 * PLASMA_MHZ2_PER_M3, item.timing, offsetS);
    return { layer: { shape: "chapman", ...peak, peakKm: item.peakKm, widthKm: item.scaleKm } };
  },
  describe: ({ neM3, peakKm }) => `flare of ${neM3.toExponential()} per m³ at ${peakKm} km`,
};
