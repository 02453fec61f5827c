// What a search amounts to: how many waves the data support, the model that is reported, and its rivals.
import { counted } from "../../text/words.js";
import type { ResultHeader } from "../../sounding/results.js";
import { type Datum, type Split, countOf } from "./data/parts.js";
import { type Finished, onAll, polished, untilStopped } from "./finish.js";
import { type Posterior, type Stopped, type Trial, WELL_FITTED, independenceOf, leavesOnlyNoise } from "./posterior.js";
import { comparedFrames, historyOf } from "./report/compared.js";
import { distancesOf, echoesOnFolds } from "./report/distances.js";
import { fitNotes, waveNotes } from "./report/notes.js";
import { comparedRecords } from "./report/records.js";
import { type Reporting, solutionOf, takingIn } from "./report/solution.js";
import {
  FEWEST_ON_FOLDS,
  LEAST_EXPLAINED,
  type Objection,
  changeOf,
  meanCorrelation,
  objectionTo,
  openingOf,
  outcomeOf,
  recordsObjection,
} from "./report/verdict.js";
import { peakKmOf, tidOf, withTable } from "./report/waves.js";
import { type Tested, isJudgedByLinks } from "./search/judge.js";
import type { Rung } from "./search/rungs.js";
import type { Search } from "./search/search.js";
import type { Templates } from "./search/templates.js";
import type { Settings } from "./settings.js";
import type { ComparedRecord, FitResult, FitSolution } from "./types.js";

export interface Searched {
  posterior: Posterior;
  search: Search;
  templates: Templates;
  settings: Settings;
  data: Datum[];
  parts: Split;
  quiet: Tested;
  /** The values of the background before it was let drift, tilt and bend. */
  bare?: number[];
  stoppedBy?: Stopped["by"];
}

const ORDINALS = ["wave", "second wave", "third wave"];
const MOST_RIVALS = 3;
/** A rival is listed if it has this share of the best model's gain. It is its equal within a cost, and a share of that gain,
 * which is larger if the best one leaves more than noise. */
const RIVALS = { listed: 0.5, cost: 5, share: { noise: 0.05, more: 0.18 } };

function equalsSentence(solutions: readonly FitSolution[]): string[] {
  const equals = solutions.filter((solution, i) => i === 0 || solution.isEqual);
  if (equals.length < 2) return [];
  const ways = equals.map(({ tids, motions, values }) =>
    motions
      .map(({ horizontalSpeedMPerS: speed }, i) =>
        [
          speed && `${speed.toFixed(0)} m/s`,
          `tids[${i}].azimuthDeg` in values && `toward ${tids[i].azimuthDeg.toFixed(0)}°`,
        ]
          .filter(Boolean)
          .join(" "),
      )
      .filter(Boolean)
      .join(" with "),
  );
  return [
    `${counted(equals.length, "answer")} fit alike, and are of equal standing${ways.every(Boolean) ? `: ${ways.join("; ")}` : ""}.`,
  ];
}

export async function conclude(
  searched: Searched,
): Promise<Omit<FitResult, keyof ResultHeader<"fit"> | "options" | "stats">> {
  const { posterior, search, templates, parts, data, settings } = searched;
  const { problem } = posterior;
  const drawnOn = (trial: Trial, subset: Datum[]): Promise<Trial> =>
    posterior.evaluate(trial.model, { ...trial.setting, data: subset }, "cost", { near: trial, isDrawn: true });
  const rungs = await search.rungsSoFar(searched.quiet);
  const quiet = rungs.at(0)?.below ?? searched.quiet;
  const quietDrawn = await drawnOn(quiet.given, data);
  const onFolds =
    rungs.length > 0 && !problem.isNetwork ? echoesOnFolds(await drawnOn(rungs[0].best.given, data), quietDrawn) : 0;
  const objections = rungs.map((rung) => {
    const { model, world } = rung.best.given;
    const tids = model.waves.map((wave, i) => tidOf(wave, templates.tids[i], world, templates.anchor));
    return objectionTo(rung, tids, problem, problem.isNetwork ? Infinity : onFolds, settings.background === "fixed");
  });

  let { stoppedBy } = searched;
  async function finished(from: Trial): Promise<Finished & { records?: ComparedRecord[] }> {
    let latest = from;
    stoppedBy ??= await untilStopped(posterior, () =>
      polished(posterior, from, data, (trial) => (latest = trial), searched.bare),
    );
    const whole = await onAll(posterior, latest, data, 0);
    return {
      ...whole,
      records:
        problem.records &&
        (await comparedRecords(posterior, whole.trial, from === quiet.given ? whole.drawn : quietDrawn)),
    };
  }
  const firstRefused = objections.findIndex(Boolean);
  let kept = firstRefused < 0 ? rungs.length : firstRefused;
  let best = await finished(rungs[kept - 1]?.best.given ?? quiet.given);
  const isSpoilt = distancesOf(best.drawn).explainedShare < LEAST_EXPLAINED;
  const late: Objection | undefined = isSpoilt
    ? { reason: "but it explains too little" }
    : isJudgedByLinks(problem) && !problem.limits.lags
      ? recordsObjection(best.records!)
      : undefined;
  const correlation = isJudgedByLinks(problem) ? meanCorrelation(best.records!) : undefined;
  if (kept > 0 && late) [kept, objections[0], best] = [0, late, await finished(quiet.given)];
  const outcome = isSpoilt ? "failed" : outcomeOf(best.drawn, quiet.given, objections[0], stoppedBy === undefined);

  const { isVertical, isSequence, isBlind } = problem.limits;
  const reporting: Reporting = {
    ...{ posterior, tids: templates.tids, anchor: templates.anchor },
    ...{
      tellsAzimuth: !isVertical && (isSequence || !isBlind),
      tellsLength: !isVertical || onFolds >= FEWEST_ON_FOLDS,
    },
  };
  const share = RIVALS.share[(leavesOnlyNoise(best.trial) && !isBlind) || problem.limits.lags ? "noise" : "more"];
  const isEqual = ({ excess, gain }: Rung["rivals"][0]): boolean => excess < RIVALS.cost + share * gain;
  // A further wave that does not yet fit well has not settled which of its aliases an earlier one is.
  const earlier = independenceOf(best.trial) < WELL_FITTED ? rungs.slice(0, Math.max(0, kept - 1)) : [];
  const listed = [
    ...earlier.flatMap(({ rivals }) => rivals.filter(isEqual).slice(0, 2)),
    ...(rungs[kept - 1]?.rivals ?? []),
  ]
    .filter((rival) => isEqual(rival) || rival.excess < (1 - RIVALS.listed) * rival.gain)
    .slice(0, MOST_RIVALS);
  const rivals = await Promise.all(
    listed.map(async (rival) => {
      const { trial, drawn } = await onAll(posterior, rival.trial, data, 0);
      return { ...solutionOf(reporting, trial, drawn), isEqual: isEqual(rival) };
    }),
  );
  const leading = solutionOf(reporting, best.trial, best.drawn);
  const first = takingIn(
    leading,
    rivals.filter((rival) => rival.isEqual),
    reporting,
    best.trial,
  );

  const sentences = rungs.slice(0, kept + 1).flatMap((rung, i) => {
    const change =
      correlation === undefined
        ? changeOf(rung)
        : `foretells each link from the others with a mean correlation of ${correlation.toFixed(2)}`;
    const name = ORDINALS[settings.effort === "polish" ? 0 : i];
    return i < kept
      ? [`A ${name} is supported: it ${change}.`]
      : [`No ${name} is supported: the best one ${change}, ${objections[i]!.reason}.`];
  });
  const judged = rungs.at(Math.max(0, kept - 1))?.best;
  const candidates = judged?.given.model.waves.map((wave, i) =>
    withTable(tidOf(wave, templates.tids[i], judged.given.world, templates.anchor), wave, judged.given.world, 1),
  );
  return {
    outcome,
    verdict: [
      ...openingOf(outcome, first.explainedShare, problem.observed !== undefined),
      ...(rungs.length === 0 && outcome === "no-wave"
        ? ["No wave is supported: the background leaves nothing for one to explain."]
        : sentences),
      ...equalsSentence([leading, ...rivals]),
    ].join(" "),
    quietMisfit: kept > 0 ? distancesOf(quietDrawn).misfit : first.misfit,
    leftOut: {
      echoes: countOf(parts.left),
      misfit: judged && distancesOf(judged.left).misfit,
      quietMisfit: distancesOf(quiet.left).misfit,
    },
    notes: [...(kept > 0 ? waveNotes(first, problem) : []), ...fitNotes(first, best.trial)],
    ...{ stoppedBy, echoesFitted: countOf(data), solutions: [first, ...rivals] },
    ...(candidates && (outcome === "undecided" || outcome === "failed") && { candidates }),
    frames: comparedFrames(problem, best.drawn, kept > 0 ? quietDrawn : best.drawn, parts.ionograms),
    ...(best.records && { records: best.records }),
    history:
      kept > 0 && problem.limits.tellsTime
        ? await historyOf(problem, first.scene, peakKmOf(best.trial.world))
        : undefined,
  };
}
