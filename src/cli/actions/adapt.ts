import { InputError } from "../../base/errors.js";
import { adapt } from "../../inference/fit/adapt.js";
import { runFitJob } from "../fit-job.js";
import type { FittingOptions } from "../fit-options.js";
import { type AdaptMofOptions, controlNames, holdsMofs, runOnMofs } from "./adapt-mof.js";

export type AdaptCommandOptions = FittingOptions & AdaptMofOptions;

export async function run(path: string, files: string[], options: AdaptCommandOptions): Promise<void> {
  if (await holdsMofs(files[0], options)) return runOnMofs(path, files, options);
  return runFitJob(path, files, options, (scene, rows, common) => {
    const echoes = rows.filter((row) => "groupPathKm" in row);
    if (echoes.length < rows.length)
      throw new InputError("a Doppler record cannot give the background: `fit` and `drift` take it");
    const controls = controlNames(scene, options.control);
    return adapt(scene, echoes, { ...common, controls });
  });
}
