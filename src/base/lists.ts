/** Listed, or a range with both ends included. */
export type NumberList = number[] | { from: number; to: number; step: number };

/** The length of a list, known without building it. */
export function countOf(list: NumberList): number {
  return Array.isArray(list) ? list.length : Math.floor((list.to - list.from) / list.step + 1e-9) + 1;
}

export function valuesOf(list: NumberList): number[] {
  if (Array.isArray(list)) return list;
  // Rounding keeps 2 + 23 × 0.05 at 3.15.
  return Array.from({ length: countOf(list) }, (_, i) => Number((list.from + i * list.step).toFixed(10)));
}
