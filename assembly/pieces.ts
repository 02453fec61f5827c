// The spline's polynomial in one cell and one interval of height. It takes a third of the work of the B-spline's
// weights to evaluate, and 64 times the memory, so pieces are made as rays come to them and kept in a cache.

import { DOUBLE, REAL_BYTES, add, loadSplat, madd, mul, splat, sub } from "./simd";

/** The four powers of the height above an interval's start. A piece holds one quad for each power of v and, within it, of u. */
export const QUAD_BYTES: usize = 4 * REAL_BYTES;
export const ROW_BYTES: usize = 4 * QUAD_BYTES;
const PIECE_BYTES: usize = 4 * ROW_BYTES;
const SLOT_BITS = 14;

const KEYS = memory.data(4 << SLOT_BITS, 16);
const NODES = memory.data(<i32>PIECE_BYTES, 16);
let pieces: usize = 0;

/** Forgets all pieces, and takes room for new ones. */
export function preparePieces(): void {
  memory.fill(KEYS, 255, 4 << SLOT_BITS);
  pieces = (heap.alloc((PIECE_BYTES << SLOT_BITS) + 64) + 63) & ~63;
}

/** Columns are scattered by Fibonacci hashing. The pieces of one lie side by side, so that a ray touches few pages. */
@inline export function slotOf(column: u32, interval: u32): u32 {
  return (((column * 0x9e3779b1) >> (32 - SLOT_BITS)) + interval) & ((1 << SLOT_BITS) - 1);
}


@inline export function holds(slot: u32, key: u32): bool {
  return load<u32>(4 * slot, KEYS) == key;
}


@inline export function pieceIn(slot: u32): usize {
  return pieces + PIECE_BYTES * slot;
}

/** Four coefficients of the uniform cubic B-spline as powers. Differences come first, which keeps small gradients clear of rounding. */
@inline function toPowers(from: usize, stride: usize, to: usize, spacing: usize): void {
  const second = v128.load(from + stride);
  const before = sub(v128.load(from), second),
    after = sub(v128.load(from + 2 * stride), second),
    last = sub(v128.load(from + 3 * stride), second);
  const bend = add(before, after);
  v128.store(to, madd(bend, splat(1.0 / 6), second));
  v128.store(to + spacing, mul(sub(after, before), splat(0.5)));
  v128.store(to + 2 * spacing, mul(bend, splat(0.5)));
  v128.store(to + 3 * spacing, sub(mul(sub(last, before), splat(1.0 / 6)), mul(after, splat(0.5))));
}

/** Four coefficients in height as powers. `cubics` holds each basis function's quad. */
@inline function toHeightPowers(from: usize, cubics: usize, to: usize): void {
  const second = loadSplat(from + REAL_BYTES);
  const a = sub(loadSplat(from), second),
    c = sub(loadSplat(from + 2 * REAL_BYTES), second),
    d = sub(loadSplat(from + 3 * REAL_BYTES), second);
  // The four functions sum to 1.
  const level = v128.and(second, DOUBLE ? i64x2(-1, 0) : i32x4(-1, 0, 0, 0));
  for (let part: usize = 0; part < QUAD_BYTES; part += 16) {
    const own = cubics + part;
    const sum = madd(
      a,
      v128.load(own),
      madd(c, v128.load(own + 2 * QUAD_BYTES), mul(d, v128.load(own + 3 * QUAD_BYTES))),
    );
    v128.store(to + part, part == 0 ? add(sum, level) : sum);
  }
}

/** From the 64 coefficients that start at `first`. With `columnBytes` 0 the spline is a profile, and the piece one quad. */
export function makePiece(slot: u32, key: u32, first: usize, columnBytes: usize, rowBytes: usize, cubics: usize): void {
  store<u32>(4 * slot, key, KEYS);
  const piece = pieceIn(slot);
  if (columnBytes == 0) {
    toHeightPowers(first, cubics, piece);
    return;
  }
  for (let part: usize = 0; part < QUAD_BYTES; part += 16) {
    for (let j: usize = 0; j < 4; j++)
      toPowers(first + j * rowBytes + part, columnBytes, NODES + j * ROW_BYTES + part, QUAD_BYTES);
    for (let i = NODES + part; i < NODES + ROW_BYTES; i += QUAD_BYTES) toPowers(i, ROW_BYTES, i, ROW_BYTES);
  }
  for (let quad: usize = 0; quad < PIECE_BYTES; quad += QUAD_BYTES) toHeightPowers(NODES + quad, cubics, piece + quad);
}
