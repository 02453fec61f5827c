// The ray equations, stepped in group path. docs/physics.md derives the form, which stays regular at the Spitze:
//   H = n² − 1 + X v,  v_O = (S + M)/(S + M + 2L),  v_X = 2ε/(2ε − M − S),
//   ε = 1 − X,  L = (n·Y)²,  M = Y² − L,  S = √(M² + 4εL).

import * as K from "../src/kernel/constants";
import { foldTrends, sampleBackground } from "./background";
import { field, sampleField } from "./field";
import { C, exp } from "./functions";
import { earth, locate } from "./geometry";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { modulate } from "./modulation";
import { add, below, choose, div, dot, madd, mul, root, splat, square, sub, twice } from "./simd";
import { hasLift } from "./terms";
import { hasTrend } from "./trend";

/** The collision frequency is a sum of exponentials in height: ν = Σ exp(intercept + slope × h) per second. */
const COLLISION_TERMS = 4;
const COLLISIONS = memory.data(32 * COLLISION_TERMS, 16);
let endOfCollisions = COLLISIONS;


@inline export function hasCollisions(): bool {
  return endOfCollisions > COLLISIONS;
}

export function clearCollisions(): void {
  endOfCollisions = COLLISIONS;
}

export function addCollisionTerm(intercept: f64, slopePerKm: f64): void {
  if (endOfCollisions == COLLISIONS + 32 * COLLISION_TERMS) unreachable();
  put(endOfCollisions, 0, splat(intercept));
  put(endOfCollisions, 16, splat(slopePerKm));
  endOfCollisions += 32;
}

/** M (1 ∓ M/S). It is worked out again here, so that a ray with no collisions keeps nothing for it. */
function acrossField(g: usize): v128 {
  if (field.kind == K.NO_FIELD) return splat(0);
  const inverseF2 = square(get(g, L.INVERSE_F));
  const bx = get(g, L.BX),
    by = get(g, L.BY),
    bz = get(g, L.BZ);
  const l = mul(square(along(g, L.NX, bx, by, bz)), inverseF2);
  const m = sub(mul(dot(bx, by, bz, bx, by, bz), inverseF2), l);
  const epsilon = sub(C.one, mul(mul(get(g, L.QUIET), get(g, L.FACTOR)), inverseF2));
  const s = root(madd(twice(epsilon), twice(l), square(m)));
  return mul(m, sub(C.one, div(mul(get(g, L.MODE), m), s)));
}

/**
 * To first order in Z = ν/ω, with the roll-off that matters at the foot of the D region. That is a Lorentzian along the
 * field and steeper across it; 1.8 fits the complex formula for Y under 0.45.
 */
function absorptionDbPerKm(g: usize, weight: v128, v: v128): v128 {
  let collisions = splat(0);
  for (let p = COLLISIONS; p < endOfCollisions; p += 32) {
    collisions = add(collisions, exp(madd(get(p, 16), get(g, L.HEIGHT), get(p, 0))));
  }
  const z = mul(mul(collisions, v), mul(get(g, L.INVERSE_F), splat(1e-6 / (2 * Math.PI))));
  const rollOff = madd(square(z), madd(acrossField(g), splat(1.8), C.one), C.one);
  return div(mul(mul(collisions, weight), splat(K.DB_PER_COLLISION_KM)), rollOff);
}

/** Fills a stage's rows with the slopes at the point in rows X to NZ. */
export function evaluate(stage: usize): void {
  sampleMedium(hasLift ? L.LEVEL : L.SHELL);
  if (field.kind == K.NO_FIELD) slopes(stage, K.NO_FIELD);
  else if (field.kind == K.DIPOLE_FIELD) slopes(stage, K.DIPOLE_FIELD);
  else slopes(stage, K.POLYNOMIAL_FIELD);
}

export function sampleMedium(shellRow: usize): void {
  const levelRow = hasLift ? L.LEVEL : L.HEIGHT;
  locate();
  modulate();
  sampleBackground(levelRow, shellRow);
  if (hasTrend) foldTrends();
  sampleField();
}


@inline function slopes(stage: usize, kind: i32): void {
  const zero = splat(0);
  const levelGradient = hasLift ? L.LEVEL_X : L.UX;
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const out = g + stage;
    const inverseF = get(g, L.INVERSE_F);
    const inverseF2 = square(inverseF);
    const x = mul(mul(get(g, L.QUIET), get(g, L.FACTOR)), inverseF2);
    const nx = get(g, L.NX),
      ny = get(g, L.NY),
      nz = get(g, L.NZ);
    const n2 = dot(nx, ny, nz, nx, ny, nz);

    // Below, `speed` is 2/G and `force` gathers ∂H/∂r: its Cartesian, radial and map parts.
    let v = C.one,
      byX = C.one,
      speed: v128,
      loss = x;
    let forceX = zero,
      forceY = zero,
      forceZ = zero,
      forceU = zero,
      forceV = zero,
      radial = zero;
    if (kind == K.NO_FIELD) {
      speed = div(C.one, add(n2, x));
      put3(out, L.X, mul(nx, speed), mul(ny, speed), mul(nz, speed));
    } else {
      const bx = get(g, L.BX),
        by = get(g, L.BY),
        bz = get(g, L.BZ);
      const y2 = mul(dot(bx, by, bz, bx, by, bz), inverseF2);
      const nB = dot(nx, ny, nz, bx, by, bz);
      const l = mul(square(nB), inverseF2);
      const m = sub(y2, l);
      const twiceEpsilon = twice(sub(C.one, x));
      const s = root(madd(twiceEpsilon, twice(l), square(m)));
      const sum = add(s, m);
      const mode = get(g, L.MODE);
      const ordinary = below(zero, mode);
      v = div(choose(ordinary, sum, twiceEpsilon), choose(ordinary, add(sum, twice(l)), sub(twiceEpsilon, sum)));
      const xOverS = div(mul(x, mode), s);
      const rest = sub(C.one, v);
      byX = sub(v, mul(xOverS, square(rest)));
      const minusByL = mul(xOverS, v);
      const byY2 = mul(minusByL, rest);
      const magnetic = sub(mul(y2, byY2), mul(l, minusByL));
      loss = madd(x, byX, twice(magnetic));
      speed = div(C.one, add(madd(x, byX, n2), sub(magnetic, mul(l, minusByL))));
      const tilt = mul(mul(minusByL, nB), inverseF2);
      put(out, L.X, mul(sub(nx, mul(tilt, bx)), speed));
      put(out, L.Y, mul(sub(ny, mul(tilt, by)), speed));
      put(out, L.Z, mul(sub(nz, mul(tilt, bz)), speed));

      // w = ∂H/∂B, to be contracted with the field's gradient.
      const alongB = twice(mul(byY2, inverseF2)),
        alongN = twice(tilt);
      const wx = sub(mul(alongB, bx), mul(alongN, nx));
      const wy = sub(mul(alongB, by), mul(alongN, ny));
      const wz = sub(mul(alongB, bz), mul(alongN, nz));
      const inverseR = get(g, L.INVERSE_R);
      radial = mul(twice(magnetic), C.three); // 3 w·B, from the cubic fall-off
      if (kind == K.DIPOLE_FIELD) {
        const rho = mul(earth.radius, inverseR);
        const k = mul(mul(mul(field.equatorialMHz, C.three), mul(rho, inverseR)), square(rho));
        const kSine = mul(k, along(g, L.RX, earth.axisX, earth.axisY, earth.axisZ));
        const wRadial = along(g, L.RX, wx, wy, wz);
        const kW = mul(k, wRadial);
        forceX = sub(zero, madd(kSine, wx, mul(kW, earth.axisX)));
        forceY = sub(zero, madd(kSine, wy, mul(kW, earth.axisY)));
        forceZ = sub(zero, madd(kSine, wz, mul(kW, earth.axisZ)));
        radial = sub(twice(mul(kSine, wRadial)), mul(radial, inverseR));
      } else {
        forceU = mul(along(g, L.FIELD_U, wx, wy, wz), field.scaleU);
        forceV = mul(along(g, L.FIELD_V, wx, wy, wz), field.scaleV);
        const rho4 = square(square(mul(earth.radius, inverseR)));
        radial = sub(zero, mul(madd(rho4, along(g, L.FIELD_RHO, wx, wy, wz), radial), inverseR));
      }
    }

    const byPlasma = mul(byX, inverseF2);
    const byQuiet = mul(byPlasma, get(g, L.FACTOR));
    const byFactor = mul(byPlasma, get(g, L.QUIET));
    const byLevel = mul(byQuiet, get(g, L.QUIET_H));
    if (earth.hasMap) {
      // ∇U = scale × (x̂ − U (r̂ + ẑ)), and likewise ∇V.
      forceU = mul(madd(byQuiet, get(g, L.QUIET_U), forceU), get(g, L.MAP_SCALE));
      forceV = mul(madd(byQuiet, get(g, L.QUIET_V), forceV), get(g, L.MAP_SCALE));
      const spread = madd(forceU, get(g, L.MAP_U), mul(forceV, get(g, L.MAP_V)));
      forceX = add(forceX, forceU);
      forceY = add(forceY, forceV);
      forceZ = sub(forceZ, spread);
      radial = sub(radial, spread);
    }
    const inverseG = mul(speed, C.half);
    const minusInverseG = sub(zero, inverseG);
    put(out, L.NX, mul(force(g, 0, forceX, radial, byLevel, levelGradient, byFactor), minusInverseG));
    put(out, L.NY, mul(force(g, 16, forceY, radial, byLevel, levelGradient, byFactor), minusInverseG));
    put(out, L.NZ, mul(force(g, 32, forceZ, radial, byLevel, levelGradient, byFactor), minusInverseG));

    const dx = get(out, L.X),
      dy = get(out, L.Y),
      dz = get(out, L.Z);
    put(out, L.D_HEIGHT, along(g, L.UX, dx, dy, dz));
    put(out, L.D_PHASE_PATH, along(g, L.NX, dx, dy, dz));
    let byTime = mul(byFactor, get(g, L.FACTOR_T));
    if (hasLift) byTime = madd(byLevel, get(g, L.LEVEL_T), byTime);
    put(out, L.D_PHASE_RATE, mul(byTime, minusInverseG));
    if (hasCollisions()) put(out, L.D_ABSORPTION, absorptionDbPerKm(g, mul(loss, inverseG), v));
    if (stage == L.LAST_STAGE) {
      put(g, L.RESIDUAL, mul(madd(x, v, sub(n2, C.one)), inverseG));
      put(g, L.PLASMA_RATIO, x);
      put(g, L.PLASMA_WEIGHT, mul(mul(x, byX), inverseG));
    }
  }
}

/** One component of ∂H/∂r. */
@inline function force(
  g: usize,
  axis: usize,
  cartesian: v128,
  radial: v128,
  byLevel: v128,
  levelGradient: usize,
  byFactor: v128,
): v128 {
  const plasma = madd(byLevel, get(g, levelGradient + axis), mul(byFactor, get(g, L.FACTOR_X + axis)));
  return add(plasma, madd(radial, get(g, L.RX + axis), cartesian));
}
