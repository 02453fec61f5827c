// Whether the data show a wave, judged on echoes that the search was not given.
import { mean, median, sum } from "d3-array";
import type { Mode } from "../../../scene/types.js";
import { type Point, type Trace, VERTEX } from "../data/plane.js";
import type { Trial } from "../forward/model.js";
import { offsetKmOf } from "../forward/space.js";
import {
  CAP_KM,
  compare,
  comparisonsOf,
  costsKm,
  explainedShare,
  leavesOnlyNoise,
  misfitOf,
} from "../optimiser/misfit.js";
import { advantageOf } from "../optimiser/uncertainty.js";
import type { Outcome } from "../types.js";
import { percent } from "./notes.js";

/** In standard errors. The echoes are fresh, so the many waves that the search has tried do not count against it. */
const CLEAR = 3;
const CLEAR_IF_LARGE = 2;
export const LEAST_GAIN = 0.03;
const LARGE_GAIN = 0.3;
/** A strong, short wave has traces near anything, so one that is not seen to move has to explain this share of the echoes. */
const STILL_EXPLAINED = 0.7;
const MOVES = 3;
/** A wave moves, too, if it loses this share of its gain when the frames are shuffled. */
const MOVING_SHARE = 0.3;
const FEWEST_TIMES = 3;
const ON_FOLD_KM = 6;
const FEWEST_ON_FOLDS = 4;
export const LEAST_EXPLAINED = 0.5;
/** Real traces always leave some structure. A background explains them if it is this near so many of their echoes. */
const WELL_EXPLAINED = 0.85;
const SMALL_KM = 2;

const km = (misfit: number): string => `${misfit.toFixed(2)} km`;

/** Whether each frame fits its own traces clearly better than the link's at other times. */
function isSeenToMove(trial: Trial, gainKm: number): boolean {
  const { frames, traces, values } = trial;
  const othersOf = (f: number): number[] =>
    [...frames.keys()].filter(
      (g) => frames[g].link === frames[f].link && g !== f && frames[g].xRange[0] === frames[f].xRange[0],
    );
  if (frames.every((_, f) => othersOf(f).length < FEWEST_TIMES - 1)) return false;
  const costs = frames.map((frame, f) => {
    const others = othersOf(f);
    const chosen = others.length > 0 ? [0.2, 0.5, 0.8].map((share) => others[Math.floor(share * others.length)]) : [f];
    const all = chosen.map((g) => costsKm(compare(frame, traces[g], offsetKmOf(values, frame.link))));
    return all[0].map((_, i) => all.reduce((sum, own) => sum + own[i], 0) / all.length);
  });
  return advantageOf(trial, costs) >= MOVES || (mean(costs.flat()) ?? 0) - misfitOf(trial) > MOVING_SHARE * gainKm;
}

/** How many echoes lie where the trial's traces give more rays than any smooth layer, and off the other model's. */
function echoesOnFolds(trial: Trial, smooth: Trial): number {
  const raysAt = (traces: readonly Trace[], { x }: Point, mode: Mode): number =>
    sum(traces, ({ vertices, mode: own }) => {
      let count = 0;
      for (let next = VERTEX.length; own === mode && next < vertices.length; next += VERTEX.length)
        count += Number(vertices[next - VERTEX.length] < x !== vertices[next] < x);
      return count;
    });
  return sum(trial.frames, ({ points }, f) => {
    const [own, other] = [trial, smooth].map((one) => comparisonsOf(one)[f].matches);
    return sum(points, (point, i) => {
      const match = own[i];
      if (
        !match ||
        Math.abs(match.residualKm) > ON_FOLD_KM ||
        Math.abs(other[i]?.residualKm ?? Infinity) < 2 * ON_FOLD_KM
      )
        return 0;
      const [rays, smoothRays] = [trial, smooth].map(({ traces }) => raysAt(traces[f], point, match.trace.mode));
      return Number(rays >= smoothRays + 2);
    });
  });
}

/** One model, on the frames that it was fitted to and on those that it was not. */
export interface Tested {
  given: Trial;
  left: Trial;
}

export interface Judgement {
  isSupported: boolean;
  /** The share of the misfit that the wave takes away from the left-out echoes. */
  gain: number;
  /** A clause on the evidence. */
  reason: string;
}

/** Whether a model earns the wave that it has over another. `isLayerKnown` if the user holds the background; `isSlow` if the data hold no whole period. */
export function judge(
  withWave: Tested,
  without: Tested,
  { isLayerKnown, isSlow }: { isLayerKnown: boolean; isSlow: boolean },
): Judgement {
  const [after, before] = [misfitOf(withWave.left), misfitOf(without.left)];
  const gain = 1 - after / before;
  const advantage = advantageOf(withWave.left, comparisonsOf(without.left).map(costsKm));
  const change = `takes the misfit from ${km(before)} to ${km(after)} on the echoes that were left out`;
  const refusal = (why: string): Judgement => ({ isSupported: false, gain, reason: `${change}, ${why}` });
  if (gain < LEAST_GAIN || advantage < (gain >= LARGE_GAIN ? CLEAR_IF_LARGE : CLEAR))
    return refusal("which chance can do");
  if (isSlow && gain < LARGE_GAIN) return refusal("but it is so slow that a background which drifts would do");
  const moves = isSeenToMove(withWave.given, misfitOf(without.given) - misfitOf(withWave.given));
  const isPlain =
    gain >= LARGE_GAIN &&
    explainedShare(withWave.left) > STILL_EXPLAINED &&
    (isLayerKnown || echoesOnFolds(withWave.given, without.given) >= FEWEST_ON_FOLDS);
  if (!moves && !isPlain) return refusal("but nothing is seen to move or to fold, so a misshapen background would do");
  return { isSupported: true, gain, reason: `${change}, by ${advantage.toFixed(0)} standard errors` };
}

/** `best` is the model that would be reported, on all frames; `last` is the judgement on the last wave of a search that ran to its end. */
export function outcomeOf(best: Trial, hasWave: boolean, last: Judgement | undefined): Outcome {
  if (explainedShare(best) < LEAST_EXPLAINED) return "failed";
  if (hasWave) return "wave";
  const isExplained =
    leavesOnlyNoise(best) || (explainedShare(best) > WELL_EXPLAINED && medianResidualKm(best) < SMALL_KM);
  return last && isExplained ? "no-wave" : "undecided";
}

const medianResidualKm = (trial: Trial): number =>
  median(comparisonsOf(trial).flatMap(({ matches }) => matches.map((match) => Math.abs(match?.residualKm ?? CAP_KM))))!;

/** The sentence that an outcome other than `wave` or `no-wave` opens with. */
export function openingOf(outcome: Outcome, best: Trial): string[] {
  const off = `${percent(1 - explainedShare(best))} of the echoes`;
  if (outcome === "undecided")
    return [`Undecided: no wave is shown, and none is ruled out. The background alone leaves ${off} off its traces.`];
  if (outcome !== "failed") return [];
  return [
    `The fit has failed: ${off} lie off the traces of the best model. Check the sites, the delays' unit and offset, ` +
      "and that the scene's layer is near the observed one; then try the effort thorough, or a shorter stretch of time.",
  ];
}
