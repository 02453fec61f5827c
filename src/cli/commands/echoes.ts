import type { Command } from "commander";
import type { EchoesOptions } from "../actions/echoes.js";
import { OBSERVED_HELP, withObservationOptions } from "../observation-options.js";
import { collect } from "../options.js";

export function register(program: Command): void {
  const command = program
    .command("echoes")
    .description("read ionograms (sounders' files, pictures, WAV, tables) into one table of echoes")
    .argument("<files...>", OBSERVED_HELP)
    .option(
      "-o, --out <file>",
      "write .csv or .json, or the picks over their source as .svg or .png; repeatable",
      collect,
    );
  withObservationOptions(command).action(async (files: string[], options: EchoesOptions) =>
    (await import("../actions/echoes.js")).run(files, options),
  );
}
