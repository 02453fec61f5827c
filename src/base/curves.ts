// Smooth curves through a table's rows.
import { bisectRight } from "d3-array";
import { clamp } from "./units.js";

/** The value and the slope at a place. Beyond the table's ends it is level. */
export type Curve = (x: number) => [value: number, slope: number];

/** The slopes of the natural cubic spline, by elimination in its tridiagonal equations. `xs` ascend. */
export function naturalSlopes(xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
  const count = xs.length;
  const [slopes, uppers] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0; i < count && count > 1; i++) {
    const before = i > 0 ? 1 / (xs[i] - xs[i - 1]) : 0;
    const after = i < count - 1 ? 1 / (xs[i + 1] - xs[i]) : 0;
    const pull = 3 * ((before && (ys[i] - ys[i - 1]) * before ** 2) + (after && (ys[i + 1] - ys[i]) * after ** 2));
    const pivot = 2 * (before + after) - (before && before * uppers[i - 1]);
    uppers[i] = after / pivot;
    slopes[i] = (pull - (before && before * slopes[i - 1])) / pivot;
  }
  for (let i = count - 2; i >= 0; i--) slopes[i] -= uppers[i] * slopes[i + 1];
  return slopes;
}

/** Slopes with which the curve never passes the rows on either side (Fritsch and Butland 1984). */
export function monotoneSlopes(xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
  const chord = (i: number): number => (ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i]);
  return Float64Array.from(xs, (_, i) => {
    if (i === 0 || i === xs.length - 1) return chord(Math.max(0, i - 1)) || 0;
    const [before, after] = [xs[i] - xs[i - 1], xs[i + 1] - xs[i]];
    if (chord(i - 1) * chord(i) <= 0) return 0;
    return (3 * (before + after)) / ((before + 2 * after) / chord(i - 1) + (2 * before + after) / chord(i));
  });
}

/** The coefficients, by rising powers of t, of the cubic with given values and slopes at t = 0 and 1. */
export function hermiteCubic(from: number, fromSlope: number, to: number, toSlope: number): number[] {
  return [from, fromSlope, 3 * (to - from) - 2 * fromSlope - toSlope, 2 * (from - to) + fromSlope + toSlope];
}

export function curveThrough(xs: readonly number[], ys: readonly number[], slopesOf = naturalSlopes): Curve {
  const slopes = slopesOf(xs, ys);
  const last = xs.length - 1;
  return (x) => {
    if (last === 0 || x < xs[0] || x > xs[last]) return [ys[x < xs[0] ? 0 : last], 0];
    const i = clamp(bisectRight(xs, x) - 1, 0, last - 1);
    const width = xs[i + 1] - xs[i];
    const t = (x - xs[i]) / width;
    const [a, b, c, d] = hermiteCubic(ys[i], width * slopes[i], ys[i + 1], width * slopes[i + 1]);
    return [a + t * (b + t * (c + t * d)), (b + t * (2 * c + 3 * t * d)) / width];
  };
}

/** The first so many Legendre polynomials at x. */
export function legendre(count: number, x: number): number[] {
  const values = [1, x];
  for (let n = 2; n < count; n++) values.push(((2 * n - 1) * x * values[n - 1] - (n - 1) * values[n - 2]) / n);
  return values.slice(0, count);
}
