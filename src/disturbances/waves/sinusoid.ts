// What the endless waves share: one term of the kernel, δ × envelope × cos(phase).
import { RAD_PER_DEG } from "../../base/units.js";
import type { Vector } from "../../geo/vector.js";
import type { SinusoidValues } from "../../kernel/terms.js";
import type { PackedWave } from "../types.js";
import { type WaveKeys, packEnvelope } from "./common.js";

/** Flat fronts with a wave vector through a point, or rings about a centre. */
type Fronts = { radPerKm: Vector; anchorRad: number } | { centreKm: Vector };

export function packSinusoid(
  wave: WaveKeys,
  fronts: Fronts,
  offsetS: number,
  { amplitude, liftKm } = { amplitude: wave.amplitude, liftKm: 0 },
): PackedWave {
  const isRing = "centreKm" in fronts;
  const [x, y, z] = isRing ? fronts.centreKm : fronts.radPerKm;
  const ringRadPerKm = isRing ? (2 * Math.PI) / wave.wavelengthKm : 0;
  const outwardRadPerKm = ringRadPerKm * Math.cos(wave.elevationDeg * RAD_PER_DEG);
  const envelope = packEnvelope(wave);
  const values: SinusoidValues = {
    amplitude,
    phaseRad: 2 * Math.PI * (offsetS / wave.periodS) + wave.phaseDeg * RAD_PER_DEG + (isRing ? 0 : fronts.anchorRad),
    phaseRadPerS: (2 * Math.PI) / wave.periodS,
    ...{ isRing: Number(isRing), x, y, z, outwardRadPerKm },
    upwardRadPerKm: ringRadPerKm * Math.sin(wave.elevationDeg * RAD_PER_DEG),
    ...envelope,
    liftKm,
  };
  const scale = isRing ? outwardRadPerKm / Math.max(1e-9, Math.hypot(x, y)) : 1;
  return {
    call: { name: "addSinusoid", physics: "a sinusoidal wave", values },
    ...{ amplitude, liftKm, ...envelope, wavelengthKm: wave.wavelengthKm },
    levelRadPerKm: [x * scale, y * scale],
    source: isRing ? { distanceKm: Math.hypot(x, y), radPerKm: outwardRadPerKm } : undefined,
  };
}
