import { type Design, type HeightBasis, addTo, designAt, evaluateDesign, heightBasis } from "./basis.js";
import { type ColumnSampler, THIN_LAYERS_KM } from "./samples.js";

/** Fits any column on one set of knots. */
export interface HeightFit {
  basis: HeightBasis;
  /** The next call overwrites them. */
  coefficientsOf(columnMHz2: Float64Array): Float64Array;
}

/** Knots lie on multiples of this, so that the kernel finds a height's interval in a table. */
export const KNOT_QUANTUM_KM = 0.125;
/** The first three coefficients are zero: the density and two derivatives then start from nothing. */
const FIXED = 3;
const WIDEST_KM = 64;

// The misfit allowed: a share of the value, a shift in height, and a floor that the D region sets.
const RELATIVE = 3e-4;
const SHIFT_KM = 0.02;
const FLOOR_MHZ2 = 1e-3;
/** A misfit of this many allowances lets knots come closer than a grid's rows. */
const GROSS = 25;

const snap = (heightKm: number): number => Math.round(heightKm / KNOT_QUANTUM_KM) * KNOT_QUANTUM_KM;

function allowance(heightsKm: Float64Array, column: Float64Array, share: number): Float64Array {
  const allowed = new Float64Array(column.length);
  for (let s = 0, last = column.length - 1; s <= last; s++) {
    const below = s > 0 ? s - 1 : 0;
    const above = s < last ? s + 1 : last;
    const slope = (column[above] - column[below]) / (heightsKm[above] - heightsKm[below]);
    allowed[s] = share * (RELATIVE * column[s] + SHIFT_KM * Math.abs(slope) + FLOOR_MHZ2);
  }
  return allowed;
}

/** What each sample weighs in a fit: its share of the heights, over the square of its mean allowance. */
function importanceOf(heightsKm: Float64Array, allowances: readonly Float64Array[]): Float64Array {
  const importance = new Float64Array(heightsKm.length);
  for (const allowed of allowances) addTo(importance, allowed);
  for (let s = 0, last = heightsKm.length - 1; s <= last; s++) {
    const mean = importance[s] / allowances.length;
    importance[s] = (heightsKm[Math.min(last, s + 1)] - heightsKm[Math.max(0, s - 1)]) / (mean * mean);
  }
  return importance;
}

/** Raises `misses` to each sample's misfit, in allowances. */
function noteMisses(fitted: Float64Array, column: Float64Array, allowed: Float64Array, misses: Float64Array): void {
  for (let s = 0; s < fitted.length; s++) {
    const miss = Math.abs(fitted[s] - column[s]) / allowed[s];
    if (miss > misses[s]) misses[s] = miss;
  }
}

function isAnyOver(values: Float64Array, from: number, to: number, limit: number): boolean {
  for (let s = from; s <= to; s++) if (values[s] > limit) return true;
  return false;
}

/** The Cholesky factor of the normal equations, which have four diagonals: entry (row, row − k) is at 4 × row + k. */
function factorise({ intervals, weights }: Design, importance: Float64Array, count: number): Float64Array {
  const band = new Float64Array(4 * count);
  for (let s = 0; s < intervals.length; s++) {
    for (let j = 0; j < 4; j++) {
      for (let k = 0; k <= j; k++) {
        band[4 * (intervals[s] + j) + k] += importance[s] * weights[4 * s + j] * weights[4 * s + j - k];
      }
    }
  }
  for (let row = FIXED; row < count; row++) {
    band[4 * row] = band[4 * row] * (1 + 1e-10) + 1e-12;
    const widest = Math.min(3, row - FIXED);
    for (let k = widest; k >= 0; k--) {
      let sum = band[4 * row + k];
      for (let m = k + 1; m <= widest; m++) sum -= band[4 * row + m] * band[4 * (row - k) + m - k];
      band[4 * row + k] = k === 0 ? Math.sqrt(Math.max(sum, 1e-12)) : sum / band[4 * (row - k)];
    }
  }
  return band;
}

// These run for every column, mostly before the engine has optimised them. It reaches small, flat loops soonest.
// Each keeps its last few results in variables, since reading back what was just written is slow. Those are
// declared one by one: from a destructured array they would be boxed.
function project(column: Float64Array, intervals: Int32Array, weights: Float64Array, sums: Float64Array): Float64Array {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let first = 0, s = 0; first < sums.length; first++) {
    for (; s < column.length && intervals[s] === first; s++) {
      a += weights[4 * s] * column[s];
      b += weights[4 * s + 1] * column[s];
      c += weights[4 * s + 2] * column[s];
      d += weights[4 * s + 3] * column[s];
    }
    sums[first] = a;
    a = b;
    b = c;
    c = d;
    d = 0;
  }
  return sums;
}

/** One triangular solve in place, down the rows or up. `factors` holds each row's own, and those of the three before it. */
function substitute(factors: Float64Array, c: Float64Array, sense: number): Float64Array {
  let last = 0;
  let second = 0;
  let third = 0;
  for (let n = 0, row = sense > 0 ? 0 : c.length - 1; n < c.length; n++, row += sense) {
    const at = 4 * row;
    const own = factors[at] * c[row] - factors[at + 3] * third - factors[at + 2] * second - factors[at + 1] * last;
    third = second;
    second = last;
    c[row] = last = own;
  }
  return c;
}

/** The Cholesky factor, or with a sense of −1 its transpose, as `substitute` takes it. The fixed rows come out as zero. */
function factorsOf(band: Float64Array, sense: number): Float64Array {
  const factors = new Float64Array(band.length);
  for (let at = 4 * FIXED; at < band.length; at += 4) {
    factors[at] = 1 / band[at];
    for (let k = 1, entry = at; k < 4 && (entry += sense > 0 ? 1 : 5) < band.length; k++)
      factors[at + k] = band[entry] / band[at];
  }
  return factors;
}

function weighted({ weights }: Design, importance: Float64Array): Float64Array {
  const products = new Float64Array(weights.length);
  for (let w = 0; w < weights.length; w++) products[w] = weights[w] * importance[w >> 2];
  return products;
}

/** A fit with what it is made of: each sample's weights in the normal equations, and their solution in place. */
interface LeastSquares extends HeightFit {
  design: Design;
  weights: Float64Array;
  solve: (sums: Float64Array) => Float64Array;
}

function leastSquares(knotsKm: number[], heightsKm: Float64Array, importance: Float64Array): LeastSquares {
  const basis = heightBasis(Float64Array.from(knotsKm));
  const design = designAt(basis, heightsKm);
  const sums = new Float64Array(knotsKm.length + 2);
  const band = factorise(design, importance, sums.length);
  const [down, up, weights] = [factorsOf(band, 1), factorsOf(band, -1), weighted(design, importance)];
  const solve = (c: Float64Array): Float64Array => substitute(up, substitute(down, c, 1), -1);
  return {
    basis,
    design,
    weights,
    solve,
    coefficientsOf: (column) => solve(project(column, design.intervals, weights, sums)),
  };
}

/** Fixed knots are as close as the samples allow where layers have detail, and this far apart above. */
const FIXED_KNOTS = { detailedKm: 320, upperSpacingKm: 6 };

/** Starts from wide intervals and halves those in which any of the typical columns is missed, or with `isFixed` all. */
export function fitHeights(
  { heightsKm, finestKm, hasRows, misfitShare }: ColumnSampler,
  typical: Float64Array[],
  isFixed = false,
): LeastSquares {
  const allowances = typical.map((column) => allowance(heightsKm, column, misfitShare));
  const last = heightsKm.length - 1;
  const importance = importanceOf(heightsKm, allowances);
  const firstFilled = heightsKm.findIndex((_, s) => typical.some((column) => column[s] > 1e-6));
  const lowKm = snap(heightsKm[isFixed ? 0 : Math.max(0, firstFilled - 5)]);

  // Knots are placed on samples, so that no interval is left without data.
  let marks = [heightsKm.findIndex((heightKm) => heightKm >= lowKm - KNOT_QUANTUM_KM), last];
  const knotsOf = (): number[] => marks.map((s, i) => (i === 0 ? lowKm : snap(heightsKm[s])));
  const split = (isPoor: (from: number, to: number) => boolean, isGross: typeof isPoor = () => false): boolean => {
    const before = marks.length;
    marks = marks.flatMap((from, i) => {
      const to = marks[i + 1] ?? from;
      if (to - from < 4 || !isPoor(from, to)) return [from];
      let middle = from + 2;
      while (middle < to - 2 && heightsKm[middle] < (heightsKm[from] + heightsKm[to]) / 2) middle++;
      // An interval of three samples cannot be halved, so round thin layers knots keep to the even ones.
      const isFine = hasRows && heightsKm[middle] < THIN_LAYERS_KM.to;
      if (isFine && middle % 2 === 1 && to - from > 4) middle += middle + 3 > to ? -1 : 1;
      const narrowestKm = Math.min(heightsKm[middle] - heightsKm[from], heightsKm[to] - heightsKm[middle]);
      const leastKm = 0.7 * (hasRows && isGross(from, to) ? 0.5 : 1) * finestKm[middle];
      return narrowestKm >= Math.max(leastKm, 1.5 * KNOT_QUANTUM_KM) ? [from, middle] : [from];
    });
    return marks.length > before;
  };

  while (split((from, to) => heightsKm[to] - heightsKm[from] > WIDEST_KM));
  if (isFixed) {
    const { detailedKm, upperSpacingKm } = FIXED_KNOTS;
    const isWide = (from: number, to: number): boolean =>
      heightsKm[from] < detailedKm || heightsKm[to] - heightsKm[from] > upperSpacingKm;
    while (split(isWide, () => true));
    return leastSquares(knotsOf(), heightsKm, importance);
  }
  const [fitted, misses] = [0, 1].map(() => new Float64Array(heightsKm.length));
  const isOver = (limit: number) => (from: number, to: number) => isAnyOver(misses, from, to, limit);
  for (;;) {
    const fit = leastSquares(knotsOf(), heightsKm, importance);
    misses.fill(0);
    typical.forEach((column, c) =>
      noteMisses(evaluateDesign(fit.design, fit.coefficientsOf(column), fitted), column, allowances[c], misses),
    );
    if (!split(isOver(1), isOver(GROSS))) return fit;
  }
}

/** A matrix whose rows each have one run of entries: where that begins in `entries`, and its first column. */
type Runs = Record<"starts" | "firsts", Int32Array> & { entries: Float64Array };

/** What turns a curve's coefficients on one set of knots into the sums for its fit on another, with no samples between. */
function overlapsOf(from: Design, { basis, design, weights }: LeastSquares): Runs {
  const count = basis.knotsKm.length + 2;
  const [starts, firsts, ends] = [count + 1, count, count].map((length) => new Int32Array(length));
  for (let s = 0; s < design.intervals.length; s++) {
    for (let row = design.intervals[s]; row < design.intervals[s] + 4; row++) {
      if (ends[row] === 0) firsts[row] = from.intervals[s];
      ends[row] = from.intervals[s] + 4;
    }
  }
  for (let row = 0; row < count; row++) starts[row + 1] = starts[row] + ends[row] - firsts[row];
  const entries = new Float64Array(starts[count]);
  for (let w = 0; w < weights.length; w++) {
    const s = w >> 2;
    const row = design.intervals[s] + (w & 3);
    const at = starts[row] + from.intervals[s] - firsts[row];
    for (let k = 0; k < 4; k++) entries[at + k] += weights[w] * from.weights[4 * s + k];
  }
  return { starts, firsts, entries };
}

function multiply({ starts, firsts, entries }: Runs, values: Float64Array, sums: Float64Array): Float64Array {
  for (let row = 0, at = 0; row < sums.length; row++) {
    let sum = 0;
    for (let k = firsts[row], end = starts[row + 1]; at < end; at++, k++) sum += entries[at] * values[k];
    sums[row] = sum;
  }
  return sums;
}

/** The curve that `fitHeights` gives, held on knots that depend on the heights alone, so that an instant has one answer however it is asked for. */
export function fitOnFixedKnots(sampler: ColumnSampler, typical: Float64Array[]): HeightFit {
  const [own, fixed] = [fitHeights(sampler, typical), fitHeights(sampler, typical, true)];
  const overlaps = overlapsOf(own.design, fixed);
  const sums = new Float64Array(overlaps.firsts.length);
  return {
    basis: fixed.basis,
    coefficientsOf: (column) => fixed.solve(multiply(overlaps, own.coefficientsOf(column), sums)),
  };
}
