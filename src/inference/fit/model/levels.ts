// The heights of the kernel's tables.
import { range } from "d3-array";
import { LEVELS, LEVEL_STEP_KM, LOWEST_LEVEL_KM } from "../../../kernel/fit-sizes.js";

export const LEVELS_KM: readonly number[] = range(LEVELS).map((j) => LOWEST_LEVEL_KM + j * LEVEL_STEP_KM);

/** What turns a sinusoid's samples, so many radians apart, into the coefficients of the B-spline through them. */
export const splineGain = (stepRad: number): number => 3 / (2 + Math.cos(stepRad));

/** Replaces `count` samples by coefficients of a B-spline that passes them to fourth order. */
export function toCoefficients(table: Float64Array, first: number, stride: number, count: number): void {
  let before = table[first];
  for (let i = 1, at = first + stride; i < count - 1; i++, at += stride) {
    const sample = table[at];
    table[at] = sample - (before - 2 * sample + table[at + stride]) / 6;
    before = sample;
  }
}
