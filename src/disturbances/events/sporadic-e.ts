// A thin Gaussian sheet in the E region.
import * as z from "zod";
import { keys, number } from "../../validation/parts.js";
import type { DisturbanceKind } from "../types.js";
import { type Timing, timedLayer, timing } from "./timing.js";

export interface SporadicE {
  kind: "sporadic-e";
  criticalMHz: number;
  peakKm: number;
  halfThicknessKm: number;
  timing?: Timing;
}

export const sporadicE: DisturbanceKind<SporadicE> = {
  schema: keys({
    kind: z.literal("sporadic-e"),
    criticalMHz: number(0, 50, "Plasma frequency of the sheet alone; the background's density adds to it."),
    peakKm: number(80, 150, "Height of the sheet.").default(105),
    halfThicknessKm: number(0.25, 10, "From the peak to where the density has fallen to 1/e.").default(1),
    timing,
  }),
  pack(item, _region, offsetS) {
    const peak = timedLayer(item.criticalMHz ** 2, item.timing, offsetS);
    return { layer: { shape: "gaussian", ...peak, peakKm: item.peakKm, widthKm: item.halfThicknessKm } };
  },
  describe: ({ criticalMHz, peakKm }) => `sporadic E of ${criticalMHz} MHz at ${peakKm} km`,
};
