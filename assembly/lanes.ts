// The working memory of the rays in flight. A group is one vector's worth of rays, held as rows of one vector each.
// Every pass of an evaluation runs over all groups, so that the processor overlaps their chains of arithmetic.

import { REAL_BYTES, WIDTH, dot, loadReal, storeReal } from "./simd";

export const LANES = 28;

// Where the equations are being evaluated: position in km and refractive-index vector.
export const X: usize = 0 * 16;
export const Y: usize = 1 * 16;
export const Z: usize = 2 * 16;
export const NX: usize = 3 * 16;
export const NY: usize = 4 * 16;
export const NZ: usize = 5 * 16;

// From geometry.ts: 1/r, the radial and the upward unit vectors, and the height.
export const INVERSE_R: usize = 6 * 16;
export const RX: usize = 7 * 16;
export const RY: usize = 8 * 16;
export const RZ: usize = 9 * 16;
export const UX: usize = 10 * 16;
export const UY: usize = 11 * 16;
export const UZ: usize = 12 * 16;
export const HEIGHT: usize = 13 * 16;

// Stereographic coordinates, and the factor in their gradients.
export const MAP_U: usize = 14 * 16;
export const MAP_V: usize = 15 * 16;
export const MAP_SCALE: usize = 16 * 16;

// The factor by which waves and patches multiply the density, its gradient and its rate of change.
export const FACTOR: usize = 17 * 16;
export const FACTOR_X: usize = 18 * 16;
export const FACTOR_Y: usize = 19 * 16;
export const FACTOR_Z: usize = 20 * 16;
export const FACTOR_T: usize = 21 * 16;

// The background's plasma frequency squared, and its derivatives in height and on the map.
export const QUIET: usize = 22 * 16;
export const QUIET_H: usize = 23 * 16;
export const QUIET_U: usize = 24 * 16;
export const QUIET_V: usize = 25 * 16;

// The gyrofrequency vector in MHz.
export const BX: usize = 26 * 16;
export const BY: usize = 27 * 16;
export const BZ: usize = 28 * 16;

// H/G, which is zero on a true ray, and X = fp²/f².
export const RESIDUAL: usize = 29 * 16;
export const PLASMA_RATIO: usize = 30 * 16;

// The ray's 1/f, its mode as ±1, and a height inside the smooth shell that it is crossing.
export const INVERSE_F: usize = 31 * 16;
export const MODE: usize = 32 * 16;
export const SHELL: usize = 33 * 16;

// The last accepted state: position, refractive-index vector, height.
export const STATE_X: usize = 34 * 16;
export const STATE_Y: usize = 35 * 16;
export const STATE_Z: usize = 36 * 16;
export const STATE_NX: usize = 37 * 16;
export const STATE_NY: usize = 38 * 16;
export const STATE_NZ: usize = 39 * 16;
export const STATE_HEIGHT: usize = 40 * 16;

// Integrals along this passage through the ionosphere.
export const GROUP_PATH: usize = 41 * 16;
export const PHASE_PATH: usize = 42 * 16;
export const PHASE_RATE: usize = 43 * 16;
export const ABSORPTION: usize = 44 * 16;

// Step control. ACCEPTED is ±1. MOVING is 1, or 0 for a step that only renews the slopes, or −1 in an idle lane.
export const STEP: usize = 45 * 16;
export const PROPOSAL: usize = 46 * 16;
export const MOVING: usize = 47 * 16;
export const ACCEPTED: usize = 48 * 16;
export const INVERSE_TOLERANCE: usize = 49 * 16;
export const LEVER: usize = 50 * 16;
export const REACH_UP: usize = 51 * 16;
export const REACH_DOWN: usize = 52 * 16;
export const STEPS_LEFT: usize = 53 * 16;

// The edges of the shell.
export const SHELL_LOW: usize = 54 * 16;
export const SHELL_HIGH: usize = 55 * 16;

// The height from which a field-aligned wave has brought the plasma, its gradient and its rate.
export const LEVEL: usize = 56 * 16;
export const LEVEL_X: usize = 57 * 16;
export const LEVEL_Y: usize = 58 * 16;
export const LEVEL_Z: usize = 59 * 16;
export const LEVEL_T: usize = 60 * 16;

// A polynomial field's derivatives on the map, and its F₁, three rows each.
export const FIELD_U: usize = 61 * 16;
export const FIELD_V: usize = FIELD_U + 48;
export const FIELD_RHO: usize = FIELD_V + 48;

// Where that field was last worked out or extrapolated to: the polynomials' two arguments, and R/r.
export const FIELD_PLACE: usize = FIELD_RHO + 48;

// Distances east and north of the place from which tilts are reckoned, each followed by its gradient.
export const EAST: usize = FIELD_PLACE + 48;
export const NORTH: usize = EAST + 64;

// The background's derivatives in those distances and in time, where it tilts or changes.
export const QUIET_E: usize = NORTH + 64;
export const QUIET_N: usize = QUIET_E + 16;
export const QUIET_T: usize = QUIET_E + 32;

// Ten rows in which trend.ts keeps how it reshapes the spline.
export const RESHAPING: usize = QUIET_E + 48;

// Two rows in which a term may hand values from one of its passes to the next.
export const SPARE: usize = RESHAPING + 160;

// For raised stations: the electron content so far, the height of the end, and the ways down through it still to come.
export const CONTENT: usize = SPARE + 32;
export const END_HEIGHT: usize = CONTENT + 16;
export const DESCENTS_LEFT: usize = CONTENT + 32;

// For care.ts: 1/tolerance before and after the last turn, the climb that counts as slow, the least height at which the
// ray was slow, the height under which plasma may be skipped, and whether it can be now.
export const GIVEN_INVERSE_TOLERANCE: usize = DESCENTS_LEFT + 16;
export const EASED_INVERSE_TOLERANCE: usize = DESCENTS_LEFT + 32;
export const SLOW_CLIMB: usize = DESCENTS_LEFT + 48;
export const SLOWED_KM: usize = DESCENTS_LEFT + 64;
export const THIN_KM: usize = DESCENTS_LEFT + 80;
export const CLEAR: usize = DESCENTS_LEFT + 96;

// Slopes with respect to group path: seven stages of eleven rows. The first six rows match X to NZ.
export const STAGES: usize = CLEAR + 16;
export const D_HEIGHT: usize = 6 * 16;
export const D_PHASE_PATH: usize = 7 * 16;
export const D_PHASE_RATE: usize = 8 * 16;
export const D_ABSORPTION: usize = 9 * 16;
export const D_CONTENT: usize = 10 * 16;
export const STAGE_BYTES: usize = 11 * 16;
export const LAST_STAGE: usize = STAGES + 6 * STAGE_BYTES;

export const GROUP_BYTES: usize = STAGES + 7 * STAGE_BYTES;
export const FIRST_GROUP: usize = memory.data(<i32>GROUP_BYTES * (LANES / WIDTH), 64);

/** The end of the groups in use. */
export let endOfGroups: usize = FIRST_GROUP;

export function useLanes(count: i32): void {
  endOfGroups = FIRST_GROUP + GROUP_BYTES * <usize>((count + WIDTH - 1) / WIDTH);
}


@inline export function get(group: usize, row: usize): v128 {
  return v128.load(group + row);
}


@inline export function put(group: usize, row: usize, value: v128): void {
  v128.store(group + row, value);
}


@inline export function put3(group: usize, row: usize, x: v128, y: v128, z: v128): void {
  put(group, row, x);
  put(group, row + 16, y);
  put(group, row + 32, z);
}

/** The scalar product of a vector with the one in three rows from `row` on. */
@inline export function along(group: usize, row: usize, x: v128, y: v128, z: v128): v128 {
  return dot(get(group, row), get(group, row + 16), get(group, row + 32), x, y, z);
}

/** The address of a lane's first row. */
@inline export function laneAt(lane: i32): usize {
  return FIRST_GROUP + GROUP_BYTES * (<usize>lane / WIDTH) + REAL_BYTES * (<usize>lane % WIDTH);
}


@inline export function read(lane: usize, row: usize): f64 {
  return loadReal(lane + row);
}


@inline export function write(lane: usize, row: usize, value: f64): void {
  storeReal(lane + row, value);
}

/** Copies all that a ray keeps from one step to the next. */
export function copyLane(to: usize, from: usize): void {
  for (let row = INVERSE_F; row <= SHELL_HIGH; row += 16) write(to, row, read(from, row));
  for (let row = CONTENT; row < STAGES + STAGE_BYTES; row += 16) write(to, row, read(from, row));
}
