import { InputError } from "../base/errors.js";
import { RAD_PER_DEG } from "../base/units.js";
import { type LatLon, directionVector } from "../geo/earth.js";
import { type Vector, dot, outOfAxes, scale } from "../geo/vector.js";
import { firstTransmitter } from "../scene/access.js";
import type { Scene, Tid } from "../scene/types.js";
import { type PackedField, fieldDirection } from "./field-direction.js";
import type { Outline } from "./outline.js";
import { type Region, localFrame, localPosition } from "./region.js";

/** A wave at one instant, in a region's frame. Its phase is `phaseRad` less what the place adds. */
export interface PackedWave {
  amplitude: number;
  phaseRad: number;
  phaseRadPerS: number;
  isRing: boolean;
  /** A plane wave's wave vector in rad/km, or a ring's centre in km. */
  vector: Vector;
  outwardRadPerKm: number;
  upwardRadPerKm: number;
  peakKm: number;
  /** 0 for no envelope. */
  inverseWidthPerKm: number;
  /** The plasma is displaced upward by this times the envelope and the sine of the phase. */
  liftKm: number;
  wavelengthKm: number;
}

/** What the waves travel through. */
interface Setting {
  region: Region;
  field: PackedField;
  outline: Outline;
}

/** Plasma frequency squared that a wave may bring to the ground, where rays start as in empty space. */
const NEGLIGIBLE_MHZ2 = 1e-3;

/**
 * The wind U cos(phase) drags the plasma along the field b, by ξ = (U·b) b sin(phase)/ω. That squeezes it by −∇·ξ and
 * lifts it by ξ's upward part (Hooke 1968). Since `amplitude` is U p/ω, the period drops out.
 */
function hookeResponse(tid: Tid, { region, field }: Setting, anchor: LatLon): Pick<PackedWave, "amplitude" | "liftKm"> {
  if (field.kind === "none") throw new InputError("a hooke wave needs a magnetic field", { key: "field" });
  const { along, up } = fieldDirection(field, region, anchor);
  const alongField = (elevationDeg: number): number =>
    dot(along, outOfAxes(localFrame(region, anchor), directionVector({ azimuthDeg: tid.azimuthDeg, elevationDeg })));
  const drag = tid.amplitude * alongField(tid.windElevationDeg ?? tid.elevationDeg + 90);
  return {
    amplitude: drag * alongField(tid.elevationDeg),
    liftKm: (drag * dot(along, up) * tid.wavelengthKm) / (2 * Math.PI),
  };
}

function packWave(tid: Tid, setting: Setting, anchor: LatLon, offsetS: number): PackedWave {
  const { region } = setting;
  const anchorKm = localPosition(region, anchor);
  const radPerKm = (2 * Math.PI) / tid.wavelengthKm;
  const isRing = tid.shape === "ring";
  const waveVector = scale(outOfAxes(localFrame(region, anchor), directionVector(tid)), radPerKm);
  const phaseAtAnchorRad = 2 * Math.PI * (offsetS / tid.periodS) + tid.phaseDeg * RAD_PER_DEG;
  return {
    amplitude: tid.amplitude,
    phaseRad: phaseAtAnchorRad + (isRing ? 0 : dot(waveVector, anchorKm)),
    phaseRadPerS: (2 * Math.PI) / tid.periodS,
    isRing,
    vector: isRing ? anchorKm : waveVector,
    outwardRadPerKm: isRing ? radPerKm * Math.cos(tid.elevationDeg * RAD_PER_DEG) : 0,
    upwardRadPerKm: isRing ? radPerKm * Math.sin(tid.elevationDeg * RAD_PER_DEG) : 0,
    peakKm: tid.envelope?.peakKm ?? 0,
    inverseWidthPerKm: tid.envelope ? 1 / tid.envelope.widthKm : 0,
    liftKm: 0,
    wavelengthKm: tid.wavelengthKm,
    ...(tid.shape === "hooke" && hookeResponse(tid, setting, anchor)),
  };
}

const envelopeAt = ({ peakKm, inverseWidthPerKm }: PackedWave, heightKm: number): number =>
  Math.exp(-(((heightKm - peakKm) * inverseWidthPerKm) ** 2));

/** The most that a wave changes the factor on the density at a height. An envelope's slope squeezes lifted plasma. */
function swingAt(wave: PackedWave, heightKm: number): number {
  const squeeze = 2 * wave.liftKm * (heightKm - wave.peakKm) * wave.inverseWidthPerKm ** 2;
  return envelopeAt(wave, heightKm) * Math.hypot(wave.amplitude, squeeze);
}

/** A bound on that over all heights. */
export function swingOf({ amplitude, liftKm, inverseWidthPerKm }: PackedWave): number {
  return Math.hypot(amplitude, Math.sqrt(2 / Math.E) * liftKm * inverseWidthPerKm);
}

/** What the scene's rules cannot judge, since it depends on the field's direction and on the background. */
function checkLifts(waves: PackedWave[], { centreMHz2 }: Outline, key: string): void {
  const total = (share: (wave: PackedWave) => number): number => waves.reduce((sum, wave) => sum + share(wave), 0);
  if (total(swingOf) > 1) {
    const worstKm = centreMHz2.findIndex((_, heightKm) => total((wave) => swingAt(wave, heightKm)) > 1 + 1e-9);
    const advice = "lower the amplitude or widen the envelope";
    if (worstKm >= 0) throw new InputError(`would make the density negative at ${worstKm} km: ${advice}`, { key });
  }
  const sunkKm = total((wave) => Math.abs(wave.liftKm) * envelopeAt(wave, 0));
  if (centreMHz2.subarray(0, Math.round(sunkKm) + 1).some((valueMHz2) => valueMHz2 > centreMHz2[0] + NEGLIGIBLE_MHZ2)) {
    const advice = "confine it with envelope: {peakKm, widthKm}";
    throw new InputError(`would move the plasma by ${sunkKm.toFixed(0)} km, down to the ground: ${advice}`, { key });
  }
}

/** The scene's waves at an instant, without those of no amplitude. */
export function packWaves(scene: Scene, setting: Setting, offsetS: number): PackedWave[] {
  const live = scene.tids.filter((tid) => tid.amplitude !== 0);
  const waves = live.map((tid) => packWave(tid, setting, tid.anchor ?? firstTransmitter(scene), offsetS));
  const lifts = waves.map((wave) => Math.abs(wave.liftKm));
  const greatestKm = Math.max(0, ...lifts);
  if (greatestKm > 0)
    checkLifts(waves, setting.outline, `tids[${scene.tids.indexOf(live[lifts.indexOf(greatestKm)])}].amplitude`);
  return waves;
}
