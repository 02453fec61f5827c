import { PLASMA_MHZ2_PER_M3, clamp } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import type { Background } from "../background.js";

/** A background's columns as plasma frequency squared, made ready for a least-squares fit in height. */
export interface ColumnSampler {
  heightsKm: Float64Array;
  /** The least spacing of knots that the samples at each height can support. */
  finestKm: Float64Array;
  columnMHz2(place: LatLon): Float64Array;
}

/** Standard deviation of the Gaussian that rounds a model's jumps and kinks, which a spline would ring on. */
const SEAM_SMOOTHING_KM = 1.5;
const SEAM_KNOT_KM = 2;
/** Zeros put below the first sample, so that the density rises smoothly from nothing. */
const PADDING = 4;

function padded(heightsKm: Float64Array): Float64Array {
  const stepKm = Math.min(2, heightsKm[1] - heightsKm[0], Math.max(heightsKm[0], 0.1) / (PADDING + 1));
  const below = Array.from({ length: PADDING }, (_, i) => heightsKm[0] - (PADDING - i) * stepKm);
  return Float64Array.from([...below, ...heightsKm]);
}

function paddedColumn(background: Background, place: LatLon): Float64Array {
  const densitiesM3 = background.columnM3(place);
  const column = new Float64Array(PADDING + densitiesM3.length);
  for (let i = 0; i < densitiesM3.length; i++) column[PADDING + i] = densitiesM3[i] * PLASMA_MHZ2_PER_M3;
  column[PADDING - 1] = column[PADDING] / 2;
  return column;
}

/** For a model sampled finely and evenly wherever it has seams. */
function smoothingSampler(background: Background): ColumnSampler {
  const heightsKm = padded(background.heightsKm);
  const stepKm = heightsKm[1] - heightsKm[0];
  const reach = Math.round((3.4 * SEAM_SMOOTHING_KM) / stepKm);
  const bell = Float64Array.from({ length: reach + 1 }, (_, k) =>
    Math.exp(-(((k * stepKm) / SEAM_SMOOTHING_KM) ** 2) / 2),
  );
  const total = 2 * bell.reduce((sum, weight) => sum + weight) - 1;
  let even = 1;
  while (even < heightsKm.length && heightsKm[even] - heightsKm[even - 1] < 1.01 * stepKm) even++;
  return {
    heightsKm,
    finestKm: heightsKm.map((h, i) => Math.max(SEAM_KNOT_KM, 2 * (h - heightsKm[Math.max(0, i - 1)]))),
    columnMHz2(place) {
      const raw = paddedColumn(background, place);
      const column = raw.slice();
      for (let i = reach; i < even - reach; i++) {
        let sum = raw[i];
        for (let k = 1; k <= reach; k++) sum += bell[k] * (raw[i - k] + raw[i + k]);
        column[i] = sum / total;
      }
      return column;
    },
  };
}

/** For measured values, which are left as they are. A point between each two lets knots be as close as the data. */
function refiningSampler(background: Background): ColumnSampler {
  const given = padded(background.heightsKm);
  const gaps = given.length - 1;
  const heightsKm = Float64Array.from({ length: 2 * gaps + 1 }, (_, i) => (given[i >> 1] + given[(i + 1) >> 1]) / 2);
  const firstOf = (gap: number): number => clamp(gap - 1, 0, gaps - 3);
  const lagrange = Float64Array.from({ length: 4 * gaps }, (_, n) => {
    const first = firstOf(n >> 2);
    const own = first + (n & 3);
    let weight = 1;
    for (let k = first; k < first + 4; k++) {
      if (k !== own) weight *= (heightsKm[2 * (n >> 2) + 1] - given[k]) / (given[own] - given[k]);
    }
    return weight;
  });
  return {
    heightsKm,
    finestKm: heightsKm.map((_, i) => given[Math.min(gaps, (i >> 1) + 1)] - given[Math.min(gaps - 1, i >> 1)]),
    columnMHz2(place) {
      const raw = paddedColumn(background, place);
      const column = new Float64Array(heightsKm.length);
      for (let gap = 0; gap < gaps; gap++) {
        const first = firstOf(gap);
        let cubic = 0;
        for (let k = 0; k < 4; k++) cubic += lagrange[4 * gap + k] * raw[first + k];
        const low = Math.min(raw[gap], raw[gap + 1]);
        const high = Math.max(raw[gap], raw[gap + 1]);
        // Only at a peak or a valley of the data may the cubic pass its neighbours.
        const turns = (raw[first + 1] - raw[first]) * (raw[first + 3] - raw[first + 2]) < 0;
        column[2 * gap] = raw[gap];
        column[2 * gap + 1] = turns ? clamp(cubic, 0.8 * low, 1.2 * high) : clamp(cubic, low, high);
      }
      column[2 * gaps] = raw[gaps];
      return column;
    },
  };
}

export function columnSampler(background: Background): ColumnSampler {
  return background.hasSeams ? smoothingSampler(background) : refiningSampler(background);
}
