// The stepper's dense output.

import * as K from "../src/kernel/constants";
import * as L from "./lanes";
import { read } from "./lanes";
import { weightedIn } from "./pair";

/** One lane's quantity within the step just tried, as a quartic in the fraction of the step. */
@unmanaged export class Interpolant {
  c0: f64;
  c1: f64;
  c2: f64;
  c3: f64;
  c4: f64;

  fit(lane: usize, slopeRow: usize, start: f64, change: f64): void {
    const step = read(lane, L.STEP);
    const quartic = weightedIn(lane, slopeRow, K.DENSE_ROW, true);
    const first = step * read(lane, L.STAGES + slopeRow);
    const last = step * read(lane, L.LAST_STAGE + slopeRow);
    this.c0 = start;
    this.c1 = first;
    this.c2 = 3 * change - 2 * first - last + quartic;
    this.c3 = first + last - 2 * change - 2 * quartic;
    this.c4 = quartic;
  }


  @inline at(t: f64): f64 {
    return this.c0 + t * (this.c1 + t * (this.c2 + t * (this.c3 + t * this.c4)));
  }


  @inline slopeAt(t: f64): f64 {
    return this.c1 + t * (2 * this.c2 + t * (3 * this.c3 + t * 4 * this.c4));
  }
}
