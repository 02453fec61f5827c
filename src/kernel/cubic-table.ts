// A table's rows as the kernel takes them.
import { curveThrough, hermiteCubic, naturalSlopes } from "../base/curves.js";
import type { CubicTable } from "./terms.js";

/** Level rows added at each end. The spline's ringing falls by 0.27 with each, so that it ends level. */
const PADDING = 10;
const MOST_INTERVALS = 4096;

/** The cubic spline through rows at ascending places, which levels off smoothly past its ends. Uneven rows are resampled. */
export function cubicTable(xs: readonly number[], ys: readonly number[]): CubicTable {
  const span = xs[xs.length - 1] - xs[0];
  const finest = xs.reduce((least, x, i) => (i > 0 ? Math.min(least, x - xs[i - 1]) : least), span);
  const isEven = finest * (xs.length - 1) > span * (1 - 1e-6);
  const count = isEven ? xs.length - 1 : Math.min(MOST_INTERVALS, Math.ceil((2 * span) / finest));
  const step = span / count;
  const curve = isEven ? undefined : curveThrough(xs, ys);
  const rows = Array.from({ length: count + 1 + 2 * PADDING }, (_, i) => {
    const index = Math.min(Math.max(i - PADDING, 0), count);
    return curve ? curve(xs[0] + index * step)[0] : ys[index];
  });
  const slopes = naturalSlopes([...rows.keys()], rows);
  slopes.fill(0, 0, 2).fill(0, -2);
  const cubics = new Float64Array(4 * (rows.length - 1));
  for (let i = 0; i + 1 < rows.length; i++)
    cubics.set(hermiteCubic(rows[i], slopes[i], rows[i + 1], slopes[i + 1]), 4 * i);
  return { first: xs[0] - PADDING * step, step, cubics };
}

/** The value, and its first and second derivatives by the position, which counts intervals. */
export function tableAt({ cubics }: Pick<CubicTable, "cubics">, position: number): [number, number, number] {
  const interval = Math.floor(Math.min(Math.max(position, 0), cubics.length / 4 - 1));
  const t = position - interval;
  const [b, c, d] = [cubics[4 * interval + 1], cubics[4 * interval + 2], cubics[4 * interval + 3]];
  return [cubics[4 * interval] + t * (b + t * (c + t * d)), b + t * (2 * c + 3 * t * d), 2 * c + 6 * t * d];
}
