// Elementary functions on all lanes, as Taylor polynomials on a reduced range. Error: 5e-7 in f32, 3e-10 in f64.

import { DOUBLE, add, atLeast, atMost, div, madd, mul, root, splat, square, sub, twice } from "./simd";

// Constants are read from memory: engines rebuild a literal vector from integer registers at every use.
@unmanaged class Constants {
  half: v128;
  one: v128;
  three: v128;
  /** Adding it rounds to a whole number, which is left in the lowest bits. */
  rounder: v128;
  log2e: v128;
  minusLog2e: v128;
  exponentLimit: v128;
  exponentFloor: v128;
}

export const C = changetype<Constants>(memory.data(offsetof<Constants>(), 16));
C.half = splat(0.5);
C.one = splat(1);
C.three = splat(3);
C.rounder = splat(DOUBLE ? 6755399441055744.0 : 12582912.0);
C.log2e = splat(Math.LOG2E);
C.minusLog2e = splat(-Math.LOG2E);
C.exponentLimit = splat(40);
C.exponentFloor = splat(-40);

const TERMS = 10;
const EXP2 = memory.data(16 * TERMS, 16);
const SINE = memory.data(16 * TERMS, 16);
const COSINE = memory.data(16 * TERMS, 16);
const ARCTANGENT = memory.data(16 * TERMS, 16);
const ARCSINE = memory.data(16 * TERMS, 16);

for (let k = 0, exp2 = 1.0, trig = 1.0, binomial = 1.0; k < TERMS; k++) {
  exp2 *= Math.LN2 / (k + 1);
  v128.store(EXP2 + 16 * k, splat(exp2)); // (2^x − 1)/x
  v128.store(COSINE + 16 * k, splat(trig));
  trig *= Math.PI / (2 * k + 1);
  v128.store(SINE + 16 * k, splat(trig));
  trig *= -Math.PI / (2 * k + 2);
  v128.store(ARCTANGENT + 16 * k, splat((k & 1 ? -1.0 : 1.0) / (2 * k + 1)));
  v128.store(ARCSINE + 16 * k, splat(binomial / (2 * k + 1)));
  binomial *= (2.0 * k + 1) / (2 * k + 2);
}


@inline function pair(terms: usize, x: v128): v128 {
  return madd(v128.load(terms + 16), x, v128.load(terms));
}

/** Six terms in f32, and eight in f64 or ten if it is slow, grouped to shorten the chain of dependent operations. */
@inline function series(terms: usize, x: v128, isSlow: bool = false): v128 {
  const x2 = square(x);
  let high = pair(terms + 64, x);
  if (DOUBLE) {
    const highest = isSlow ? madd(pair(terms + 128, x), x2, pair(terms + 96, x)) : pair(terms + 96, x);
    high = madd(highest, x2, high);
  }
  return madd(madd(high, x2, pair(terms + 32, x)), x2, pair(terms, x));
}

/** The whole number nearest to the argument, in the lowest bits, as the next three functions take it. */
@inline export function nearest(x: v128): v128 {
  return add(x, C.rounder);
}

/** The argument less that number. */
@inline export function restOf(x: v128, rounded: v128): v128 {
  return sub(x, sub(rounded, C.rounder));
}

/** The sign bit of −1 to that power. */
@inline export function parity(rounded: v128): v128 {
  return DOUBLE ? i64x2.shl(rounded, 63) : i32x4.shl(rounded, 31);
}


@inline function exp2(y: v128): v128 {
  const rounded = nearest(y);
  const rest = restOf(y, rounded);
  const power = madd(series(EXP2, rest), rest, C.one);
  return DOUBLE ? i64x2.add(power, i64x2.shl(rounded, 52)) : i32x4.add(power, i32x4.shl(rounded, 23));
}

/** The argument is held within ±27.7, which keeps products of results clear of overflow and of slow subnormals. */
@inline export function exp(x: v128): v128 {
  return exp2(atMost(atLeast(mul(x, C.log2e), C.exponentFloor), C.exponentLimit));
}

/** exp(−x²), with the same floor. */
@inline export function bell(x: v128): v128 {
  return exp2(atLeast(mul(square(x), C.minusLog2e), C.exponentFloor));
}

/** sin(πx) for x within ±½. */
@inline export function sinOfRest(x: v128): v128 {
  return mul(x, series(SINE, square(x)));
}

/** cos(πx) for x within ±½. */
@inline export function cosOfRest(x: v128): v128 {
  return series(COSINE, square(x));
}

/** sin(πx) */
@inline export function sinPi(x: v128): v128 {
  const rounded = nearest(x);
  return v128.xor(sinOfRest(restOf(x, rounded)), parity(rounded));
}

/** cos(πx) */
@inline export function cosPi(x: v128): v128 {
  const rounded = nearest(x);
  return v128.xor(cosOfRest(restOf(x, rounded)), parity(rounded));
}

/** tan(a/2) from tan a. */
@inline function halved(tangent: v128): v128 {
  return div(tangent, add(C.one, root(madd(tangent, tangent, C.one))));
}

/** For arguments within ±1. */
@inline export function atan(x: v128): v128 {
  const t = halved(halved(x));
  return mul(mul(splat(4), t), series(ARCTANGENT, square(t)));
}

/** The angle with a given sine and cosine, by the series for half of it. In f32 it is good to 1e-6 up to 45°, and to 1e-3 at 90°. */
@inline export function angleOf(sine: v128, cosine: v128): v128 {
  const half = div(sine, root(twice(add(C.one, cosine))));
  return mul(twice(half), series(ARCSINE, square(half), true));
}


@inline export function whole(x: v128): v128 {
  return DOUBLE ? f64x2.floor(x) : f32x4.floor(x);
}

/** Leaves a whole number below 2²² in each lane's lowest bits. */
@inline export function asIndex(x: v128): v128 {
  return add(x, C.rounder);
}

/** One lane of what `asIndex` gave. */
@inline export function laneIndex(indices: v128, lane: i32): u32 {
  const word = DOUBLE ? 2 * lane : lane;
  if (word == 0) return i32x4.extract_lane(indices, 0) & 0x3fffff;
  if (word == 1) return i32x4.extract_lane(indices, 1) & 0x3fffff;
  return (word == 2 ? i32x4.extract_lane(indices, 2) : i32x4.extract_lane(indices, 3)) & 0x3fffff;
}
