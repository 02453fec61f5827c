// The ray equations, stepped in group path. docs/physics.md derives the form, which stays regular at the Spitze:
//   H = n² − 1 + X v,  v_O = (S + M)/(S + M + 2L),  v_X = 2ε/(2ε − M − S),
//   ε = 1 − X,  L = (n·Y)²,  M = Y² − L,  S = √(M² + 4εL).

import * as K from "../src/kernel/constants";
import { absorptionDbPerKm, hasCollisions } from "./absorption";
import { foldTrends, sampleBackground } from "./background";
import { care } from "./care";
import { gatherContent, wantsContent } from "./content";
import { extrapolateField, field, sampleField } from "./field";
import { C } from "./functions";
import { earth, locate } from "./geometry";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { modulate } from "./modulation";
import { WIDTH, add, below, choose, div, dot, madd, mul, root, splat, square, sub, twice } from "./simd";
import { hasLift } from "./terms";
import { hasTrend } from "./trend";

// Scratch rows of a group. The slopes are found in four short passes, since the processor can overlap the groups of a
// short one and keep its values in registers.
const X: usize = 0;
const V: usize = 16;
const X_OVER_S: usize = 32;
const Y2: usize = 48;
const N_B: usize = 64;
const BY_X: usize = 80;
const INVERSE_G: usize = 96;
/** Y² ∂H/∂Y² + L ∂H/∂L. */
const MAGNETIC: usize = 112;
/** ∂H/∂B is the first times B, less the second times n. */
const ALONG_B: usize = 128;
const ALONG_N: usize = 144;
/** The field's share of ∂H/∂r: along the radius, and along the dipole's x, y and z or the map's u and v. */
const RADIAL: usize = 160;
const FORCE: usize = 176;
const SCRATCH_BYTES: usize = 224;
const SCRATCH = memory.data(<i32>SCRATCH_BYTES * (L.LANES / WIDTH), 16);

/** Fills a stage's rows with the slopes at the point in rows X to NZ. */
export function evaluate(stage: usize): void {
  samplePlasma();
  const isFirst = stage == L.STAGES + L.STAGE_BYTES;
  if (isFirst || care == K.FULL_CARE || field.kind != K.POLYNOMIAL_FIELD) sampleField();
  else extrapolateField();
  if (field.kind == K.NO_FIELD) {
    findFieldFreeVelocity(stage);
    findForce(stage, K.NO_FIELD);
  } else {
    findIndex();
    findVelocity(stage);
    if (field.kind == K.DIPOLE_FIELD) {
      findFieldForce(K.DIPOLE_FIELD);
      findForce(stage, K.DIPOLE_FIELD);
    } else {
      findFieldForce(K.POLYNOMIAL_FIELD);
      findForce(stage, K.POLYNOMIAL_FIELD);
    }
  }
  if (hasCollisions()) absorb(stage);
  if (wantsContent) gatherContent(stage);
  if (stage == L.LAST_STAGE) noteResiduals();
}

function samplePlasma(): void {
  locate();
  modulate();
  sampleBackground(hasLift ? L.LEVEL : L.HEIGHT, hasLift ? L.LEVEL : L.SHELL);
  if (hasTrend) foldTrends();
}


@inline function plasmaRatio(g: usize): v128 {
  return mul(mul(get(g, L.QUIET), get(g, L.FACTOR)), square(get(g, L.INVERSE_F)));
}


@inline function indexSquared(g: usize): v128 {
  return along(g, L.NX, get(g, L.NX), get(g, L.NY), get(g, L.NZ));
}


@inline function putVelocity(g: usize, out: usize, dx: v128, dy: v128, dz: v128): void {
  put3(out, L.X, dx, dy, dz);
  put(out, L.D_HEIGHT, along(g, L.UX, dx, dy, dz));
  put(out, L.D_PHASE_PATH, along(g, L.NX, dx, dy, dz));
}

function findFieldFreeVelocity(stage: usize): void {
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const x = plasmaRatio(g);
    const speed = div(C.one, add(indexSquared(g), x));
    put(s, X, x);
    put(s, V, C.one);
    put3(s, BY_X, C.one, mul(speed, C.half), splat(0));
    putVelocity(g, g + stage, mul(get(g, L.NX), speed), mul(get(g, L.NY), speed), mul(get(g, L.NZ), speed));
  }
}

function findIndex(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const inverseF2 = square(get(g, L.INVERSE_F));
    const x = plasmaRatio(g);
    const bx = get(g, L.BX),
      by = get(g, L.BY),
      bz = get(g, L.BZ);
    const y2 = mul(dot(bx, by, bz, bx, by, bz), inverseF2);
    const nB = along(g, L.NX, bx, by, bz);
    const l = mul(square(nB), inverseF2);
    const m = sub(y2, l);
    const twiceEpsilon = twice(sub(C.one, x));
    const spread = root(madd(twiceEpsilon, twice(l), square(m)));
    const sum = add(spread, m);
    const mode = get(g, L.MODE);
    const ordinary = below(zero, mode);
    const v = div(choose(ordinary, sum, twiceEpsilon), choose(ordinary, add(sum, twice(l)), sub(twiceEpsilon, sum)));
    put3(s, X, x, v, div(mul(x, mode), spread));
    put(s, Y2, y2);
    put(s, N_B, nB);
  }
}

function findVelocity(stage: usize): void {
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const inverseF2 = square(get(g, L.INVERSE_F));
    const v = get(s, V),
      xOverS = get(s, X_OVER_S),
      nB = get(s, N_B);
    const rest = sub(C.one, v);
    const byX = sub(v, mul(xOverS, square(rest)));
    const minusByL = mul(xOverS, v);
    const byY2 = mul(minusByL, rest);
    const lengthwise = mul(mul(square(nB), inverseF2), minusByL);
    const magnetic = sub(mul(get(s, Y2), byY2), lengthwise);
    // 2/G
    const speed = div(C.one, add(madd(get(s, X), byX, indexSquared(g)), sub(magnetic, lengthwise)));
    const tilt = mul(mul(minusByL, nB), inverseF2);
    put3(s, BY_X, byX, mul(speed, C.half), magnetic);
    put(s, ALONG_B, twice(mul(byY2, inverseF2)));
    put(s, ALONG_N, twice(tilt));
    putVelocity(
      g,
      g + stage,
      mul(sub(get(g, L.NX), mul(tilt, get(g, L.BX))), speed),
      mul(sub(get(g, L.NY), mul(tilt, get(g, L.BY))), speed),
      mul(sub(get(g, L.NZ), mul(tilt, get(g, L.BZ))), speed),
    );
  }
}

/** Contracts w = ∂H/∂B with the field's gradient. */
@inline function findFieldForce(kind: i32): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const alongB = get(s, ALONG_B),
      alongN = get(s, ALONG_N);
    const wx = sub(mul(alongB, get(g, L.BX)), mul(alongN, get(g, L.NX)));
    const wy = sub(mul(alongB, get(g, L.BY)), mul(alongN, get(g, L.NY)));
    const wz = sub(mul(alongB, get(g, L.BZ)), mul(alongN, get(g, L.NZ)));
    const inverseR = get(g, L.INVERSE_R);
    const rho = mul(earth.radius, inverseR);
    const fallOff = mul(twice(get(s, MAGNETIC)), C.three); // 3 w·B, from the cube of the distance
    if (kind == K.DIPOLE_FIELD) {
      const k = mul(mul(mul(field.equatorialMHz, C.three), mul(rho, inverseR)), square(rho));
      const kSine = mul(k, along(g, L.RX, earth.axisX, earth.axisY, earth.axisZ));
      const wRadial = along(g, L.RX, wx, wy, wz);
      const kW = mul(k, wRadial);
      put(s, RADIAL, sub(twice(mul(kSine, wRadial)), mul(fallOff, inverseR)));
      put(s, FORCE, sub(zero, madd(kSine, wx, mul(kW, earth.axisX))));
      put(s, FORCE + 16, sub(zero, madd(kSine, wy, mul(kW, earth.axisY))));
      put(s, FORCE + 32, sub(zero, madd(kSine, wz, mul(kW, earth.axisZ))));
    } else {
      put(s, RADIAL, sub(zero, mul(madd(square(square(rho)), along(g, L.FIELD_RHO, wx, wy, wz), fallOff), inverseR)));
      put(s, FORCE, mul(along(g, L.FIELD_U, wx, wy, wz), field.scaleU));
      put(s, FORCE + 16, mul(along(g, L.FIELD_V, wx, wy, wz), field.scaleV));
    }
  }
}

/** Gathers ∂H/∂r from its Cartesian, radial and map parts, and ∂H/∂t. */
@inline function findForce(stage: usize, kind: i32): void {
  const zero = splat(0);
  const levelGradient = hasLift ? L.LEVEL_X : L.UX;
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const out = g + stage;
    const byPlasma = mul(get(s, BY_X), square(get(g, L.INVERSE_F)));
    const byQuiet = mul(byPlasma, get(g, L.FACTOR));
    const byFactor = mul(byPlasma, get(g, L.QUIET));
    const byLevel = mul(byQuiet, get(g, L.QUIET_H));
    const isDipole = kind == K.DIPOLE_FIELD,
      isMapped = kind == K.POLYNOMIAL_FIELD;
    let radial = kind == K.NO_FIELD ? zero : get(s, RADIAL),
      forceX = isDipole ? get(s, FORCE) : zero,
      forceY = isDipole ? get(s, FORCE + 16) : zero,
      forceZ = isDipole ? get(s, FORCE + 32) : zero;
    if (earth.hasMap) {
      // ∇U = scale × (x̂ − U (r̂ + ẑ)), and likewise ∇V.
      const forceU = mul(madd(byQuiet, get(g, L.QUIET_U), isMapped ? get(s, FORCE) : zero), get(g, L.MAP_SCALE));
      const forceV = mul(madd(byQuiet, get(g, L.QUIET_V), isMapped ? get(s, FORCE + 16) : zero), get(g, L.MAP_SCALE));
      const spread = madd(forceU, get(g, L.MAP_U), mul(forceV, get(g, L.MAP_V)));
      forceX = add(forceX, forceU);
      forceY = add(forceY, forceV);
      forceZ = sub(forceZ, spread);
      radial = sub(radial, spread);
    }
    const minusInverseG = sub(zero, get(s, INVERSE_G));
    put(out, L.NX, mul(force(g, 0, forceX, radial, byLevel, levelGradient, byFactor), minusInverseG));
    put(out, L.NY, mul(force(g, 16, forceY, radial, byLevel, levelGradient, byFactor), minusInverseG));
    put(out, L.NZ, mul(force(g, 32, forceZ, radial, byLevel, levelGradient, byFactor), minusInverseG));
    let byTime = mul(byFactor, get(g, L.FACTOR_T));
    if (hasLift) byTime = madd(byLevel, get(g, L.LEVEL_T), byTime);
    put(out, L.D_PHASE_RATE, mul(byTime, minusInverseG));
  }
}

function absorb(stage: usize): void {
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const loss = madd(get(s, X), get(s, BY_X), twice(get(s, MAGNETIC)));
    put(g + stage, L.D_ABSORPTION, absorptionDbPerKm(g, mul(loss, get(s, INVERSE_G)), get(s, V)));
  }
}

function noteResiduals(): void {
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const x = get(s, X),
      inverseG = get(s, INVERSE_G);
    put(g, L.RESIDUAL, mul(madd(x, get(s, V), sub(indexSquared(g), C.one)), inverseG));
    put(g, L.PLASMA_RATIO, x);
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
