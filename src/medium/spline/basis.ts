/** Cubic B-splines on uneven knots. Interval i, from `knotsKm[i]`, is spanned by basis functions i to i + 3. */
export interface HeightBasis {
  knotsKm: Float64Array;
  /** For each interval, 16 numbers: the four functions' coefficients of (h − start)⁰, then ¹, ², ³. */
  cubics: Float64Array;
}

/** Cox and de Boor's recursion, carried out on polynomials. */
export function heightBasis(knotsKm: Float64Array): HeightBasis {
  const last = knotsKm.length - 1;
  const knot = (i: number): number => {
    if (i < 0) return knotsKm[0] + i * (knotsKm[1] - knotsKm[0]);
    return i > last ? knotsKm[last] + (i - last) * (knotsKm[last] - knotsKm[last - 1]) : knotsKm[i];
  };
  const cubics = new Float64Array(16 * last);
  const previous = new Float64Array(16);
  for (let i = 0, first = 0; i < last; i++, first += 16) {
    cubics[first] = 1;
    for (let degree = 1; degree <= 3; degree++) {
      for (let k = 0; k < 4 * degree; k++) {
        previous[k] = cubics[first + k];
        cubics[first + k] = 0;
      }
      for (let j = 0; j < degree; j++) {
        const lowKm = knot(i + j + 1 - degree) - knotsKm[i];
        const highKm = knot(i + j + 1) - knotsKm[i];
        for (let k = j; k < 4 * degree; k += 4) {
          const c = previous[k] / (highKm - lowKm);
          cubics[first + k] += c * highKm;
          cubics[first + k + 4] -= c;
          cubics[first + k + 1] -= c * lowKm;
          cubics[first + k + 5] += c;
        }
      }
    }
  }
  return { knotsKm, cubics };
}

/** The basis at ascending heights: each height's interval and its four weights. */
export interface Design {
  intervals: Int32Array;
  weights: Float64Array;
}

export function designAt({ knotsKm, cubics }: HeightBasis, heightsKm: Float64Array): Design {
  const intervals = new Int32Array(heightsKm.length);
  const weights = new Float64Array(4 * heightsKm.length);
  for (let s = 0, i = 0; s < heightsKm.length; s++) {
    while (i < knotsKm.length - 2 && heightsKm[s] >= knotsKm[i + 1]) i++;
    const t = Math.min(Math.max(heightsKm[s], knotsKm[0]), knotsKm[i + 1]) - knotsKm[i];
    intervals[s] = i;
    for (let j = 0, c = 16 * i; j < 4; j++, c++) {
      weights[4 * s + j] = cubics[c] + t * (cubics[c + 4] + t * (cubics[c + 8] + t * cubics[c + 12]));
    }
  }
  return { intervals, weights };
}

export function evaluateDesign(
  { intervals, weights }: Design,
  coefficients: ArrayLike<number>,
  values = new Float64Array(intervals.length),
): Float64Array {
  for (let s = 0, w = 0; s < values.length; s++, w += 4) {
    const first = intervals[s];
    const lower = weights[w] * coefficients[first] + weights[w + 1] * coefficients[first + 1];
    values[s] = lower + weights[w + 2] * coefficients[first + 2] + weights[w + 3] * coefficients[first + 3];
  }
  return values;
}

export function addTo(sums: Float64Array, values: Float64Array): Float64Array {
  for (let i = 0; i < sums.length; i++) sums[i] += values[i];
  return sums;
}
