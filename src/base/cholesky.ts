/** A symmetric, positive definite matrix as L Lᵀ. Searches solve thousands, and ml-matrix takes 4 to 5 times as long. */
export class Cholesky {
  private readonly lower: Float64Array;

  /** Reads the lower triangle, row by row, and adds `diagonal` to it. */
  constructor(
    matrix: Float64Array,
    readonly size: number,
    diagonal?: ArrayLike<number>,
  ) {
    const lower = (this.lower = new Float64Array(size * size));
    for (let i = 0, row = 0; i < size; i++, row += size) {
      let j = 0;
      // Four columns at a time share the row's loads, and their sums do not wait for each other.
      for (; j + 4 <= i; j += 4) {
        const a = j * size;
        const b = a + size;
        const c = b + size;
        const d = c + size;
        let first = matrix[row + j];
        let second = matrix[row + j + 1];
        let third = matrix[row + j + 2];
        let fourth = matrix[row + j + 3];
        for (let k = 0; k < j; k++) {
          const entry = lower[row + k];
          first -= entry * lower[a + k];
          second -= entry * lower[b + k];
          third -= entry * lower[c + k];
          fourth -= entry * lower[d + k];
        }
        lower[row + j] = first /= lower[a + j];
        lower[row + j + 1] = second = (second - first * lower[b + j]) / lower[b + j + 1];
        lower[row + j + 2] = third = (third - first * lower[c + j] - second * lower[c + j + 1]) / lower[c + j + 2];
        lower[row + j + 3] =
          (fourth - first * lower[d + j] - second * lower[d + j + 1] - third * lower[d + j + 2]) / lower[d + j + 3];
      }
      for (; j <= i; j++) {
        const entry = matrix[row + j] + (i === j ? (diagonal?.[i] ?? 0) : 0);
        let sum = entry;
        for (let a = row, b = j * size, end = b + j; b < end;) sum -= lower[a++] * lower[b++];
        // Rounding can leave a pivot at or below zero.
        lower[row + j] = i === j ? Math.sqrt(Math.max(sum, 1e-14 * entry, 1e-300)) : sum / lower[j * size + j];
      }
    }
  }

  /** L⁻¹ times a vector. The product of two such is that of the vectors through the matrix's inverse. */
  whitened(right: ArrayLike<number>): Float64Array {
    const { lower, size } = this;
    const x = new Float64Array(right);
    for (let i = 0; i < size; i++) x[i] = (x[i] - productOf(lower, i * size, x, i)) / lower[i * size + i];
    return x;
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { lower, size } = this;
    const x = this.whitened(right);
    for (let i = size - 1; i >= 0; i--) {
      const known = (x[i] /= lower[i * size + i]);
      for (let k = 0, at = i * size; k < i; k++) x[k] -= lower[at++] * known;
    }
    return x;
  }

  logDeterminant(): number {
    let sum = 0;
    for (let i = 0; i < this.size; i++) sum += 2 * Math.log(this.lower[i * (this.size + 1)]);
    return sum;
  }
}

/** Of `count` numbers of a, from `first` on, with b's. It keeps four sums, which do not wait for each other. */
export function productOf(a: Float64Array, first: number, b: Float64Array, count = b.length): number {
  let p = 0;
  let q = 0;
  let r = 0;
  let s = 0;
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    p += a[first + k] * b[k];
    q += a[first + k + 1] * b[k + 1];
    r += a[first + k + 2] * b[k + 2];
    s += a[first + k + 3] * b[k + 3];
  }
  for (; k < count; k++) p += a[first + k] * b[k];
  return p + q + r + s;
}

/** Adds weight × v vᵀ to a lower triangle. */
export function addSquare(sum: Float64Array, vector: Float64Array, weight: number): void {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    const factor = weight * vector[i];
    if (factor !== 0) for (let j = 0, at = i * size; j <= i; j++) sum[at++] += factor * vector[j];
  }
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
