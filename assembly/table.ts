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


@inline function gather(table: usize, offsets: v128): v128 {
  const first = table + i32x4.extract_lane(offsets, 0),
    third = table + i32x4.extract_lane(offsets, 2);
  if (DOUBLE) return v128.load64_lane(third, v128.load64_splat(first), 1);
  const half = v128.load32_lane(table + i32x4.extract_lane(offsets, 1), v128.load32_splat(first), 1);
  return v128.load32_lane(table + i32x4.extract_lane(offsets, 3), v128.load32_lane(third, half, 2), 3);
}

/** `t` is the position less its interval. */
@inline export function evaluateCubic(table: usize, offsets: v128, t: v128, out: Cubic): void {
  const cubic = mul(gather(table + 3 * REAL_BYTES, offsets), t);
  const upper = add(cubic, gather(table + 2 * REAL_BYTES, offsets));
  const lower = madd(upper, t, gather(table + REAL_BYTES, offsets));
  out.value = madd(lower, t, gather(table, offsets));
  out.slope = madd(add(upper, cubic), t, lower);
  out.bend = twice(add(upper, twice(cubic)));
}
