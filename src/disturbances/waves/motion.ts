// A wave's size, speed and tilt. The kernel takes Λ, β and T; observers know the speed or the length along the ground.
import * as z from "zod";
import { DEG_PER_RAD, RAD_PER_DEG } from "../../base/units.js";
import { formatNumber } from "../../text/numbers.js";
import { choice, list, number } from "../../validation/parts.js";
import type { Control } from "../types.js";

/** What every wave has once its scene is resolved. */
export interface Phase {
  /** The full three-dimensional wavelength. */
  wavelengthKm: number;
  elevationDeg: number;
  periodS: number;
  /** Of the air, where the tilt is that of a gravity wave. */
  buoyancyPeriodS?: number;
  /** The keys from which those above were worked out. They are held when one of them is set or swept. */
  statedBy?: MotionKey[];
}

export interface Motion extends Omit<Phase, "statedBy"> {
  /** Of the phase along the ground. */
  speedMPerS: number;
  horizontalWavelengthKm: number;
  verticalWavelengthKm: number;
}

/** Two of the first and one of the second state a wave. Those that come first are the last to give way. */
const LEVEL_KEYS = ["periodS", "speedMPerS", "horizontalWavelengthKm"] as const;
const TILT_KEYS = ["elevationDeg", "verticalWavelengthKm", "buoyancyPeriodS"] as const;
const MOTION_KEYS = [...LEVEL_KEYS, ...TILT_KEYS, "wavelengthKm"] as const;
type MotionKey = (typeof MOTION_KEYS)[number];

/** Air of 900 K and 20 u, as 250 km up, where gravity is 9.1 m/s². */
const AIR = { buoyancyPeriodS: 700, gamma: 1.55, gravityKmPerS2: 0.0091 };
/** Speed, horizontal wavelength and period may all be given, if they agree to this share. */
const AGREEMENT = 0.01;
const WAVELENGTH_KM = [0.1, 1e6] as const;

export const motionKeys = {
  wavelengthKm: number(...WAVELENGTH_KM, "The full three-dimensional wavelength.").optional(),
  elevationDeg: number(
    -90,
    90,
    "Tilt of the phase's travel above the horizontal; negative for most gravity waves.",
  ).optional(),
  periodS: number(0.1, 1e12, "Period.").optional(),
  speedMPerS: number(0.1, 1e6, "Speed of the phase along the ground. In place of wavelengthKm.").optional(),
  horizontalWavelengthKm: number(
    ...WAVELENGTH_KM,
    "Between crests along the ground. In place of wavelengthKm.",
  ).optional(),
  verticalWavelengthKm: number(
    ...WAVELENGTH_KM,
    "Between crests in height, with the phase moving down. Default: that of a gravity wave.",
  ).optional(),
  buoyancyPeriodS: number(
    60,
    3600,
    `Of the air, from which a gravity wave's tilt follows. Default: ${AIR.buoyancyPeriodS}.`,
  ).optional(),
  statedBy: list(choice(MOTION_KEYS), 3, 3)
    .optional()
    .describe("Written by ionoray: the keys that the wave was given by."),
};

/** Sliders whose values `motionOf` reads, and `withValues` sets. */
export const MOTION_CONTROLS: readonly (Control & { key: MotionKey })[] = [
  { key: "speedMPerS", label: "Speed", unit: "m/s", min: 20, max: 1000, step: 5 },
  { key: "horizontalWavelengthKm", label: "Horizontal λ", unit: "km", min: 20, max: 4000, step: 0.01, scale: "log" },
  { key: "verticalWavelengthKm", label: "Vertical λ", unit: "km", min: 20, max: 2000, step: 0.01, scale: "log" },
];

/** Twelve digits, so that a value that was typed comes back as it was. */
const tidy = (value: number): number => Number(value.toPrecision(12));
const shown = (value: number): string => formatNumber(value, 3);

export function motionOf({ wavelengthKm, elevationDeg, periodS, buoyancyPeriodS }: Phase): Motion {
  const horizontalKm = wavelengthKm / Math.cos(elevationDeg * RAD_PER_DEG);
  return {
    ...{ wavelengthKm, elevationDeg, periodS, buoyancyPeriodS },
    speedMPerS: tidy((1000 * horizontalKm) / periodS),
    horizontalWavelengthKm: tidy(horizontalKm),
    verticalWavelengthKm: tidy(wavelengthKm / Math.abs(Math.sin(elevationDeg * RAD_PER_DEG))),
  };
}

type Fault = { key: MotionKey; message: string };

/**
 * In still, isothermal air (Hines 1960): m² = k²(N²/ω² − 1) − (ωa² − ω²)/c², where N = √(γ − 1) g/c and ωa = γg/2c.
 * The energy rises, so the phase moves down.
 */
function gravityTiltDeg(
  horizontalKm: number,
  periodS: number,
  buoyancyS: number,
  given: Partial<Motion>,
): number | Fault {
  const { gamma, gravityKmPerS2 } = AIR;
  const [k, omega, buoyancy] = [horizontalKm, periodS, buoyancyS].map((length) => (2 * Math.PI) / length);
  const soundKmPerS = (Math.sqrt(gamma - 1) * gravityKmPerS2) / buoyancy;
  const cutoff = (gamma * gravityKmPerS2) / (2 * soundKmPerS);
  const [steepness, stiffness] = [(buoyancy / omega) ** 2 - 1, (cutoff ** 2 - omega ** 2) / soundKmPerS ** 2];
  const advice = (change: string): string => `Give a ${change} buoyancyPeriodS, or the tilt as verticalWavelengthKm`;
  if (steepness <= 0) {
    const message = `a gravity wave of ${shown(periodS)} s cannot propagate: its period must be above the buoyancy period, ${shown(buoyancyS)} s`;
    return { key: given.periodS ? "periodS" : "speedMPerS", message: `${message}. ${advice("shorter")}` };
  }
  if (k * k * steepness > stiffness) return -Math.atan2(Math.sqrt(k * k * steepness - stiffness), k) * DEG_PER_RAD;
  const [speed, fastest] = [omega / k, omega * Math.sqrt(steepness / stiffness)].map((kmPerS) => shown(1000 * kmPerS));
  const message = `a gravity wave of ${speed} m/s cannot propagate: at this period, with a buoyancy period of ${shown(buoyancyS)} s, the fastest has ${fastest} m/s`;
  return {
    key: given.speedMPerS ? "speedMPerS" : "horizontalWavelengthKm",
    message: `${message}. ${advice("longer")}`,
  };
}

function byWavelength(given: Partial<Motion & Phase>, wavelengthKm: number): Phase | Fault {
  const { elevationDeg, periodS, buoyancyPeriodS, statedBy } = given;
  const clash = (["speedMPerS", "horizontalWavelengthKm", "verticalWavelengthKm"] as const).find((key) => key in given);
  if (clash) return { key: clash, message: "cannot stand beside wavelengthKm: keep one or the other" };
  if (periodS === undefined) return { key: "periodS", message: "is missing: give the period in seconds" };
  if (elevationDeg === undefined) {
    const message =
      "is missing: give a number from -90 to 90. With horizontalWavelengthKm in place of wavelengthKm, it is a gravity wave's";
    return { key: "elevationDeg", message };
  }
  if (buoyancyPeriodS !== undefined && !statedBy)
    return {
      key: "buoyancyPeriodS",
      message: "cannot stand beside elevationDeg, which sets the tilt too: keep one or the other",
    };
  return {
    wavelengthKm,
    elevationDeg,
    periodS,
    ...(statedBy && { statedBy }),
    ...(buoyancyPeriodS && { buoyancyPeriodS }),
  };
}

function phaseOf(given: Partial<Motion & Phase>): Phase | Fault {
  if (given.wavelengthKm !== undefined) return byWavelength(given, given.wavelengthKm);
  const [level, tilts] = [LEVEL_KEYS, TILT_KEYS].map((keys) => keys.filter((key) => key in given));
  if (level.length < 2) {
    const key = level.length > 0 && level[0] !== "periodS" ? "periodS" : "wavelengthKm";
    return {
      key,
      message:
        "is missing: give two of speedMPerS, horizontalWavelengthKm and periodS; or wavelengthKm, elevationDeg and periodS",
    };
  }
  if (tilts.length > 1)
    return {
      key: tilts[1],
      message: `cannot stand beside ${tilts[0]}, which sets the tilt too: keep one or the other`,
    };
  const { speedMPerS = NaN, verticalWavelengthKm, buoyancyPeriodS = AIR.buoyancyPeriodS } = given;
  const horizontalKm = given.horizontalWavelengthKm ?? (speedMPerS * given.periodS!) / 1000;
  const periodS = given.periodS ?? tidy((1000 * horizontalKm) / speedMPerS);
  const impliedMPerS = (1000 * horizontalKm) / periodS;
  if (Math.abs(speedMPerS / impliedMPerS - 1) > AGREEMENT)
    return {
      key: "speedMPerS",
      message: `contradicts horizontalWavelengthKm and periodS, which give ${shown(impliedMPerS)} m/s: keep two of the three`,
    };

  const [tilt = "buoyancyPeriodS"] = tilts;
  const elevationDeg =
    given.elevationDeg ??
    (verticalWavelengthKm
      ? -Math.atan2(horizontalKm, verticalWavelengthKm) * DEG_PER_RAD
      : gravityTiltDeg(horizontalKm, periodS, buoyancyPeriodS, given));
  if (typeof elevationDeg !== "number") return elevationDeg;
  const wavelengthKm = horizontalKm * Math.cos(elevationDeg * RAD_PER_DEG);
  if (wavelengthKm < WAVELENGTH_KM[0] || wavelengthKm > WAVELENGTH_KM[1] || periodS < 0.1)
    return {
      key: level[1],
      message: `gives a wave of ${shown(wavelengthKm)} km and ${shown(periodS)} s, which is out of range`,
    };
  const statedBy = [level[0], level[1], tilt];
  return { wavelengthKm, elevationDeg, periodS, ...(tilt === "buoyancyPeriodS" && { buoyancyPeriodS }), statedBy };
}

const withoutMotion = (wave: object): object =>
  Object.fromEntries(
    Object.entries(wave).filter(([key]) => key !== "statedBy" && !MOTION_KEYS.includes(key as MotionKey)),
  );

/** The last step of checking a wave: whatever it was stated by becomes Λ, β and T. */
export function withPhase(wave: object, context: z.RefinementCtx): object {
  const phase = phaseOf(wave);
  if (!("message" in phase)) return "wavelengthKm" in wave ? wave : { ...withoutMotion(wave), ...phase };
  context.addIssue({ code: "custom", path: [phase.key], message: phase.message });
  return z.NEVER;
}

/**
 * A wave, checked or not, in the keys that let `changes` be made to it. It keeps as many of those that it was stated by
 * as leave room for them. A change to null takes a key away.
 */
export function restated(wave: Record<string, unknown>, changes: Record<string, unknown>): object {
  const named = MOTION_KEYS.filter((key) => key in changes);
  const checked = named.length > 0 && z.object(motionKeys).safeParse(wave, { jitless: true }).data;
  const phase = checked && phaseOf(checked);
  if (!phase || "message" in phase) return wave;
  const set = named.filter((key) => changes[key] !== null);
  const isPlain = named.every((key) => key === "periodS" || key === "elevationDeg" || key === "wavelengthKm");
  if (isPlain && !phase.statedBy) return wave;

  const stated = phase.statedBy ?? ["periodS", "horizontalWavelengthKm", "elevationDeg"];
  const heldOf = (keys: readonly MotionKey[], count: number): MotionKey[] =>
    stated
      .filter((key) => keys.includes(key) && !named.includes(key))
      .slice(0, Math.max(0, count - set.filter((key) => keys.includes(key)).length));
  const held = set.includes("wavelengthKm")
    ? (["periodS", "elevationDeg"] as const)
    : [...heldOf(LEVEL_KEYS, 2), ...heldOf(TILT_KEYS, 1)];
  const motion = motionOf(phase);
  return { ...withoutMotion(wave), ...Object.fromEntries(held.map((key) => [key, motion[key]])) };
}
