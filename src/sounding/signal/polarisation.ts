// How power is shared between O and X where a ray enters or leaves the ionosphere.
import { DEG_PER_RAD, clamp } from "../../base/units.js";
import { type Direction, directionVector } from "../../geo/earth.js";
import { type Vector, cross, dot } from "../../geo/vector.js";
import type { Polarisation } from "../../scene/schema/radio.js";
import type { Mode } from "../../scene/types.js";
import type { Complex, Components } from "./ground.js";

/** No real antenna rejects a wave by more than about 30 dB. */
const LEAST_SHARE = 0.001;

export const powerOf = ([real, imaginary]: Complex): number => real * real + imaginary * imaginary;
export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];

/**
 * The limiting polarisation, of unit power: Appleton-Hartree's as the density goes to 0. O is an ellipse along the
 * field's part across the ray, X the same turned by 90°, and X rotates as the electrons do.
 * `y` is the gyrofrequency over the wave's frequency, as a vector in east, north and up.
 */
export function modeWave(mode: Mode, y: Vector, travel: Direction): Components {
  const ahead = directionVector(travel);
  const right = directionVector({ elevationDeg: 0, azimuthDeg: travel.azimuthDeg + 90 });
  const [along, upward, rightward] = [dot(y, ahead), dot(y, cross(right, ahead)), dot(y, right)];
  const half = (upward * upward + rightward * rightward) / 2;
  const axialRatio = along / (half + Math.hypot(half, along));
  const tilt = Math.atan2(rightward, upward);
  const [cosine, sine] = [Math.cos(tilt), Math.sin(tilt)].map((part) => part / Math.hypot(1, axialRatio));
  const [real, imaginary] = mode === "O" ? [1, -axialRatio] : [axialRatio, 1];
  return { vertical: [real * cosine, -imaginary * sine], horizontal: [real * sine, imaginary * cosine] };
}

/** The share of an antenna's power that goes into a wave, and of the wave's power that the antenna takes. */
export function antennaShare(polarisation: Polarisation | Components, wave: Components): number {
  if (typeof polarisation !== "string")
    return Math.max(LEAST_SHARE, bounceShare(wave, { vertical: [1, 0], horizontal: [1, 0] }, polarisation));
  return polarisation === "mixed" ? 0.5 : Math.max(LEAST_SHARE, powerOf(wave[polarisation]));
}

/** The share of a descending wave's power that the ground sends into a rising one. */
export function bounceShare(down: Components, reflection: Components, up: Components): number {
  const [vertical, horizontal] = (["vertical", "horizontal"] as const).map((part) =>
    times(times(down[part], reflection[part]), [up[part][0], -up[part][1]]),
  );
  return powerOf([vertical[0] + horizontal[0], vertical[1] + horizontal[1]]);
}

/**
 * A wave's ellipse, from Stokes's parameters: its minor over its major axis, positive if it turns clockwise as seen
 * along its travel, and the major axis's turn in that sense from the vertical plane.
 */
export function ellipseOf({ vertical, horizontal }: Components): { axialRatio: number; tiltDeg: number } {
  const [real, imaginary] = times([vertical[0], -vertical[1]], horizontal);
  return {
    axialRatio: Math.tan(Math.asin(clamp(2 * imaginary, -1, 1)) / 2),
    tiltDeg: (Math.atan2(2 * real, powerOf(vertical) - powerOf(horizontal)) / 2) * DEG_PER_RAD,
  };
}
