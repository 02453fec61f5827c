// What the host and the kernel exchange, as rows of f64. src/kernel/layout.ts names the same columns.

import * as K from "../src/kernel/constants";


@unmanaged export class Launch {
  frequencyMHz: f64;
  /** 1 for O, −1 for X. */
  mode: f64;
  x: f64;
  y: f64;
  z: f64;
  toleranceKm: f64;
  hops: f64;
  /** The heights at which it starts and ends. A ray that starts in plasma has the index's length in x, y and z. */
  startKm: f64;
  endKm: f64;
  /** With a raised end: it arrives on its nth way down through that height or, for −n, on its way up after that. */
  descents: f64;
  /** In a bundle: past its last turn, where errors no longer grow, the tolerance is no tighter than this. */
  easedKm: f64;
}

/** While a ray is in empty space this is its state. One apex for each hop follows it. */
@unmanaged export class Outcome {
  fate: f64;
  hops: f64;
  x: f64;
  y: f64;
  z: f64;
  nx: f64;
  ny: f64;
  nz: f64;
  groupPathKm: f64;
  phasePathKm: f64;
  phaseRateKmPerS: f64;
  absorptionDb: f64;
  /** ∫ fp² ds, where it is wanted. */
  contentMHz2Km: f64;
  lowestKm: f64;
}

export const LAUNCH_BYTES: usize = offsetof<Launch>();
export const OUTCOME_BYTES: usize = offsetof<Outcome>() + 8 * K.MOST_HOPS;

export function noteHeight(outcome: Outcome, heightKm: f64): void {
  const apex = changetype<usize>(outcome) + offsetof<Outcome>() + 8 * <i32>outcome.hops;
  if (heightKm > load<f64>(apex)) store<f64>(apex, heightKm);
  if (heightKm < outcome.lowestKm) outcome.lowestKm = heightKm;
}

/** A point of a path: the ray's index, group path, position, n, phase path and absorption. */
export const POINT_BYTES: usize = 80;
let nextPoint: usize = 0;
let endOfPoints: usize = 0;

export let pointSpacingKm = 0.0;

/** Each step gives its end, and points at most `spacingKm` apart. Those past the capacity are dropped; a capacity of 0 turns recording off. */
export function recordPaths(points: usize, capacity: i32, spacingKm: f64): void {
  pointSpacingKm = spacingKm;
  nextPoint = points;
  endOfPoints = points + POINT_BYTES * capacity;
}

export function endOfRecordedPoints(): usize {
  return nextPoint;
}


@inline export function isRecording(): bool {
  return nextPoint < endOfPoints;
}

export function recordPoint(
  ray: i32,
  groupPathKm: f64,
  x: f64,
  y: f64,
  z: f64,
  nx: f64,
  ny: f64,
  nz: f64,
  phasePathKm: f64,
  absorptionDb: f64,
): void {
  if (!isRecording()) return;
  store<f64>(nextPoint, ray);
  store<f64>(nextPoint, groupPathKm, 8);
  store<f64>(nextPoint, x, 16);
  store<f64>(nextPoint, y, 24);
  store<f64>(nextPoint, z, 32);
  store<f64>(nextPoint, nx, 40);
  store<f64>(nextPoint, ny, 48);
  store<f64>(nextPoint, nz, 56);
  store<f64>(nextPoint, phasePathKm, 64);
  store<f64>(nextPoint, absorptionDb, 72);
  nextPoint += POINT_BYTES;
}
