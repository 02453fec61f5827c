// Endless waves in rings. Neighbours in the list that share a centre share its geometry, and likewise an envelope.

import * as K from "../src/kernel/constants";
import { C, atan, bell, cosOfRest, nearest, parity, restOf, sinOfRest } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put, put3 } from "./lanes";
import { WIDTH, add, atLeast, div, dot, madd, mul, root, splat, square, sub, twice } from "./simd";
import { MOST_TERMS, accumulate } from "./terms";

/** Phases are in half turns, which is what functions.ts takes. */
@unmanaged class Ring {
  amplitude: v128;
  /** π × the amplitude. */
  push: v128;
  phase: v128;
  phaseRate: v128;
  x: v128;
  y: v128;
  z: v128;
  /** The phase's fall in a km along the ground, and upward. */
  outward: v128;
  upward: v128;
  peakKm: v128;
  inverseWidth: v128;
  sharesCentre: bool;
  sharesEnvelope: bool;
}

const RING_BYTES: usize = (offsetof<Ring>() + 15) & ~15;
const RINGS = memory.data(<i32>RING_BYTES * MOST_TERMS, 16);
let endOfRings = RINGS;

// Scratch rows of a group: the distance over the ground and its gradient.
const GROUND: usize = 0;
const GRADIENT: usize = 16;
const SCRATCH_BYTES: usize = 64;
const SCRATCH = memory.data(<i32>SCRATCH_BYTES * (L.LANES / WIDTH), 16);

export function clearRings(): void {
  endOfRings = RINGS;
}


@inline function isSame(a: v128, b: v128): bool {
  return !v128.any_true(v128.xor(a, b));
}

/** Angles in radians. `x, y, z` is the centre. */
export function addRing(
  amplitude: f64,
  phase: f64,
  phaseRate: f64,
  x: f64,
  y: f64,
  z: f64,
  outward: f64,
  upward: f64,
  peakKm: f64,
  inverseWidth: f64,
): void {
  if (endOfRings == RINGS + RING_BYTES * MOST_TERMS) unreachable();
  const ring = changetype<Ring>(endOfRings);
  const last = changetype<Ring>(endOfRings - RING_BYTES);
  ring.amplitude = splat(amplitude);
  ring.push = splat(Math.PI * amplitude);
  ring.phase = splat((phase / Math.PI) % 2);
  ring.phaseRate = splat(phaseRate / Math.PI);
  ring.x = splat(x);
  ring.y = splat(y);
  ring.z = splat(z);
  ring.outward = splat(outward / Math.PI);
  ring.upward = splat(upward / Math.PI);
  ring.peakKm = splat(peakKm);
  ring.inverseWidth = splat(inverseWidth);
  ring.sharesCentre = endOfRings > RINGS && isSame(ring.x, last.x) && isSame(ring.y, last.y) && isSame(ring.z, last.z);
  ring.sharesEnvelope =
    ring.sharesCentre && isSame(ring.peakKm, last.peakKm) && isSame(ring.inverseWidth, last.inverseWidth);
  endOfRings += RING_BYTES;
}

/** The distance over the ground follows from the chord between the centre and the point below the ray. */
function measureFrom(ring: Ring): void {
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const height = get(g, L.HEIGHT),
      ux = get(g, L.UX),
      uy = get(g, L.UY),
      uz = get(g, L.UZ);
    const dx = sub(get(g, L.X), madd(height, ux, ring.x));
    const dy = sub(get(g, L.Y), madd(height, uy, ring.y));
    const dz = sub(get(g, L.Z), madd(height, uz, ring.z));
    const chord = root(add(dot(dx, dy, dz, dx, dy, dz), splat(K.RING_TIP_KM * K.RING_TIP_KM)));
    const halfSine = div(chord, twice(earth.radius));
    const halfCosine = root(atLeast(sub(C.one, square(halfSine)), splat(1e-6)));
    put(s, GROUND, mul(mul(splat(4), earth.radius), atan(div(halfSine, add(C.one, halfCosine)))));
    const scale = div(earth.radius, mul(mul(chord, halfCosine), add(earth.radius, height)));
    const rise = dot(dx, dy, dz, ux, uy, uz);
    put3(
      s,
      GRADIENT,
      mul(scale, sub(dx, mul(rise, ux))),
      mul(scale, sub(dy, mul(rise, uy))),
      mul(scale, sub(dz, mul(rise, uz))),
    );
  }
}

/** Adds the rings between two addresses, which share the centre that was last measured from. */
function applyConcentric(first: usize, end: usize): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const height = get(g, L.HEIGHT),
      ground = get(s, GROUND);
    let sum = zero,
      byGround = zero,
      byHeight = zero,
      byTime = zero,
      envelope = zero,
      decay = zero;
    for (let address = first; address < end; address += RING_BYTES) {
      const ring = changetype<Ring>(address);
      if (!ring.sharesEnvelope) {
        const offset = mul(sub(height, ring.peakKm), ring.inverseWidth);
        decay = twice(mul(offset, ring.inverseWidth)); // −d ln(envelope)/dh
        envelope = bell(offset);
      }
      const phase = sub(ring.phase, madd(ground, ring.outward, mul(height, ring.upward)));
      const rounded = nearest(phase);
      const rest = restOf(phase, rounded);
      const signed = v128.xor(envelope, parity(rounded));
      const value = mul(mul(ring.amplitude, signed), cosOfRest(rest));
      const push = mul(mul(ring.push, signed), sinOfRest(rest));
      sum = add(sum, value);
      byGround = madd(push, ring.outward, byGround);
      byHeight = add(byHeight, sub(mul(push, ring.upward), mul(decay, value)));
      byTime = sub(byTime, mul(push, ring.phaseRate));
    }
    accumulate(
      g,
      L.FACTOR,
      sum,
      madd(byGround, get(s, GRADIENT), mul(byHeight, get(g, L.UX))),
      madd(byGround, get(s, GRADIENT + 16), mul(byHeight, get(g, L.UY))),
      madd(byGround, get(s, GRADIENT + 32), mul(byHeight, get(g, L.UZ))),
      byTime,
    );
  }
}

export function applyRings(): void {
  for (let first = RINGS, end = RINGS; first < endOfRings; first = end) {
    do end += RING_BYTES;
    while (end < endOfRings && changetype<Ring>(end).sharesCentre);
    measureFrom(changetype<Ring>(first));
    applyConcentric(first, end);
  }
}
