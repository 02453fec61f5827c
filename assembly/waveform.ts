// A disturbance of any waveform that travels along the curved Earth:
//   F = A(h) Re[a(p) exp(iφ)],
// with A the envelope and a(·) a complex table. Its position p and the phase φ are linear in time, in height, and in the
// distance s from the great circle that the fronts lie along. The density's factor gains δ F. A wind displaces the plasma
// by F (c_s, c_h) along the track and upward, so the factor gains −c_s ∂F/∂s − c_h ∂F/∂h, and the level falls by c_h F.

import { C, angleOf, cosPi, exp, sinPi } from "./functions";
import * as L from "./lanes";
import { along, get } from "./lanes";
import { DOUBLE, WIDTH, add, atLeast, div, madd, mul, root, splat, square, sub, twice } from "./simd";
import { CUBIC_BYTES, Cubic, evaluateCubic, intervalOf, offsetsOf } from "./table";
import { MOST_TERMS, accumulate, setLift } from "./terms";


@unmanaged class Waveform {
  amplitude: v128;
  /** The direction of travel at the anchor, at right angles to its radius. */
  x: v128;
  y: v128;
  z: v128;
  radius: v128;
  referenceKm: v128;
  position: v128;
  positionByTrack: v128;
  positionByHeight: v128;
  positionRate: v128;
  /** In half turns. */
  phase: v128;
  phaseByTrack: v128;
  phaseByHeight: v128;
  phaseRate: v128;
  peakKm: v128;
  inverseWidth: v128;
  liftKm: v128;
  /** A wind's term is A Re[(bySlope × a′ + (liftKm × decay + i × byValue) a) exp(iφ)]. */
  bySlope: v128;
  byValue: v128;
  lastInterval: v128;
  table: usize;
  isWind: bool;
}

const WAVEFORM_BYTES: usize = (offsetof<Waveform>() + 15) & ~15;
const WAVEFORMS = memory.data(<i32>WAVEFORM_BYTES * MOST_TERMS, 16);
let endOfWaveforms = WAVEFORMS;
const real = changetype<Cubic>(memory.data(offsetof<Cubic>(), 16));
const imaginary = changetype<Cubic>(memory.data(offsetof<Cubic>(), 16));

/** What a group keeps between the passes. They are short, so that the processor can overlap the groups of each. */
@unmanaged class Sample {
  sine: v128;
  trackScale: v128;
  position: v128;
  phase: v128;
  /** −d ln A/dh */
  decay: v128;
  /** A exp(iφ) */
  carrierRe: v128;
  carrierIm: v128;
}

const SAMPLE_BYTES: usize = offsetof<Sample>();
const SCRATCH = memory.data(<i32>SAMPLE_BYTES * (L.LANES / WIDTH), 16);

export function clearWaveforms(): void {
  endOfWaveforms = WAVEFORMS;
}

/**
 * `table` holds the real part's cubic and then the imaginary part's, for each interval. The position counts intervals,
 * and the phase is in radians: each is given over the anchor at `referenceKm`, then by km along the track, by km upward
 * and by the second. Distances along the track are taken at `radiusKm`.
 */
export function addWaveform(
  table: usize,
  intervals: i32,
  amplitude: f64,
  x: f64,
  y: f64,
  z: f64,
  radiusKm: f64,
  referenceKm: f64,
  position: f64,
  positionByTrack: f64,
  positionByHeight: f64,
  positionRate: f64,
  phase: f64,
  phaseByTrack: f64,
  phaseByHeight: f64,
  phaseRate: f64,
  peakKm: f64,
  inverseWidth: f64,
  shiftKm: f64,
  liftKm: f64,
): void {
  if (endOfWaveforms == WAVEFORMS + WAVEFORM_BYTES * MOST_TERMS) unreachable();
  const wave = changetype<Waveform>(endOfWaveforms);
  endOfWaveforms += WAVEFORM_BYTES;
  wave.table = table;
  wave.lastInterval = splat(intervals - 1);
  wave.amplitude = splat(amplitude);
  wave.x = splat(x);
  wave.y = splat(y);
  wave.z = splat(z);
  wave.radius = splat(radiusKm);
  wave.referenceKm = splat(referenceKm);
  wave.position = splat(position);
  wave.positionByTrack = splat(positionByTrack);
  wave.positionByHeight = splat(positionByHeight);
  wave.positionRate = splat(positionRate);
  wave.phase = splat((phase / Math.PI) % 2);
  wave.phaseByTrack = splat(phaseByTrack / Math.PI);
  wave.phaseByHeight = splat(phaseByHeight / Math.PI);
  wave.phaseRate = splat(phaseRate / Math.PI);
  wave.peakKm = splat(peakKm);
  wave.inverseWidth = splat(inverseWidth);
  wave.liftKm = splat(liftKm);
  wave.bySlope = splat(-shiftKm * positionByTrack - liftKm * positionByHeight);
  wave.byValue = splat(-shiftKm * phaseByTrack - liftKm * phaseByHeight);
  wave.isWind = shiftKm != 0 || liftKm != 0;
  if (liftKm != 0) setLift(true);
}

/** Adds a term, from its derivatives in the position, in the phase (for a half turn) and in height at fixed p and φ. */
@inline function accumulateWaveform(
  g: usize,
  row: usize,
  wave: Waveform,
  sine: v128,
  trackScale: v128,
  value: v128,
  byPosition: v128,
  byPhase: v128,
  byHeight: v128,
): void {
  // ∇s = trackScale × (d̂ − sine × r̂)
  const level = mul(madd(byPosition, wave.positionByTrack, mul(byPhase, wave.phaseByTrack)), trackScale);
  const upward = madd(byPosition, wave.positionByHeight, madd(byPhase, wave.phaseByHeight, byHeight));
  accumulate(
    g,
    row,
    value,
    madd(level, sub(wave.x, mul(sine, get(g, L.RX))), mul(upward, get(g, L.UX))),
    madd(level, sub(wave.y, mul(sine, get(g, L.RY))), mul(upward, get(g, L.UY))),
    madd(level, sub(wave.z, mul(sine, get(g, L.RZ))), mul(upward, get(g, L.UZ))),
    madd(byPosition, wave.positionRate, mul(byPhase, wave.phaseRate)),
  );
}

function findPlaces(wave: Waveform): void {
  const leastCosine2 = splat(1e-4);
  for (let g = L.FIRST_GROUP, own = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, own += SAMPLE_BYTES) {
    const sample = changetype<Sample>(own);
    const sine = along(g, L.RX, wave.x, wave.y, wave.z);
    const cosine = root(atLeast(sub(C.one, square(sine)), leastCosine2));
    const trackKm = mul(wave.radius, angleOf(sine, cosine));
    const aboveKm = sub(get(g, L.HEIGHT), wave.referenceKm);
    sample.sine = sine;
    sample.trackScale = div(mul(wave.radius, get(g, L.INVERSE_R)), cosine);
    sample.position = madd(trackKm, wave.positionByTrack, madd(aboveKm, wave.positionByHeight, wave.position));
    sample.phase = madd(trackKm, wave.phaseByTrack, madd(aboveKm, wave.phaseByHeight, wave.phase));
  }
}

function findCarriers(wave: Waveform): void {
  const hasEnvelope = v128.any_true(wave.inverseWidth);
  for (let g = L.FIRST_GROUP, own = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, own += SAMPLE_BYTES) {
    const sample = changetype<Sample>(own);
    const offset = mul(sub(get(g, L.HEIGHT), wave.peakKm), wave.inverseWidth);
    const envelope = hasEnvelope ? exp(sub(splat(0), square(offset))) : C.one;
    sample.decay = twice(mul(offset, wave.inverseWidth));
    sample.carrierRe = mul(envelope, cosPi(sample.phase));
    sample.carrierIm = mul(envelope, sinPi(sample.phase));
  }
}

function applyWaveform(wave: Waveform): void {
  findPlaces(wave);
  findCarriers(wave);
  const zero = splat(0);
  const minusPi = splat(-Math.PI);
  for (let g = L.FIRST_GROUP, own = SCRATCH; g < L.endOfGroups; g += L.GROUP_BYTES, own += SAMPLE_BYTES) {
    const sample = changetype<Sample>(own);
    const interval = intervalOf(sample.position, wave.lastInterval);
    const offsets = offsetsOf(interval, DOUBLE ? 6 : 5);
    evaluateCubic(wave.table, offsets, sub(sample.position, interval), real);
    evaluateCubic(wave.table + CUBIC_BYTES, offsets, sub(sample.position, interval), imaginary);

    const sine = sample.sine,
      trackScale = sample.trackScale,
      decay = sample.decay,
      c = sample.carrierRe,
      s = sample.carrierIm;
    // A a exp(iφ), and the same of a′.
    const re = sub(mul(real.value, c), mul(imaginary.value, s)),
      im = madd(real.value, s, mul(imaginary.value, c)),
      slopeRe = sub(mul(real.slope, c), mul(imaginary.slope, s));
    if (!wave.isWind) {
      const value = mul(wave.amplitude, re);
      const byPhase = mul(mul(wave.amplitude, minusPi), im);
      accumulateWaveform(
        g,
        L.FACTOR,
        wave,
        sine,
        trackScale,
        value,
        mul(wave.amplitude, slopeRe),
        byPhase,
        sub(zero, mul(decay, value)),
      );
      continue;
    }
    const slopeIm = madd(real.slope, s, mul(imaginary.slope, c)),
      bendRe = sub(mul(real.bend, c), mul(imaginary.bend, s));
    const squeeze = mul(wave.liftKm, decay);
    const value = sub(madd(wave.bySlope, slopeRe, mul(squeeze, re)), mul(wave.byValue, im));
    const byPosition = sub(madd(wave.bySlope, bendRe, mul(squeeze, slopeRe)), mul(wave.byValue, slopeIm));
    const byPhase = mul(minusPi, madd(wave.bySlope, slopeIm, madd(squeeze, im, mul(wave.byValue, re))));
    const lift = mul(wave.liftKm, re);
    const byHeight = sub(mul(twice(square(wave.inverseWidth)), lift), mul(decay, value));
    accumulateWaveform(g, L.FACTOR, wave, sine, trackScale, value, byPosition, byPhase, byHeight);
    const sinking = sub(zero, wave.liftKm);
    accumulateWaveform(
      g,
      L.LEVEL,
      wave,
      sine,
      trackScale,
      sub(zero, lift),
      mul(sinking, slopeRe),
      mul(mul(sinking, minusPi), im),
      mul(decay, lift),
    );
  }
}

export function applyWaveforms(): void {
  for (let wave = WAVEFORMS; wave < endOfWaveforms; wave += WAVEFORM_BYTES) applyWaveform(changetype<Waveform>(wave));
}
