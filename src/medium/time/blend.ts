// A spline and its outline at an instant, from those at the times around it.
import type { Outline } from "../outline.js";
import type { Spline } from "../spline/build.js";
import type { Share } from "./timeline.js";

/** The splines have the same knots, and there are two to four. */
export function blendedSpline(splines: readonly Spline[], shares: readonly Share[]): Spline {
  const [a, b, c, d] = [0, 1, 2, 3].map((k) => (splines[k] ?? splines[0]).coefficients);
  const [wa, wb, wc, wd] = [0, 1, 2, 3].map((k) => shares[k]?.weight ?? 0);
  const [ra, rb, rc, rd] = [0, 1, 2, 3].map((k) => shares[k]?.ratePerS ?? 0);
  const [coefficients, rates] = [new Float32Array(a.length), new Float32Array(a.length)];
  for (let i = 0; i < a.length; i++) {
    const value = wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i];
    // A cubic in time may dip below zero where the density has just been nothing.
    if (!(value > 1e-12)) continue;
    coefficients[i] = value;
    rates[i] = ra * a[i] + rb * b[i] + rc * c[i] + rd * d[i];
  }
  return { ...splines[0], coefficients, rates };
}

/** What is safe all the way from one outline to the other, with the profile a share of that way. */
export function outlineBetween(from: Outline, to: Outline, share: number): Outline {
  return {
    floorKm: Math.min(from.floorKm, to.floorKm),
    floorMHz2: from.floorMHz2 + share * (to.floorMHz2 - from.floorMHz2),
    ceilingKm: from.ceilingKm,
    centreMHz2: from.centreMHz2.map((value, i) => value + share * (to.centreMHz2[i] - value)),
    topsideShare: from.topsideShare.map((value, i) => Math.max(value, to.topsideShare[i])),
    reachesKm: from.reachesKm.map((value, i) => Math.min(value, to.reachesKm[i])),
  };
}
