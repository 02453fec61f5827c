import type { Command } from "commander";
import type { AdaptCommandOptions } from "../actions/adapt.js";
import { FITTED_OUT_HELP, withFittingOptions } from "../fit-options.js";
import { OBSERVED_HELP, withObservationOptions } from "../observation-options.js";
import { collect, numberFrom, sceneCommand } from "../options.js";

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
  withObservationOptions(withFittingOptions(command, "indices for IRI, else peak")).action(
    async (scene: string, observed: string[], options: AdaptCommandOptions) =>
      (await import("../actions/adapt.js")).run(scene, observed, options),
  );
}
