// What `fit` and `adapt` do around their search: read the observations, and write the result in every form.
import { dirname, relative } from "node:path";
import { InputError } from "../base/errors.js";
import type { AdaptResult, FitResult, FittingOptions as LibraryOptions } from "../inference/fit/types.js";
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

type Search = (
  scene: Scene,
  rows: (ObservedEcho | DopplerSample)[],
  options: LibraryOptions,
) => Promise<FitResult | AdaptResult>;

const FORMATS = ["json", "csv", "svg", "png", "txt", "yaml"] as const;

function sceneFileAt(path: string, scene: Scene): string {
  const files = Object.entries(filesOf(scene)).map(([key, file]) => [key, relative(dirname(path), file)] as const);
  return sceneToYaml(withValues(scene, Object.fromEntries(files)));
}

export async function runFitJob(path: string, files: string[], options: FittingOptions, search: Search): Promise<void> {
  const { out = [], free = {}, fix = {}, background, budget: budgetS } = options;
  const both = Object.keys(free).find((key) => Object.hasOwn(fix, key));
  if (both) throw new InputError(`${both} is given to both --free and --fix`);

  const job = { ...options, formats: FORMATS, inputs: files, keepPartial: true };
  return runSceneJob(path, job, async (scene, { run, outputs }) => {
    const rows = await readRows(files, options, scene, run.signal);
    const result = await search(scene, rows, { ...run, background, budgetS, parameters: { ...free, ...fix } });
    for (const [i, output] of outputs.entries()) {
      if (output.format === "txt") await output.write(`${fitReport(result)}\n`);
      if (output.format === "yaml") await output.write(sceneFileAt(out[i], result.solutions[0].scene));
    }
    return {
      result,
      figure: async () => (await import("../plot/figures/fit.js")).fitFigure(result),
      summary: () => fitReport(result),
      caveats: [...("verdict" in result ? [result.verdict] : []), ...result.notes],
    };
  });
}
