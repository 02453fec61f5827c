import { InputError } from "../base/errors.js";
import { shapeOf } from "../disturbances/list.js";
import type { PackedWave, WaveSite } from "../disturbances/types.js";
import type { Region } from "../geo/region.js";
import { firstTransmitter } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import { type PackedField, fieldDirection } from "./field-direction.js";
import type { Outline } from "./outline.js";

/** What the waves travel through. */
interface Surroundings {
  region: Region;
  field: PackedField;
  outline: Outline;
}

/** Plasma frequency squared that a wave may bring to the ground, where rays start as in empty space. */
const NEGLIGIBLE_MHZ2 = 1e-3;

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
export function packWaves(scene: Scene, { region, field, outline }: Surroundings, offsetS: number): PackedWave[] {
  const live = scene.tids.filter((tid) => tid.amplitude !== 0);
  const fieldAt: WaveSite["fieldAt"] =
    field.kind === "none" ? undefined : (place) => fieldDirection(field, region, place);
  const waves = live.map((tid) =>
    shapeOf(tid).pack(tid, { region, fieldAt, anchor: tid.anchor ?? firstTransmitter(scene) }, offsetS),
  );
  const lifts = waves.map((wave) => Math.abs(wave.liftKm));
  const greatestKm = Math.max(0, ...lifts);
  if (greatestKm > 0)
    checkLifts(waves, outline, `tids[${scene.tids.indexOf(live[lifts.indexOf(greatestKm)])}].amplitude`);
  return waves;
}
