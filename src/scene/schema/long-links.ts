import * as z from "zod";
import { choice, keys, list, number, site, variants } from "./parts.js";

const MAX_DISTURBANCES = 16;

const timing = keys({
  peakS: number(-1e8, 1e8, "When it is at full strength, in seconds after the scene's time."),
  riseS: number(1, 1e9, "How long before that it has 1/e of its strength."),
  decayS: number(1, 1e9, "How long after that it has 1/e of its strength."),
})
  .optional()
  .describe("Lets it come and go. Default: always at full strength.");

export const disturbances = list(
  variants("kind", [
    keys({
      kind: z.literal("sporadic-e"),
      criticalMHz: number(0, 50, "Plasma frequency of the sheet alone; the background's density adds to it."),
      peakKm: number(80, 150, "Height of the sheet.").default(105),
      halfThicknessKm: number(0.25, 10, "From the peak to where the density has fallen to 1/e.").default(1),
      timing,
    }),
    keys({
      kind: z.literal("flare"),
      neM3: number(0, 1e12, "Extra electrons a cubic metre at the peak; a strong flare gives about 1e10."),
      peakKm: number(60, 110, "Height of the extra layer's peak.").default(85),
      scaleKm: number(1, 15, "Scale height of the extra Chapman layer.").default(6),
      timing,
    }),
    keys({
      kind: z.literal("storm"),
      change: number(-1, 3, "Relative change of the F region's density: -0.3 is 30 % less."),
      baseKm: number(100, 600, "Height at which half of the change is reached.").default(180),
      timing,
    }),
    keys({
      kind: z.literal("patch"),
      change: number(-1, 10, "Relative change of density at the centre: -0.3 is 30 % less."),
      centre: site.describe("Where the centre is at the scene's time."),
      radiusKm: number(5, 20_000, "Distance over the ground at which the change has fallen to 1/e."),
      elongation: keys({
        radiusKm: number(5, 1e6, "The radius along this direction."),
        azimuthDeg: number(-360, 720, "Clockwise from north."),
      })
        .optional()
        .describe("Stretches it into an ellipse, or a trough."),
      motion: keys({
        speedMPerS: number(0, 1e4, "Speed of the centre over the ground."),
        azimuthDeg: number(-360, 720, "Where it sets out to along a great circle, clockwise from north."),
      })
        .optional()
        .describe("Default: at rest."),
      envelope: keys({
        peakKm: number(0, 2000, "Height of the greatest change."),
        widthKm: number(1, 1e5, "Distance from there at which the change has fallen to 1/e."),
      })
        .optional()
        .describe("Confines it in height."),
      timing,
    }),
  ]),
  0,
  MAX_DISTURBANCES,
).describe("Sporadic E, flares, storms and local patches, added to the background.");

export const radio = keys({
  powerW: number(1e-6, 1e9, "Transmitted power.").default(100),
  gainDb: number(-100, 100, "Gain of both antennas together over isotropic ones, for one of O and X.").default(0),
  bandwidthHz: number(1e-3, 1e7, "The receiver's bandwidth.").default(3000),
  noise: choice(["city", "residential", "rural", "quiet"]).default("rural").describe("The receiver's surroundings."),
  noiseDbW: number(-300, 0, "Noise power in the bandwidth at every frequency, in place of `noise`.").optional(),
  requiredSnrDb: number(-100, 200, "The least signal-to-noise ratio that counts as usable.").default(10),
  ground: choice(["sea", "wet", "land", "dry", "ice"]).default("land").describe("What reflects rays between hops."),
  collisionScale: number(0, 100, "Multiplies the electron collision frequency.").default(1),
}).describe("Adds absorption, path loss and signal-to-noise ratio to results. {} takes every default.");
