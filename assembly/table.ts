// Smooth functions of one variable, as a cubic for each of a row of equal intervals. The first and last must be level, and hold beyond the ends.

import { asIndex, whole } from "./functions";
import { DOUBLE, REAL_BYTES, add, atLeast, atMost, madd, mul, splat, sub, twice } from "./simd";

/** What `evaluateCubic` leaves: the value and its first and second derivatives in the position. */
@unmanaged export class Cubic {
  value: v128;
  slope: v128;
  bend: v128;
}

/** Of an interval's four coefficients, by rising powers. */
export const CUBIC_BYTES: usize = 4 * REAL_BYTES;

/** The interval that holds each position, or the nearest one. NaN gives the first. */
@inline export function intervalOf(position: v128, last: v128): v128 {
  return whole(atMost(atLeast(position, splat(0)), last));
}

/** Each lane's byte offset, for intervals of 2^shift bytes. */
@inline export function offsetsOf(interval: v128, shift: i32): v128 {
  return i32x4.shl(v128.and(asIndex(interval), i32x4.splat(0x3fffff)), shift);
}

/** Powers 0 and 1, or 2 and 3, of the cubics in two vectors: one cubic in f64, and two in f32. */
@inline function pairIn(a: v128, b: v128, isHigh: bool): v128 {
  if (DOUBLE) return isHigh ? b : a;
  return isHigh ? v128.shuffle<f32>(a, b, 2, 6, 3, 7) : v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

/** One power's coefficient for every lane, from four vectors that hold the lanes' cubics one after another. */
@inline export function powerIn(a: v128, b: v128, c: v128, d: v128, power: i32): v128 {
  const first = pairIn(a, b, power >= 2),
    second = pairIn(c, d, power >= 2);
  return power & 1 ? v128.shuffle<f64>(first, second, 1, 3) : v128.shuffle<f64>(first, second, 0, 2);
}

/** `t` is the position less its interval. */
@inline export function evaluateCubic(table: usize, offsets: v128, t: v128, out: Cubic): void {
  const first = table + i32x4.extract_lane(offsets, 0),
    third = table + i32x4.extract_lane(offsets, 2);
  const a = v128.load(first),
    b = v128.load(DOUBLE ? first + 16 : table + i32x4.extract_lane(offsets, 1)),
    c = v128.load(third),
    d = v128.load(DOUBLE ? third + 16 : table + i32x4.extract_lane(offsets, 3));
  const cubic = mul(powerIn(a, b, c, d, 3), t);
  const upper = add(cubic, powerIn(a, b, c, d, 2));
  const lower = madd(upper, t, powerIn(a, b, c, d, 1));
  out.value = madd(lower, t, powerIn(a, b, c, d, 0));
  out.slope = madd(add(upper, cubic), t, lower);
  out.bend = twice(add(upper, twice(cubic)));
}
