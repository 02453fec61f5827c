// What the terms of the density's factor share.

import { get, put, put3 } from "./lanes";
import { add } from "./simd";

/** Of each kind of term. */
export const MOST_TERMS = 16;

/** Whether a term moves the plasma up or down, so that the background is read at LEVEL and not at HEIGHT. */
export let hasLift = false;

export function setLift(isLifted: bool): void {
  hasLift = isLifted;
}

/** Adds to a quantity held as value, gradient and rate in five rows. */
@inline export function accumulate(g: usize, row: usize, value: v128, x: v128, y: v128, z: v128, rate: v128): void {
  put(g, row, add(get(g, row), value));
  put3(g, row + 16, add(get(g, row + 16), x), add(get(g, row + 32), y), add(get(g, row + 48), z));
  put(g, row + 64, add(get(g, row + 64), rate));
}
