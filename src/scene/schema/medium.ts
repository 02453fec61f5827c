import * as z from "zod";
import { choice, keys, list, number, site, text, variants } from "../../validation/parts.js";
import { gridArrayKeys } from "./grid-arrays.js";
import { ionosphereKeys, trend } from "./trend.js";

const MAX_LAYERS = 8;

const peak = {
  criticalMHz: number(0, 100, "Plasma frequency at the layer's peak."),
  peakKm: number(40, 2000, "Height of the peak."),
};

const layer = variants("shape", [
  keys({ shape: z.literal("chapman"), ...peak, scaleKm: number(0.1, 1000, "Scale height."), trend }),
  keys({
    shape: z.literal("quasi-parabolic"),
    ...peak,
    halfThicknessKm: number(0.1, 1000, "From the layer's base to its peak."),
    trend,
  }),
]);

const adjust = keys({
  criticalFactor: number(0.1, 10, "Multiplies the F peak's plasma frequency.").default(1),
  liftKm: number(-200, 500, "Raises the F peak.").default(0),
  thicknessFactor: number(0.1, 10, "Stretches the F layer about its peak.").default(1),
  lowerFactor: number(0.1, 10, "Multiplies the plasma frequencies of the E and F1 layers.").default(1),
})
  .optional()
  .describe("Reshapes the profiles. `ionoray adapt` and `fit` write it.");

export const ionosphere = variants("model", [
  keys({
    model: z.literal("iri"),
    ig12: number(-100, 400, "Ionospheric index IG12. Default: on record, or else estimated.").optional(),
    rz12: number(-30, 400, "Smoothed sunspot number, on the scale used before 2015. Default: as for ig12.").optional(),
    f107: number(50, 400, "Smoothed solar flux at 10.7 cm, in sfu, in place of rz12 and ig12.").optional(),
    foF2Map: choice(["ursi", "ccir", "none"])
      .default("ursi")
      .describe("Map of the F2 peak. With none, foF2MHz and hmF2Km hold everywhere."),
    foF2MHz: number(0.5, 40, "Measured F2 critical frequency at the link's midpoint.").optional(),
    hmF2Km: number(150, 800, "Measured height of the F2 peak at the link's midpoint.").optional(),
    peaks: text(4096, "A table of measured foF2 and hmF2 against time, relative to the scene file.").optional(),
    adjust,
    trend,
    ...ionosphereKeys,
  }),
  keys({
    model: z.literal("layers"),
    layers: list(layer, 1, MAX_LAYERS).describe("Their densities add."),
    ...ionosphereKeys,
  }),
  keys({
    model: z.literal("grid"),
    file: text(4096, "A density grid or height profile, relative to the scene file."),
    ...gridArrayKeys,
    adjust,
    trend,
    ...ionosphereKeys,
  }),
]);

export const field = variants("model", [
  keys({ model: z.literal("igrf") }),
  keys({
    model: z.literal("dipole"),
    equatorialGyroMHz: number(0, 5, "Electron gyrofrequency on the ground at the equator.").default(0.87),
    pole: site.optional().describe("Where the dipole's axis meets the ground in the north. Default: the North Pole."),
  }),
  keys({ model: z.literal("none") }),
]);

export const earth = z.union(
  [choice(["wgs84", "sphere"]), keys({ radiusKm: number(1000, 1e7, "Radius of a sphere.") })],
  {
    error: "must be wgs84, sphere or {radiusKm: 6370}",
  },
);
