import { NO_CHANGE, type PackedTrend } from "../../kernel/terms.js";
import { keys, number } from "../../validation/parts.js";

/** A disturbance's strength is 1 at `peakS` after the scene's time, and falls off as a Gaussian on each side. */
export interface Timing {
  peakS: number;
  riseS: number;
  decayS: number;
}

export const timing = keys({
  peakS: number(-1e8, 1e8, "When it is at full strength, in seconds after the scene's time."),
  riseS: number(1, 1e9, "How long before that it has 1/e of its strength."),
  decayS: number(1, 1e9, "How long after that it has 1/e of its strength."),
})
  .optional()
  .describe("Lets it come and go. Default: always at full strength.");

/** The strength, and its logarithm's rate of change. */
function strengthAt(course: Timing | undefined, offsetS: number): [strength: number, growthPerS: number] {
  if (!course) return [1, 0];
  const afterS = offsetS - course.peakS;
  const widthS = afterS < 0 ? course.riseS : course.decayS;
  return [Math.exp(-((afterS / widthS) ** 2)), (-2 * afterS) / widthS ** 2];
}

export function timedLayer(
  fullMHz2: number,
  course: Timing | undefined,
  offsetS: number,
): { peakMHz2: number; trend?: PackedTrend } {
  const [strength, growthPerS] = strengthAt(course, offsetS);
  return {
    peakMHz2: strength * fullMHz2,
    trend: course && { east: NO_CHANGE, north: NO_CHANGE, rate: [growthPerS / 2, 0, 0] },
  };
}

export function timedChange(
  item: { change: number; timing?: Timing },
  offsetS: number,
): { change: number; changePerS: number } {
  const [strength, growthPerS] = strengthAt(item.timing, offsetS);
  return { change: item.change * strength, changePerS: item.change * strength * growthPerS };
}
