// In twilight the rays sink or rise through a wave's leaning fronts, and see it at the frequency ω − k_up dh/dt.
import { mean, median, sum } from "d3-array";
import { LIGHT_KM_PER_S, clamp } from "../../../base/units.js";
import { type Likelihood, frequenciesOf } from "../../records/likelihood.js";
import type { QuietRays } from "./rays.js";

/** A faster climb than this is taken for an oscillator's error. */
const FASTEST_KM_PER_S = 0.015;
const FEWEST_RECORDS = 3;
const MOST_SHIFT = 0.15;

/** From the records' mean shifts. Oscillators err each in its own way, so the climb counts as far as they agree on it. */
function climbKmPerS({ channels, lumps }: QuietRays): number {
  if (channels.length < FEWEST_RECORDS || !channels.some(({ isTwilit }) => isTwilit)) return 0;
  const climbs = channels.map(({ valuesHz, frequencyMHz }, c) => {
    const pathKmPerS = (-median(valuesHz)! * LIGHT_KM_PER_S) / (1e6 * frequencyMHz);
    return pathKmPerS / sum(lumps[c], ({ liftWeight }) => liftWeight);
  });
  const climb = mean(climbs)!;
  const variance = sum(climbs, (own) => (own - climb) ** 2) / climbs.length / (climbs.length - 1);
  return clamp(climb ** 3 / (climb ** 2 + variance) || 0, -FASTEST_KM_PER_S, FASTEST_KM_PER_S);
}

/** The wave's own frequency over the one that the records show. */
export function trueOverSeen(quiet: QuietRays, { series, spectrum }: Likelihood, upwardRadPerKm: number): number {
  const seenRadPerS = sum(frequenciesOf(series), (radPerS, k) => spectrum[k] * radPerS) / sum(spectrum);
  return 1 + clamp((upwardRadPerKm * climbKmPerS(quiet)) / seenRadPerS, -MOST_SHIFT, MOST_SHIFT);
}
