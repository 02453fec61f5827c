// Short, strong waves have traces near anything, and slow ones mend the background. So a search does not take their
// misfit at its face value.
import type { Trial } from "../forward/model.js";
import { leavesOnlyNoise, misfitOf } from "../optimiser/misfit.js";

/** Medium-scale disturbances are seldom shorter than this across their fronts, or slower than this over the ground. */
const SHORTEST_USUAL_KM = 70;
const SLOWEST_USUAL_M_PER_S = 60;

/** 1 for a usual wave, and more for another. */
export const handicapOf = (wavelengthKm: number, speedMPerS = Infinity): number =>
  Math.max(1, SHORTEST_USUAL_KM / wavelengthKm, Math.sqrt(SLOWEST_USUAL_M_PER_S / speedMPerS));

/** A wave that explains the echoes outright bears no handicap. */
export const handicapped = (trial: Trial, handicap: number): number =>
  misfitOf(trial) * (handicap > 1 && !leavesOnlyNoise(trial) ? handicap : 1);
