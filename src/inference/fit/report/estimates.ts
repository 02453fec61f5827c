import type { FitSolution } from "../types.js";

/** A row of the table of a fit. */
export interface Estimate {
  rank: number;
  misfit: number;
  path: string;
  value: number;
  low: number;
  high: number;
}

export const ESTIMATE_COLUMNS = ["rank", "misfit", "path", "value", "low", "high"] as const;

/** Every fitted value, and then each wave's motion. */
export function estimatesOf(solutions: readonly FitSolution[]): Estimate[] {
  return solutions.flatMap(({ misfit, values, motions, intervals }, index) => {
    const derived = motions.flatMap((motion, i) =>
      Object.entries<number>({ ...motion }).map(([key, value]) => [`motions[${i}].${key}`, value] as const),
    );
    return [...Object.entries(values), ...derived].map(([path, value]) => {
      const [low, high] = intervals[path] ?? [value, value];
      return { rank: index + 1, misfit, path, value, low, high };
    });
  });
}
