// Patches and storms, which multiply the density after the waves.

import { C, exp } from "./functions";
import * as L from "./lanes";
import { along, get } from "./lanes";
import { add, div, madd, mul, splat, square, sub, twice } from "./simd";
import { MOST_TERMS, accumulate } from "./terms";

/** 1 + change × exp(−Σ xₖ² − ((h − peak)/width)²) × logistic((h − base)/ramp), with xₖ linear in the radial vector. */
@unmanaged class Patch {
  change: v128;
  changeRate: v128;
  peakKm: v128;
  inverseWidth: v128;
  baseKm: v128;
  inverseRamp: v128;
}


@unmanaged class PatchAxis {
  x: v128;
  y: v128;
  z: v128;
  centre: v128;
  rate: v128;
}

const PATCH_BYTES: usize = offsetof<Patch>() + 3 * offsetof<PatchAxis>();
const PATCHES = memory.data(<i32>PATCH_BYTES * MOST_TERMS, 16);
let endOfPatches = PATCHES;

export function clearPatches(): void {
  endOfPatches = PATCHES;
}

export function addPatch(
  change: f64,
  changeRate: f64,
  peakKm: f64,
  inverseWidth: f64,
  baseKm: f64,
  inverseRamp: f64,
): void {
  if (endOfPatches == PATCHES + PATCH_BYTES * MOST_TERMS) unreachable();
  const patch = changetype<Patch>(endOfPatches);
  endOfPatches += PATCH_BYTES;
  patch.change = splat(change);
  patch.changeRate = splat(changeRate);
  patch.peakKm = splat(peakKm);
  patch.inverseWidth = splat(inverseWidth);
  patch.baseKm = splat(baseKm);
  patch.inverseRamp = splat(inverseRamp);
}


@inline function axisOf(patch: usize, index: i32): PatchAxis {
  return changetype<PatchAxis>(patch + offsetof<Patch>() + offsetof<PatchAxis>() * index);
}

/** One of the three axes of the patch added last: xₖ = (x, y, z)·r̂ − centre, which changes by `rate` a second. */
export function setPatchAxis(index: i32, x: f64, y: f64, z: f64, centre: f64, rate: f64): void {
  const axis = axisOf(endOfPatches - PATCH_BYTES, index);
  axis.x = splat(x);
  axis.y = splat(y);
  axis.z = splat(z);
  axis.centre = splat(centre);
  axis.rate = splat(rate);
}

function applyPatch(patch: Patch): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const height = get(g, L.HEIGHT);
    const offset = mul(sub(height, patch.peakKm), patch.inverseWidth);
    // The exponent, and half its derivatives in the radial vector and in time.
    let exponent = square(offset),
      qx = zero,
      qy = zero,
      qz = zero,
      qt = zero;
    for (let k = 0; k < 3; k++) {
      const axis = axisOf(changetype<usize>(patch), k);
      const x = sub(along(g, L.RX, axis.x, axis.y, axis.z), axis.centre);
      exponent = madd(x, x, exponent);
      qx = madd(x, axis.x, qx);
      qy = madd(x, axis.y, qy);
      qz = madd(x, axis.z, qz);
      qt = madd(x, axis.rate, qt);
    }
    const ramp = div(C.one, add(C.one, exp(mul(sub(patch.baseKm, height), patch.inverseRamp))));
    const bell = exp(sub(zero, exponent));
    const change = mul(mul(patch.change, ramp), bell);
    const growth = mul(mul(mul(patch.changeRate, ramp), bell), get(g, L.FACTOR));
    const gained = mul(change, get(g, L.FACTOR));
    const byHeight = mul(gained, sub(mul(sub(C.one, ramp), patch.inverseRamp), twice(mul(offset, patch.inverseWidth))));
    const sideways = mul(twice(gained), get(g, L.INVERSE_R));
    const radial = along(g, L.RX, qx, qy, qz);
    qx = madd(sideways, sub(mul(radial, get(g, L.RX)), qx), mul(byHeight, get(g, L.UX)));
    qy = madd(sideways, sub(mul(radial, get(g, L.RY)), qy), mul(byHeight, get(g, L.UY)));
    qz = madd(sideways, sub(mul(radial, get(g, L.RZ)), qz), mul(byHeight, get(g, L.UZ)));
    accumulate(
      g,
      L.FACTOR,
      gained,
      madd(change, get(g, L.FACTOR_X), qx),
      madd(change, get(g, L.FACTOR_Y), qy),
      madd(change, get(g, L.FACTOR_Z), qz),
      sub(madd(change, get(g, L.FACTOR_T), growth), mul(twice(gained), qt)),
    );
  }
}

export function applyPatches(): void {
  for (let patch = PATCHES; patch < endOfPatches; patch += PATCH_BYTES) applyPatch(changetype<Patch>(patch));
}
