// Bundles of four rays, whose differences give a landing's derivatives by the three parts of its aim.

import { RAD_PER_DEG, frequencyOf, needsDouble, tightenedKm } from "../../src/kernel/aims";
import * as K from "../../src/kernel/constants";
import { OUTCOME_BYTES } from "../records";
import { Link } from "./link";
import { give, giveFlag, giveVector, take, takeVector } from "./message";
import { Vector, lengthOf } from "./vector";

const BUNDLE = 4;
const BUNDLE_BYTES: usize = OUTCOME_BYTES * BUNDLE;
/** Under this elevation the landing point magnifies the rounding of f32, which then puts tenths of a dB into the focusing. */
const GRAZING_DEG = 2.0;
/** The change of aim within a bundle. Smaller drowns in rounding; larger picks up curvature, which spoils a curve's tangent. */
const SINGLE_NUDGE = 0.008;
const DOUBLE_NUDGE = 0.00005;

/** What a shot is asked for with, and then what came of it. */
export class Request {
  /** Multiplies the tolerance, for a shot that is still far from its root. */
  looseness: f64 = 1;
  /** The share of the tolerance that it must keep within however easy it is, before and past its last turn. */
  toleranceShare: f64 = 1;
  easedShare: f64 = 1;
  /** Asks for f64 whatever the stiffness. */
  isDelicate: bool = false;
  /** None if it did not land. */
  shot: Shot | null = null;
  /** What became of its bundle. */
  fate: i32 = K.LANDED;

  /** The stiffness is the best guess so far. It sets the precision and the tolerance. */
  constructor(
    public aim: Vector,
    public stiffness: f64,
  ) {}
}

/** src/homing/shot.ts says what these are. */
export class Shot {
  stiffness: f64 = 0;
  focusingDb: f64 = 0;
  nudge: f64 = 0;
  /** The sine of the elevation at which it arrives. */
  slant: f64 = 1;
  /** The bundle's OUTCOME rows, if they are kept. */
  outcomes: usize = 0;

  constructor(
    public aim: Vector,
    public alongKm: f64,
    public acrossKm: f64,
    public groupPathKm: f64,
    public alongSlopes: Vector,
    public acrossSlopes: Vector,
    public groupPathSlopes: Vector,
  ) {}

  get missKm(): f64 {
    return lengthOf(this.alongKm, this.acrossKm);
  }

  get determinant(): f64 {
    return this.alongSlopes.x * this.acrossSlopes.y - this.alongSlopes.y * this.acrossSlopes.x;
  }

  /** The change of direction that mends the miss to first order. */
  get newtonStep(): Vector {
    const along = this.alongSlopes,
      across = this.acrossSlopes;
    return new Vector(
      (along.y * this.acrossKm - across.y * this.alongKm) / this.determinant,
      (across.x * this.alongKm - along.x * this.acrossKm) / this.determinant,
      0,
    );
  }
}

/** The first numbers of a shot that was given earlier. */
export function takeShot(): Shot {
  const shot = new Shot(takeVector(), take(), take(), take(), takeVector(), takeVector(), takeVector());
  shot.stiffness = take();
  shot.focusingDb = take();
  return shot;
}

/** Whether there is one, and then its SHOT row. */
export function giveShot(shot: Shot | null): void {
  giveFlag(shot != null);
  if (!shot) return;
  giveVector(shot.aim);
  give(shot.alongKm);
  give(shot.acrossKm);
  give(shot.groupPathKm);
  giveVector(shot.alongSlopes);
  giveVector(shot.acrossSlopes);
  giveVector(shot.groupPathSlopes);
  give(shot.stiffness);
  give(shot.focusingDb);
  give(shot.determinant);
  giveVector(shot.newtonStep);
  give(shot.nudge);
  for (let at: usize = 0; at < BUNDLE_BYTES; at += 8) give(load<f64>(shot.outcomes + at));
}

function nudgeOf(isDouble: bool, stiffness: f64): f64 {
  return isDouble ? DOUBLE_NUDGE / max(1, stiffness) : SINGLE_NUDGE / sqrt(max(1, stiffness));
}

function addBundle(link: Link, request: Request, isDouble: bool, toleranceKm: f64): void {
  const aim = request.aim;
  const ownKm = min(
    request.toleranceShare * toleranceKm,
    tightenedKm(request.looseness * toleranceKm, request.stiffness),
  );
  const easedKm = request.easedShare * toleranceKm;
  const nudge = nudgeOf(isDouble, request.stiffness);
  const frequencyMHz = frequencyOf(aim.z);
  link.add(aim.x, aim.y, frequencyMHz, ownKm, easedKm);
  link.add(aim.x + nudge, aim.y, frequencyMHz, ownKm, easedKm);
  link.add(aim.x, aim.y + nudge, frequencyMHz, ownKm, easedKm);
  link.add(aim.x, aim.y, frequencyOf(aim.z + nudge), ownKm, easedKm);
}

/** Of the miss along an axis, or with none of the group path. */
function slopesOf(link: Link, first: i32, axis: Vector | null, nudge: f64): Vector {
  const own = readingOf(link, first, axis);
  return new Vector(
    (readingOf(link, first + 1, axis) - own) / nudge,
    (readingOf(link, first + 2, axis) - own) / nudge,
    (readingOf(link, first + 3, axis) - own) / nudge,
  );
}

function readingOf(link: Link, index: i32, axis: Vector | null): f64 {
  return axis ? link.missKm(link.outcome(index), axis) : link.outcome(index).groupPathKm;
}

function fateOf(link: Link, first: i32): i32 {
  for (let k = first; k < first + BUNDLE; k++) if (link.outcome(k).fate != K.LANDED) return <i32>link.outcome(k).fate;
  return K.LANDED;
}

function shotOf(link: Link, first: i32, aim: Vector, nudge: f64, keepsOutcomes: bool): Shot {
  const ray = link.outcome(first);
  const shot = new Shot(
    aim,
    link.missKm(ray, link.missAlong),
    link.missKm(ray, link.missAcross),
    ray.groupPathKm,
    slopesOf(link, first, link.missAlong, nudge),
    slopesOf(link, first, link.missAcross, nudge),
    slopesOf(link, first, null, nudge),
  );
  const flatKmPerDeg = ray.groupPathKm * RAD_PER_DEG;
  shot.stiffness =
    max(max(shot.alongSlopes.length, shot.acrossSlopes.length), shot.groupPathSlopes.length) / flatKmPerDeg;

  // The tube of rays has a solid angle of sin(z)/z for each square radian of aim, and meets the ground aslant.
  const zenith = max(1e-6, lengthOf(aim.x, aim.y) * RAD_PER_DEG);
  shot.slant = abs(ray.nx * link.missUp.x + ray.ny * link.missUp.y + ray.nz * link.missUp.z);
  const areaKm2 = abs(shot.determinant) * shot.slant;
  shot.focusingDb = 10 * Math.log10((flatKmPerDeg * flatKmPerDeg * Math.sin(zenith)) / zenith / areaKm2);
  if (shot.stiffness > link.stiffest) shot.focusingDb = -Infinity;

  shot.nudge = nudge;
  if (keepsOutcomes) {
    shot.outcomes = heap.alloc(BUNDLE_BYTES);
    memory.copy(shot.outcomes, changetype<usize>(ray), BUNDLE_BYTES);
  }
  return shot;
}

function shootIn(
  link: Link,
  requests: Request[],
  toleranceKm: f64,
  care: i32,
  keepsOutcomes: bool,
  isDouble: bool,
): void {
  const chosen = new Array<Request>();
  link.begin(BUNDLE * requests.length);
  for (let i = 0; i < requests.length; i++) {
    const request = requests[i];
    const zenithDeg = lengthOf(request.aim.x, request.aim.y);
    const isHard = request.isDelicate || zenithDeg > 90 - GRAZING_DEG;
    if (!(zenithDeg < link.mostZenithDeg)) continue;
    if (isDouble != (isHard || needsDouble(toleranceKm, request.stiffness, link.finestSingleKm))) continue;
    chosen.push(request);
    addBundle(link, request, isDouble, toleranceKm);
  }
  link.send(isDouble, care, true);
  for (let n = 0; n < chosen.length; n++) {
    const request = chosen[n];
    request.fate = fateOf(link, BUNDLE * n);
    if (request.fate == K.LANDED)
      request.shot = shotOf(link, BUNDLE * n, request.aim, nudgeOf(isDouble, request.stiffness), keepsOutcomes);
  }
}

/** Gives each request its shot. */
export function shoot(link: Link, requests: Request[], toleranceKm: f64, care: i32, keepsOutcomes: bool): void {
  for (let i = 0; i < requests.length; i++) requests[i].shot = null;
  shootIn(link, requests, toleranceKm, care, keepsOutcomes, false);
  shootIn(link, requests, toleranceKm, care, keepsOutcomes, true);
}
