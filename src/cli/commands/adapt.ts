import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { adapt } from "../../inference/fit/adapt.js";
import { runFitJob } from "../fit-job.js";
import { FITTED_OUT_HELP, type FittingOptions, withFittingOptions } from "../fit-options.js";
import { OBSERVED_HELP, withObservationOptions } from "../observation-options.js";
import { collect, numberFrom, sceneCommand } from "../options.js";
import { type AdaptMofOptions, controlNames, holdsMofs, runOnMofs } from "./adapt-mof.js";

type AdaptCommandOptions = FittingOptions & AdaptMofOptions;

async function run(path: string, files: string[], options: AdaptCommandOptions): Promise<void> {
  if (await holdsMofs(files[0], options)) return runOnMofs(path, files, options);
  return runFitJob(path, files, options, (scene, rows, common) => {
    const echoes = rows.filter((row) => "groupPathKm" in row);
    if (echoes.length < rows.length)
      throw new InputError("a Doppler record cannot give the background: `fit` and `drift` take it");
    const controls = controlNames(scene, options.control);
    return adapt(scene, echoes, { ...common, controls });
  });
}

export function register(program: Command): void {
  const command = sceneCommand(program, "adapt", FITTED_OUT_HELP)
    .description("fit the background to an undisturbed ionogram, or to maximum observed frequencies")
    .argument("<observed...>", OBSERVED_HELP)
    .option("--control <links>", "the links to adapt to, with commas between (default: all)", collect)
    .option(
      "--threshold <percent>",
      "with MOFs: keep a control's index until it is this far off (default: 0)",
      numberFrom(0, 100),
    )
    .option("--path <label>", "with MOFs: the path that was observed (default: 1F2)")
    .option("--forecast <minutes>", "with MOFs: also forecast each series this far ahead", numberFrom(0.1, 1440));
  withObservationOptions(withFittingOptions(command, "indices for IRI, else peak")).action(run);
}
