// The keys that every shape of wave has.
import type { Site } from "../../geo/earth.js";
import { formatNumber } from "../../text/numbers.js";
import { keys, number, site } from "../../validation/parts.js";
import type { Control, PackedWave } from "../types.js";
import { type Phase, motionKeys, motionOf } from "./motion.js";

export interface WaveKeys extends Phase {
  /** The relative change of density; for a wind, its amplitude over the phase speed Λ/T. */
  amplitude: number;
  /** Where the phase travels; a ring has no use for it. */
  azimuthDeg: number;
  phaseDeg: number;
  /** Default: the first transmitter. */
  anchor?: Site;
  envelope?: { peakKm: number; widthKm: number };
}

export const waveKeys = {
  // The limit that matters is on the sum of all waves, and has a message of its own.
  amplitude: number(-100, 100, "Relative change of density: 0.1 is 10 %. All waves together may reach 1."),
  ...motionKeys,
  azimuthDeg: number(-360, 720, "Where the phase travels, clockwise from north."),
  phaseDeg: number(-1e6, 1e6, "Phase at the anchor, on the ground, at the scene's time.").default(0),
  anchor: site.optional().describe("Where the phase is counted from. Default: the first transmitter."),
  envelope: keys({
    peakKm: number(0, 2000, "Height of the greatest amplitude."),
    widthKm: number(0.1, 1e5, "Distance from there at which the amplitude has fallen to 1/e."),
  })
    .optional()
    .describe("Confines the wave in height."),
};

export const WAVE_CONTROLS: readonly Control[] = [
  { key: "amplitude", label: "Amplitude", unit: "", min: 0, max: 0.3, step: 0.005 },
  { key: "wavelengthKm", label: "Wavelength", unit: "km", min: 20, max: 2000, step: 0.01, scale: "log" },
  { key: "azimuthDeg", label: "Azimuth", unit: "°", min: 0, max: 360, step: 1, scale: "angle" },
  { key: "elevationDeg", label: "Elevation", unit: "°", min: -90, max: 90, step: 1 },
  { key: "periodS", label: "Period", unit: "s", min: 120, max: 7200, step: 30 },
  { key: "phaseDeg", label: "Phase", unit: "°", min: 0, max: 360, step: 1, scale: "angle" },
];

export const controlsWithout = (key: string): Control[] => WAVE_CONTROLS.filter((control) => control.key !== key);

export function packEnvelope({ envelope }: WaveKeys): Pick<PackedWave, "peakKm" | "inverseWidthPerKm"> {
  return { peakKm: envelope?.peakKm ?? 0, inverseWidthPerKm: envelope ? 1 / envelope.widthKm : 0 };
}

export const short = (value: number): string => formatNumber(value, 4);

export const describeDensity = ({ amplitude }: WaveKeys): string => `δ = ${short(100 * amplitude)} %`;

/** A caption that begins with `opening`, and names those of the common keys that have a control. */
export function describeWave(wave: WaveKeys, opening: string, controls: readonly Control[]): string {
  const has = (key: string): boolean => controls.some((control) => control.key === key);
  const { speedMPerS, horizontalWavelengthKm } = motionOf(wave);
  const parts = [
    opening,
    wave.statedBy && `${short(speedMPerS)} m/s and ${short(horizontalWavelengthKm)} km along the ground`,
    `Λ = ${short(wave.wavelengthKm)} km`,
    `T = ${short(wave.periodS)} s`,
    has("azimuthDeg") && `azimuth ${short(wave.azimuthDeg)}°`,
    `elevation ${short(wave.elevationDeg)}°`,
    wave.buoyancyPeriodS && `buoyancy period ${short(wave.buoyancyPeriodS)} s`,
    has("phaseDeg") && `phase ${short(wave.phaseDeg)}°`,
    wave.envelope && `envelope ${short(wave.envelope.peakKm)} ± ${short(wave.envelope.widthKm)} km`,
  ];
  return parts.filter(Boolean).join(", ");
}
