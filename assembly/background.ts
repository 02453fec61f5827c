// The undisturbed density: the spline, the layers, and a correction in height.

import { exp } from "./functions";
import * as L from "./lanes";
import { get, put, put3 } from "./lanes";
import { sampleLayers } from "./layers";
import { DOUBLE, below, choose, div, madd, magnitude, mul, splat, sub } from "./simd";
import { sampleSpline } from "./spline";
import { Cubic, evaluateCubic, intervalOf, offsetsOf } from "./table";
import { SOURCE_LEVEL, beginReshaping, finishReshaping, hasTrend, isReshaped, placeOnTilt } from "./trend";


@unmanaged class Correction {
  firstKm: v128;
  intervalsPerKm: v128;
  lastInterval: v128;
  table: usize;
}

const correction = changetype<Correction>(memory.data(offsetof<Correction>(), 16));
const cubic = changetype<Cubic>(memory.data(offsetof<Cubic>(), 16));

export function clearCorrection(): void {
  correction.table = 0;
}

/** `table` holds the logarithm of a factor on the density, as a cubic for each interval of height. */
export function setCorrection(table: usize, intervals: i32, firstKm: f64, stepKm: f64): void {
  correction.table = table;
  correction.lastInterval = splat(intervals - 1);
  correction.firstKm = splat(firstKm);
  correction.intervalsPerKm = splat(1 / stepKm);
}

function correct(levelRow: usize): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const position = mul(sub(get(g, levelRow), correction.firstKm), correction.intervalsPerKm);
    const interval = intervalOf(position, correction.lastInterval);
    evaluateCubic(correction.table, offsetsOf(interval, DOUBLE ? 5 : 4), sub(position, interval), cubic);
    const gain = exp(cubic.value);
    put(g, L.QUIET_H, madd(get(g, L.QUIET), mul(cubic.slope, correction.intervalsPerKm), get(g, L.QUIET_H)));
    for (let row = L.QUIET; row <= L.QUIET_V; row += 16) put(g, row, mul(gain, get(g, row)));
    for (let row = L.QUIET_E; row <= L.QUIET_T; row += 16) put(g, row, mul(gain, get(g, row)));
  }
}

/** Fills QUIET and its derivatives, at the heights in `levelRow`. */
export function sampleBackground(levelRow: usize, shellRow: usize): void {
  if (hasTrend) {
    const zero = splat(0);
    for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) put3(g, L.QUIET_E, zero, zero, zero);
    placeOnTilt();
  }
  if (isReshaped) beginReshaping(levelRow);
  sampleSpline(isReshaped ? SOURCE_LEVEL : levelRow);
  if (isReshaped) finishReshaping();
  sampleLayers(levelRow, shellRow);
  if (correction.table != 0) correct(levelRow);
}

/** Since ∇(QF) = F∇Q + Q∇F, the tilt and drift of Q can join the gradient and rate of F, times F/Q. The ray equations need no more. */
export function foldTrends(): void {
  const tiny = splat(1e-15);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const quiet = choose(below(tiny, magnitude(get(g, L.QUIET))), get(g, L.QUIET), tiny);
    const share = div(get(g, L.FACTOR), quiet);
    const east = mul(share, get(g, L.QUIET_E)),
      north = mul(share, get(g, L.QUIET_N));
    put(g, L.QUIET, quiet);
    for (let axis: usize = 0; axis < 48; axis += 16) {
      const sum = madd(east, get(g, L.EAST + 16 + axis), get(g, L.FACTOR_X + axis));
      put(g, L.FACTOR_X + axis, madd(north, get(g, L.NORTH + 16 + axis), sum));
    }
    put(g, L.FACTOR_T, madd(share, get(g, L.QUIET_T), get(g, L.FACTOR_T)));
  }
}
