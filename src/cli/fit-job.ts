// What `fit` and `adapt` do around their search: read the observations, and write the result in every form.
import { dirname, relative } from "node:path";
import { InputError } from "../base/errors.js";
import type { AdaptResult, FitResult, FittingOptions as LibraryOptions } from "../inference/fit/types.js";
import { type Draft, openDraft } from "../node/output/atomic.js";
import { writeFitted } from "../node/output/fitted.js";
import { writeFigure } from "../node/output/output.js";
import type { DopplerSample } from "../observations/doppler/types.js";
import type { ObservedEcho } from "../observations/types.js";
import { sceneToYaml } from "../scene/document.js";
import { filesOf } from "../scene/files.js";
import { withValues } from "../scene/paths.js";
import type { Scene } from "../scene/types.js";
import type { FittingOptions } from "./fit-options.js";
import { fitReport } from "./fit-report.js";
import { runSceneJob } from "./job.js";
import { readRows } from "./records.js";
import { tell } from "./terminal.js";

type Search = (
  scene: Scene,
  rows: (ObservedEcho | DopplerSample)[],
  options: LibraryOptions,
) => Promise<FitResult | AdaptResult>;

const isText = (path: string): boolean => /\.txt$/i.test(path);
const isReportOrScene = (path: string): boolean => isText(path) || /\.ya?ml$/i.test(path);

function sceneFileAt(path: string, scene: Scene): string {
  const files = Object.entries(filesOf(scene)).map(([key, file]) => [key, relative(dirname(path), file)] as const);
  return sceneToYaml(withValues(scene, Object.fromEntries(files)));
}

export async function runFitJob(path: string, files: string[], options: FittingOptions, search: Search): Promise<void> {
  const { out = [], free = {}, fix = {} } = options;
  const both = Object.keys(free).find((key) => Object.hasOwn(fix, key));
  if (both) throw new InputError(`${both} is given to both --free and --fix`);
  const unknown = out.find((file) => !isReportOrScene(file) && !/\.(json|csv|svg|png)$/i.test(file));
  if (unknown) throw new InputError("the name must end in .json, .csv, .svg, .png, .txt or .yaml", { file: unknown });
  const drafts = new Map<string, Draft>();
  // Told once the progress bar has gone, with the statistics last.
  const closing: string[] = [];
  try {
    for (const file of new Set(out.filter(isReportOrScene))) drafts.set(file, await openDraft(file));
    const job = {
      ...options,
      out: out.filter((file) => !isReportOrScene(file)),
      inputs: files,
      keepPartial: true,
      hasOtherOutputs: drafts.size > 0,
      stats: false,
    };
    await runSceneJob(path, job, async (scene, { run, outputs }) => {
      const rows = await readRows(files, options, scene, run.signal);
      const { background, budget: budgetS } = options;
      const result = await search(scene, rows, { ...run, background, budgetS, parameters: { ...free, ...fix } });
      await writeFitted(outputs, result);
      await writeFigure(outputs, async () => (await import("../plot/figures/fit.js")).fitFigure(result));
      for (const [file, draft] of drafts) {
        await draft.write(isText(file) ? `${fitReport(result)}\n` : sceneFileAt(file, result.solutions[0].scene));
        await draft.commit();
      }
      // A table of numbers must not go down a pipe without the words that qualify it.
      if (!process.stdout.isTTY) closing.push(...("verdict" in result ? [result.verdict] : []), ...result.notes);
      if (drafts.size > 0) closing.push(`Wrote ${[...drafts.keys()].join(", ")}`);
      if (options.stats) closing.push(JSON.stringify(result.stats));
      return { summary: () => fitReport(result), warnings: result.warnings };
    });
    for (const line of closing) tell(line);
  } finally {
    await Promise.all([...drafts.values()].map((draft) => draft.discard()));
  }
}
