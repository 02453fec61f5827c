// One Runge-Kutta step on all lanes, each with a length of its own.

import * as K from "../src/kernel/constants";
import { bounds, lookUpReaches } from "./bounds";
import { hasCollisions } from "./absorption";
import { wantsContent } from "./content";
import { evaluate } from "./equations";
import { C } from "./functions";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { pair, weighted } from "./pair";
import {
  DOUBLE,
  add,
  atLeast,
  atMost,
  below,
  choose,
  div,
  dot,
  least,
  madd,
  magnitude,
  mul,
  root,
  splat,
  square,
  sub,
  twice,
} from "./simd";


@unmanaged class Control {
  projectionKm2: v128;
  leastFactor: v128;
  tiny: v128;
  huge: v128;
  mostRatio: v128;
  curvature: v128;
  slack: v128;
  overshoot2: v128;
  absorptionKmPerDb: v128;
}

const control = changetype<Control>(memory.data(offsetof<Control>(), 16));
control.projectionKm2 = splat(K.PROJECTION_KM * K.PROJECTION_KM);
control.leastFactor = splat(K.LEAST_FACTOR);
control.tiny = splat(1e-6);
control.huge = splat(1e6);
control.mostRatio = splat(K.MOST_X);
control.curvature = splat(1 / K.CURVATURE_KM);
control.slack = splat(K.REACH_SLACK);
control.overshoot2 = splat(K.OVERSHOOT_ERROR * K.OVERSHOOT_ERROR);
control.absorptionKmPerDb = splat(K.ABSORPTION_KM_PER_DB);


@inline function errorIn(g: usize, row: usize): v128 {
  return weighted(g, row, K.ERROR_ROW, true);
}

/** Runs the new stages. The trial point is left in rows X to NZ. */
export function attempt(): void {
  const stages = <usize>pair.stages;
  let weights = pair.weights;
  for (let count: usize = 1; count <= stages; count++) {
    if (count == stages) weights = pair.weights + 16 * K.SOLUTION_ROW;
    const end = weights + 16 * count;
    for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
      let x = splat(0),
        y = x,
        z = x,
        nx = x,
        ny = x,
        nz = x;
      for (let w = weights, k = g + L.STAGES; w < end; w += 16, k += L.STAGE_BYTES) {
        const weight = v128.load(w);
        x = madd(weight, get(k, L.X), x);
        y = madd(weight, get(k, L.Y), y);
        z = madd(weight, get(k, L.Z), z);
        nx = madd(weight, get(k, L.NX), nx);
        ny = madd(weight, get(k, L.NY), ny);
        nz = madd(weight, get(k, L.NZ), nz);
      }
      const step = get(g, L.STEP);
      put3(
        g,
        L.X,
        madd(step, x, get(g, L.STATE_X)),
        madd(step, y, get(g, L.STATE_Y)),
        madd(step, z, get(g, L.STATE_Z)),
      );
      put3(
        g,
        L.NX,
        madd(step, nx, get(g, L.STATE_NX)),
        madd(step, ny, get(g, L.STATE_NY)),
        madd(step, nz, get(g, L.STATE_NZ)),
      );
    }
    evaluate(count == stages ? L.LAST_STAGE : L.STAGES + L.STAGE_BYTES * count);
    weights = end;
  }
}

/** Gives the four lanes of each bundle their least value of a row. */
export function share(row: usize): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += DOUBLE ? 2 * L.GROUP_BYTES : L.GROUP_BYTES) {
    const value = least(DOUBLE ? atMost(get(g, row), get(g + L.GROUP_BYTES, row)) : get(g, row));
    put(g, row, value);
    if (DOUBLE) put(g + L.GROUP_BYTES, row, value);
  }
}

/** Accepts or rejects each lane's step and proposes the next. */
export function judge(bundled: bool): void {
  const errorWeights = pair.weights + 16 * K.ERROR_ROW,
    endOfWeights = errorWeights + 16 * pair.stages;
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const step = get(g, L.STEP);
    const last = v128.load(errorWeights, 96);
    let ex = mul(last, get(g, L.LAST_STAGE + L.X)),
      ey = mul(last, get(g, L.LAST_STAGE + L.Y)),
      ez = mul(last, get(g, L.LAST_STAGE + L.Z)),
      nx = mul(last, get(g, L.LAST_STAGE + L.NX)),
      ny = mul(last, get(g, L.LAST_STAGE + L.NY)),
      nz = mul(last, get(g, L.LAST_STAGE + L.NZ));
    for (let w = errorWeights, k = g + L.STAGES; w < endOfWeights; w += 16, k += L.STAGE_BYTES) {
      const weight = v128.load(w);
      ex = madd(weight, get(k, L.X), ex);
      ey = madd(weight, get(k, L.Y), ey);
      ez = madd(weight, get(k, L.Z), ez);
      nx = madd(weight, get(k, L.NX), nx);
      ny = madd(weight, get(k, L.NY), ny);
      nz = madd(weight, get(k, L.NZ), nz);
    }
    const upward2 = square(along(g, L.UX, nx, ny, nz));
    const level2 = magnitude(sub(dot(nx, ny, nz, nx, ny, nz), upward2));
    let sum = madd(level2, square(get(g, L.LEVER)), madd(upward2, pair.verticalLever2, dot(ex, ey, ez, ex, ey, ez)));
    if (hasCollisions()) sum = add(sum, square(mul(errorIn(g, L.D_ABSORPTION), control.absorptionKmPerDb)));
    if (wantsContent) sum = add(sum, square(mul(errorIn(g, L.D_CONTENT), splat(K.CONTENT_PER_MHZ2))));
    sum = mul(madd(square(get(g, L.RESIDUAL)), pair.residualLever2, sum), square(step));
    let error2 = atMost(mul(sum, square(get(g, L.INVERSE_TOLERANCE))), control.huge); // NaN counts as huge.

    const rise = sub(get(g, L.HEIGHT), get(g, L.STATE_HEIGHT));
    const overshot = v128.or(
      v128.or(
        below(mul(get(g, L.REACH_UP), control.slack), rise),
        below(madd(get(g, L.REACH_DOWN), control.slack, rise), zero),
      ),
      below(control.mostRatio, get(g, L.PLASMA_RATIO)),
    );
    error2 = atLeast(error2, v128.and(overshot, control.overshoot2));
    const moving = below(zero, step);
    const factor = div(pair.safety, root(root(root(atLeast(error2, control.tiny)))));
    const most = choose(below(get(g, L.ACCEPTED), zero), C.one, pair.mostFactor); // No growth straight after a rejection.
    put(
      g,
      L.PROPOSAL,
      choose(moving, mul(step, atMost(atLeast(factor, control.leastFactor), most)), get(g, L.PROPOSAL)),
    );
    put(g, L.ACCEPTED, choose(v128.and(moving, below(C.one, error2)), sub(zero, C.one), C.one));
  }
  if (bundled) share(L.ACCEPTED);
}


@inline function keep(g: usize, row: usize, accepted: v128, value: v128): void {
  put(g, row, choose(accepted, value, get(g, row)));
}


@inline function integrate(g: usize, row: usize, slopeRow: usize, accepted: v128, extra: v128): void {
  const gain = madd(get(g, L.STEP), weighted(g, slopeRow, K.SOLUTION_ROW, false), extra);
  put(g, row, add(get(g, row), v128.and(gain, accepted)));
}

/**
 * Moves accepted lanes to their trial points, and from there vertically back onto H = 0. In a nearly stratified
 * medium the stepper's error is mostly in H, while the level part of n, which this leaves alone, is almost exact.
 */
export function commit(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const accepted = below(zero, get(g, L.ACCEPTED));
    const last = g + L.LAST_STAGE,
      first = g + L.STAGES;
    const ux = get(g, L.UX),
      uy = get(g, L.UY),
      uz = get(g, L.UZ);
    const climb = get(last, L.D_HEIGHT);
    const bend = along(last, L.NX, ux, uy, uz);
    const scaledBend = mul(bend, control.projectionKm2);
    const share = div(get(g, L.RESIDUAL), madd(bend, scaledBend, madd(climb, climb, control.tiny)));
    const lift = mul(share, scaledBend);
    const turn = sub(zero, mul(share, climb));

    integrate(g, L.PHASE_PATH, L.D_PHASE_PATH, accepted, mul(lift, along(g, L.NX, ux, uy, uz)));
    integrate(g, L.PHASE_RATE, L.D_PHASE_RATE, accepted, zero);
    if (hasCollisions()) {
      integrate(g, L.ABSORPTION, L.D_ABSORPTION, accepted, zero);
      keep(first, L.D_ABSORPTION, accepted, get(last, L.D_ABSORPTION));
    }
    if (wantsContent) {
      integrate(g, L.CONTENT, L.D_CONTENT, accepted, zero);
      keep(first, L.D_CONTENT, accepted, get(last, L.D_CONTENT));
    }
    put(g, L.GROUP_PATH, add(get(g, L.GROUP_PATH), v128.and(get(g, L.STEP), accepted)));
    keep(g, L.STATE_HEIGHT, accepted, add(get(g, L.HEIGHT), lift));
    for (let axis: usize = 0; axis < 48; axis += 16) {
      const up = get(g + axis, L.UX);
      keep(g + axis, L.STATE_X, accepted, madd(lift, up, get(g + axis, L.X)));
      keep(g + axis, L.STATE_NX, accepted, madd(turn, up, get(g + axis, L.NX)));
      keep(first + axis, L.X, accepted, madd(turn, up, get(last + axis, L.X)));
      keep(first + axis, L.NX, accepted, get(last + axis, L.NX));
    }
    keep(first, L.D_HEIGHT, accepted, add(climb, turn));
    keep(first, L.D_PHASE_PATH, accepted, get(last, L.D_PHASE_PATH));
    keep(first, L.D_PHASE_RATE, accepted, get(last, L.D_PHASE_RATE));
  }
}

/** Sets each lane's next step: its proposal, cut so that no layer is stepped over. */
export function plan(bundled: bool): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    lookUpReaches(g);
    const climb = get(g, L.STAGES + L.D_HEIGHT);
    const reach = choose(below(climb, zero), get(g, L.REACH_DOWN), get(g, L.REACH_UP));
    // The step at which a straight ray has changed height by `reach`, the Earth's curve included.
    const limit = div(twice(reach), add(magnitude(climb), root(madd(reach, control.curvature, square(climb)))));
    put(g, L.STEP, atMost(limit, atMost(get(g, L.PROPOSAL), bounds.longestStep)));
    put(g, L.STEP, choose(below(get(g, L.MOVING), zero), control.huge, get(g, L.STEP)));
  }
  if (bundled) share(L.STEP);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const moving = get(g, L.MOVING);
    put(g, L.STEP, v128.and(get(g, L.STEP), below(zero, moving)));
    put(g, L.MOVING, choose(below(moving, zero), moving, C.one));
  }
}
