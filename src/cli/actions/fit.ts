import { fit } from "../../inference/fit/fit.js";
import type { FitOptions } from "../../inference/fit/types.js";
import { runFitJob } from "../fit-job.js";
import type { FittingOptions } from "../fit-options.js";

export type FitCommandOptions = FittingOptions & Pick<FitOptions, "waves" | "effort" | "seed" | "model">;

export function run(path: string, files: string[], options: FitCommandOptions): Promise<void> {
  const { waves, effort, seed, model } = options;
  return runFitJob(path, files, options, (scene, echoes, common) =>
    fit(scene, echoes, { ...common, waves, effort, seed, model }),
  );
}
