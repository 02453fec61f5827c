// Traces a batch, refilling each lane as its ray ends. A ray's result does not depend on its neighbours,
// except in a bundle: four rays that take the same steps, so that their differences are smooth derivatives.

import * as K from "../src/kernel/constants";
import { bounds, uncoveredLanes } from "./bounds";
import { care, easeTolerances, markClearRays } from "./care";
import { inspectStep } from "./events";
import { field } from "./field";
import { GOES_ON, begin, collect, descend, fateAtEnd, idle, stop } from "./flight";
import { C } from "./functions";
import * as L from "./lanes";
import { along, get, laneAt, put } from "./lanes";
import { choosePair, pair } from "./pair";
import { LAUNCH_BYTES, Launch, OUTCOME_BYTES, Outcome, isRecording } from "./records";
import { REAL_BYTES, WIDTH, below, lanesOf, magnitude, mul, splat, square, sub } from "./simd";
import { attempt, commit, judge, plan, share } from "./stepper";

const BUNDLE = 4;

const RAY_OF_LANE = memory.data(4 * L.LANES, 4);
let launches: usize = 0;
let outcomes: usize = 0;
/** One bit for each lane that holds a ray. */
let busy = 0;


@inline function indexIn(lane: i32): i32 {
  return load<i32>(RAY_OF_LANE + 4 * lane);
}


@inline function launchIn(lane: i32): Launch {
  return changetype<Launch>(launches + LAUNCH_BYTES * indexIn(lane));
}


@inline function rayIn(lane: i32): Outcome {
  return changetype<Outcome>(outcomes + OUTCOME_BYTES * indexIn(lane));
}

function release(lane: i32): void {
  busy &= ~(1 << lane);
  idle(laneAt(lane));
}

function finish(lane: i32, fate: i32): void {
  collect(laneAt(lane), rayIn(lane));
  rayIn(lane).fate = fate;
  release(lane);
}

/** Returns a bit for each lane whose ray ends at a raised station's height with this step, and notes its fate. */
function inspectSteps(): i32 {
  let ending = 0;
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, first = 0; g < L.endOfGroups; g += L.GROUP_BYTES, first += WIDTH) {
    const height = get(g, L.HEIGHT);
    const turns = v128.xor(below(zero, get(g, L.STAGES + L.D_HEIGHT)), below(zero, get(g, L.LAST_STAGE + L.D_HEIGHT)));
    const leaves = v128.or(below(height, get(g, L.SHELL_LOW)), below(get(g, L.SHELL_HIGH), height));
    let lanes = lanesOf(below(zero, mul(get(g, L.ACCEPTED), get(g, L.STEP))));
    if (!isRecording()) lanes &= lanesOf(v128.or(turns, leaves));
    for (; lanes != 0; lanes &= lanes - 1) {
      const lane = first + ctz(lanes);
      const sense = inspectStep(laneAt(lane), rayIn(lane), indexIn(lane));
      if (sense == 0) continue;
      const fate = fateAtEnd(laneAt(lane), launchIn(lane), sense > 0);
      if (fate == GOES_ON) continue;
      rayIn(lane).fate = fate;
      ending |= 1 << lane;
    }
  }
  return ending;
}

function arrive(lanes: i32): void {
  for (; lanes != 0; lanes &= lanes - 1) {
    const lane = ctz(lanes);
    collect(laneAt(lane), rayIn(lane));
    stop(launchIn(lane), rayIn(lane), <i32>rayIn(lane).fate);
    release(lane);
  }
}

/** Ends the rays that have left the medium or cannot go on. */
function settle(longest: v128): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, first = 0; g < L.endOfGroups; g += L.GROUP_BYTES, first += WIDTH) {
    const live = (busy >> first) & ((1 << WIDTH) - 1);
    const accepted = lanesOf(below(zero, get(g, L.ACCEPTED)));
    const height = get(g, L.STATE_HEIGHT);
    const rising = lanesOf(below(zero, get(g, L.STAGES + L.D_HEIGHT)));
    const stepsLeft = sub(get(g, L.STEPS_LEFT), C.one);
    put(g, L.STEPS_LEFT, stepsLeft);

    let sunk = lanesOf(below(height, bounds.floor)) & ~rising;
    if (care != K.FULL_CARE) sunk |= lanesOf(below(zero, get(g, L.CLEAR)));
    const risen = lanesOf(below(bounds.top, height)) & rising;
    const ducted = lanesOf(v128.or(below(stepsLeft, zero), below(longest, get(g, L.GROUP_PATH))));
    const stuck = lanesOf(below(get(g, L.PROPOSAL), splat(K.SHORTEST_STEP_KM)));
    let outside = 0,
      resonant = 0;
    if (bounds.hasRegion) {
      const beyondU = below(bounds.halfU, magnitude(get(g, L.MAP_U)));
      outside = accepted & lanesOf(v128.or(beyondU, below(bounds.halfV, magnitude(get(g, L.MAP_V)))));
    }
    if (field.kind != K.NO_FIELD) {
      const y2 = mul(along(g, L.BX, get(g, L.BX), get(g, L.BY), get(g, L.BZ)), square(get(g, L.INVERSE_F)));
      resonant = accepted & lanesOf(below(splat(K.MOST_Y * K.MOST_Y), y2)) & lanesOf(get(g, L.MODE));
    }
    const ended = sunk | risen | ducted | stuck | outside | resonant;
    const uncovered = bounds.cover == 0 ? 0 : accepted & uncoveredLanes(g);

    for (let lanes = live & (ended | uncovered); lanes != 0; lanes &= lanes - 1) {
      const bit = lanes & -lanes,
        lane = first + ctz(lanes),
        address = g + REAL_BYTES * ctz(lanes);
      if (!(ended & bit)) finish(lane, K.LEFT_GRID);
      else if (sunk & bit) {
        collect(address, rayIn(lane));
        if (!descend(address, launchIn(lane), rayIn(lane), indexIn(lane))) release(lane);
      } else if (resonant & bit) finish(lane, K.BELOW_GYROFREQUENCY);
      else if (risen & bit) finish(lane, bounds.topIsOpen ? K.ESCAPED : K.LEFT_GRID);
      else finish(lane, outside & bit ? K.LEFT_GRID : stuck & bit ? K.SINGULAR : K.DUCTED);
    }
  }
}

/** Moves the last rays down into idle lanes while that leaves fewer groups to evaluate. */
function compact(unit: i32): void {
  const slot = (1 << unit) - 1;
  for (let to = 0; busy >> to != 0; to += unit) {
    if (busy & (slot << to)) continue;
    const from = (31 - clz(busy)) & -unit;
    if (from / WIDTH == to / WIDTH) return;
    for (let k = 0; k < unit; k++) {
      L.copyLane(laneAt(to + k), laneAt(from + k));
      store<i32>(RAY_OF_LANE + 4 * (to + k), indexIn(from + k));
      busy |= ((busy >> (from + k)) & 1) << (to + k);
      release(from + k);
    }
  }
}

/** One step of all lanes. It is exported so that it stays a function, which the engine can optimise in the middle of a batch. */
export function advance(bundled: bool, longestKm: f64): void {
  plan(bundled);
  attempt();
  judge(bundled);
  const ending = inspectSteps();
  commit();
  arrive(ending);
  if (bundled) easeTolerances();
  if (care != K.FULL_CARE) {
    markClearRays();
    // A bundle leaves in one step, or its differences would hold the skipped delay.
    if (bundled) share(L.CLEAR);
  }
  settle(splat(longestKm));
}

/**
 * Traces rays from one point, and returns the evaluations made. With `bundled`, `count` is a multiple of four.
 * A ray counts as ducted after `longestKm` in one passage through the ionosphere.
 */
export function traceBatch(
  launchRows: usize,
  outcomeRows: usize,
  count: i32,
  bundled: bool,
  x: f64,
  y: f64,
  z: f64,
  longestKm: f64,
): f64 {
  launches = launchRows;
  outcomes = outcomeRows;
  choosePair(care == K.ROUGH_CARE);
  const unit = bundled ? BUNDLE : 1;
  for (let lane = 0; lane < L.LANES; lane++) release(lane);
  let evaluations = 0.0;
  for (let next = 0; next < count || busy != 0;) {
    for (let free = ~busy & ((1 << L.LANES) - 1); free != 0 && next < count;) {
      const first = ctz(free) & -unit;
      const slot = ((1 << unit) - 1) << first;
      free &= ~slot;
      if (busy & slot) continue;
      for (let lane = first; lane < first + unit; lane++) {
        store<i32>(RAY_OF_LANE + 4 * lane, next);
        if (begin(laneAt(lane), launchIn(lane), rayIn(lane), next++, x, y, z)) busy |= 1 << lane;
      }
    }
    if (next == count) compact(unit);
    L.useLanes((32 - clz(busy) + unit - 1) & -unit);
    evaluations += pair.stages * popcnt(busy);
    advance(bundled, longestKm);
  }
  return evaluations;
}
