// The link that is searched: how an aim becomes a launch, and how a landing misses the receiver.

import { levelPerDeg, riseOf } from "../../src/kernel/aims";
import * as K from "../../src/kernel/constants";
import { LAUNCH_BYTES, Launch, OUTCOME_BYTES, Outcome } from "../records";
import { take, takeRow, takeVector } from "./message";
import { Vector, lengthOf } from "./vector";

/** The host traces the rays, in the instance of the kernel that holds their medium. */
@external("host", "trace")
declare function trace(launches: usize, outcomes: usize, count: i32, isDouble: bool, care: i32, bundled: bool): void;

/** Every question begins with it. Its fields are read in this order. */
export class Link {
  /** A LAUNCH row that lacks only the direction, the frequency and the tolerances. */
  template: usize = takeRow(LAUNCH_BYTES / 8);
  ahead: Vector = takeVector();
  left: Vector = takeVector();
  up: Vector = takeVector();
  mostZenithDeg: f64 = take();
  receiverKm: Vector = takeVector();
  missAlong: Vector = takeVector();
  missAcross: Vector = takeVector();
  missUp: Vector = takeVector();
  diameterKm: f64 = take();
  /** A tighter tolerance needs f64. */
  finestSingleKm: f64 = take();
  /** A stiffer shot counts as infinitely faint. */
  stiffest: f64 = take();

  private launches: usize = 0;
  private outcomes: usize = 0;
  private room: i32 = 0;
  private count: i32 = 0;

  /** Begins a batch of at most so many rays, which takes the last one's place. */
  begin(most: i32): void {
    this.count = 0;
    if (most <= this.room) return;
    this.room = max(most, 2 * this.room);
    this.launches = heap.alloc(LAUNCH_BYTES * this.room);
    this.outcomes = heap.alloc(OUTCOME_BYTES * this.room);
  }

  add(alongDeg: f64, acrossDeg: f64, frequencyMHz: f64, toleranceKm: f64, easedKm: f64 = 0): void {
    const address = this.launches + LAUNCH_BYTES * this.count++;
    for (let at: usize = 0; at < LAUNCH_BYTES; at += 8) store<f64>(address + at, load<f64>(this.template + at));
    const launch = changetype<Launch>(address);
    const zenithDeg = lengthOf(alongDeg, acrossDeg);
    const level = levelPerDeg(zenithDeg, this.mostZenithDeg),
      rise = riseOf(zenithDeg, this.mostZenithDeg);
    launch.x = level * (alongDeg * this.ahead.x + acrossDeg * this.left.x) + rise * this.up.x;
    launch.y = level * (alongDeg * this.ahead.y + acrossDeg * this.left.y) + rise * this.up.y;
    launch.z = level * (alongDeg * this.ahead.z + acrossDeg * this.left.z) + rise * this.up.z;
    launch.frequencyMHz = frequencyMHz;
    launch.toleranceKm = toleranceKm;
    launch.easedKm = easedKm;
  }

  send(isDouble: bool, care: i32, bundled: bool): void {
    if (this.count > 0) trace(this.launches, this.outcomes, this.count, isDouble, care, bundled);
  }

  /** Of the batch that was sent last. */
  outcome(index: i32): Outcome {
    return changetype<Outcome>(this.outcomes + OUTCOME_BYTES * index);
  }

  /** Along an axis of the stereographic projection about the receiver, in which no other place has a miss of zero. NaN if the ray is lost. */
  missKm(ray: Outcome, axis: Vector): f64 {
    if (ray.fate != K.LANDED) return NaN;
    const x = ray.x - this.receiverKm.x,
      y = ray.y - this.receiverKm.y,
      z = ray.z - this.receiverKm.z;
    const up = this.missUp;
    return (x * axis.x + y * axis.y + z * axis.z) / (1 + (x * up.x + y * up.y + z * up.z) / this.diameterKm);
  }
}
