// An endless wave whose straight fronts follow the curved Earth: the phase is 2πt/T − 2π(s cos β + h sin β)/Λ + Φ, with s along its track.
import * as z from "zod";
import { RAD_PER_DEG } from "../../base/units.js";
import { intoAxes } from "../../geo/vector.js";
import { STRAIGHT_FRONTS } from "../../kernel/constants.js";
import { keys } from "../../validation/parts.js";
import type { WaveShape, WaveSite } from "../types.js";
import { WAVE_CONTROLS, type WaveKeys, describeWave, waveKeys } from "./common.js";
import { type WindKeys, describeStrength, windKeys, windResponse } from "./hooke.js";
import { type Fronts, levelAlong, packSinusoid, wavenumbersOf } from "./sinusoid.js";
import { REFERENCE_KM, seenOnTrack, trackOf } from "./track.js";

function straightFronts(wave: WaveKeys, { region, anchor }: WaveSite): Fronts {
  const { ahead, radiusKm } = trackOf({ ...wave, heightKm: REFERENCE_KM }, region.earth, anchor);
  const vector = intoAxes(region.axes, ahead);
  const [trackRadPerKm, upwardRadPerKm] = wavenumbersOf(wave);
  const levelRadPerKm = levelAlong(vector, trackRadPerKm);
  return { kind: STRAIGHT_FRONTS, vector, outward: trackRadPerKm * radiusKm, upwardRadPerKm, levelRadPerKm };
}

export const straight: WaveShape<WaveKeys & WindKeys> = {
  schema: keys({ shape: z.literal("straight").default("straight"), ...waveKeys, ...windKeys }),
  controls: WAVE_CONTROLS,
  pack: (wave, site, offsetS) => packSinusoid(wave, straightFronts(wave, site), offsetS, windResponse(wave, site)),
  seenFrom(wave, earth, anchor, pointKm) {
    const { radPerKm, travelledKm } = seenOnTrack({ ...wave, heightKm: REFERENCE_KM }, earth, anchor, pointKm);
    return { radPerKm, travelledKm: travelledKm + REFERENCE_KM * Math.sin(wave.elevationDeg * RAD_PER_DEG) };
  },
  describe: (wave) => describeWave(wave, `straight, ${describeStrength(wave)}`, WAVE_CONTROLS),
};
