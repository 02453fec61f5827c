// An endless wave from a point: the phase is 2πt/T − 2π(s cos β + h sin β)/Λ + Φ, with s the ground distance.
import * as z from "zod";
import { DEG_PER_RAD } from "../../base/units.js";
import { directionVector, localAxes, toCartesian, toGeodetic } from "../../geo/earth.js";
import { distanceBetween } from "../../geo/geodesic.js";
import { localPosition } from "../../geo/region.js";
import { dot, outOfAxes, scale, subtract } from "../../geo/vector.js";
import { RING_FRONTS } from "../../kernel/constants.js";
import { keys } from "../../validation/parts.js";
import type { WaveShape } from "../types.js";
import { type WaveKeys, controlsWithout, describeDensity, describeWave, waveKeys } from "./common.js";
import { levelAlong, packSinusoid, wavenumbersOf } from "./sinusoid.js";

const controls = controlsWithout("azimuthDeg");

export const ring: WaveShape<WaveKeys> = {
  schema: keys({ shape: z.literal("ring"), ...waveKeys, azimuthDeg: waveKeys.azimuthDeg.default(0) }),
  controls,
  pack(wave, { region, anchor }, offsetS) {
    const vector = localPosition(region, anchor);
    const [outward, upwardRadPerKm] = wavenumbersOf(wave);
    const source = { distanceKm: Math.hypot(vector[0], vector[1]), radPerKm: outward };
    const levelRadPerKm = levelAlong(vector, outward);
    return packSinusoid(wave, { kind: RING_FRONTS, vector, outward, upwardRadPerKm, levelRadPerKm, source }, offsetS);
  },
  seenFrom(wave, earth, anchor, pointKm) {
    const point = toGeodetic(earth, pointKm);
    const axes = localAxes(point);
    const away = subtract(pointKm, toCartesian(earth, anchor));
    const azimuthDeg = Math.atan2(dot(away, axes[0]), dot(away, axes[1])) * DEG_PER_RAD;
    const [east, north, up] = directionVector({ ...wave, azimuthDeg });
    return {
      radPerKm: scale(outOfAxes(axes, [east, north, up]), (2 * Math.PI) / wave.wavelengthKm),
      travelledKm: distanceBetween(earth, anchor, point) * Math.hypot(east, north) + point.heightKm * up,
    };
  },
  describe: (wave) => describeWave(wave, `ring, ${describeDensity(wave)}`, controls),
};
