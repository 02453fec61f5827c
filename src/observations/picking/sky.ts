import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { PLAUSIBLE, SHORTEST_SKY_PATH_KM } from "../range.js";
import type { ObservedEcho, Reading } from "../types.js";

/**
 * Without the picks that are too near to have come from the sky. Unless the sounder's ranges are known to be true, a
 * wrong calibration or clock could be the cause, and the user is told.
 */
export function skyEchoes(picks: ObservedEcho[], { options, warn }: Reading, areRangesTrue = false): ObservedEcho[] {
  const leastKm = SHORTEST_SKY_PATH_KM - (options.delayOffsetMs ?? 0) * LIGHT_KM_PER_MS;
  const inBand = picks.filter(({ frequencyMHz }) => frequencyMHz >= PLAUSIBLE.frequencyMHz[0]);
  const echoes = inBand.filter(({ groupPathKm }) => groupPathKm >= leastKm);
  if (echoes.length < inBand.length && !areRangesTrue)
    warn(`a trace with a group path under ${SHORTEST_SKY_PATH_KM} km was left out as ground clutter`);
  return echoes;
}

export function byFrequency(echoes: ObservedEcho[]): ObservedEcho[] {
  return echoes.toSorted((a, b) => a.frequencyMHz - b.frequencyMHz || a.groupPathKm - b.groupPathKm);
}
