// Smoothing and screening of values at uneven times. Times ascend, and NaN is a value that was not measured.
import { bisectLeft, median, range } from "d3-array";

const REACH = 3;

/** At each time, the value of a parabola that is fitted under a Gaussian of this width. */
export function smoothed(
  times: ArrayLike<number>,
  series: readonly ArrayLike<number>[],
  width: number,
): Float64Array[] {
  const results = series.map(() => new Float64Array(times.length));
  const weights = new Float64Array(times.length);
  // Times that are much closer than the width are joined by straight lines.
  for (let i = 0, last = 0; i < times.length; i++) {
    if (i > 0 && times[i + 1] - times[last] < width / 5) continue;
    const [from, to] = [bisectLeft(times, times[i] - REACH * width), bisectLeft(times, times[i] + REACH * width)];
    for (let j = from; j < to; j++) weights[j] = Math.exp(-(((times[j] - times[i]) / width) ** 2) / 2);
    for (let k = 0; k < series.length; k++) {
      const values = series[k];
      // The slight ridge steadies a slope and a bend that few values fix.
      let s0 = 0, s1 = 0, s2 = 1e-3, s3 = 0, s4 = 1e-2, y0 = 0, y1 = 0, y2 = 0; // prettier-ignore
      for (let j = from; j < to; j++) {
        if (Number.isNaN(values[j])) continue;
        const u = (times[j] - times[i]) / width;
        const wu = weights[j] * u;
        s0 += weights[j];
        s1 += wu;
        s2 += wu * u;
        s3 += wu * u * u;
        s4 += wu * u * u * u;
        y0 += weights[j] * values[j];
        y1 += wu * values[j];
        y2 += wu * u * values[j];
      }
      const a = s2 * s4 - s3 * s3;
      const b = s2 * s3 - s1 * s4;
      const c = s1 * s3 - s2 * s2;
      const own = results[k];
      own[i] = (a * y0 + b * y1 + c * y2) / (a * s0 + b * s1 + c * s2);
      for (let j = last + 1; j < i; j++)
        own[j] = own[last] + ((own[i] - own[last]) * (times[j] - times[last])) / (times[i] - times[last]);
    }
    last = i;
  }
  return results;
}

const NEIGHBOURS = 3;
const SCATTER_NEIGHBOURS = 10;
/** In medians of the misses: some four standard deviations. */
const MOST_MISS = 6;
/** So many times the least miss is no crest. */
const GROSS = 5;

/** Whether each value misses the lines through pairs of its neighbours by over `least`, and by far more than those around it do. */
export function outliers(times: ArrayLike<number>, values: ArrayLike<number>, least: number): boolean[] {
  const known = range(times.length).filter((i) => Number.isFinite(values[i]));
  const flags = Array.from(times, () => false);
  if (known.length <= 2 * NEIGHBOURS) return flags;
  const around = <Item>(items: Item[], k: number, count: number): Item[] => {
    const from = Math.max(0, Math.min(k - count, items.length - 2 * count - 1));
    return items.slice(from, from + 2 * count + 1);
  };
  const misses = known.map((i, k) => {
    const others = around(known, k, NEIGHBOURS).filter((j) => j !== i);
    const guesses = others.flatMap((a, n) =>
      others
        .slice(n + 1)
        .map((b) => values[a] + ((values[b] - values[a]) * (times[i] - times[a])) / (times[b] - times[a])),
    );
    return Math.abs(values[i] - (median(guesses) ?? values[i]));
  });
  known.forEach((i, k) => {
    // The crests of a short packet miss too, but not alone.
    const usual = (count: number): number => MOST_MISS * median(around(misses, k, count))!;
    flags[i] =
      misses[k] > least &&
      misses[k] > usual(SCATTER_NEIGHBOURS) &&
      (misses[k] > usual(NEIGHBOURS) || misses[k] > GROSS * least);
  });
  return flags;
}
