// The tricubic B-spline of plasma frequency squared: even knots on the map, uneven knots in height.

import { asIndex, whole } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put } from "./lanes";
import { QUAD_BYTES, ROW_BYTES, holds, makePiece, pieceIn, preparePieces, slotOf } from "./pieces";
import { DOUBLE, REAL_BYTES, WIDTH, add, atLeast, atMost, loadSplat, madd, mul, splat, sub } from "./simd";
import { powerIn } from "./table";
import { noteTrend } from "./trend";

/** For each height interval the host stores its four basis functions, as cubics in (h − start), and then the start. */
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
  coefficients: usize;
  /** Their change in a second; none if the spline stands still. */
  rates: usize;
  intervals: usize;
  /** The interval of each height bin, as u16. */
  bins: usize;
  levels: u32;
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
  spline.levels = levels;
  spline.rowBytes = REAL_BYTES * levels * columns;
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
  preparePieces();
  if (columns > 1) earth.hasMap = true;
}

// Scratch rows of a group: where each lane is, and then its cubics in height for the value and its two level slopes.
const PLACE_U: usize = 0;
const PLACE_V: usize = 16;
const LEVEL: usize = 32;
const BIN: usize = 48;
const CELL: usize = 64;
const START: usize = 80;
const CUBICS: usize = 96;
const CUBIC_BYTES: usize = 64;
const SCRATCH_BYTES: usize = CUBICS + 3 * CUBIC_BYTES;
const SCRATCH = memory.data(<i32>SCRATCH_BYTES * (L.LANES / WIDTH), 16);


@inline function indexAt(address: usize): u32 {
  return load<u32>(address) & 0x3fffff;
}

/** Stores the place within its cell along one axis, and returns the cell. */
@inline function place(s: usize, coordinate: v128, first: v128, last: v128): v128 {
  const position = atMost(atLeast(mul(sub(coordinate, first), spline.cellsPerUnit), splat(0)), last);
  const cell = whole(position);
  put(s, 0, sub(position, cell));
  return cell;
}

/** One ray's cubics in height. Here a vector runs along the powers of height (two at a time in f64), not along rays. */
@inline function contract(piece: usize, u: v128, v: v128, out: usize): void {
  let top = mul(v128.load(piece, 3 * ROW_BYTES + 3 * QUAD_BYTES), u);
  let upper = add(top, v128.load(piece, 3 * ROW_BYTES + 2 * QUAD_BYTES));
  let lower = madd(upper, u, v128.load(piece, 3 * ROW_BYTES + QUAD_BYTES));
  let byV = madd(lower, u, v128.load(piece, 3 * ROW_BYTES));
  let byU = madd(add(upper, top), u, lower);

  top = mul(v128.load(piece, 2 * ROW_BYTES + 3 * QUAD_BYTES), u);
  upper = add(top, v128.load(piece, 2 * ROW_BYTES + 2 * QUAD_BYTES));
  lower = madd(upper, u, v128.load(piece, 2 * ROW_BYTES + QUAD_BYTES));
  byV = mul(byV, v);
  let value = add(byV, madd(lower, u, v128.load(piece, 2 * ROW_BYTES)));
  byV = add(byV, value);
  byU = madd(byU, v, madd(add(upper, top), u, lower));
  // Engines move every load to the front, and then run out of registers. They move none past a store.
  v128.store(out, byV);
  v128.store(out, byU, CUBIC_BYTES);

  top = mul(v128.load(piece, ROW_BYTES + 3 * QUAD_BYTES), u);
  upper = add(top, v128.load(piece, ROW_BYTES + 2 * QUAD_BYTES));
  lower = madd(upper, u, v128.load(piece, ROW_BYTES + QUAD_BYTES));
  value = madd(value, v, madd(lower, u, v128.load(piece, ROW_BYTES)));
  byV = madd(byV, v, value);
  byU = madd(byU, v, madd(add(upper, top), u, lower));

  top = mul(v128.load(piece, 3 * QUAD_BYTES), u);
  upper = add(top, v128.load(piece, 2 * QUAD_BYTES));
  lower = madd(upper, u, v128.load(piece, QUAD_BYTES));
  v128.store(out, madd(value, v, madd(lower, u, v128.load(piece))));
  v128.store(out, madd(byU, v, madd(add(upper, top), u, lower)), CUBIC_BYTES);
  v128.store(out, byV, 2 * CUBIC_BYTES);
}


@inline function rowAt(row: usize, u: v128): v128 {
  const upper = madd(v128.load(row, 3 * QUAD_BYTES), u, v128.load(row, 2 * QUAD_BYTES));
  return madd(madd(upper, u, v128.load(row, QUAD_BYTES)), u, v128.load(row));
}

/** The same for the value alone. */
@inline function contractValue(piece: usize, u: v128, v: v128, out: usize): void {
  const upper = madd(rowAt(piece + 3 * ROW_BYTES, u), v, rowAt(piece + 2 * ROW_BYTES, u));
  v128.store(out, madd(madd(upper, v, rowAt(piece + ROW_BYTES, u)), v, rowAt(piece, u)));
}

/** Fills every lane's cubics, of the coefficients or of their rates. */
@inline function contractAll(end: usize, isProfile: bool, isRate: bool): void {
  for (let s = SCRATCH; s < end; s += SCRATCH_BYTES) {
    for (let own = s, out = s + CUBICS; own < s + 16; own += REAL_BYTES, out += QUAD_BYTES) {
      const interval = <u32>load<u16>(spline.bins + 2 * indexAt(own + BIN));
      const cell = isProfile ? 0 : indexAt(own + CELL);
      const index = cell * spline.levels + interval;
      const key = 2 * index + <u32>isRate;
      const slot = slotOf(2 * cell + <u32>isRate, interval);
      const cubics = spline.intervals + INTERVAL_BYTES * interval;
      if (!holds(slot, key)) {
        const first = (isRate ? spline.rates : spline.coefficients) + REAL_BYTES * index;
        makePiece(slot, key, first, isProfile ? 0 : REAL_BYTES * spline.levels, spline.rowBytes, cubics);
      }
      if (DOUBLE) store<u64>(own, load<u64>(cubics, 4 * QUAD_BYTES), START);
      else store<u32>(own, load<u32>(cubics, 4 * QUAD_BYTES), START);
      const piece = pieceIn(slot);
      if (isProfile) {
        v128.store(out, v128.load(piece));
        if (DOUBLE) v128.store(out, v128.load(piece, 16), 16);
        continue;
      }
      const u = loadSplat(own + PLACE_U),
        v = loadSplat(own + PLACE_V);
      if (isRate) {
        contractValue(piece, u, v, out);
        if (DOUBLE) contractValue(piece + 16, u, v, out + 16);
      } else {
        contract(piece, u, v, out);
        if (DOUBLE) contract(piece + 16, u, v, out + 16);
      }
    }
  }
}

/** Each lane's cubic, from quads that lie side by side. The slope is stored at `slopeAddress`, unless that is 0. */
@inline function cubicsAt(quads: usize, t: v128, slopeAddress: usize): v128 {
  const a = v128.load(quads),
    b = v128.load(quads, 16),
    c = v128.load(quads, 32),
    d = v128.load(quads, 48);
  const top = mul(powerIn(a, b, c, d, 3), t);
  const upper = add(top, powerIn(a, b, c, d, 2));
  const lower = madd(upper, t, powerIn(a, b, c, d, 1));
  if (slopeAddress != 0) v128.store(slopeAddress, madd(add(upper, top), t, lower));
  return madd(lower, t, powerIn(a, b, c, d, 0));
}

function sampleRates(end: usize): void {
  if (spline.isProfile) contractAll(end, true, true);
  else contractAll(end, false, true);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES)
    put(g, L.QUIET_T, cubicsAt(s + CUBICS, sub(get(s, LEVEL), get(s, START)), 0));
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
    const column = place(end + PLACE_U, get(g, L.MAP_U), spline.firstU, spline.lastU);
    const row = place(end + PLACE_V, get(g, L.MAP_V), spline.firstV, spline.lastV);
    put(end, CELL, asIndex(madd(row, spline.columns, column)));
  }
  if (spline.isProfile) contractAll(end, true, false);
  else contractAll(end, false, false);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const aboveKm = sub(get(s, LEVEL), get(s, START));
    put(g, L.QUIET, cubicsAt(s + CUBICS, aboveKm, g + L.QUIET_H));
    put(
      g,
      L.QUIET_U,
      spline.isProfile ? zero : mul(cubicsAt(s + CUBICS + CUBIC_BYTES, aboveKm, 0), spline.cellsPerUnit),
    );
    put(
      g,
      L.QUIET_V,
      spline.isProfile ? zero : mul(cubicsAt(s + CUBICS + 2 * CUBIC_BYTES, aboveKm, 0), spline.cellsPerUnit),
    );
  }
  if (spline.rates != 0 && isDopplerWanted) sampleRates(end);
}
