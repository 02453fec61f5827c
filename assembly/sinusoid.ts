// Endless waves whose fronts are flat, or straight along the curved Earth.

import * as K from "../src/kernel/constants";
import { C, atan, bell, cosOfRest, nearest, parity, restOf, sinOfRest } from "./functions";
import * as L from "./lanes";
import { along, get } from "./lanes";
import { addRing } from "./ring";
import { add, atLeast, div, madd, mul, root, splat, square, sub, twice } from "./simd";
import { MOST_TERMS, accumulate, setLift } from "./terms";

/** Phases are in half turns, which is what functions.ts takes. */
@unmanaged class Wave {
  amplitude: v128;
  phase: v128;
  phaseRate: v128;
  /** Flat fronts: the phase's fall in a km. Straight ones: the direction of travel, at right angles to the anchor's radius. */
  x: v128;
  y: v128;
  z: v128;
  /** Straight fronts: the phase's fall in a radian of the track, and in a km upward. */
  outward: v128;
  upward: v128;
  peakKm: v128;
  inverseWidth: v128;
  liftKm: v128;
  isStraight: bool;
  hasEnvelope: bool;
  hasLift: bool;
}

const WAVE_BYTES: usize = (offsetof<Wave>() + 15) & ~15;
const WAVES = memory.data(<i32>WAVE_BYTES * MOST_TERMS, 16);
let endOfWaves = WAVES;

export function clearSinusoids(): void {
  endOfWaves = WAVES;
}

/**
 * Angles in radians. `x, y, z` is the wave vector of flat fronts, the direction of straight ones or the centre of rings.
 * The phase of the last two falls by `upward` in a km of height, and by `outward` in a radian of the track or a km from the centre.
 */
export function addSinusoid(
  amplitude: f64,
  phase: f64,
  phaseRate: f64,
  fronts: i32,
  x: f64,
  y: f64,
  z: f64,
  outward: f64,
  upward: f64,
  peakKm: f64,
  inverseWidth: f64,
  liftKm: f64,
): void {
  if (fronts == K.RING_FRONTS) {
    addRing(amplitude, phase, phaseRate, x, y, z, outward, upward, peakKm, inverseWidth);
    return;
  }
  if (endOfWaves == WAVES + WAVE_BYTES * MOST_TERMS) unreachable();
  const wave = changetype<Wave>(endOfWaves);
  endOfWaves += WAVE_BYTES;
  wave.amplitude = splat(amplitude);
  wave.phase = splat((phase / Math.PI) % 2);
  wave.phaseRate = splat(phaseRate / Math.PI);
  wave.isStraight = fronts == K.STRAIGHT_FRONTS;
  const unit = wave.isStraight ? 1 : Math.PI;
  wave.x = splat(x / unit);
  wave.y = splat(y / unit);
  wave.z = splat(z / unit);
  wave.outward = splat(outward / Math.PI);
  wave.upward = splat(upward / Math.PI);
  wave.peakKm = splat(peakKm);
  wave.inverseWidth = splat(inverseWidth);
  wave.liftKm = splat(liftKm);
  wave.hasEnvelope = inverseWidth != 0;
  wave.hasLift = liftKm != 0;
  if (wave.hasLift) setLift(true);
}

/** Adds a term that depends on the wave's phase, whose gradient is −p, and on height. */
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
    if (wave.isStraight) {
      // The track's angle is asin(d̂·r̂), and its gradient (d̂ − sin × r̂)/(r cos).
      const sin = along(g, L.RX, px, py, pz);
      const cos = root(atLeast(sub(C.one, square(sin)), splat(K.LEAST_TRACK_COSINE2)));
      lag = madd(twice(atan(div(sin, add(C.one, cos)))), wave.outward, mul(height, wave.upward));
      const level = div(mul(wave.outward, get(g, L.INVERSE_R)), cos);
      px = madd(level, sub(px, mul(sin, get(g, L.RX))), mul(wave.upward, get(g, L.UX)));
      py = madd(level, sub(py, mul(sin, get(g, L.RY))), mul(wave.upward, get(g, L.UY)));
      pz = madd(level, sub(pz, mul(sin, get(g, L.RZ))), mul(wave.upward, get(g, L.UZ)));
    } else lag = along(g, L.X, px, py, pz);
    const phase = sub(wave.phase, lag);
    const rounded = nearest(phase);
    const rest = restOf(phase, rounded);
    let cosine = v128.xor(cosOfRest(rest), parity(rounded));
    let sine = v128.xor(sinOfRest(rest), parity(rounded));
    if (!wave.hasEnvelope && !wave.hasLift) {
      const push = mul(mul(wave.amplitude, pi), sine);
      const rate = sub(zero, mul(push, wave.phaseRate));
      accumulate(g, L.FACTOR, mul(wave.amplitude, cosine), mul(push, px), mul(push, py), mul(push, pz), rate);
      continue;
    }
    const offset = mul(sub(height, wave.peakKm), wave.inverseWidth);
    const envelope = bell(offset);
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

export function applySinusoids(): void {
  for (let wave = WAVES; wave < endOfWaves; wave += WAVE_BYTES) applyWave(changetype<Wave>(wave));
}
