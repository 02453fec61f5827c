import type { Command } from "commander";
import type { AdaptCommandOptions } from "../actions/adapt.js";
import { FITTED_OUT_HELP, withFittingOptions } from "../fit-options.js";
import { OBSERVED_HELP, withObservationOptions } from "../observation-options.js";
import { collect, sceneCommand } from "../options.js";

export function register(program: Command): void {
  const command = sceneCommand(program, "adapt", FITTED_OUT_HELP)
    .description("fit the background to an undisturbed ionogram, or to maximum observed frequencies")
    .argument("<observed...>", OBSERVED_HELP)
    .option("--control <links>", "the links to adapt to, with commas between (default: all)", collect);
  withObservationOptions(withFittingOptions(command, "indices for IRI, else peak")).action(
    async (scene: string, observed: string[], options: AdaptCommandOptions) =>
      (await import("../actions/adapt.js")).run(scene, observed, options),
  );
}
