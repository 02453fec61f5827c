/** Adds size × exp(i (phase + k × step)) to the k-th pair of real and imaginary parts. */
export function addPhasors(sums: Float64Array, size: number, phase: number, step: number): void {
  const turnRe = Math.cos(step);
  const turnIm = Math.sin(step);
  let re = size * Math.cos(phase);
  let im = size * Math.sin(phase);
  for (let k = 0; k < sums.length; k += 2) {
    sums[k] += re;
    sums[k + 1] += im;
    const next = re * turnRe - im * turnIm;
    im = re * turnIm + im * turnRe;
    re = next;
  }
}
