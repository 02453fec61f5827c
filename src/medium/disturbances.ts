// A scene's disturbances at one instant: layers that add to the background, and patches that multiply it.
import { PLASMA_MHZ2_PER_M3, RAD_PER_DEG } from "../base/units.js";
import { directionVector } from "../geo/earth.js";
import { type Vector, add, cross, dot, outOfAxes, scale, unit } from "../geo/vector.js";
import type { Disturbance, Patch, Timing } from "../scene/long-link-types.js";
import { EMPTY_MHZ2, type PackedLayer } from "./layers.js";
import { type Region, localFrame, localPosition } from "./region.js";

/** Multiplies the density by 1 + change × exp(−Σ xₖ² − ((h − peak)/width)²) × logistic((h − base)/ramp). */
export interface PackedPatch {
  change: number;
  peakKm: number;
  /** 0 for all heights. */
  inverseWidthPerKm: number;
  baseKm: number;
  inverseRampPerKm: number;
  /** xₖ = gradient·r̂ − centre, with r̂ the radial unit vector in the region's frame; `centre` grows by `ratePerS`. */
  axes: { gradient: Vector; centre: number; ratePerS: number }[];
}

const STORM_RAMP_KM = 15;
const ALL_HEIGHTS = { peakKm: 0, inverseWidthPerKm: 0, baseKm: -100, inverseRampPerKm: 1 };
/** A patch is centred over its place at this height, if it has no envelope: the vertical is not quite radial. */
const TYPICAL_KM = 250;

function strengthAt(timing: Timing | undefined, offsetS: number): number {
  if (!timing) return 1;
  const afterS = offsetS - timing.peakS;
  return Math.exp(-((afterS / (afterS < 0 ? timing.riseS : timing.decayS)) ** 2));
}

export function addedLayers(disturbances: readonly Disturbance[], offsetS: number): PackedLayer[] {
  const layers = disturbances.flatMap((item): PackedLayer[] => {
    const strength = strengthAt(item.timing, offsetS);
    if (item.kind === "sporadic-e") {
      const { criticalMHz, peakKm, halfThicknessKm } = item;
      return [{ shape: "gaussian", peakMHz2: strength * criticalMHz ** 2, peakKm, widthKm: halfThicknessKm }];
    }
    if (item.kind !== "flare") return [];
    const peakMHz2 = strength * item.neM3 * PLASMA_MHZ2_PER_M3;
    return [{ shape: "chapman", peakMHz2, peakKm: item.peakKm, widthKm: item.scaleKm }];
  });
  return layers.filter((layer) => layer.peakMHz2 > EMPTY_MHZ2);
}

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

export function packPatches(disturbances: readonly Disturbance[], region: Region, offsetS: number): PackedPatch[] {
  return disturbances.flatMap((item): PackedPatch[] => {
    if (item.kind !== "storm" && item.kind !== "patch") return [];
    const change = item.change * strengthAt(item.timing, offsetS);
    if (Math.abs(change) < 1e-9) return [];
    if (item.kind === "storm")
      return [{ ...ALL_HEIGHTS, change, baseKm: item.baseKm, inverseRampPerKm: 1 / STORM_RAMP_KM, axes: [] }];
    const heights = item.envelope && { peakKm: item.envelope.peakKm, inverseWidthPerKm: 1 / item.envelope.widthKm };
    return [{ ...ALL_HEIGHTS, ...heights, change, axes: patchAxes(item, region, offsetS) }];
  });
}

/** The least distance over which a patch changes: no step may be longer, or it could pass the patch unseen. */
export function patchScaleKm({ axes, inverseWidthPerKm }: PackedPatch, earthKm: number): number {
  return 2 / Math.max(inverseWidthPerKm, ...axes.map(({ gradient }) => Math.hypot(...gradient) / earthKm));
}

/** What the patches multiply the density by at a height on a radial line. */
export function patchFactor(patches: readonly PackedPatch[], radial: Vector, heightKm: number): number {
  return patches.reduce((factor, patch) => {
    const exponent = patch.axes.reduce(
      (sum, { gradient, centre }) => sum + (dot(gradient, radial) - centre) ** 2,
      ((heightKm - patch.peakKm) * patch.inverseWidthPerKm) ** 2,
    );
    const ramp = 1 + Math.exp((patch.baseKm - heightKm) * patch.inverseRampPerKm);
    return factor * (1 + (patch.change * Math.exp(-exponent)) / ramp);
  }, 1);
}
