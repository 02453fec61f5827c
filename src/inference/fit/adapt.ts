import { checkRows, checkedLater, listOf, textual } from "../../validation/options.js";
import type { ObservedEcho } from "../../observations/types.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireGroundLinks } from "../../scene/stations.js";
import type { Scene } from "../../scene/types.js";
import { addWarnings, resultHeader } from "../../sounding/header.js";
import { profile } from "../../sounding/profile.js";
import { followsIndices } from "./forward/parameters.js";
import { misfitOf } from "./optimiser/misfit.js";
import { polish } from "./optimiser/polish.js";
import { FINE, FITTING_OPTIONS, completed, setUp, stopNotes, untilStopped } from "./problem.js";
import { comparedFrames } from "./report/compared.js";
import { fitNotes, percent } from "./report/notes.js";
import { solutionOf } from "./report/solution.js";
import { LEAST_EXPLAINED } from "./report/verdict.js";
import { fitBackground } from "./search/background.js";
import type { AdaptOptions, AdaptResult } from "./types.js";

/** Rz12 sets the E layer, and is taken as undecided if its interval is wider than this. */
const WIDEST_RZ12 = 40;
/** Indices that put fewer of the echoes on the traces give way to the peak, unless they were asked for. */
const WELL_EXPLAINED = 0.7;

async function adapted(scene: Scene, echoes: readonly ObservedEcho[], options: AdaptOptions): Promise<AdaptResult> {
  const { background = followsIndices(scene) ? "indices" : "peak", parameters = {}, onProgress } = options;
  const problem = await setUp(scene, echoes, { ...options, background, waves: 0 });
  const { model, observed } = problem;
  const startMs = performance.now();
  model.isStoppable = false;
  const start = await polish(model, model.space.withoutStandIns(model.space.start()), observed.frames, {
    ...FINE,
    rounds: 0,
  });
  model.isStoppable = true;

  let latest = start;
  let steps = 0;
  const onBetter = (trial: typeof start): void => {
    latest = trial;
    onProgress?.({ done: ++steps, total: steps + 5, note: `misfit ${misfitOf(trial).toFixed(1)} km` });
  };
  const stoppedBy = await untilStopped(model, async () => {
    const rough = await fitBackground(model, observed.frames, onBetter);
    await polish(model, rough.values, observed.frames, { ...FINE, rounds: 4, near: [rough], onBetter });
  });
  const best = await completed(problem, latest);
  const solution = solutionOf(model.space, observed, best, false);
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
    ...{ foF2MHz, hmF2Km, startMisfit: misfitOf(start), notes, stoppedBy },
    echoesFitted: observed.frames.reduce((sum, { points }) => sum + points.length, 0),
    solutions: [
      { ...solution, scene: { ...problem.restored(solution.scene), tids: scene.tids, offsetsS: scene.offsetsS } },
    ],
    options: { background, parameters },
    ...header,
    frames: comparedFrames(observed, best, start),
    stats: { ...model.stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}

/** Fits the background to an undisturbed ionogram, or to several. The scene's waves take no part, and are kept. */
export async function adapt(
  given: SceneInput,
  echoes: readonly ObservedEcho[],
  options: AdaptOptions = {},
): Promise<AdaptResult> {
  const scene = checkedCall(given, options, { ...FITTING_OPTIONS, controls: listOf(textual), budgetS: checkedLater });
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
