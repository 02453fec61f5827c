// Endless waves in rings. Neighbours in the list that share a centre share its geometry, and likewise an envelope.

import * as K from "../src/kernel/constants";
import { C, atan, cosPi, exp, sinPi } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put, put3 } from "./lanes";
import { WIDTH, add, atLeast, div, dot, madd, mul, root, splat, square, sub, twice } from "./simd";
import { MOST_TERMS, accumulate } from "./terms";

/** Phases are in half turns, which is what sinPi and cosPi take. */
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

// Scratch rows of a group: the distance over the ground and its gradient; the sum of the waves that share a centre, and
// its derivatives by that distance, by height and by time; the envelope, and how fast its logarithm falls with height.
const GROUND: usize = 0;
const GRADIENT: usize = 16;
const SUM: usize = 64;
const BY_GROUND: usize = 80;
const BY_HEIGHT: usize = 96;
const BY_TIME: usize = 112;
const ENVELOPE: usize = 128;
const DECAY: usize = 144;
const SCRATCH_BYTES: usize = 160;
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

/** Begins the sums of a centre. The distance over the ground follows from the chord between the centre and the point below the ray. */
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
    put(s, SUM, splat(0));
    put3(s, BY_GROUND, splat(0), splat(0), splat(0));
  }
}

function findEnvelope(ring: Ring): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const offset = mul(sub(get(g, L.HEIGHT), ring.peakKm), ring.inverseWidth);
    put(s, DECAY, twice(mul(offset, ring.inverseWidth)));
    put(s, ENVELOPE, exp(sub(zero, square(offset))));
  }
}


@inline function gather(s: usize, row: usize, value: v128): void {
  put(s, row, add(get(s, row), value));
}

function addWave(ring: Ring): void {
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const phase = sub(ring.phase, madd(get(s, GROUND), ring.outward, mul(get(g, L.HEIGHT), ring.upward)));
    const value = mul(mul(ring.amplitude, get(s, ENVELOPE)), cosPi(phase));
    gather(s, SUM, value);
    const push = mul(mul(ring.push, get(s, ENVELOPE)), sinPi(phase));
    gather(s, BY_GROUND, mul(push, ring.outward));
    gather(s, BY_HEIGHT, sub(mul(push, ring.upward), mul(get(s, DECAY), value)));
    gather(s, BY_TIME, mul(push, ring.phaseRate));
  }
}

function applySum(): void {
  const zero = splat(0);
  for (let g = L.FIRST_GROUP, s = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, s += SCRATCH_BYTES) {
    const level = get(s, BY_GROUND),
      upward = get(s, BY_HEIGHT);
    accumulate(
      g,
      L.FACTOR,
      get(s, SUM),
      madd(level, get(s, GRADIENT), mul(upward, get(g, L.UX))),
      madd(level, get(s, GRADIENT + 16), mul(upward, get(g, L.UY))),
      madd(level, get(s, GRADIENT + 32), mul(upward, get(g, L.UZ))),
      sub(zero, get(s, BY_TIME)),
    );
  }
}

export function applyRings(): void {
  for (let address = RINGS; address < endOfRings; address += RING_BYTES) {
    const ring = changetype<Ring>(address),
      next = address + RING_BYTES;
    if (!ring.sharesCentre) measureFrom(ring);
    if (!ring.sharesEnvelope) findEnvelope(ring);
    addWave(ring);
    if (next == endOfRings || !changetype<Ring>(next).sharesCentre) applySum();
  }
}
