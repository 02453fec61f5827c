// The plasma's response to the wind of a gravity wave (Hooke 1968).
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { directionVector } from "../../geo/earth.js";
import { localFrame } from "../../geo/region.js";
import { dot, outOfAxes } from "../../geo/vector.js";
import { number } from "../../validation/parts.js";
import type { WaveSite } from "../types.js";
import { type WaveKeys, describeDensity, short } from "./common.js";

export interface WindKeys {
  /** Whether it is a wave of the air, which moves the plasma along the field. */
  hooke?: boolean;
  /** The wind's tilt, in the vertical plane of travel. Default: `elevationDeg` + 90, along the fronts. */
  windElevationDeg?: number;
}

export const windKeys = {
  hooke: z
    .boolean({ error: "must be true or false" })
    .optional()
    .describe(
      "A wave of the air, which moves the plasma along the field. Its amplitude is the wind over the phase speed.",
    ),
  windElevationDeg: number(-180, 180, "The wind's tilt above the horizontal. Default: along the fronts.").optional(),
};

/** How far along the field b a displacement of the air drags the plasma, and b's parts along the track and upward. */
export function fieldDrag(
  wave: WaveKeys & WindKeys,
  { region, anchor, fieldAt }: WaveSite,
): { drag: number; alongField: (elevationDeg: number) => number; upward: number } {
  if (!fieldAt) throw new InputError("a hooke wave needs a magnetic field", { key: "field" });
  const { along, up } = fieldAt(anchor);
  const alongField = (elevationDeg: number): number =>
    dot(along, outOfAxes(localFrame(region, anchor), directionVector({ azimuthDeg: wave.azimuthDeg, elevationDeg })));
  return {
    drag: wave.amplitude * alongField(wave.windElevationDeg ?? wave.elevationDeg + 90),
    alongField,
    upward: dot(along, up),
  };
}

/**
 * The wind U cos(phase) drags the plasma along the field b, by ξ = (U·b) b sin(phase)/ω. That squeezes it by −∇·ξ and
 * lifts it by ξ's upward part. Since `amplitude` is U p/ω, the period drops out.
 */
export function windResponse(
  wave: WaveKeys & WindKeys,
  site: WaveSite,
): { amplitude: number; liftKm: number } | undefined {
  if (!wave.hooke) return undefined;
  const { drag, alongField, upward } = fieldDrag(wave, site);
  return {
    amplitude: drag * alongField(wave.elevationDeg),
    liftKm: (drag * upward * wave.wavelengthKm) / (2 * Math.PI),
  };
}

export function describeStrength(wave: WaveKeys & WindKeys): string {
  const { hooke, amplitude, wavelengthKm, periodS } = wave;
  return hooke ? `wind ${short((1000 * amplitude * wavelengthKm) / periodS)} m/s` : describeDensity(wave);
}
