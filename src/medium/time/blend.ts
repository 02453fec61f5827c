// A spline and its outline at an instant, from those at the times around it.
import type { Outline } from "../outline.js";
import type { Spline } from "../spline/build.js";
import type { Share } from "./timeline.js";

/** So many coefficients are summed at a time, which stay in the processor's cache. */
const BLOCK = 1024;
/** Each one's value, and then its rate. */
const sums = new Float64Array(2 * BLOCK);

type Part = Pick<Spline, "coefficients"> & Pick<Share, "weight" | "ratePerS">;

/** Two times in one pass. */
function addShares(first: Part, second: Part, start: number, end: number): void {
  const { coefficients: a, weight, ratePerS } = first;
  const { coefficients: b, weight: otherWeight, ratePerS: otherRatePerS } = second;
  for (let i = start, at = 0; i < end; i++, at += 2) {
    sums[at] += weight * a[i] + otherWeight * b[i];
    sums[at + 1] += ratePerS * a[i] + otherRatePerS * b[i];
  }
}

/** A cubic in time may dip below zero where the density has just been nothing. */
function keepSums(values: Float32Array, rates: Float32Array, start: number, end: number): void {
  for (let i = start, at = 0; i < end; i++, at += 2) {
    if (!(sums[at] > 1e-12)) continue;
    values[i] = sums[at];
    rates[i] = sums[at + 1];
  }
}

/** The splines have the same knots. */
export function blendedSpline(splines: readonly Spline[], shares: readonly Share[]): Spline {
  const { length } = splines[0].coefficients;
  const [coefficients, rates] = [new Float32Array(length), new Float32Array(length)];
  const parts = shares
    .map(({ weight, ratePerS }, k): Part => ({ coefficients: splines[k].coefficients, weight, ratePerS }))
    .filter(({ weight, ratePerS }) => weight !== 0 || ratePerS !== 0);
  // An odd one out is paired with nothing.
  parts.push({ coefficients: splines[0].coefficients, weight: 0, ratePerS: 0 });
  for (let start = 0; start < length; start += BLOCK) {
    const end = Math.min(length, start + BLOCK);
    sums.fill(0);
    for (let k = 0; k + 1 < parts.length; k += 2) {
      addShares(parts[k], parts[k + 1], start, end);
    }
    keepSums(coefficients, rates, start, end);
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
    densestMHz2: from.densestMHz2.map((value, i) => Math.max(value, to.densestMHz2[i])),
    topsideShare: from.topsideShare.map((value, i) => Math.max(value, to.topsideShare[i])),
    reachesKm: from.reachesKm.map((value, i) => Math.min(value, to.reachesKm[i])),
  };
}
