import { keys, number } from "../../keys/parts.js";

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

export function strengthAt(own: Timing | undefined, offsetS: number): number {
  if (!own) return 1;
  const afterS = offsetS - own.peakS;
  return Math.exp(-((afterS / (afterS < 0 ? own.riseS : own.decayS)) ** 2));
}
