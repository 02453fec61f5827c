import { RAD_PER_DEG } from "../base/units.js";
import { type LatLon, directionVector } from "../geo/earth.js";
import { type Vector, dot, outOfAxes, scale } from "../geo/vector.js";
import type { Tid } from "../scene/types.js";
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

export function packWave(tid: Tid, region: Region, defaultAnchor: LatLon, offsetS: number): PackedWave {
  const anchor = tid.anchor ?? defaultAnchor;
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
  };
}
