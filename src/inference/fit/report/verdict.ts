// Whether the data show a wave, and why, in words.
import { group, mean, median, sum } from "d3-array";
import { RAD_PER_DEG, wrap180 } from "../../../base/units.js";
import type { Tid } from "../../../disturbances/list.js";
import { REASONS } from "../../records/reading.js";
import { levelShare } from "../model/sinusoid.js";
import { type Trial, leavesOnlyNoise } from "../posterior.js";
import type { Problem } from "../problem.js";
import { isJudgedByLinks } from "../search/judge.js";
import type { Rung } from "../search/rungs.js";
import type { ComparedRecord, Outcome } from "../types.js";
import { distancesOf } from "./distances.js";
import { percent } from "./notes.js";

export const LEAST_EXPLAINED = 0.5;
/** Real traces always leave some structure. A background explains them if it is this near so many of their echoes. */
const WELL_EXPLAINED = { share: 0.85, medianKm: 2 };
/** With fewer on its traces, the rest are no strays. */
const NOISE_EXPLAINED = 0.8;
/** A brief disturbance leaves most frames alone. So many frames may show one, if their strays exceed the usual by a share and by some deviations. */
const UPSET = { frames: 3, share: 0.08, deviations: 4 };
/** Of the first wave's amplitude. */
const FAINT_SHARE = 0.1;
/** For each left-out echo: what a wave has to gain if a background could mimic it. */
const LARGE_GAIN = 0.25;
const AT_BOUND = 0.98;
const SLOW_SPANS = 1.2;
export const FEWEST_ON_FOLDS = 4;
/** Faster than sound in the thermosphere, and than any gravity wave. */
export const FASTEST_M_PER_S = 1500;
/** The Sun's speed over the equator, at the height of the layer. */
const SUN_M_PER_S = 480;
/** A period this long, or this share of the records, is not seen to repeat. */
const DAWN = { periodS: 3000, share: 0.45 };
const LEAST_CORRELATION = 0.4;

/** Why a rung's wave is not taken, and the outcome if that is more than the lack of one. */
export interface Objection {
  reason: string;
  outcome?: Outcome;
}

const km = (misfit: number): string => `${misfit.toFixed(2)} km`;

export function changeOf({ best, below, judgement }: Rung): string {
  const [before, after] = [below, best].map(({ left }) => km(distancesOf(left).misfit));
  const odds = judgement.isBetter ? `, which favour it by a logarithm of odds of ${judgement.evidence.toFixed(0)}` : "";
  return `takes the misfit from ${before} to ${after} on the data that were left out${odds}`;
}

/** It is to the last of `tids`. `onFolds` counts the echoes that only the wave's folds explain, and `isLayerKnown` says that the user holds the background. */
export function objectionTo(
  { judgement, below }: Rung,
  tids: readonly Tid[],
  problem: Problem,
  onFolds: number,
  isLayerKnown: boolean,
): Objection | undefined {
  const { stage, observed, records, isNetwork } = problem;
  const tid = tids[tids.length - 1];
  // No other link fills the gaps in a lone record, and any swing of it is a wave's.
  const isSwing = isJudgedByLinks(problem) || (!observed && !leavesOnlyNoise(below.given));
  if (!judgement.isBetter && !isSwing) return { reason: "which chance can do" };
  if (below.given.model.waves.length > 0 && tid.amplitude < FAINT_SHARE * tids[0].amplitude)
    return { reason: "but it is so faint that the error of the first would do" };
  if (tid.periodS > AT_BOUND * problem.limits.periodsS[1] && problem.limits.isSequence)
    return { reason: "but it is as slow as the data are long, which makes it background", outcome: "undecided" };
  const isLarge = judgement.gain > LARGE_GAIN;
  if (observed && !records) {
    if (observed.cadenceS > 0 && observed.ionograms.length > 2)
      return tid.periodS > SLOW_SPANS * stage.spanS && !isLarge
        ? { reason: "but it is so slow that a background which drifts would do" }
        : undefined;
    return isLayerKnown || onFolds >= FEWEST_ON_FOLDS || (problem.limits.tellsTime && isLarge)
      ? undefined
      : { reason: "but nothing is seen to move or to fold, so a misshapen background would do" };
  }
  const isDawn =
    records!.channels.some(({ isTwilit }) => isTwilit) &&
    tid.periodS > Math.min(DAWN.periodS, DAWN.share * stage.spanS);
  if (!isNetwork)
    return isDawn || tid.periodS > stage.spanS
      ? { reason: "but it is so slow that the day's own course would do", outcome: "undecided" }
      : undefined;
  const speedMPerS = (1000 * tid.wavelengthKm) / tid.periodS / levelShare(tid);
  if (!(speedMPerS < FASTEST_M_PER_S)) return { reason: `but ${REASONS["at-once"]}`, outcome: "no-wave" };
  const westward =
    (-Math.sin(tid.azimuthDeg * RAD_PER_DEG) * SUN_M_PER_S * Math.cos(stage.centre.latDeg * RAD_PER_DEG)) / speedMPerS;
  const followsSun = Math.abs(westward - 1) < 0.5 && Math.abs(wrap180(tid.azimuthDeg - 270)) < 50;
  return isDawn && followsSun ? { reason: `but ${REASONS.terminator}`, outcome: "no-wave" } : undefined;
}

export const meanCorrelation = (records: readonly ComparedRecord[]): number | undefined =>
  mean(records, ({ correlation }) => correlation);

/** For records alone, on a network. */
export const recordsObjection = (records: readonly ComparedRecord[]): Objection | undefined =>
  (meanCorrelation(records) ?? 1) < LEAST_CORRELATION ? { reason: `but ${REASONS.unclear}` } : undefined;

/** How many frames have far more echoes off their traces than is usual on their link. */
function upsetFramesOf(drawn: Trial): number {
  const frames = drawn.setting.data.flatMap((datum, i) => {
    if (datum.kind !== "sounding") return [];
    const alone = { ...drawn, setting: { ...drawn.setting, data: [datum] }, scores: [drawn.scores[i]] };
    return { link: datum.link, count: datum.xs.length, share: 1 - distancesOf(alone).explainedShare };
  });
  return sum(group(frames, ({ link }) => link).values(), (ofLink) => {
    const usual = median(ofLink, ({ share }) => share)!;
    const mostOf = (count: number): number =>
      Math.max(UPSET.share, UPSET.deviations * Math.sqrt((usual + 1 / count) / count));
    return ofLink.filter(({ share, count }) => share - usual > mostOf(count)).length;
  });
}

/** `drawn` is the model that would be reported, and `quiet` the background with nothing at rest. `isSearched` if the search ran to its end. */
export function outcomeOf(drawn: Trial, quiet: Trial, objection: Objection | undefined, isSearched: boolean): Outcome {
  const { explainedShare, medianKm } = distancesOf(drawn);
  if (explainedShare < LEAST_EXPLAINED) return "failed";
  if (drawn.model.waves.length > 0) return "wave";
  if (!isSearched) return "undecided";
  const isOfEchoes = drawn.setting.data.some(({ kind }) => kind === "sounding");
  const isExplained =
    ([drawn, quiet].some(leavesOnlyNoise) && explainedShare > NOISE_EXPLAINED) ||
    (isOfEchoes && explainedShare > WELL_EXPLAINED.share && medianKm < WELL_EXPLAINED.medianKm);
  return objection?.outcome ?? (isExplained && upsetFramesOf(drawn) < UPSET.frames ? "no-wave" : "undecided");
}

/** The sentence that an outcome other than `wave` or `no-wave` opens with. */
export function openingOf(outcome: Outcome, explainedShare: number, isOfEchoes: boolean): string[] {
  const off = `${percent(1 - explainedShare)} of the ${isOfEchoes ? "echoes" : "readings"}`;
  if (outcome === "undecided")
    return [
      `Undecided: no wave is shown, and none is ruled out.${isOfEchoes ? ` The background alone leaves ${off} off its traces.` : ""}`,
    ];
  if (outcome !== "failed") return [];
  return [
    `The fit has failed: ${off} lie off the traces of the best model. Check the sites, the delays' unit and offset, ` +
      "and that the scene's layer is near the observed one; then try the effort thorough, or a shorter stretch of time.",
  ];
}
