// A spline and its outline at an instant, from those at the times around it.
import { range } from "d3-array";
import type { Outline } from "../outline.js";
import type { Spline } from "../spline/build.js";
import type { Share } from "./timeline.js";

/** The most times that an instant has a share in. */
const MOST_SHARES = 6;
/** So many coefficients are summed in one call. A function that is called often is optimised sooner than one long loop. */
const BLOCK = 4096;

/** `factors` has each time's weight, and then each one's rate. A cubic in time may dip below zero where the density has just been nothing. */
function blend(
  series: Float32Array[],
  factors: Float64Array,
  values: Float32Array,
  rates: Float32Array,
  start: number,
): void {
  // Declared one by one: from a destructured array they would be boxed.
  const a = series[0],
    b = series[1],
    c = series[2],
    d = series[3],
    e = series[4],
    f = series[5];
  const wa = factors[0],
    wb = factors[1],
    wc = factors[2],
    wd = factors[3],
    we = factors[4],
    wf = factors[5];
  const ra = factors[6],
    rb = factors[7],
    rc = factors[8],
    rd = factors[9],
    re = factors[10],
    rf = factors[11];
  for (let i = start, end = Math.min(values.length, start + BLOCK); i < end; i++) {
    const va = a[i],
      vb = b[i],
      vc = c[i],
      vd = d[i],
      ve = e[i],
      vf = f[i];
    const value = wa * va + wb * vb + (wc * vc + wd * vd) + (we * ve + wf * vf);
    if (!(value > 1e-12)) continue;
    values[i] = value;
    rates[i] = ra * va + rb * vb + (rc * vc + rd * vd) + (re * ve + rf * vf);
  }
}

/** The splines have the same knots. */
export function blendedSpline(splines: readonly Spline[], shares: readonly Share[]): Spline {
  const { length } = splines[0].coefficients;
  const [coefficients, rates] = [new Float32Array(length), new Float32Array(length)];
  const series = range(MOST_SHARES).map((k) => (splines.at(k) ?? splines[0]).coefficients);
  const factors = new Float64Array(2 * MOST_SHARES);
  shares.forEach(({ weight, ratePerS }, k) => ([factors[k], factors[MOST_SHARES + k]] = [weight, ratePerS]));
  for (let start = 0; start < length; start += BLOCK) blend(series, factors, coefficients, rates, start);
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
