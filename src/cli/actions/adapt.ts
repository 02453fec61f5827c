import { adapt } from "../../inference/adapt.js";
import { linksOf } from "../../scene/access.js";
import { runFitJob } from "../fit-job.js";
import type { FittingOptions } from "../fit-options.js";

export interface AdaptCommandOptions extends FittingOptions {
  control?: string[];
}

export function run(path: string, files: string[], options: AdaptCommandOptions): Promise<void> {
  return runFitJob(path, files, options, (scene, echoes, common) => {
    // A link's own name may hold a comma.
    const controls = options.control?.flatMap((names) =>
      linksOf(scene).some(({ name }) => name === names) ? [names] : names.split(",").filter((name) => name.trim()),
    );
    return adapt(scene, echoes, { ...common, controls });
  });
}
