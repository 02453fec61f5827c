import { power } from "../base/power.js";
import { clamp } from "../base/units.js";
import type { Adjustment } from "../scene/types.js";
import { heightBasis } from "./spline/basis.js";
import type { Spline } from "./spline/build.js";

/** Nothing moves below the E peak. */
const PINNED_KM = 110;
/** The lower layers end about this share of the way from there to the F peak. */
const LOWER_SHARE = 0.45;
const THINNEST_KM = 20;

/** Moves the peak by the lift and stretches its surroundings, by a map that rises everywhere. */
function movedHeightKm(heightKm: number, peakKm: number, { liftKm, thicknessFactor }: Adjustment): number {
  if (heightKm <= PINNED_KM) return heightKm;
  const depthKm = Math.max(THINNEST_KM, peakKm - PINNED_KM);
  const movedDepthKm = Math.max(THINNEST_KM, depthKm + liftKm);
  const share = (heightKm - PINNED_KM) / depthKm;
  if (share >= 1) return PINNED_KM + movedDepthKm + thicknessFactor * (share - 1) * depthKm;
  const slope = (thicknessFactor * depthKm) / movedDepthKm;
  return PINNED_KM + (movedDepthKm * share) / (slope + (1 - slope) * share);
}

/** Reshapes the layers, whose F peak is at `peakKm`. Only knots move and coefficients grow, so it stays as smooth. */
export function adjustedSpline(spline: Spline, adjustment: Adjustment, peakKm: number): Spline {
  const { knotsKm } = spline.basis;
  const { criticalFactor, lowerFactor } = adjustment;
  const lowerKm = PINNED_KM + LOWER_SHARE * (peakKm - PINNED_KM);
  const levels = knotsKm.length + 2;
  const gains = Float32Array.from({ length: levels }, (_, level) => {
    const heightKm = knotsKm[clamp(level - 1, 0, knotsKm.length - 1)];
    const share = clamp((heightKm - lowerKm) / Math.max(THINNEST_KM, peakKm - lowerKm), 0, 1);
    return (lowerFactor * power(criticalFactor / lowerFactor, share * share * (3 - 2 * share))) ** 2;
  });
  return {
    ...spline,
    basis: heightBasis(knotsKm.map((heightKm) => movedHeightKm(heightKm, peakKm, adjustment))),
    coefficients: spline.coefficients.map((value, i) => value * gains[i % levels]),
  };
}
