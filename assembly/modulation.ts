// Waves and patches: the factor that multiplies the background density.

import { C, atan, cosPi, exp, sinPi } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { add, atLeast, div, dot, madd, mul, root, splat, square, sub, twice } from "./simd";

/** Phases are in half turns, which is what sinPi and cosPi take. */
@unmanaged class Wave {
  amplitude: v128;
  phase: v128;
  phaseRate: v128;
  /** A plane wave's phase gradient, or a ring's centre. */
  x: v128;
  y: v128;
  z: v128;
  /** A ring's phase gradient along the ground and upward. */
  outward: v128;
  upward: v128;
  peakKm: v128;
  inverseWidth: v128;
  liftKm: v128;
  isRing: bool;
  hasEnvelope: bool;
  hasLift: bool;
}

/** 1 + change × exp(−Σ xₖ² − ((h − peak)/width)²) × logistic((h − base)/ramp), with xₖ linear in the radial vector. */
@unmanaged class Patch {
  change: v128;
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

const MOST = 16;
const WAVE_BYTES: usize = (offsetof<Wave>() + 15) & ~15;
const PATCH_BYTES: usize = offsetof<Patch>() + 3 * offsetof<PatchAxis>();
const WAVES = memory.data(<i32>WAVE_BYTES * MOST, 16);
const PATCHES = memory.data(<i32>PATCH_BYTES * MOST, 16);
let endOfWaves = WAVES;
let endOfPatches = PATCHES;
export let hasLift = false;

/** The tip of a ring's cone of phase is rounded over this distance, so that a ray may pass over the centre. */
const RING_TIP_KM = 0.05;

export function clearModulation(): void {
  endOfWaves = WAVES;
  endOfPatches = PATCHES;
  hasLift = false;
}

/** Angles in radians. A ring has `x, y, z` at its centre; a plane wave has `outward` and `upward` of 0. */
export function addWave(
  amplitude: f64,
  phase: f64,
  phaseRate: f64,
  isRing: bool,
  x: f64,
  y: f64,
  z: f64,
  outward: f64,
  upward: f64,
  peakKm: f64,
  inverseWidth: f64,
  liftKm: f64,
): void {
  if (endOfWaves == WAVES + WAVE_BYTES * MOST) unreachable();
  const wave = changetype<Wave>(endOfWaves);
  endOfWaves += WAVE_BYTES;
  const unit = isRing ? 1 : 1 / Math.PI;
  wave.amplitude = splat(amplitude);
  wave.phase = splat((phase / Math.PI) % 2);
  wave.phaseRate = splat(phaseRate / Math.PI);
  wave.x = splat(x * unit);
  wave.y = splat(y * unit);
  wave.z = splat(z * unit);
  wave.outward = splat(outward / Math.PI);
  wave.upward = splat(upward / Math.PI);
  wave.peakKm = splat(peakKm);
  wave.inverseWidth = splat(inverseWidth);
  wave.liftKm = splat(liftKm);
  wave.isRing = isRing;
  wave.hasEnvelope = inverseWidth != 0;
  wave.hasLift = liftKm != 0;
  hasLift = hasLift || wave.hasLift;
}

export function addPatch(change: f64, peakKm: f64, inverseWidth: f64, baseKm: f64, inverseRamp: f64): void {
  if (endOfPatches == PATCHES + PATCH_BYTES * MOST) unreachable();
  const patch = changetype<Patch>(endOfPatches);
  endOfPatches += PATCH_BYTES;
  patch.change = splat(change);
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

/** Adds to a quantity held as value, gradient and rate in five rows. */
@inline function accumulate(g: usize, row: usize, value: v128, x: v128, y: v128, z: v128, rate: v128): void {
  put(g, row, add(get(g, row), value));
  put3(g, row + 16, add(get(g, row + 16), x), add(get(g, row + 32), y), add(get(g, row + 48), z));
  put(g, row + 64, add(get(g, row + 64), rate));
}

/** The same for a term that depends on the wave's phase, whose gradient is −p, and on height. */
@inline function accumulateWave(
  g: usize,
  row: usize,
  wave: Wave,
  px: v128,
  py: v128,
  pz: v128,
  value: v128,
  byPhase: v128,
  byHeight: v128,
): void {
  accumulate(
    g,
    row,
    value,
    sub(mul(byHeight, get(g, L.UX)), mul(byPhase, px)),
    sub(mul(byHeight, get(g, L.UY)), mul(byPhase, py)),
    sub(mul(byHeight, get(g, L.UZ)), mul(byPhase, pz)),
    mul(byPhase, wave.phaseRate),
  );
}

function applyWave(wave: Wave): void {
  const pi = splat(Math.PI);
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const height = get(g, L.HEIGHT);
    let px = wave.x,
      py = wave.y,
      pz = wave.z;
    let lag: v128;
    if (wave.isRing) {
      // The ground distance follows from the chord between the centre and the point below the ray.
      const ux = get(g, L.UX),
        uy = get(g, L.UY),
        uz = get(g, L.UZ);
      const dx = sub(get(g, L.X), madd(height, ux, px));
      const dy = sub(get(g, L.Y), madd(height, uy, py));
      const dz = sub(get(g, L.Z), madd(height, uz, pz));
      const chord = root(add(dot(dx, dy, dz, dx, dy, dz), splat(RING_TIP_KM * RING_TIP_KM)));
      const halfSine = div(chord, twice(earth.radius));
      const halfCosine = root(atLeast(sub(C.one, square(halfSine)), splat(1e-6)));
      const groundKm = mul(mul(splat(4), earth.radius), atan(div(halfSine, add(C.one, halfCosine))));
      lag = madd(groundKm, wave.outward, mul(height, wave.upward));
      const level = div(mul(wave.outward, earth.radius), mul(mul(chord, halfCosine), add(earth.radius, height)));
      const vertical = sub(wave.upward, mul(level, dot(dx, dy, dz, ux, uy, uz)));
      px = madd(level, dx, mul(vertical, ux));
      py = madd(level, dy, mul(vertical, uy));
      pz = madd(level, dz, mul(vertical, uz));
    } else {
      lag = along(g, L.X, px, py, pz);
    }
    const phase = sub(wave.phase, lag);
    let cosine = cosPi(phase);
    let sine = sinPi(phase);
    if (!wave.hasEnvelope && !wave.hasLift) {
      const push = mul(mul(wave.amplitude, pi), sine);
      const rate = sub(zero, mul(push, wave.phaseRate));
      accumulate(g, L.FACTOR, mul(wave.amplitude, cosine), mul(push, px), mul(push, py), mul(push, pz), rate);
      continue;
    }
    const offset = mul(sub(height, wave.peakKm), wave.inverseWidth);
    const envelope = exp(sub(zero, square(offset)));
    const decay = twice(mul(offset, wave.inverseWidth)); // −d ln(envelope)/dh
    cosine = mul(cosine, envelope);
    sine = mul(sine, envelope);
    // Plasma displaced by ξ along the field has density N(h − ξ_up)(1 − ∇·ξ): Hooke (1968) to first order in ξ.
    const squeeze = mul(wave.liftKm, decay);
    const value = madd(wave.amplitude, cosine, mul(squeeze, sine));
    const byPhase = mul(pi, sub(mul(squeeze, cosine), mul(wave.amplitude, sine)));
    const lift = mul(wave.liftKm, sine);
    const byHeight = sub(mul(twice(square(wave.inverseWidth)), lift), mul(decay, value));
    accumulateWave(g, L.FACTOR, wave, px, py, pz, value, byPhase, byHeight);
    if (wave.hasLift) {
      const sinking = sub(zero, mul(mul(wave.liftKm, pi), cosine));
      accumulateWave(g, L.LEVEL, wave, px, py, pz, sub(zero, lift), sinking, mul(decay, lift));
    }
  }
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
    const change = mul(mul(patch.change, ramp), exp(sub(zero, exponent)));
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
      sub(mul(change, get(g, L.FACTOR_T)), mul(twice(gained), qt)),
    );
  }
}

export function modulate(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    put(g, L.FACTOR, C.one);
    put3(g, L.FACTOR_X, zero, zero, zero);
    put(g, L.FACTOR_T, zero);
    if (hasLift) {
      put(g, L.LEVEL, get(g, L.HEIGHT));
      put3(g, L.LEVEL_X, get(g, L.UX), get(g, L.UY), get(g, L.UZ));
      put(g, L.LEVEL_T, zero);
    }
  }
  for (let wave = WAVES; wave < endOfWaves; wave += WAVE_BYTES) applyWave(changetype<Wave>(wave));
  for (let patch = PATCHES; patch < endOfPatches; patch += PATCH_BYTES) applyPatch(changetype<Patch>(patch));
}
