// What the disturbances that begin and end share: one term of the kernel, which assembly/waveform.ts describes.
// With s the distance along the track and h₀ the reference height, the waveform is read at the time
//   τ = t − centre − (s cos β + rigidity × (h − h₀) sin β) T/Λ,
// and turned by the phase −2π (1 − rigidity)(h − h₀) sin β/Λ, plus 2πτ/T if it is the envelope of a carrier.
import type * as z from "zod";
import { RAD_PER_DEG } from "../../base/units.js";
import { intoAxes } from "../../geo/vector.js";
import { tableAt } from "../../kernel/cubic-table.js";
import type { CubicTable } from "../../kernel/terms.js";
import { number } from "../../validation/parts.js";
import type { Control, PackedWave, WaveShape, WaveSite } from "../types.js";
import { type WaveKeys, describeWave, packEnvelope, short, waveKeys } from "./common.js";
import { type WindKeys, describeStrength, fieldDrag, windKeys } from "./hooke.js";
import { levelAlong, wavenumbersOf } from "./sinusoid.js";
import { REFERENCE_KM, seenOnTrack, trackOf } from "./track.js";

export interface TravellingKeys extends WaveKeys, WindKeys {
  /** When its middle is over the anchor, at `heightKm`. */
  centreS: number;
  /** The height at which `centreS`, the wavelength and the speed hold. */
  heightKm: number;
}

export const travellingKeys = {
  ...waveKeys,
  phaseDeg: number(-1e6, 1e6, "Advances it by this share of a period; in a packet, the crests alone.").default(0),
  centreS: number(-1e8, 1e8, "When its middle is over the anchor, in seconds after the scene's time.").default(0),
  heightKm: number(0, 2000, "The height at which centreS, the wavelength and the speed hold.").default(REFERENCE_KM),
  ...windKeys,
};

export const CENTRE_CONTROL: Control = {
  key: "centreS",
  label: "Passes at",
  unit: "s",
  min: -3600,
  max: 7200,
  step: 30,
};
export const RIGIDITY_CONTROL: Control = { key: "rigidity", label: "Rigidity", unit: "", min: 0, max: 1, step: 0.05 };

/** A complex waveform in the kernel's form, with what bounds it. */
export interface Waveform extends CubicTable {
  /** Of the value, and of its change across one interval. */
  peak: number;
  steepest: number;
}

/** Both parts must have the same rows. */
export function waveformOf(real: CubicTable, imaginary?: CubicTable): Waveform {
  const intervals = real.cubics.length / 4;
  const cubics = new Float64Array(8 * intervals);
  let [peak, steepest] = [0, 0];
  for (let i = 0; i < intervals; i++) {
    for (let k = 0; k < 4; k++) {
      cubics[8 * i + k] = real.cubics[4 * i + k];
      cubics[8 * i + 4 + k] = imaginary?.cubics[4 * i + k] ?? 0;
      const [re, im] = [tableAt(real, i + k / 4), imaginary ? tableAt(imaginary, i + k / 4) : [0, 0]];
      peak = Math.max(peak, Math.hypot(re[0], im[0]));
      steepest = Math.max(steepest, Math.hypot(re[1], im[1]));
    }
  }
  return { ...real, cubics, peak, steepest };
}

/** What a shape makes of its keys. */
export interface Form {
  waveform: Waveform;
  /** The seconds in a unit of the waveform's own axis. */
  unitS: number;
  hasCarrier: boolean;
  rigidity: number;
}

function pack(wave: TravellingKeys, form: Form, site: WaveSite, offsetS: number): PackedWave {
  const { waveform, hasCarrier, rigidity } = form;
  const { ahead, radiusKm } = trackOf(wave, site.region.earth, site.anchor);
  const [x, y, z] = intoAxes(site.region.axes, ahead);
  const [radPerS, radPerKm] = [(2 * Math.PI) / wave.periodS, (2 * Math.PI) / wave.wavelengthKm];
  const [trackRadPerKm, upRadPerKm] = wavenumbersOf(wave);
  const stepS = waveform.step * form.unitS;
  const phaseRad = wave.phaseDeg * RAD_PER_DEG;
  const afterS = offsetS - wave.centreS + (hasCarrier ? 0 : phaseRad / radPerS);
  const [positionByTrack, positionByHeight] = [trackRadPerKm, rigidity * upRadPerKm].map((k) => -k / radPerS / stepS);
  const [phaseByTrack, phaseByHeight] = hasCarrier ? [-trackRadPerKm, -upRadPerKm] : [0, (rigidity - 1) * upRadPerKm];

  const wind = wave.hooke ? fieldDrag(wave, site) : undefined;
  const [shiftKm, liftKm] = wind
    ? [wind.alongField(0), wind.upward].map((part) => (wind.drag * part) / radPerKm)
    : [0, 0];
  const squeeze =
    waveform.steepest * Math.abs(shiftKm * positionByTrack + liftKm * positionByHeight) +
    waveform.peak * Math.abs(shiftKm * phaseByTrack + liftKm * phaseByHeight);
  // The sinusoid that is as steep for its height, in radians for each of the wave's own.
  const sharpness = Math.max(hasCarrier ? 1 : 1 - rigidity, waveform.steepest / (waveform.peak * stepS * radPerS) || 1);
  const envelope = packEnvelope(wave);
  const values = {
    ...{ table: waveform.cubics, intervals: waveform.cubics.length / 8, amplitude: wave.amplitude },
    ...{ x, y, z, radiusKm, referenceKm: wave.heightKm },
    ...{
      position: (afterS - waveform.first * form.unitS) / stepS,
      positionByTrack,
      positionByHeight,
      positionRate: 1 / stepS,
    },
    ...{
      phase: hasCarrier ? radPerS * afterS + phaseRad : 0,
      phaseByTrack,
      phaseByHeight,
      phaseRate: hasCarrier ? radPerS : 0,
    },
    ...{ ...envelope, shiftKm, liftKm },
  };
  return {
    call: { name: "addWaveform", physics: "a packet, pulse, front or waveform", values },
    amplitude: wind ? squeeze : wave.amplitude * waveform.peak,
    liftKm: liftKm * waveform.peak,
    ...envelope,
    wavelengthKm: wave.wavelengthKm / sharpness,
    levelRadPerKm: levelAlong([x, y, z], sharpness * trackRadPerKm),
  };
}

/** A shape from its name, its schema, its sliders and its waveform. */
export function travellingShape<Keys extends TravellingKeys>(
  name: string,
  schema: z.ZodObject,
  controls: readonly Control[],
  formOf: (wave: Keys) => Form,
): WaveShape<Keys> {
  return {
    schema,
    controls,
    peakOf: (wave) => formOf(wave).waveform.peak,
    pack: (wave, site, offsetS) => pack(wave, formOf(wave), site, offsetS),
    seenFrom: seenOnTrack,
    describe(wave) {
      const peak = { ...wave, amplitude: wave.amplitude * formOf(wave).waveform.peak };
      return describeWave(wave, `${name} at ${short(wave.centreS)} s, ${describeStrength(peak)}`, controls);
    },
  };
}
