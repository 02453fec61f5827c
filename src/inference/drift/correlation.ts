import { mean, range } from "d3-array";
import { FEWEST_IONOGRAMS, type HeightRecord, SAMPLES_PER_IONOGRAM } from "./heights.js";

/** A correlation at each of the lags −reach to reach steps. NaN where the two records overlap too little. */
export interface Curve {
  stepS: number;
  reach: number;
  values: Float64Array;
}

/** Of the record. Two short stretches of any wave look alike. */
const LEAST_OVERLAP = 0.45;
/** Heights that vary less than this are still, and their rounding errors are not to be compared. */
const STILL_KM = 0.02;

/** Of a(t) with b(t + shift), each less its own trend over the overlap, so that a true copy gives exactly 1. */
function correlation(a: Float64Array, b: Float64Array, shift: number, fewest: number): number {
  let [n, t, tt, x, y, tx, ty, xx, yy, xy] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = Math.max(0, -shift); i < a.length && i + shift < b.length; i++) {
    const p = a[i];
    const q = b[i + shift];
    if (Number.isNaN(p + q)) continue;
    n++;
    t += i;
    tt += i * i;
    x += p;
    y += q;
    tx += i * p;
    ty += i * q;
    xx += p * p;
    yy += q * q;
    xy += p * q;
  }
  if (n < fewest) return NaN;
  const [spread, trendX, trendY] = [tt - (t * t) / n, tx - (t * x) / n, ty - (t * y) / n];
  const varianceX = xx - (x * x) / n - trendX ** 2 / spread;
  const varianceY = yy - (y * y) / n - trendY ** 2 / spread;
  if (Math.min(varianceX, varianceY) < n * STILL_KM ** 2) return 0;
  return (xy - (x * y) / n - (trendX * trendY) / spread) / Math.sqrt(varianceX * varianceY);
}

/** A curve for each channel. A peak at a positive lag means that link `to` sees the disturbance later. */
export function correlate(record: HeightRecord, from: number, to: number, longestS: number): Curve[] {
  const { stepS, length, heightsKm } = record;
  const fewest = Math.max(LEAST_OVERLAP * length, (FEWEST_IONOGRAMS - 2) * SAMPLES_PER_IONOGRAM);
  const reach = Math.max(1, Math.floor(Math.min(length - fewest, longestS / stepS + 2)));
  return heightsKm[from].map((fromKm, channel) => ({
    stepS,
    reach,
    values: Float64Array.from(range(-reach, reach + 1), (shift) =>
      correlation(fromKm, heightsKm[to][channel], shift, fewest),
    ),
  }));
}

/** Over the curves that have a value, where most do. */
export function meanCurve(curves: Curve[]): Curve {
  const values = curves[0].values.map((_, i) => {
    const known = curves.map((curve) => curve.values[i]).filter((value) => !Number.isNaN(value));
    return known.length >= curves.length / 3 ? (mean(known) ?? NaN) : NaN;
  });
  return { ...curves[0], values };
}

/** The mean of each link's correlation with itself. */
export function selfCorrelation(record: HeightRecord): Curve {
  return meanCurve(record.heightsKm.flatMap((_, link) => correlate(record, link, link, 4 * 3600)));
}

export function valueAt({ stepS, reach, values }: Curve, lagS: number): number {
  const at = lagS / stepS + reach;
  const i = Math.floor(at);
  return values[i] + (at - i) * (values[i + 1] - values[i]);
}

/** The maximum that lies uphill of a lag, refined by a parabola. Undefined if the slope runs off the curve. */
export function peakNear({ stepS, reach, values }: Curve, lagS: number): { lagS: number; value: number } | undefined {
  let i = Math.round(lagS / stepS) + reach;
  while (values[i + 1] > values[i]) i++;
  while (values[i - 1] > values[i]) i--;
  const [before, value, after] = [values[i - 1], values[i], values[i + 1]];
  const bend = 2 * value - before - after;
  return bend > 0 ? { lagS: (i - reach + (after - before) / (2 * bend)) * stepS, value } : undefined;
}
