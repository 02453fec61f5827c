// A background that tilts and drifts. A layer's peak has three numbers that may: the logarithm of its plasma frequency,
// its height, and the logarithm of its thickness.

import * as K from "../src/kernel/constants";
import { C, exp } from "./functions";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { add, atLeast, atMost, div, madd, mul, root, splat, square, sub, twice } from "./simd";

/** The three numbers' derivatives by a km to the east, by a km to the north, and by the second. */
@unmanaged export class Slopes {
  critical: v128;
  lift: v128;
  thickness: v128;
}

export const TREND_BYTES: usize = 3 * offsetof<Slopes>();


@inline export function slopesOf(trend: usize, index: usize): Slopes {
  return changetype<Slopes>(trend + offsetof<Slopes>() * index);
}

/** Reads nine f64: for the east, the north and time in turn, the three numbers' derivatives. */
export function readTrend(trend: usize, values: usize): void {
  for (let i: usize = 0; i < 9; i++) put(trend, 16 * i, splat(load<f64>(values + 8 * i)));
  hasTrend = true;
}

/** What the tilt adds to the number at `offset` in a `Slopes`. */
@inline export function tiltOf(g: usize, trend: usize, offset: usize): v128 {
  return madd(get(trend, offset), get(g, L.EAST), mul(get(trend, offset + offsetof<Slopes>()), get(g, L.NORTH)));
}

/** Whether anything in the background tilts or changes, so that QUIET_E to QUIET_T count. */
export let hasTrend = false;
export let isReshaped = false;
let hasAxes = false;
const AXES = memory.data(16 * 6, 16);
export const SPLINE_TREND = memory.data(<i32>TREND_BYTES + 64, 16);
const SPLINE_VALUES = SPLINE_TREND + TREND_BYTES;

export function clearTrends(): void {
  hasTrend = isReshaped = hasAxes = false;
}

export function noteTrend(): void {
  hasTrend = true;
}

/** Six f64: the anchor's east and north, each as long as the radius at which distances count. */
export function setTiltAxes(values: usize): void {
  for (let i: usize = 0; i < 6; i++) put(AXES, 16 * i, splat(load<f64>(values + 8 * i)));
  hasAxes = true;
}

/** The three numbers over the anchor now, for a spline whose F peak is at `peakKm`. */
export function setSplineTrend(values: usize, critical: f64, liftKm: f64, thickness: f64, peakKm: f64): void {
  readTrend(SPLINE_TREND, values);
  put3(SPLINE_VALUES, 0, splat(critical), splat(liftKm), splat(thickness));
  put(SPLINE_VALUES, 48, splat(peakKm));
  isReshaped = true;
}

/** Fills EAST and NORTH with k (e, n), where e and n are linear in the radial vector and k = (1 + ((e² + n²)/reach²)²)^−¼. */
export function placeOnTilt(): void {
  const zero = splat(0);
  const inverseReach2 = splat(1 / (K.TILT_REACH_KM * K.TILT_REACH_KM));
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    if (!hasAxes) {
      for (let row = L.EAST; row < L.QUIET_E; row += 16) put(g, row, zero);
      continue;
    }
    const e = along(g, L.RX, get(AXES, 0), get(AXES, 16), get(AXES, 32));
    const n = along(g, L.RX, get(AXES, 48), get(AXES, 64), get(AXES, 80));
    const q = mul(madd(e, e, square(n)), inverseReach2);
    const k4 = div(C.one, madd(q, q, C.one));
    const k = root(root(k4));
    const shrinking = mul(mul(q, k4), inverseReach2);
    const scale = mul(k, get(g, L.INVERSE_R));
    put(g, L.EAST, mul(k, e));
    put(g, L.NORTH, mul(k, n));
    for (let axis: usize = 0; axis < 48; axis += 16) {
      const byE = sub(get(AXES, axis), mul(e, get(g, L.RX + axis)));
      const byN = sub(get(AXES, 48 + axis), mul(n, get(g, L.RX + axis)));
      const outward = mul(madd(e, byE, mul(n, byN)), shrinking);
      put(g, L.EAST + 16 + axis, mul(scale, sub(byE, mul(e, outward))));
      put(g, L.NORTH + 16 + axis, mul(scale, sub(byN, mul(n, outward))));
    }
  }
}

// The spline is read at the level L₀ = L − w D and multiplied by G = exp(2 c w), where
// D = lift + (1 − exp(−θ)) (L − peak − lift), and w rises smoothly from 0 at the E peak to 1 under the F peak.
// The rows hold L₀, G, and then the derivatives of L₀ and of ln G by L, by the east, by the north and by time.
export const SOURCE_LEVEL: usize = L.RESHAPING;
const GAIN: usize = L.RESHAPING + 16;
const DERIVATIVES: usize = L.RESHAPING + 32;

export function beginReshaping(levelRow: usize): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const level = get(g, levelRow);
    const critical = add(get(SPLINE_VALUES, 0), tiltOf(g, SPLINE_TREND, 0));
    const lift = add(get(SPLINE_VALUES, 16), tiltOf(g, SPLINE_TREND, 16));
    const squeeze = exp(sub(zero, add(get(SPLINE_VALUES, 32), tiltOf(g, SPLINE_TREND, 32))));
    const peak = add(get(SPLINE_VALUES, 48), lift);
    const inverseDepth = div(C.one, atLeast(sub(peak, splat(K.PINNED_KM)), splat(10)));
    const inverseRamp = mul(inverseDepth, splat(1 / K.RAMP_SHARE));
    const s = atMost(atLeast(mul(sub(level, splat(K.PINNED_KM)), inverseRamp), zero), C.one);
    const w = mul(mul(square(s), s), madd(s, madd(s, splat(6), splat(-15)), splat(10)));
    const wByS = mul(splat(30), square(mul(s, sub(C.one, s))));
    const wByLevel = mul(wByS, inverseRamp);
    const wByLift = sub(zero, mul(mul(wByS, s), inverseDepth));
    const above = sub(level, peak);
    const shift = madd(sub(C.one, squeeze), above, lift);
    put(g, SOURCE_LEVEL, sub(level, mul(w, shift)));
    put(g, GAIN, exp(twice(mul(critical, w))));
    put(g, DERIVATIVES, sub(C.one, madd(wByLevel, shift, mul(w, sub(C.one, squeeze)))));
    put(g, DERIVATIVES + 16, twice(mul(critical, wByLevel)));
    const sinkByLift = madd(w, squeeze, mul(shift, wByLift));
    const sinkByThickness = mul(mul(w, squeeze), above);
    for (let k: usize = 0; k < 3; k++) {
      const slopes = slopesOf(SPLINE_TREND, k);
      const row = DERIVATIVES + 32 * (k + 1);
      put(g, row, sub(zero, madd(sinkByLift, slopes.lift, mul(sinkByThickness, slopes.thickness))));
      put(g, row + 16, twice(madd(w, slopes.critical, mul(mul(critical, wByLift), slopes.lift))));
    }
  }
}

/** After the spline has been sampled at SOURCE_LEVEL. */
export function finishReshaping(): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const gain = get(g, GAIN);
    const value = mul(gain, get(g, L.QUIET));
    const slope = mul(gain, get(g, L.QUIET_H));
    put(g, L.QUIET, value);
    put(g, L.QUIET_H, madd(slope, get(g, DERIVATIVES), mul(value, get(g, DERIVATIVES + 16))));
    put(g, L.QUIET_U, mul(gain, get(g, L.QUIET_U)));
    put(g, L.QUIET_V, mul(gain, get(g, L.QUIET_V)));
    for (let k: usize = 0; k < 3; k++) {
      const row = DERIVATIVES + 32 * (k + 1);
      const change = madd(slope, get(g, row), mul(value, get(g, row + 16)));
      put(g, L.QUIET_E + 16 * k, madd(gain, get(g, L.QUIET_E + 16 * k), change));
    }
  }
}
