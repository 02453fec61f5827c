// The gyrofrequency vector: an axial dipole, or ρ³ (F₀ + (ρ − ρ₀) F₁) with ρ = R/r and F₀, F₁ polynomials on the map.

import * as K from "../src/kernel/constants";
import { C } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { REAL_BYTES, add, atLeast, atMost, div, loadSplat, madd, mul, splat, square, sub } from "./simd";


@unmanaged class Field {
  equatorialMHz: v128;
  /** The polynomials' arguments are the map coordinates times these. */
  scaleU: v128;
  scaleV: v128;
  middleRho: v128;
  margin: v128;
  kind: i32;
  coefficients: usize;
  mainDegree: i32;
  slopeDegree: i32;
}

export const field = changetype<Field>(memory.data(offsetof<Field>(), 16));

export function clearField(): void {
  field.kind = K.NO_FIELD;
}

export function setDipole(equatorialMHz: f64): void {
  field.kind = K.DIPOLE_FIELD;
  field.equatorialMHz = splat(equatorialMHz);
}

/** Coefficients: for x, y and z in turn, F₀ then F₁, each by falling powers of v and within those of u. */
export function setPolynomialField(
  coefficients: usize,
  mainDegree: i32,
  slopeDegree: i32,
  scaleU: f64,
  scaleV: f64,
  middleRho: f64,
): void {
  field.kind = K.POLYNOMIAL_FIELD;
  field.coefficients = coefficients;
  field.mainDegree = mainDegree;
  field.slopeDegree = slopeDegree;
  field.scaleU = splat(scaleU);
  field.scaleV = splat(scaleV);
  field.middleRho = splat(middleRho);
  field.margin = splat(1.2);
  earth.hasMap = true;
}

function sampleDipole(): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const rho = mul(earth.radius, get(g, L.INVERSE_R));
    const strength = mul(mul(field.equatorialMHz, rho), square(rho));
    const radial = mul(C.three, along(g, L.RX, earth.axisX, earth.axisY, earth.axisZ));
    put(g, L.BX, mul(strength, sub(earth.axisX, mul(radial, get(g, L.RX)))));
    put(g, L.BY, mul(strength, sub(earth.axisY, mul(radial, get(g, L.RY)))));
    put(g, L.BZ, mul(strength, sub(earth.axisZ, mul(radial, get(g, L.RZ)))));
  }
}

/** A trial point may lie a little outside the region of the fit; far outside, the polynomials would explode. */
@inline function argument(coordinate: v128, scale: v128): v128 {
  return atLeast(atMost(mul(coordinate, scale), field.margin), sub(splat(0), field.margin));
}


@inline function term(p: usize, index: usize): v128 {
  return loadSplat(p + REAL_BYTES * index);
}

/**
 * Adds one component of F₀ or F₁, of degree 2 or more, to its rows, and returns the end of its coefficients.
 * Horner's rule in both variables, with the derivatives carried along and the first steps written out.
 */
@inline function addPolynomial(
  rows: usize,
  p: usize,
  degree: i32,
  u: v128,
  v: v128,
  weight: v128,
  isMain: bool,
): usize {
  const second = madd(term(p, 1), u, term(p, 2));
  const leading = mul(term(p, 3), u),
    thirdSlope = add(leading, term(p, 4));
  const lift = mul(term(p, 0), v),
    upper = add(lift, second);
  let value = madd(upper, v, madd(thirdSlope, u, term(p, 5)));
  let byU = madd(term(p, 1), v, add(leading, thirdSlope));
  let byV = add(lift, upper);
  p += 6 * REAL_BYTES;
  for (let power = 3; power <= degree; power++) {
    const top = mul(term(p, 0), u),
      linear = add(top, term(p, 1)),
      quadratic = madd(linear, u, term(p, 2));
    let lineByU = madd(add(top, linear), u, quadratic);
    let line = madd(quadratic, u, term(p, 3));
    const end = p + REAL_BYTES * (power + 1);
    for (p += 4 * REAL_BYTES; p < end; p += REAL_BYTES) {
      lineByU = madd(lineByU, u, line);
      line = madd(line, u, loadSplat(p));
    }
    byV = madd(byV, v, value);
    value = madd(value, v, line);
    byU = madd(byU, v, lineByU);
  }
  put(rows, L.BX, isMain ? mul(weight, value) : madd(weight, value, get(rows, L.BX)));
  put(rows, L.FIELD_U, isMain ? mul(weight, byU) : madd(weight, byU, get(rows, L.FIELD_U)));
  put(rows, L.FIELD_V, isMain ? mul(weight, byV) : madd(weight, byV, get(rows, L.FIELD_V)));
  if (!isMain) put(rows, L.FIELD_RHO, value);
  return p;
}

function samplePolynomial(): void {
  const mainDegree = field.mainDegree,
    slopeDegree = field.slopeDegree;
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const u = argument(get(g, L.MAP_U), field.scaleU);
    const v = argument(get(g, L.MAP_V), field.scaleV);
    const rho = mul(earth.radius, get(g, L.INVERSE_R));
    const cube = mul(rho, square(rho));
    const weight = mul(cube, sub(rho, field.middleRho));
    put3(g, L.FIELD_PLACE, u, v, rho);
    for (let rows = g, p = field.coefficients; rows < g + 48; rows += 16) {
      p = addPolynomial(rows, p, mainDegree, u, v, cube, true);
      p = addPolynomial(rows, p, slopeDegree, u, v, weight, false);
    }
  }
}

/** Carries a polynomial field on from the last point: along its tangent on the map, and exactly in height. */
export function extrapolateField(): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const u = argument(get(g, L.MAP_U), field.scaleU);
    const v = argument(get(g, L.MAP_V), field.scaleV);
    const rho = mul(earth.radius, get(g, L.INVERSE_R));
    const du = sub(u, get(g, L.FIELD_PLACE)),
      dv = sub(v, get(g, L.FIELD_PLACE + 16)),
      lastRho = get(g, L.FIELD_PLACE + 32);
    const ratio = div(rho, lastRho);
    const gain = mul(ratio, square(ratio));
    const weight = mul(mul(rho, square(rho)), sub(rho, lastRho));
    put3(g, L.FIELD_PLACE, u, v, rho);
    carry(g, du, dv, gain, weight);
    carry(g + 16, du, dv, gain, weight);
    carry(g + 32, du, dv, gain, weight);
  }
}


@inline function carry(rows: usize, du: v128, dv: v128, gain: v128, weight: v128): void {
  const byU = mul(gain, get(rows, L.FIELD_U)),
    byV = mul(gain, get(rows, L.FIELD_V));
  const change = madd(byU, du, madd(byV, dv, mul(weight, get(rows, L.FIELD_RHO))));
  put(rows, L.BX, madd(gain, get(rows, L.BX), change));
  put(rows, L.FIELD_U, byU);
  put(rows, L.FIELD_V, byV);
}

export function sampleField(): void {
  if (field.kind == K.DIPOLE_FIELD) sampleDipole();
  else if (field.kind == K.POLYNOMIAL_FIELD) samplePolynomial();
}
