import { type Command, Option } from "commander";
import type { FitCommandOptions } from "../actions/fit.js";
import { FITTED_OUT_HELP, withFittingOptions } from "../fit-options.js";
import { OBSERVED_HELP, withCarrierOptions, withObservationOptions } from "../observation-options.js";
import { numberFrom, sceneCommand } from "../options.js";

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
  withCarrierOptions(withObservationOptions(withFittingOptions(command, "peak"))).action(
    async (scene: string, observed: string[], options: FitCommandOptions) =>
      (await import("../actions/fit.js")).run(scene, observed, options),
  );
}
