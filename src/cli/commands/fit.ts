import { type Command, Option } from "commander";
import { fit } from "../../inference/fit/fit.js";
import type { FitOptions } from "../../inference/fit/types.js";
import { runFitJob } from "../fit-job.js";
import { FITTED_OUT_HELP, type FittingOptions, withFittingOptions } from "../fit-options.js";
import { OBSERVED_HELP, withCarrierOptions, withObservationOptions } from "../observation-options.js";
import { numberFrom, sceneCommand } from "../options.js";

type FitCommandOptions = FittingOptions & Pick<FitOptions, "waves" | "effort" | "seed" | "model">;

function run(path: string, files: string[], options: FitCommandOptions): Promise<void> {
  const { waves, effort, seed, model } = options;
  return runFitJob(path, files, options, (scene, echoes, common) =>
    fit(scene, echoes, { ...common, waves, effort, seed, model }),
  );
}

export function register(program: Command): void {
  const command = sceneCommand(program, "fit", FITTED_OUT_HELP)
    .description("find the wave that explains ionograms or Doppler records, and say how sure that is")
    .argument("<observed...>", OBSERVED_HELP)
    .option("--waves <n>", "how many waves to look for (default: the scene's; up to 2 of free form)", numberFrom(1, 3))
    .addOption(
      new Option(
        "--model <kind>",
        "any waveform in a changing background, or endless waves of six parameters (default: free, where it can be)",
      ).choices(["free", "sinusoid"]),
    )
    .addOption(
      new Option("--effort <level>", "how widely to search; polish only improves the scene's own waves")
        .choices(["polish", "quick", "normal", "thorough"])
        .default("normal"),
    )
    .option("--seed <n>", "of the search's random numbers (default: 1)", numberFrom(0, 2 ** 31));
  withCarrierOptions(withObservationOptions(withFittingOptions(command, "peak"))).action(run);
}
