// A smooth local depletion or enhancement: an eclipse's shadow, a trough, a heated region.
import * as z from "zod";
import { RAD_PER_DEG } from "../../base/units.js";
import { directionVector } from "../../geo/earth.js";
import { type Region, localFrame, localPosition } from "../../geo/region.js";
import { type Vector, add, cross, dot, outOfAxes, scale, unit } from "../../geo/vector.js";
import { ALL_HEIGHTS, type PackedPatch } from "../../kernel/terms.js";
import { formatNumber } from "../../text/numbers.js";
import { keys, number, site } from "../../validation/parts.js";
import type { DisturbanceKind } from "../types.js";
import { type Timing, timedChange, timing } from "./timing.js";

export interface Patch {
  kind: "patch";
  change: number;
  /** At the scene's time. */
  centre: { latDeg: number; lonDeg: number };
  radiusKm: number;
  elongation?: { radiusKm: number; azimuthDeg: number };
  motion?: { speedMPerS: number; azimuthDeg: number };
  envelope?: { peakKm: number; widthKm: number };
  timing?: Timing;
}

/** A patch is centred over its place at this height, if it has no envelope: the vertical is not quite radial. */
const TYPICAL_KM = 250;

/** Two level axes, and a radial one that makes the distance a chord and so keeps a twin from the antipode. */
function patchAxes(patch: Patch, region: Region, offsetS: number): PackedPatch["axes"] {
  const { centre, radiusKm, elongation, motion, envelope } = patch;
  const earthKm = region.earth.equatorialRadiusKm;
  const start = unit(add(localPosition(region, centre, envelope?.peakKm ?? TYPICAL_KM), [0, 0, earthKm]));
  const level = outOfAxes(
    localFrame(region, centre),
    directionVector({ elevationDeg: 0, azimuthDeg: motion?.azimuthDeg ?? 0 }),
  );
  const right = unit(cross(level, start));
  const heading = cross(start, right);

  const radPerS = (motion?.speedMPerS ?? 0) / 1000 / earthKm;
  const turned = (from: Vector, toward: Vector, rad: number): Vector =>
    add(scale(from, Math.cos(rad)), scale(toward, Math.sin(rad)));
  const up = turned(start, heading, radPerS * offsetS);
  const ahead = turned(heading, scale(start, -1), radPerS * offsetS);
  const skewRad = ((elongation?.azimuthDeg ?? 0) - (motion?.azimuthDeg ?? 0)) * RAD_PER_DEG;
  const lengthwise = turned(ahead, right, skewRad);
  const lengthKm = elongation?.radiusKm ?? radiusKm;
  const axis = (direction: Vector, widthKm: number): PackedPatch["axes"][number] => {
    const gradient = scale(direction, earthKm / widthKm);
    return { gradient, centre: dot(gradient, up), ratePerS: radPerS * dot(gradient, ahead) };
  };
  return [axis(lengthwise, lengthKm), axis(cross(up, lengthwise), radiusKm), axis(up, Math.max(radiusKm, lengthKm))];
}

export const patch: DisturbanceKind<Patch> = {
  schema: keys({
    kind: z.literal("patch"),
    change: number(-1, 10, "Relative change of density at the centre: -0.3 is 30 % less."),
    centre: site.describe("Where the centre is at the scene's time."),
    radiusKm: number(5, 20_000, "Distance over the ground at which the change has fallen to 1/e."),
    elongation: keys({
      radiusKm: number(5, 1e6, "The radius along this direction."),
      azimuthDeg: number(-360, 720, "Clockwise from north."),
    })
      .optional()
      .describe("Stretches it into an ellipse, or a trough."),
    motion: keys({
      speedMPerS: number(0, 1e4, "Speed of the centre over the ground."),
      azimuthDeg: number(-360, 720, "Where it sets out to along a great circle, clockwise from north."),
    })
      .optional()
      .describe("Default: at rest."),
    envelope: keys({
      peakKm: number(0, 2000, "Height of the greatest change."),
      widthKm: number(1, 1e5, "Distance from there at which the change has fallen to 1/e."),
    })
      .optional()
      .describe("Confines it in height."),
    timing,
  }),
  pack(item, region, offsetS) {
    const change = timedChange(item, offsetS);
    const heights = item.envelope && { peakKm: item.envelope.peakKm, inverseWidthPerKm: 1 / item.envelope.widthKm };
    return { patch: { ...ALL_HEIGHTS, ...heights, ...change, axes: patchAxes(item, region, offsetS) } };
  },
  describe: ({ change, radiusKm }) => `patch of ${formatNumber(100 * change, 4)} % with a radius of ${radiusKm} km`,
};
