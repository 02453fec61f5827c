// The entry point of a fit: the background, the search for waves, the verdict, and the result.
import { among, between, checkRows } from "../../validation/options.js";
import type { DopplerSample } from "../../observations/doppler/types.js";
import type { ObservedEcho } from "../../observations/types.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireGroundLinks } from "../../scene/stations.js";
import { addWarnings, resultHeader } from "../../sounding/header.js";
import { sortRows } from "../records/channels.js";
import { conclude } from "./conclude.js";
import { split } from "./data/parts.js";
import { untilStopped } from "./finish.js";
import { type Value, isFree } from "./model/value.js";
import { FULL_WEIGHTS, Posterior, type Trial } from "./posterior.js";
import { problemOf } from "./problem.js";
import { CARE } from "./rays/care.js";
import { raisingNotes, stopNotes } from "./report/notes.js";
import { carriedData, carryingFactor } from "./search/carry.js";
import { withELayer } from "./search/e-layer.js";
import { type Tested, tested } from "./search/judge.js";
import { quietFit } from "./search/quiet.js";
import { Search } from "./search/search.js";
import { Templates } from "./search/templates.js";
import { FITTING_OPTIONS, modelFor, settingsOf } from "./settings.js";
import type { FitOptions, FitResult } from "./types.js";

const isSupple = ({ group }: Value): boolean =>
  ["drift", "bend", "tilt", "slant", "E", "correction"].includes(group ?? "");

/**
 * Finds the waves and the background that best explain observed echoes, Doppler readings with no delay, or both.
 * It needs no guess.
 */
export async function fit(
  given: SceneInput,
  observed: readonly (ObservedEcho | DopplerSample)[],
  options: FitOptions = {},
): Promise<FitResult> {
  const scene = checkedCall(given, options, {
    ...FITTING_OPTIONS,
    effort: among("polish", "quick", "normal", "thorough"),
    model: among("free", "sinusoid"),
    seed: between(),
    waves: between(),
  });
  checkRows(observed, "echoes");
  requireGroundLinks(scene, "fit");
  const { echoes, samples } = sortRows(observed);
  const asked = settingsOf(scene, options);
  const problem = await withELayer(
    scene,
    (candidate) => problemOf(candidate, echoes, samples, { ...options, ...asked, seeksWaves: true }),
    options,
  );
  const { settings, notes } = modelFor(problem, scene, options, asked);
  const templates = new Templates(problem, scene, settings);
  const posterior = new Posterior(problem, options, templates.hasSceneWaves);
  const startMs = performance.now();
  options.onProgress?.({ done: 0, total: 1000, note: "background" });

  const start = posterior.start();
  const isRaised =
    !problem.observed &&
    settings.background === "peak" &&
    !isFree(problem.values[0]) &&
    !problem.freedoms.has(problem.values[0].path!);
  const factor = isRaised ? await carryingFactor(posterior, start) : 1;
  start.base[0] += Math.log(factor);
  const carried = problem.observed ? { data: problem.data, warnings: [] } : await carriedData(posterior, start);
  const parts = split(carried.data);
  const search = new Search(
    posterior,
    parts,
    settings,
    templates,
    options.model === "sinusoid" ? isSupple : undefined,
    options.onProgress,
  );
  const stages: Trial[] = [];
  let quiet: Tested | undefined;
  const stoppedBy = await untilStopped(posterior, async () => {
    quiet = await tested(
      posterior,
      await quietFit(posterior, start, parts.given, (trial) => stages.push(trial)),
      parts.left,
    );
    await search.after(quiet, stages[0]);
  });
  const latest =
    stages.at(-1) ?? (await posterior.evaluate(start, { data: parts.given, care: CARE.rough, weights: FULL_WEIGHTS }));
  quiet ??= await tested(posterior, latest, parts.left);

  options.onProgress?.({ done: 880, total: 1000, note: "final polish" });
  const findings = await conclude({
    posterior,
    search,
    templates,
    parts,
    quiet,
    bare: stages.at(0)?.model.base,
    data: carried.data,
    settings,
    stoppedBy,
  });
  const header = resultHeader("fit", scene, problem.sources);
  addWarnings(header, [...problem.warnings, ...carried.warnings]);
  options.onProgress?.({ done: 1000, total: 1000, note: "done" });
  return {
    ...findings,
    notes: [...stopNotes(findings.stoppedBy), ...notes, ...findings.notes, ...raisingNotes(factor)],
    options: settings,
    ...header,
    stats: { ...posterior.stats, computeSeconds: (performance.now() - startMs) / 1000 },
  };
}
