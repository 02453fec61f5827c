// What a batch may leave out. Rays that only lead the way to others need less care than those that are reported.
// docs/rays.md gives the reasons.

import * as K from "../src/kernel/constants";
import { bounds } from "./bounds";
import * as L from "./lanes";
import { get, put, read, write } from "./lanes";
import { Launch, Outcome } from "./records";
import { atMost, below, choose, magnitude, mul, splat, square, sub } from "./simd";

export let care: i32 = K.FULL_CARE;
/** For each power of two of ∫ fp² dh from the ground, the height under which no column holds more, as f32. */
let thinHeights: usize = 0;

export function setCare(level: i32): void {
  care = level;
}

export function setThinHeights(table: usize): void {
  thinHeights = table;
}

/** Plasma of content c under a height delays a ray by c/(2 f² sin³ elevation), with f less the gyrofrequency for X. */
function thinHeightKm(launch: Launch, toleranceKm: f64, climb: f64): f64 {
  const frequencyMHz = max(0, launch.frequencyMHz - (launch.mode < 0 ? K.MOST_GYRO_MHZ : 0));
  const delayKm = K.SKIPPED_SHARE * min(toleranceKm, K.ROUGHEST_KM);
  const content = 2 * delayKm * frequencyMHz * frequencyMHz * climb * climb * climb;
  const index = <i32>(reinterpret<u64>(content) >> 52) - 1023 - K.LEAST_CONTENT_POWER;
  return index < 0 ? 0 : load<f32>(thinHeights + 4 * min(index, K.CONTENT_POWERS - 1));
}

/** As a ray enters the ionosphere, with the sine of its elevation there. */
export function chooseCare(lane: usize, launch: Launch, ray: Outcome, climb: f64): void {
  const isLow = launch.startKm == 0 && launch.endKm == 0;
  // The next hop would magnify what is lost on this one.
  const toleranceKm =
    isLow && ray.hops + 1 == launch.hops ? max(launch.toleranceKm, launch.easedKm) : launch.toleranceKm;
  const inverse = read(lane, L.GIVEN_INVERSE_TOLERANCE);
  write(lane, L.INVERSE_TOLERANCE, inverse);
  write(lane, L.EASED_INVERSE_TOLERANCE, (inverse * launch.toleranceKm) / toleranceKm);
  write(lane, L.SLOW_CLIMB, K.SLOW_SHARE * climb);
  write(lane, L.SLOWED_KM, 1e6);
  write(lane, L.THIN_KM, isLow && care != K.FULL_CARE ? thinHeightKm(launch, toleranceKm, climb) : 0);
}

/** Errors grow only where a ray is nearly turned. A sinking ray is past that when it is under all heights where it was slow. */
export function easeTolerances(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const height = get(g, L.STATE_HEIGHT),
      climb = get(g, L.STAGES + L.D_HEIGHT),
      slowedKm = get(g, L.SLOWED_KM);
    const isSlow = below(magnitude(climb), get(g, L.SLOW_CLIMB));
    put(g, L.SLOWED_KM, choose(isSlow, atMost(height, slowedKm), slowedKm));
    const isPast = v128.and(below(climb, zero), below(height, get(g, L.SLOWED_KM)));
    put(g, L.INVERSE_TOLERANCE, choose(isPast, get(g, L.EASED_INVERSE_TOLERANCE), get(g, L.GIVEN_INVERSE_TOLERANCE)));
  }
}

/** Sets CLEAR above 0 for idle lanes, and for rays in thin plasma that sink steeply enough to pass the floor in a straight line. */
export function markClearRays(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const height = get(g, L.STATE_HEIGHT),
      climb = get(g, L.STAGES + L.D_HEIGHT);
    const drop = mul(square(climb), splat(K.CURVATURE_KM / 2));
    const isSteep = v128.and(below(climb, zero), below(sub(height, bounds.floor), drop));
    const isClear = v128.and(isSteep, below(height, get(g, L.THIN_KM)));
    put(g, L.CLEAR, v128.and(v128.or(isClear, below(get(g, L.MOVING), zero)), splat(1)));
  }
}
