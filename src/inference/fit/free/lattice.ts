// Starts for a strong wave on a network. The first-order model misjudges such a wave's height structure and amplitude,
// but not its lags between the links. Those allow a lattice of horizontal wave vectors, and each gets a usual wave.
import { cross, greatest, max, range } from "d3-array";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import { type Vector, outOfAxes } from "../../../geo/vector.js";
import type { FilterPeak } from "../search/filter.js";
import { handicapOf } from "../search/odds.js";
import type { Filter } from "../search/proposals.js";
import type { Interval } from "../types.js";
import { type FreeWave, type Stage, planeWave } from "./wave.js";

/** The grid's step turns the farthest link's phase by this. It reaches to a wave number, or for so many steps. */
const STEP_RAD = 0.6;
const LEAST_REACH_KM = 60;
const MOST_RAD_PER_KM = 0.095;
const MOST_STEPS = 30;
/** The vertical wave numbers over which a place's gain is the greatest, in rad/km. */
const UPWARDS = [-0.14, -0.11, -0.08, -0.055, -0.035, -0.015, 0.02];
/** Short waves feign folds, so a gain is compared only with those of like length: within these steps, or this share. */
const RING = { steps: 4, share: 0.2 };
const LEAST_GAIN = 0.45;
const APART_STEPS = 3.2;
/** Medium-scale waves are about 180 km long, within a factor of 2.5, and their fronts lean by about 45°. */
const USUAL = { radPerKm: 0.035, logSpread: 0.9, amplitude: 0.09 };
const USUAL_DOWNWARDS: Interval = [0.025, 0.06];
/** With under this share of its place's gain, a usual wave's phase may be half a turn off. */
const SURE_GAIN = 0.3;
/** The power of its handicap by which a slow wave's odds fall. */
const SLOW_ODDS = 4;
const MOST_PLACES = 24;

interface Place extends FilterPeak {
  east: number;
  north: number;
  steps: number;
}

/** The local peaks, likeliest first. */
function peaksAmong(places: readonly Place[], stepRadPerKm: number, usualSteps: number): Place[] {
  const rings = range(MOST_STEPS + 1).map((steps) => {
    const width = Math.max(RING.steps, RING.share * steps);
    return max(places, (own) => (Math.abs(own.steps - steps) <= width ? own.gain : undefined))!;
  });
  const shareOf = ({ gain, steps }: Place): number => gain / rings[Math.round(steps)];
  const oddsOf = (own: Place): number =>
    Math.log(shareOf(own)) -
    (Math.log(Math.max(1, own.steps) / usualSteps) / USUAL.logSpread) ** 2 / 2 -
    SLOW_ODDS * Math.log(handicapOf(Infinity, (2000 * Math.PI) / own.periodS / (stepRadPerKm * own.steps)));
  const kept: Place[] = [];
  for (const own of places
    .filter((one) => one.gain > 0 && shareOf(one) > LEAST_GAIN)
    .sort((a, b) => shareOf(b) - shareOf(a)))
    if (kept.every(({ east, north }) => Math.hypot(own.east - east, own.north - north) > APART_STEPS)) kept.push(own);
  return kept.sort((a, b) => oddsOf(b) - oddsOf(a)).slice(0, MOST_PLACES);
}

/** For each point of the lattice, likeliest first, one sinusoid or two of opposite phase, at most `mostGain` times as strong as the filter says. */
export async function latticeWaves(
  filter: Filter,
  { axes, centreKm }: Stage,
  midpointsKm: readonly (readonly number[])[],
  mostGain: number,
): Promise<FreeWave[][]> {
  const step = STEP_RAD / Math.max(LEAST_REACH_KM, ...midpointsKm.map((place) => Math.hypot(...place)));
  const count = Math.min(MOST_STEPS, Math.ceil(MOST_RAD_PER_KM / step));
  const axis = range(-count, count + 1);
  const grid = cross(axis, axis).filter((place) => Math.hypot(...place) <= count);
  const peaksAt = (vectors: Vector[], periodsS = filter.periodsS): Promise<FilterPeak[]> =>
    filter.peaksAt(
      vectors.map((own) => outOfAxes(axes, own)),
      { centreKm, periodsS },
    );
  const all = await peaksAt(cross(grid, UPWARDS, ([east, north], up): Vector => [step * east, step * north, up]));
  const places = grid.map(([east, north], i): Place => {
    const best = greatest(all.slice(i * UPWARDS.length, (i + 1) * UPWARDS.length), ({ gain }) => gain)!;
    return { ...best, east, north, steps: Math.hypot(east, north) };
  });
  const peaks = peaksAmong(places, step, Math.min(USUAL.radPerKm / step, 0.4 * count));
  if (peaks.length === 0) return [];
  const vectors = peaks.map(({ east, north, steps }): Vector => [
    step * east,
    step * north,
    -clamp(step * steps, ...USUAL_DOWNWARDS),
  ]);
  const usual = await peaksAt(vectors, [greatest(peaks, ({ gain }) => gain)!.periodS]);
  return usual.map(({ gain, periodS, phaseDeg }, i) =>
    (gain > SURE_GAIN * peaks[i].gain ? [0] : [45, 225]).map((turnDeg) =>
      planeWave({
        ...{
          radPerKm: vectors[i],
          radPerS: (2 * Math.PI) / periodS,
          amplitude: Math.min(USUAL.amplitude, mostGain * peaks[i].amplitude),
        },
        phaseRad: (phaseDeg + turnDeg) * RAD_PER_DEG,
      }),
    ),
  );
}
