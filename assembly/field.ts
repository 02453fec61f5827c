// The gyrofrequency vector: an axial dipole, or ρ³ (F₀ + (ρ − ρ₀) F₁) with ρ = R/r and F₀, F₁ polynomials on the map.

import { C } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { along, get, put } from "./lanes";
import { REAL_BYTES, atLeast, atMost, loadSplat, madd, mul, splat, square, sub } from "./simd";

export const enum FieldKind {
  None,
  Dipole,
  Polynomial,
}


@unmanaged class Field {
  equatorialMHz: v128;
  /** The polynomials' arguments are the map coordinates times these. */
  scaleU: v128;
  scaleV: v128;
  middleRho: v128;
  margin: v128;
  kind: FieldKind;
  coefficients: usize;
  mainDegree: i32;
  slopeDegree: i32;
}

export const field = changetype<Field>(memory.data(offsetof<Field>(), 16));

export function clearField(): void {
  field.kind = FieldKind.None;
}

export function setDipole(equatorialMHz: f64): void {
  field.kind = FieldKind.Dipole;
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
  field.kind = FieldKind.Polynomial;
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

function samplePolynomial(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const u = argument(get(g, L.MAP_U), field.scaleU);
    const v = argument(get(g, L.MAP_V), field.scaleV);
    const rho = mul(earth.radius, get(g, L.INVERSE_R));
    const cube = mul(rho, square(rho));
    let p = field.coefficients;
    for (let axis: usize = 0; axis < 48; axis += 16) {
      for (let part = 0; part < 2; part++) {
        // Horner's rule in both variables, with the derivatives carried along.
        let value = loadSplat(p),
          byU = zero,
          byV = zero;
        p += REAL_BYTES;
        for (let degree = 1, last = part ? field.slopeDegree : field.mainDegree; degree <= last; degree++) {
          let lineByU = loadSplat(p);
          let line = madd(lineByU, u, loadSplat(p + REAL_BYTES));
          const end = p + REAL_BYTES * (degree + 1);
          for (p += 2 * REAL_BYTES; p < end; p += REAL_BYTES) {
            lineByU = madd(lineByU, u, line);
            line = madd(line, u, loadSplat(p));
          }
          byV = madd(byV, v, value);
          value = madd(value, v, line);
          byU = madd(byU, v, lineByU);
        }
        const rows = g + axis;
        if (part == 0) {
          put(rows, L.BX, mul(cube, value));
          put(rows, L.FIELD_U, mul(cube, byU));
          put(rows, L.FIELD_V, mul(cube, byV));
        } else {
          const weight = mul(cube, sub(rho, field.middleRho));
          put(rows, L.BX, madd(weight, value, get(rows, L.BX)));
          put(rows, L.FIELD_U, madd(weight, byU, get(rows, L.FIELD_U)));
          put(rows, L.FIELD_V, madd(weight, byV, get(rows, L.FIELD_V)));
          put(rows, L.FIELD_RHO, mul(mul(cube, rho), value));
        }
      }
    }
  }
}

export function sampleField(): void {
  if (field.kind == FieldKind.Dipole) sampleDipole();
  else if (field.kind == FieldKind.Polynomial) samplePolynomial();
}
