import { checkRows, listOf, textual } from "../../validation/options.js";
import type { ObservedEcho } from "../../observations/types.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireGroundLinks } from "../../scene/stations.js";
import type { Scene } from "../../scene/types.js";
import { addWarnings, resultHeader } from "../../sounding/header.js";
import { profile } from "../../sounding/profile.js";
import { countOf } from "./data/parts.js";
import { onAll, polished, untilStopped } from "./finish.js";
import { followsIndices } from "./model/background.js";
import { FULL_WEIGHTS, Posterior } from "./posterior.js";
import { problemOf } from "./problem.js";
import { CARE } from "./rays/care.js";
import { comparedFrames } from "./report/compared.js";
import { distancesOf } from "./report/distances.js";
import { fitNotes, percent, stopNotes } from "./report/notes.js";
import { solutionOf } from "./report/solution.js";
import { LEAST_EXPLAINED } from "./report/verdict.js";
import { quietFit } from "./search/quiet.js";
import { FITTING_OPTIONS } from "./settings.js";
import type { AdaptOptions, AdaptResult } from "./types.js";

/** Rz12 sets the E layer, and is taken as undecided if its interval is wider than this. */
const WIDEST_RZ12 = 40;
/** Indices that put fewer of the echoes on the traces give way to the peak, unless they were asked for. */
const WELL_EXPLAINED = 0.7;

async function adapted(scene: Scene, echoes: readonly ObservedEcho[], options: AdaptOptions): Promise<AdaptResult> {
  const { background = followsIndices(scene) ? "indices" : "peak", parameters = {}, onProgress } = options;
  const problem = await problemOf(scene, echoes, [], { ...options, background, seeksWaves: false });
  const { data, stage } = problem;
  const posterior = new Posterior(problem, options);
  const startMs = performance.now();
  const start = await posterior.evaluate(posterior.start(), { data, care: CARE.fair, weights: FULL_WEIGHTS }, "cost", {
    isDrawn: true,
  });

  let [latest, steps] = [start, 0];
  const onTrial = (trial: typeof start): void => {
    latest = trial;
    onProgress?.({ done: ++steps, total: 4 });
  };
  const stoppedBy = await untilStopped(posterior, async () =>
    polished(posterior, await quietFit(posterior, start.model, data, onTrial), data, onTrial),
  );
  const { trial: best, drawn } = await onAll(posterior, latest, data, 0);
  const solution = solutionOf(
    { posterior, tids: [], anchor: stage.centre, tellsAzimuth: false, tellsLength: false },
    best,
    drawn,
  );
  const { foF2MHz, hmF2Km } = await profile(solution.scene, { resources: options.resources, heightsKm: [] });

  const notes = [...stopNotes(stoppedBy), ...fitNotes(solution, best)];
  const [lowRz12, highRz12] = solution.intervals["ionosphere.rz12"] ?? [0, 0];
  if (highRz12 - lowRz12 > WIDEST_RZ12) notes.push("The data hardly decide Rz12, which needs echoes from the E layer.");
  const header = resultHeader("adapt", scene, problem.sources);
  addWarnings(header, problem.warnings);
  if (solution.explainedShare < LEAST_EXPLAINED)
    addWarnings(header, [
      `the fit has failed, with ${percent(1 - solution.explainedShare)} of the echoes off its traces: do not use its values`,
    ]);
  return {
    ...{ foF2MHz, hmF2Km, startMisfit: distancesOf(start).misfit, notes, stoppedBy },
    echoesFitted: countOf(data),
    solutions: [
      {
        ...solution,
        scene: { ...solution.scene, tids: scene.tids, offsetsS: scene.offsetsS, weakestDb: scene.weakestDb },
      },
    ],
    options: { background, parameters },
    ...header,
    frames: comparedFrames(problem, drawn, start),
    stats: { ...posterior.stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}

/** Fits the background to an undisturbed ionogram, or to several. The scene's waves take no part, and are kept. */
export async function adapt(
  given: SceneInput,
  echoes: readonly ObservedEcho[],
  options: AdaptOptions = {},
): Promise<AdaptResult> {
  const scene = checkedCall(given, options, { ...FITTING_OPTIONS, controls: listOf(textual) });
  requireGroundLinks(scene, "adapt");
  checkRows(echoes, "echoes");
  const first = await adapted(scene, echoes, options);
  const [{ explainedShare }] = first.solutions;
  const isChosen =
    options.background !== undefined || Object.keys(options.parameters ?? {}).some((path) => /(ig|rz)12$/.test(path));
  if (isChosen || first.options.background !== "indices" || first.stoppedBy || explainedShare > WELL_EXPLAINED)
    return first;
  const second = await adapted(scene, echoes, { ...options, background: "peak" });
  const note = `IRI's indices put only ${percent(explainedShare)} of the echoes on its traces, so the F peak itself was fitted.`;
  return second.solutions[0].explainedShare > explainedShare ? { ...second, notes: [note, ...second.notes] } : first;
}
