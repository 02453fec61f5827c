import * as z from "zod";
import { keys, list, number, site, variants } from "./parts.js";

const MAX_WAVES = 16;

const azimuthDeg = number(-360, 720, "Where the phase travels, clockwise from north.");

const wave = {
  // The limit that matters is on the sum of all waves, and has a message of its own.
  amplitude: number(-100, 100, "Relative change of density: 0.1 is 10 %. All waves together may reach 1."),
  wavelengthKm: number(0.1, 1e6, "The full three-dimensional wavelength."),
  azimuthDeg,
  elevationDeg: number(-90, 90, "Tilt of the phase's travel above the horizontal; negative for most gravity waves."),
  periodS: number(0.1, 1e12, "Period."),
  phaseDeg: number(-1e6, 1e6, "Phase at the anchor, on the ground, at the scene's time.").default(0),
  anchor: site.optional().describe("Where the phase is counted from. Default: the first transmitter."),
  envelope: keys({
    peakKm: number(0, 2000, "Height of the greatest amplitude."),
    widthKm: number(0.1, 1e5, "Distance from there at which the amplitude has fallen to 1/e."),
  })
    .optional()
    .describe("Confines the wave in height."),
};

export const tids = list(
  variants("shape", [
    keys({ shape: z.literal("plane").default("plane"), ...wave }),
    keys({ shape: z.literal("ring"), ...wave, azimuthDeg: azimuthDeg.default(0) }),
    keys({
      shape: z.literal("hooke"),
      ...wave,
      amplitude: number(-100, 100, "The neutral wind's amplitude over the phase speed, wavelength / period."),
      windElevationDeg: number(
        -180,
        180,
        "The wind's tilt above the horizontal. Default: along the fronts.",
      ).optional(),
    }),
  ]),
  0,
  MAX_WAVES,
);
