import { randomLcg } from "d3-random";
import { InputError } from "../../base/errors.js";
import { among, between, checkRows } from "../../keys/options.js";
import type { ObservedEcho } from "../../observations/types.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import type { Scene } from "../../scene/types.js";
import { addWarnings, resultHeader } from "../../sounding/header.js";
import type { Trial } from "./forward/model.js";
import { isFree, tellsTime } from "./forward/parameters.js";
import { waveCount, waveIn } from "./forward/space.js";
import { misfitOf } from "./optimiser/misfit.js";
import { polish } from "./optimiser/polish.js";
import { FINE, FITTING_OPTIONS, type Problem, completed, setUp, stopNotes, untilStopped } from "./problem.js";
import { comparedFrames, solutionOf } from "./report/solution.js";
import { fitNotes, judge, waveNotes } from "./report/verdict.js";
import { fitBackground } from "./search/background.js";
import { MOST_SOLUTIONS, distinct, isPromising, loneLinkAzimuthDeg, searchWave, settled } from "./search/search.js";
import type { FitOptions, FitResult } from "./types.js";

const MOST_WAVES = 3;
const STEPS = 1000;
/** The shares of the progress bar before and after the search for each wave. */
const QUIET_SHARE = 0.05;
const FINAL_SHARE = 0.15;
/** Each better trial moves the bar on by this share of what is left, since a stage has no known length. */
const CREEP = 0.004;
/** A rival is reported if it has this share of the best one's gain, and polished in full if it is this close. */
const RIVAL_GAIN = 0.5;
const CLOSE_MISFIT = 1.1;

function settingsOf(scene: Scene, options: FitOptions): FitResult["options"] {
  const { background = "peak", parameters = {}, effort = "normal", seed = 1 } = options;
  const { waves = Math.max(1, scene.tids.length) } = options;
  if (!Number.isInteger(waves) || waves < 1 || waves > MOST_WAVES)
    throw new InputError(`a fit takes 1 to ${MOST_WAVES} waves, not ${waves}`);
  if (waves < scene.tids.length)
    throw new InputError(`has ${scene.tids.length} waves, more than the ${waves} asked for`, { key: "tids" });
  if (effort === "polish" && waves > scene.tids.length)
    throw new InputError("needs a wave to start from, when the effort is only to polish", { key: "tids" });
  return { background, parameters, waves, effort, seed };
}

/** Follows the search, so that there is an answer whenever it is stopped. */
class Standings {
  quiet?: Trial;
  /** For each number of waves from one on, the finished models, best first. */
  readonly finished: Trial[][] = [];
  /** The best of the unfinished ones. */
  leader?: Trial;
  private share = 0;
  private stage = "background";

  constructor(private readonly options: FitOptions) {}

  reach(share: number, stage: string): void {
    [this.share, this.stage] = [Math.max(this.share, share), stage];
    this.tell();
  }

  offer(trial: Trial): void {
    // More frames make a misfit surer, but hardly change its size.
    const rank = (own: Trial): number => misfitOf(own) * (1 + 1 / own.frames.length);
    if (!this.leader || rank(trial) < rank(this.leader)) this.leader = trial;
    this.share += CREEP * (1 - this.share);
    this.tell();
  }

  private tell(): void {
    const best = this.leader ?? this.finished.at(-1)?.[0] ?? this.quiet;
    let note = best ? `${this.stage}; best misfit ${misfitOf(best).toFixed(1)} km` : this.stage;
    if (best && waveCount(best.values) > 0) {
      const { amplitude, wavelengthKm, periodS } = waveIn(best.values, waveCount(best.values) - 1);
      note += ` with ${(100 * amplitude).toFixed(0)} %, ${wavelengthKm.toFixed(0)} km, ${periodS.toFixed(0)} s`;
    }
    this.options.onProgress?.({ done: Math.round(STEPS * this.share), total: STEPS, note });
  }
}

async function search(
  problem: Problem,
  scene: Scene,
  settings: FitResult["options"],
  standings: Standings,
): Promise<void> {
  const { model, observed } = problem;
  const rough = await fitBackground(model, observed.frames, (trial) => (standings.quiet = trial));
  const quiet = (standings.quiet = await completed(problem, rough));
  const random = randomLcg(Math.abs(Math.round(settings.seed)) + 1);
  for (let index = 0, before = quiet; index < settings.waves; index++) {
    const reach = (share: number, stage: string): void =>
      standings.reach(QUIET_SHARE + ((1 - QUIET_SHARE) * (index + share)) / settings.waves, stage);
    const onTrial = (trial: Trial): void => standings.offer(trial);
    const leaders = await searchWave({
      ...{ model, observed, index, quiet, before, random, onTrial },
      effort: settings.effort,
      given: index < scene.tids.length ? model.space.givenWave(index) : undefined,
      onStage: (share, stage) => reach((1 - FINAL_SHARE) * share, stage),
    });
    reach(1 - FINAL_SHARE, "final polish");
    const [best, worst] = [misfitOf(leaders[0]), misfitOf(before)];
    const isLast = index === settings.waves - 1;
    const rivals = leaders
      .filter((trial, i) => i === 0 || misfitOf(trial) < worst - RIVAL_GAIN * (worst - best))
      .slice(0, (isLast || index === 0) && isPromising(leaders[0], before) ? MOST_SOLUTIONS : 1);
    const finished = await model.each(rivals, async (trial) => {
      const rounds = trial === leaders[0] ? 6 : misfitOf(trial) < CLOSE_MISFIT * best ? 2 : 0;
      const how = { ...FINE, rounds, radius: 0.4, near: [trial, quiet], onBetter: onTrial };
      const { values } = rounds > 0 ? await settled({ model, quiet }, trial) : trial;
      return polish(model, values, observed.frames, how);
    });
    standings.finished.push(distinct({ model, index }, finished));
    standings.leader = undefined;
    [before] = standings.finished[index];
  }
}

/** Finds the waves, the background and the delay offsets that best explain observed echoes. It needs no guess. */
export async function fit(
  given: SceneInput,
  echoes: readonly ObservedEcho[],
  options: FitOptions = {},
): Promise<FitResult> {
  const effort = among("polish", "quick", "normal", "thorough");
  const scene = checkedCall(given, options, { ...FITTING_OPTIONS, effort, seed: between() });
  checkRows(echoes, "echoes");
  const settings = settingsOf(scene, options);
  const problem = await setUp(scene, echoes, { ...options, ...settings });
  const { model, observed } = problem;
  const startMs = performance.now();
  const standings = new Standings(options);
  standings.reach(0, "background");
  const stoppedBy = await untilStopped(model, () => search(problem, scene, settings, standings));

  const quiet = await completed(problem, standings.quiet ?? (await model.evaluate(model.space.start(), [])));
  const { leader, finished } = standings;
  if (leader) finished.push([await completed(problem, leader, [quiet])]);
  // Each wave has to earn its place over the model with one fewer.
  let kept = [quiet];
  const sentences = finished.length === 0 ? ["No wave was found before the search stopped."] : [];
  for (const [index, trials] of finished.entries()) {
    const { isSupported, reason } = judge(trials[0], kept[0]);
    const name = ["wave", "second wave", "third wave"][index];
    if (isSupported) kept = trials;
    if (isSupported) sentences.push(`A ${name} is supported: it ${reason}.`);
    else if (index === finished.length - 1) sentences.push(`No ${name} is supported: the best one ${reason}.`);
  }

  const waveSupported = kept[0] !== quiet;
  const period = model.space.parameter("tids[0].periodS");
  const isPeriodGiven = scene.tids.length > 0 && settings.parameters[period.path] === "fixed";
  const hasPeriod =
    tellsTime(observed) || isFree(period) || isPeriodGiven || typeof settings.parameters[period.path] === "number";
  const solutions = kept.map((trial) => solutionOf(model.space, observed, trial, hasPeriod));
  const header = resultHeader("fit", scene, problem.sources);
  addWarnings(header, problem.warnings);
  const linkAzimuthDeg = loneLinkAzimuthDeg(problem);
  options.onProgress?.({ done: STEPS, total: STEPS });
  return {
    waveSupported,
    verdict: sentences.join(" "),
    quietMisfit: misfitOf(quiet),
    notes: [
      ...stopNotes(stoppedBy),
      ...(waveSupported ? waveNotes(solutions, observed, { hasPeriod, linkAzimuthDeg }) : []),
      ...fitNotes(solutions[0], kept[0]),
    ],
    stoppedBy,
    echoesFitted: observed.frames.reduce((sum, { points }) => sum + points.length, 0),
    solutions,
    options: settings,
    ...header,
    frames: comparedFrames(observed, kept[0], quiet),
    stats: { ...model.stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}
