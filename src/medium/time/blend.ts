// A spline and its outline at an instant, from those at the times around it.
import type { Outline } from "../outline.js";
import type { Spline } from "../spline/build.js";
import type { Share } from "./timeline.js";

function addScaled(sums: Float64Array, values: Float32Array, factor: number): void {
  for (let i = 0; i < sums.length; i++) sums[i] += factor * values[i];
}

/** A cubic in time may dip below zero where the density has just been nothing. */
function clearDips(values: Float64Array, rates: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (!(values[i] > 1e-12)) values[i] = rates[i] = 0;
}

/** The splines have the same knots. */
export function blendedSpline(splines: readonly Spline[], shares: readonly Share[]): Spline {
  const [values, rates] = [0, 1].map(() => new Float64Array(splines[0].coefficients.length));
  splines.forEach(({ coefficients }, k) => {
    addScaled(values, coefficients, shares[k].weight);
    addScaled(rates, coefficients, shares[k].ratePerS);
  });
  clearDips(values, rates);
  return { ...splines[0], coefficients: new Float32Array(values), rates: new Float32Array(rates) };
}

/** What is safe all the way from one outline to the other, with the profile a share of that way. */
export function outlineBetween(from: Outline, to: Outline, share: number): Outline {
  return {
    floorKm: Math.min(from.floorKm, to.floorKm),
    floorMHz2: from.floorMHz2 + share * (to.floorMHz2 - from.floorMHz2),
    ceilingKm: from.ceilingKm,
    centreMHz2: from.centreMHz2.map((value, i) => value + share * (to.centreMHz2[i] - value)),
    densestMHz2: from.densestMHz2.map((value, i) => Math.max(value, to.densestMHz2[i])),
    topsideShare: from.topsideShare.map((value, i) => Math.max(value, to.topsideShare[i])),
    reachesKm: from.reachesKm.map((value, i) => Math.min(value, to.reachesKm[i])),
  };
}
