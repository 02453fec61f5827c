// One ray's course between passages through the ionosphere: launch, entry, exit, landing, the next hop.

import * as K from "../src/kernel/constants";
import { bounds, enterShell, lookUpReach } from "./bounds";
import * as L from "./lanes";
import { read, write } from "./lanes";
import { Launch, OUTCOME_BYTES, Outcome, noteHeight, recordPoint } from "./records";
import { climbOf, distanceTo, findVertical, fly, setClimb } from "./vacuum";

export function idle(lane: usize): void {
  write(lane, L.MOVING, -1);
}

/** Flies up to the floor of the medium and hands the ray to its lane. False if it cannot enter. */
function enter(lane: usize, launch: Launch, ray: Outcome, index: i32): bool {
  fly(ray, index, distanceTo(ray, bounds.floorKm, 1, Infinity));
  findVertical(ray, bounds.floorKm);
  let climb = climbOf(ray);
  const isVacuum = bounds.floorMHz2 == 0;
  if (!isVacuum) {
    climb = sqrt(climb * climb - bounds.floorMHz2 / (launch.frequencyMHz * launch.frequencyMHz));
    if (!(climb > 0)) {
      ray.fate = K.SINGULAR;
      return false;
    }
    setClimb(ray, climb);
  }
  for (let axis: usize = 0; axis < 3; axis++) {
    const n = load<f64>(changetype<usize>(ray) + 8 * axis, offsetof<Outcome>("nx"));
    write(lane + 16 * axis, L.STATE_X, load<f64>(changetype<usize>(ray) + 8 * axis, offsetof<Outcome>("x")));
    write(lane + 16 * axis, L.STATE_NX, n);
    write(lane + 16 * axis, L.STAGES + L.X, n);
    write(lane + 16 * axis, L.STAGES + L.NX, 0);
  }
  write(lane, L.STAGES + L.D_HEIGHT, climb);
  write(lane, L.STAGES + L.D_PHASE_PATH, 1);
  write(lane, L.STAGES + L.D_PHASE_RATE, 0);
  write(lane, L.STAGES + L.D_ABSORPTION, 0);
  write(lane, L.STATE_HEIGHT, bounds.floorKm);
  for (let row = L.GROUP_PATH; row <= L.ABSORPTION; row += 16) write(lane, row, 0);
  write(lane, L.PROPOSAL, K.FIRST_STEP_KM / max(climb, K.LEAST_FIRST_CLIMB));
  write(lane, L.MOVING, isVacuum ? 1 : 0);
  write(lane, L.ACCEPTED, 1);
  write(lane, L.STEPS_LEFT, K.MOST_STEPS);
  enterShell(lane, bounds.floorKm + K.INSIDE_KM);
  lookUpReach(lane);
  return true;
}

/** False if the ray has ended already. */
export function begin(lane: usize, launch: Launch, ray: Outcome, index: i32, x: f64, y: f64, z: f64): bool {
  for (let offset: usize = 0; offset < OUTCOME_BYTES; offset += 16)
    v128.store(changetype<usize>(ray) + offset, f64x2.splat(0));
  ray.x = x;
  ray.y = y;
  ray.z = z;
  ray.nx = launch.x;
  ray.ny = launch.y;
  ray.nz = launch.z;
  recordPoint(index, 0, x, y, z, ray.nx, ray.ny, ray.nz);
  findVertical(ray, 0);
  // An error grows on its way to the ground: the more so the lower the ray, and with every further hop.
  const obliquity = 1 / max(climbOf(ray), K.LEAST_CLIMB);
  write(lane, L.INVERSE_F, 1 / launch.frequencyMHz);
  write(lane, L.MODE, launch.mode);
  write(lane, L.INVERSE_TOLERANCE, (obliquity * launch.hops) / (launch.toleranceKm * K.STEP_SHARE));
  write(lane, L.LEVER, K.LEVEL_LEVER_KM * obliquity);
  return enter(lane, launch, ray, index);
}

/** Takes the ray back from its lane. */
export function collect(lane: usize, ray: Outcome): void {
  ray.x = read(lane, L.STATE_X);
  ray.y = read(lane, L.STATE_Y);
  ray.z = read(lane, L.STATE_Z);
  ray.nx = read(lane, L.STATE_NX);
  ray.ny = read(lane, L.STATE_NY);
  ray.nz = read(lane, L.STATE_NZ);
  ray.groupPathKm += read(lane, L.GROUP_PATH);
  ray.phasePathKm += read(lane, L.PHASE_PATH);
  ray.phaseRateKmPerS += read(lane, L.PHASE_RATE);
  ray.absorptionDb += read(lane, L.ABSORPTION);
  noteHeight(ray, read(lane, L.STATE_HEIGHT));
}

/** For a collected ray below the floor. True if it has entered the ionosphere again. */
export function descend(lane: usize, launch: Launch, ray: Outcome, index: i32): bool {
  findVertical(ray, read(lane, L.STATE_HEIGHT));
  const climb = climbOf(ray);
  const level2 = ray.nx * ray.nx + ray.ny * ray.ny + ray.nz * ray.nz - climb * climb;
  if (!(level2 < 1)) {
    ray.fate = K.DUCTED;
    return false;
  }
  setClimb(ray, -sqrt(1 - level2));
  // A ray launched along the ground returns along it, and must not miss it by a rounding error.
  const distanceKm = distanceTo(ray, 0, -1, launch.toleranceKm);
  // Only a layer that touches the ground can turn a ray back before it has gone anywhere.
  ray.fate = K.SINGULAR;
  if (ray.groupPathKm + distanceKm <= 0) return false;
  if (!isNaN(distanceKm)) {
    fly(ray, index, distanceKm);
    ray.fate = K.LANDED;
    if (++ray.hops == launch.hops) return false;
    findVertical(ray, 0);
    setClimb(ray, abs(climbOf(ray)));
  }
  ray.fate = K.DUCTED;
  return ray.groupPathKm < K.LONGEST_HOP_KM * (ray.hops + 1) && enter(lane, launch, ray, index);
}
