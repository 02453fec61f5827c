/** A symmetric, positive definite matrix as L Lᵀ. It is held flat, since searches solve thousands of small ones. */
export class Cholesky {
  private readonly lower: Float64Array;

  /** Reads the lower triangle, row by row, and adds `diagonal` to it. */
  constructor(
    matrix: Float64Array,
    readonly size: number,
    diagonal?: ArrayLike<number>,
  ) {
    const lower = (this.lower = new Float64Array(size * size));
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const entry = matrix[i * size + j] + (i === j ? (diagonal?.[i] ?? 0) : 0);
        let sum = entry;
        for (let a = i * size, b = j * size, end = b + j; b < end;) sum -= lower[a++] * lower[b++];
        // Rounding can leave a pivot at or below zero.
        lower[i * size + j] = i === j ? Math.sqrt(Math.max(sum, 1e-14 * entry, 1e-300)) : sum / lower[j * size + j];
      }
    }
  }

  solve(right: ArrayLike<number>): Float64Array {
    const { lower, size } = this;
    const x = new Float64Array(right);
    for (let i = 0; i < size; i++) {
      let sum = x[i];
      for (let k = 0, at = i * size; k < i; k++) sum -= lower[at++] * x[k];
      x[i] = sum / lower[i * size + i];
    }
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
