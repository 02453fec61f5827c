import { randomLcg } from "d3-random";
import type { ObservedEcho } from "../../observations/types.js";
import type { Scene } from "../../scene/types.js";
import { addWarnings, resultHeader } from "../../sounding/header.js";
import { fitBackgrounds } from "./backgrounds.js";
import { type Concluding, type Selection, carried, finishAll, isCloseRival, select } from "./conclusion.js";
import { type Split, split } from "./data/split.js";
import type { Trial } from "./forward/model.js";
import { isFree, tellsTime } from "./forward/parameters.js";
import type { Wave } from "./forward/space.js";
import { Forms, isFormTrial } from "./free/form.js";
import { FOUND_SHARE, searchFree } from "./free/search.js";
import { freeSolutionOf } from "./free/solution.js";
import type { Lead } from "./free/wave.js";
import { leavesOnlyNoise, misfitOf } from "./optimiser/misfit.js";
import { type Problem, setUp, stopNotes, untilStopped } from "./problem.js";
import { comparedFrames, historyOf } from "./report/compared.js";
import { aliasWarning, fitNotes, waveNotes } from "./report/notes.js";
import { solutionOf, takingIn } from "./report/solution.js";
import { openingOf, outcomeOf } from "./report/verdict.js";
import { isPromising, loneLinkAzimuthDeg, searchWave } from "./search/search.js";
import { type Settings, modelFor, settingsOf } from "./settings.js";
import { Standings, wavesIn } from "./standings.js";
import type { FitOptions, FitResult, FitSolution } from "./types.js";

/** The shares of the progress bar before and after the search for waves. */
const QUIET_SHARE = 0.05;
const FINAL_SHARE = 0.12;

async function search(
  problem: Problem,
  parts: Split,
  scene: Scene,
  settings: Settings,
  standings: Standings,
  lead?: Lead,
): Promise<void> {
  const { model } = problem;
  const observed = { ...problem.observed, frames: parts.given };
  const { plain, forms, quiet } = await fitBackgrounds(problem, parts.given, settings.model, standings, lead);

  const { effort, waves } = settings;
  const common = {
    model,
    observed,
    effort,
    quiet: plain,
    onTrial: standings.offer,
    random: randomLcg(Math.abs(Math.round(settings.seed)) + 1),
  };
  const given = (index: number): Wave | undefined =>
    index < scene.tids.length ? model.space.givenWave(index) : undefined;
  const reach = (share: number, stage: string): void =>
    standings.reach(QUIET_SHARE + (1 - QUIET_SHARE - FINAL_SHARE) * share, stage);
  if (settings.model === "free") {
    const onFinished = (count: number, trials: Trial[]): void => void (standings.finished[count - 1] = trials);
    return searchFree({
      ...common,
      forms,
      before: quiet,
      given: given(0),
      mostWaves: waves,
      onStage: reach,
      onFinished,
    });
  }
  for (let index = 0, before = plain; index < waves; index++) {
    const onStage = (share: number, stage: string): void => reach((index + share) / waves, stage);
    const [best, ...rivals] = await searchWave({ ...common, index, before, given: given(index), onStage });
    const whole = await carried({ ...problem, parts, forms, plain }, best, parts.given);
    standings.finished.push(isPromising(best, before) ? [whole, ...rivals] : [whole]);
    before = whole;
  }
}

function verdictOf({ judgements }: Selection): string[] {
  if (judgements.length === 0) return ["No wave was found before the search stopped."];
  return judgements.flatMap(({ isSupported, reason }, index) => {
    const name = ["wave", "second wave", "third wave"][index];
    if (isSupported && index > 0 && !judgements[index - 1].isSupported)
      return [`A set of ${index + 1} waves is supported: it ${reason}.`];
    if (isSupported) return [`A ${name} is supported: it ${reason}.`];
    const isLast = index === judgements.length - 1;
    const isFirst = !judgements.some((own) => own.isSupported);
    return (isFirst ? index === 0 : isLast) ? [`No ${name} is supported: the best one ${reason}.`] : [];
  });
}

/** `lead` is a wave that Doppler records have shown. */
export async function fitIonograms(
  scene: Scene,
  echoes: readonly ObservedEcho[],
  options: FitOptions,
  lead?: Lead,
): Promise<FitResult> {
  const asked = settingsOf(scene, options);
  const problem = await setUp(scene, echoes, { ...options, ...asked });
  const { model, observed } = problem;
  const { settings, notes } = modelFor(problem, scene, options, asked);
  const startMs = performance.now();
  const parts = split(observed);
  const standings = new Standings(options);
  standings.reach(0, "background");
  let stoppedBy = await untilStopped(model, () => search(problem, parts, scene, settings, standings, lead));

  const plain = standings.plain ?? (await model.evaluate(model.space.start(), []));
  const forms = standings.forms ?? (await Forms.create(model, observed, plain.values));
  const concluding: Concluding = { ...problem, parts, forms, plain };
  const selection = await select(concluding, standings.quiet ?? plain, standings.rungs(stoppedBy !== undefined));
  standings.reach(1 - FINAL_SHARE, "final polish");
  let trials: Trial[] | undefined;
  const finish = async (own: Selection): Promise<Trial[]> => {
    model.isStoppable = true;
    stoppedBy ??= await untilStopped(model, async () => void (trials = await finishAll(concluding, own, false)));
    model.isStoppable = false;
    return stoppedBy ? finishAll(concluding, own, true) : trials!;
  };
  let kept = await finish(selection);
  const outcome = outcomeOf(kept[0], wavesIn(kept[0]) > 0, stoppedBy ? undefined : selection.judgements.at(-1));
  const opening = openingOf(outcome, kept[0]);
  const waveSupported = outcome === "wave";
  const isSpoilt = !waveSupported && wavesIn(kept[0]) > 0;
  if (isSpoilt) kept = await finish({ ...selection, kept: [selection.quiet.given] });
  const quiet = waveSupported ? await carried(concluding, selection.quiet.given, observed.frames) : kept[0];

  const period = model.space.parameter("tids[0].periodS");
  const freedom = settings.parameters[period.path];
  const hasPeriod =
    tellsTime(observed) ||
    isFree(period) ||
    (scene.tids.length > 0 && freedom === "fixed") ||
    typeof freedom === "number";
  const [first, ...rivals] = kept.map((trial): FitSolution =>
    isFormTrial(trial) ? freeSolutionOf(forms, trial) : solutionOf(model.space, observed, trial, hasPeriod),
  );
  const close = rivals.filter((_, i) => isCloseRival(kept[0], kept[i + 1]));
  const best = takingIn(first, close);
  const header = resultHeader("fit", scene, problem.sources);
  addWarnings(header, problem.warnings);
  const tested = selection.tested?.left;
  const leftShare = tested ? misfitOf(tested) / misfitOf(selection.quiet.left) : 0;
  if (waveSupported && leftShare > FOUND_SHARE && !leavesOnlyNoise(kept[0]))
    addWarnings(header, [aliasWarning(leftShare)]);
  const candidate = tested && (isFormTrial(tested) ? forms.sceneOf(tested.form) : model.space.sceneOf(tested.values));
  standings.end();
  return {
    outcome,
    waveSupported,
    verdict: [...opening, ...(isSpoilt ? [] : verdictOf(selection))].join(" "),
    quietMisfit: misfitOf(quiet),
    leftOut: {
      echoes: parts.left.reduce((sum, { points }) => sum + points.length, 0),
      misfit: tested && misfitOf(tested),
      quietMisfit: misfitOf(selection.quiet.left),
    },
    notes: [
      ...stopNotes(stoppedBy),
      ...notes,
      ...(waveSupported
        ? waveNotes(best, observed, { hasPeriod, linkAzimuthDeg: loneLinkAzimuthDeg(problem), close: close.length })
        : []),
      ...fitNotes(best, kept[0]),
    ],
    stoppedBy,
    echoesFitted: observed.frames.reduce((sum, { points }) => sum + points.length, 0),
    solutions: [best, ...rivals].map((solution) => ({ ...solution, scene: problem.restored(solution.scene) })),
    ...(candidate && (outcome === "undecided" || outcome === "failed") && { candidates: candidate.tids }),
    options: settings,
    ...header,
    frames: comparedFrames(observed, kept[0], quiet, parts.ionograms),
    history:
      waveSupported && hasPeriod
        ? await historyOf((await model.linksOf(best.scene))[0].media, best.scene, forms.stage)
        : undefined,
    stats: { ...model.stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}
