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

/** Every fitted value, then the background's drift, and each wave's motion. */
export function estimatesOf(solutions: readonly FitSolution[]): Estimate[] {
  return solutions.flatMap(({ misfit, values, motions, drift, intervals }, index) => {
    const derived = motions.flatMap((motion, i) =>
      Object.entries<number>({ ...motion }).map(([key, value]) => [`motions[${i}].${key}`, value] as const),
    );
    const rates = Object.entries<number>({ ...drift }).flatMap(([key, value]) =>
      `drift.${key}` in intervals ? [[`drift.${key}`, value] as const] : [],
    );
    return [...Object.entries(values), ...rates, ...derived].map(([path, value]) => {
      const [low, high] = intervals[path] ?? [value, value];
      return { rank: index + 1, misfit, path, value, low, high };
    });
  });
}
