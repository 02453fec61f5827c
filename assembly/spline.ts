// The tricubic B-spline of plasma frequency squared: even knots on the map, uneven knots in height.

import { C } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put } from "./lanes";
import {
  DOUBLE,
  REAL_BYTES,
  WIDTH,
  add,
  atLeast,
  atMost,
  loadSplat,
  madd,
  mul,
  splat,
  square,
  sub,
  sumEach,
  twice,
} from "./simd";
import { noteTrend } from "./trend";

/** For each height interval the host stores four cubics in (h − start), power by power, then the start in four copies. */
const QUAD_BYTES: usize = 4 * REAL_BYTES;
const INTERVAL_BYTES: usize = 5 * QUAD_BYTES;


@unmanaged class Spline {
  lowKm: v128;
  highKm: v128;
  binsPerKm: v128;
  firstU: v128;
  firstV: v128;
  cellsPerUnit: v128;
  lastU: v128;
  lastV: v128;
  columns: v128;
  sixth: v128;
  coefficients: usize;
  /** Their change in a second; none if the spline stands still. */
  rates: usize;
  intervals: usize;
  /** The interval of each height bin, as u16. */
  bins: usize;
  columnBytes: usize;
  rowBytes: usize;
  isProfile: bool;
}

const spline = changetype<Spline>(memory.data(offsetof<Spline>(), 16));

export function clearSpline(): void {
  spline.coefficients = spline.rates = 0;
}

export function setSplineRates(rates: usize): void {
  spline.rates = rates;
  noteTrend();
}

let isDopplerWanted = true;

/** The rates cost half as much again as the spline, and change nothing but the Doppler shift. */
export function setDopplerWanted(isWanted: bool): void {
  isDopplerWanted = isWanted;
}

/** Coefficients are ordered row, column, height. One column alone is a profile that holds everywhere. */
export function setSpline(
  coefficients: usize,
  columns: i32,
  rows: i32,
  levels: i32,
  firstU: f64,
  firstV: f64,
  spacing: f64,
  intervals: usize,
  bins: usize,
  lowKm: f64,
  highKm: f64,
  binsPerKm: f64,
): void {
  spline.coefficients = coefficients;
  spline.intervals = intervals;
  spline.bins = bins;
  spline.columnBytes = REAL_BYTES * levels;
  spline.rowBytes = spline.columnBytes * columns;
  spline.isProfile = columns == 1;
  spline.lowKm = splat(lowKm);
  spline.highKm = splat(highKm);
  spline.binsPerKm = splat(binsPerKm);
  spline.firstU = splat(firstU + spacing);
  spline.firstV = splat(firstV + spacing);
  spline.cellsPerUnit = splat(1 / spacing);
  spline.lastU = splat(columns - 3.001);
  spline.lastV = splat(rows - 3.001);
  spline.columns = splat(columns);
  spline.sixth = splat(1.0 / 6);
  if (columns > 1) earth.hasMap = true;
}

// Scratch rows of a group: three weights and three slopes for each map axis, then the look-ups, then the products.
const WEIGHTS_U: usize = 0;
const WEIGHTS_V: usize = 96;
const LEVEL: usize = 192;
const BIN: usize = 208;
const CELL: usize = 224;
const PRODUCTS: usize = 240;
const PRODUCT_BYTES: usize = 16 * WIDTH;
const SCRATCH_BYTES: usize = PRODUCTS + 4 * PRODUCT_BYTES;
const SCRATCH = memory.data(<i32>SCRATCH_BYTES * (L.LANES / WIDTH), 16);


@inline function whole(x: v128): v128 {
  return DOUBLE ? f64x2.floor(x) : f32x4.floor(x);
}

/** Leaves a whole number below 2²² in each lane's lowest bits, for `indexAt`. */
@inline function asIndex(x: v128): v128 {
  return add(x, C.rounder);
}


@inline function indexAt(address: usize): usize {
  return load<u32>(address) & 0x3fffff;
}

/** Stores the uniform cubic B-spline's weights and slopes along one axis, less the second of each, and returns the cell. */
@inline function weigh(s: usize, coordinate: v128, first: v128, last: v128): v128 {
  const position = atMost(atLeast(mul(sub(coordinate, first), spline.cellsPerUnit), splat(0)), last);
  const cell = whole(position);
  const t = sub(position, cell);
  const rest = sub(C.one, t);
  const t2 = square(t),
    rest2 = square(rest);
  const w0 = mul(mul(rest2, rest), spline.sixth);
  const w3 = mul(mul(t2, t), spline.sixth);
  put(s, 0, w0);
  put(s, 16, sub(add(t, w0), twice(w3)));
  put(s, 32, w3);
  const d0 = mul(rest2, C.half);
  put(s, 48, sub(splat(0), d0));
  put(s, 64, sub(C.one, add(d0, t2)));
  put(s, 80, mul(t2, C.half));
  return cell;
}


@inline function product(address: usize, part: usize, value: v128): void {
  v128.store(address, part == 0 ? value : add(v128.load(address), value));
}

/** A weighted sum of the differences of a row's first, third and fourth nodes from its second. */
@inline function across(p: usize, column: usize, w0: v128, w2: v128, w3: v128): v128 {
  const second = v128.load(p + column);
  const near = madd(sub(v128.load(p), second), w0, mul(sub(v128.load(p + 2 * column), second), w2));
  return madd(sub(v128.load(p + 3 * column), second), w3, near);
}

/** One ray's sums. Here a vector runs along four neighbouring heights (two at a time in f64), not along rays. */
@inline function contract(own: usize, products: usize, part: usize, isProfile: bool, isRate: bool): void {
  const index = <usize>load<u16>(spline.bins + 2 * indexAt(own + BIN));
  const interval = spline.intervals + INTERVAL_BYTES * index;
  const t = sub(loadSplat(own + LEVEL), v128.load(interval + 4 * QUAD_BYTES));
  const cubic = mul(v128.load(interval + part + 3 * QUAD_BYTES), t);
  const upper = add(cubic, v128.load(interval + part + 2 * QUAD_BYTES));
  const lower = madd(upper, t, v128.load(interval + part + QUAD_BYTES));
  const weight = madd(lower, t, v128.load(interval + part));
  const slope = madd(add(upper, cubic), t, lower);
  const first = (isRate ? spline.rates : spline.coefficients) + REAL_BYTES * index + part;
  if (isProfile) {
    product(products, part, mul(v128.load(first), weight));
    if (!isRate) product(products + PRODUCT_BYTES, part, mul(v128.load(first), slope));
    return;
  }
  // Weights sum to 1 and slopes to 0, so differences from the second node need three products, not four.
  // They also keep the small level gradient clear of rounding.
  const column = spline.columnBytes,
    row = spline.rowBytes;
  const p1 = first + column * indexAt(own + CELL) + row,
    p0 = p1 - row,
    p2 = p1 + row,
    p3 = p2 + row;
  const u = own + WEIGHTS_U,
    v = own + WEIGHTS_V;
  const w0 = loadSplat(u),
    w2 = loadSplat(u + 16),
    w3 = loadSplat(u + 32);
  const d0 = loadSplat(u + 48),
    d2 = loadSplat(u + 64),
    d3 = loadSplat(u + 80);
  const middle = add(v128.load(p1 + column), across(p1, column, w0, w2, w3));
  const middleByU = across(p1, column, d0, d2, d3);

  let change = sub(add(v128.load(p0 + column), across(p0, column, w0, w2, w3)), middle);
  let share = loadSplat(v);
  let value = madd(change, share, middle);
  let byV = mul(change, loadSplat(v + 48));
  let byU = madd(sub(across(p0, column, d0, d2, d3), middleByU), share, middleByU);

  change = sub(add(v128.load(p2 + column), across(p2, column, w0, w2, w3)), middle);
  share = loadSplat(v + 16);
  value = madd(change, share, value);
  byV = madd(change, loadSplat(v + 64), byV);
  byU = madd(sub(across(p2, column, d0, d2, d3), middleByU), share, byU);

  change = sub(add(v128.load(p3 + column), across(p3, column, w0, w2, w3)), middle);
  share = loadSplat(v + 32);
  value = madd(change, share, value);
  byV = madd(change, loadSplat(v + 80), byV);
  byU = madd(sub(across(p3, column, d0, d2, d3), middleByU), share, byU);

  product(products, part, mul(value, weight));
  if (isRate) return;
  product(products + PRODUCT_BYTES, part, mul(value, slope));
  product(products + 2 * PRODUCT_BYTES, part, mul(byU, weight));
  product(products + 3 * PRODUCT_BYTES, part, mul(byV, weight));
}


@inline function contractAll(end: usize, isProfile: bool, isRate: bool): void {
  for (let s = SCRATCH; s < end; s += SCRATCH_BYTES) {
    for (let lane: usize = 0; lane < <usize>WIDTH; lane++) {
      contract(s + REAL_BYTES * lane, s + PRODUCTS + 16 * lane, 0, isProfile, isRate);
      if (DOUBLE) contract(s + REAL_BYTES * lane, s + PRODUCTS + 16 * lane, 16, isProfile, isRate);
    }
  }
}

function sampleRates(end: usize): void {
  if (spline.isProfile) contractAll(end, true, true);
  else contractAll(end, false, true);
  for (let g = L.FIRST_GROUP, s = SCRATCH + PRODUCTS; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES)
    put(g, L.QUIET_T, sumEach(s));
}

/** Starts the background from the spline at the heights in `levelRow`, or from nothing. */
export function sampleSpline(levelRow: usize): void {
  const zero = splat(0);
  if (spline.coefficients == 0) {
    for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
      put(g, L.QUIET, zero);
      L.put3(g, L.QUIET_H, zero, zero, zero);
    }
    return;
  }
  let end = SCRATCH;
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES, end += SCRATCH_BYTES) {
    const level = atMost(atLeast(get(g, levelRow), spline.lowKm), spline.highKm);
    put(end, LEVEL, level);
    put(end, BIN, asIndex(whole(mul(sub(level, spline.lowKm), spline.binsPerKm))));
    if (spline.isProfile) continue;
    const column = weigh(end + WEIGHTS_U, get(g, L.MAP_U), spline.firstU, spline.lastU);
    const row = weigh(end + WEIGHTS_V, get(g, L.MAP_V), spline.firstV, spline.lastV);
    put(end, CELL, asIndex(madd(row, spline.columns, column)));
  }
  if (spline.isProfile) contractAll(end, true, false);
  else contractAll(end, false, false);
  for (let g = L.FIRST_GROUP, s = SCRATCH + PRODUCTS; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    put(g, L.QUIET, sumEach(s));
    put(g, L.QUIET_H, sumEach(s + PRODUCT_BYTES));
    put(g, L.QUIET_U, spline.isProfile ? zero : mul(sumEach(s + 2 * PRODUCT_BYTES), spline.cellsPerUnit));
    put(g, L.QUIET_V, spline.isProfile ? zero : mul(sumEach(s + 3 * PRODUCT_BYTES), spline.cellsPerUnit));
  }
  if (spline.rates != 0 && isDopplerWanted) sampleRates(end);
}
