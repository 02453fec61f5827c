// An endless wave with flat fronts: the phase is 2πt/T − p·(r − anchor) + Φ, with p fixed in space.
import * as z from "zod";
import { directionVector, localAxes, toCartesian } from "../../geo/earth.js";
import { localFrame, localPosition } from "../../geo/region.js";
import { type Vector, dot, outOfAxes, scale, subtract } from "../../geo/vector.js";
import { keys } from "../../keys/parts.js";
import type { WaveShape, WaveSite } from "../types.js";
import { WAVE_CONTROLS, type WaveKeys, describeDensity, describeWave, waveKeys } from "./common.js";
import { packSinusoid } from "./sinusoid.js";

export function flatFronts(wave: WaveKeys, { region, anchor }: WaveSite): { radPerKm: Vector; anchorRad: number } {
  const radPerKm = scale(
    outOfAxes(localFrame(region, anchor), directionVector(wave)),
    (2 * Math.PI) / wave.wavelengthKm,
  );
  return { radPerKm, anchorRad: dot(radPerKm, localPosition(region, anchor)) };
}

export const plane: WaveShape<WaveKeys> = {
  schema: keys({ shape: z.literal("plane").default("plane"), ...waveKeys }),
  controls: WAVE_CONTROLS,
  isWind: () => false,
  pack: (wave, site, offsetS) => packSinusoid(wave, flatFronts(wave, site), offsetS),
  seenFrom(wave, earth, anchor, pointKm) {
    const direction = outOfAxes(localAxes(anchor), directionVector(wave));
    return {
      radPerKm: scale(direction, (2 * Math.PI) / wave.wavelengthKm),
      travelledKm: dot(direction, subtract(pointKm, toCartesian(earth, anchor))),
    };
  },
  describe: (wave) => describeWave(wave, `plane, ${describeDensity(wave)}`, WAVE_CONTROLS),
};
