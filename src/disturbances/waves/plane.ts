// An endless wave with flat fronts: the phase is 2πt/T − p·(r − anchor) + Φ, with p fixed in space.
import * as z from "zod";
import { directionVector, localAxes, toCartesian } from "../../geo/earth.js";
import { localFrame, localPosition } from "../../geo/region.js";
import { dot, outOfAxes, scale, subtract } from "../../geo/vector.js";
import { FLAT_FRONTS } from "../../kernel/constants.js";
import { keys } from "../../validation/parts.js";
import type { WaveShape, WaveSite } from "../types.js";
import { WAVE_CONTROLS, type WaveKeys, describeWave, waveKeys } from "./common.js";
import { type WindKeys, describeStrength, windKeys, windResponse } from "./hooke.js";
import { type Fronts, packSinusoid } from "./sinusoid.js";

function flatFronts(wave: WaveKeys, { region, anchor }: WaveSite): Fronts {
  const vector = scale(outOfAxes(localFrame(region, anchor), directionVector(wave)), (2 * Math.PI) / wave.wavelengthKm);
  const anchorRad = dot(vector, localPosition(region, anchor));
  return { kind: FLAT_FRONTS, vector, anchorRad, levelRadPerKm: [vector[0], vector[1]] };
}

export const plane: WaveShape<WaveKeys & WindKeys> = {
  schema: keys({ shape: z.literal("plane"), ...waveKeys, ...windKeys }),
  controls: WAVE_CONTROLS,
  pack: (wave, site, offsetS) => packSinusoid(wave, flatFronts(wave, site), offsetS, windResponse(wave, site)),
  seenFrom(wave, earth, anchor, pointKm) {
    const direction = outOfAxes(localAxes(anchor), directionVector(wave));
    return {
      radPerKm: scale(direction, (2 * Math.PI) / wave.wavelengthKm),
      travelledKm: dot(direction, subtract(pointKm, toCartesian(earth, anchor))),
    };
  },
  describe: (wave) => describeWave(wave, `plane, ${describeStrength(wave)}`, WAVE_CONTROLS),
};
