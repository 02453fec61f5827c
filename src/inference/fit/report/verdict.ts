// Whether the data show a wave, and what they leave open, in words.
import { mean } from "d3-array";
import { wrap360 } from "../../../base/units.js";
import { counted } from "../../../text/words.js";
import type { Observed } from "../data/frames.js";
import type { Trial } from "../forward/model.js";
import { OFFSETS } from "../forward/parameters.js";
import { offsetKmOf } from "../forward/space.js";
import { compare, comparisonsOf, costsKm, leavesOnlyNoise, misfitOf } from "../optimiser/misfit.js";
import { advantageOf } from "../optimiser/uncertainty.js";
import type { FitSolution } from "../types.js";

/** In standard errors. High, since the search has tried thousands of waves on the same noise. */
const CLEAR = 4;
const MOVES = 3;
/** A wave moves, too, if it loses this share of its gain when the frames are shuffled. */
const MOVING_SHARE = 0.3;
const LEAST_GAIN = 0.03;
/** A wave that stands still can mimic a wrongly shaped background, so it has more to show. */
const LEAST_STILL_GAIN = 0.3;
const CLEAR_STILL = 2;
const VERTICAL_KM = 20;
const FEWEST_TIMES = 3;
/** A rival within this share of the best misfit cannot be dismissed. */
const CLOSE_RIVAL = 0.1;

const percent = (share: number): string => `${(100 * share).toFixed(0)} %`;
const km = (misfit: number): string => `${misfit.toFixed(2)} km`;

/** Whether each frame fits its own traces clearly better than the link's at other times, if there are enough. */
function isSeenToMove(trial: Trial, gainKm: number): boolean | undefined {
  const { frames, traces, values } = trial;
  const othersOf = (f: number): number[] =>
    [...frames.keys()].filter(
      (g) => frames[g].link === frames[f].link && g !== f && frames[g].xRange[0] === frames[f].xRange[0],
    );
  if (frames.every((_, f) => othersOf(f).length < FEWEST_TIMES - 1)) return undefined;
  const costs = frames.map((frame, f) => {
    const others = othersOf(f);
    const chosen = others.length > 0 ? [0.2, 0.5, 0.8].map((share) => others[Math.floor(share * others.length)]) : [f];
    const all = chosen.map((g) => costsKm(compare(frame, traces[g], offsetKmOf(values, frame.link))));
    return all[0].map((_, i) => all.reduce((sum, own) => sum + own[i], 0) / all.length);
  });
  return advantageOf(trial, costs) >= MOVES || (mean(costs.flat()) ?? 0) - misfitOf(trial) > MOVING_SHARE * gainKm;
}

export interface Judgement {
  isSupported: boolean;
  /** A clause on the evidence. */
  reason: string;
}

/** Whether a model earns the wave that it has over another. Both hold all frames. */
export function judge(withWave: Trial, without: Trial): Judgement {
  const gain = 1 - misfitOf(withWave) / misfitOf(without);
  const advantage = advantageOf(withWave, comparisonsOf(without).map(costsKm));
  const moves = isSeenToMove(withWave, misfitOf(without) - misfitOf(withWave));
  const change = `takes the misfit from ${km(misfitOf(without))} to ${km(misfitOf(withWave))}`;
  if (gain < LEAST_GAIN || advantage < (gain >= LEAST_STILL_GAIN ? CLEAR_STILL : CLEAR))
    return { isSupported: false, reason: `${change}, which chance can do` };
  if (
    moves === undefined ? gain < LEAST_STILL_GAIN : !moves && !(gain >= LEAST_STILL_GAIN && leavesOnlyNoise(withWave))
  )
    return { isSupported: false, reason: `${change}, but nothing is seen to move, so a misshapen background would do` };
  return { isSupported: true, reason: `${change}, by ${advantage.toFixed(0)} standard errors` };
}

/** Cautions that hold for any fit. */
export function fitNotes(best: FitSolution, trial: Trial): string[] {
  const notes = best.boundsHit.map((path) => `${path} ended on a bound, so the best value may lie beyond it.`);
  if (!leavesOnlyNoise(trial)) {
    notes.push(
      `The model leaves more than noise: neighbouring echoes err alike, and ${percent(1 - best.explainedShare)} are off its traces. ` +
        "The intervals hold only if the model is right, so the true errors are larger.",
    );
  }
  const tied = best.correlations.some(
    ({ paths, coefficient }) =>
      Math.abs(coefficient) > 0.95 &&
      paths.some((path) => path.startsWith(OFFSETS)) &&
      paths.some((path) => /(peakKm|liftKm|hmF2Km)$/.test(path)),
  );
  if (tied)
    notes.push("The layer's height and the delay offset can hardly be told apart: hold the offset if it is known.");
  return notes;
}

/** What the observations cannot decide about the waves. */
export function waveNotes(
  solutions: readonly FitSolution[],
  { cadenceS, timeRangeS, distancesKm, frames }: Observed,
  { hasPeriod, linkAzimuthDeg }: { hasPeriod: boolean; linkAzimuthDeg?: number },
): string[] {
  const [best, ...rivals] = solutions;
  const notes: string[] = [];
  if (!hasPeriod) {
    notes.push(
      "One instant gives no period, speed or sense of travel: periodS is a placeholder, and the reverse wave looks the same.",
    );
  }
  if (linkAzimuthDeg !== undefined) {
    notes.push(
      distancesKm[frames[0].link] < VERTICAL_KM
        ? "A vertical sounder hardly fixes the azimuth: only the magnetic field tells one way from another."
        : `One link hardly fixes the azimuth: waves mirrored about its line (${(wrap360(linkAzimuthDeg) % 180).toFixed(0)}°), ` +
            "or across it, look much alike. More links would settle it.",
    );
  }
  const close = rivals.filter(({ misfit }) => misfit < (1 + CLOSE_RIVAL) * best.misfit).length;
  if (close > 0) {
    const subject = counted(close, "rival solution fits", "rival solutions fit");
    notes.push(`${subject} within ${percent(CLOSE_RIVAL)} as well. Each interval holds for its own solution alone.`);
  }
  best.tids.forEach(({ periodS }, i) => {
    const path = `tids[${i}].periodS`;
    if (!(path in best.values) || cadenceS === 0) return;
    if (timeRangeS[1] - timeRangeS[0] < periodS / 2)
      notes.push(`The frames span under half of ${path}, which is a guess beyond them.`);
    if (periodS < 3 * cadenceS)
      notes.push(`Frames ${cadenceS.toFixed(0)} s apart barely resolve ${path}: a faster wave could look the same.`);
  });
  for (const [path, value] of Object.entries(best.values)) {
    const [low, high] = best.intervals[path];
    const isOpen = /(azimuth|elevation)Deg$/.test(path)
      ? high - low > 60
      : /^tids.*[^g]$/.test(path) && high - low > value;
    if (isOpen) notes.push(`The data hardly decide ${path}.`);
  }
  return notes;
}
