import type { Command } from "commander";
import type { InitOptions } from "../actions/init.js";

export function register(program: Command): void {
  program
    .command("init")
    .description("write an example as scene.yaml, with the files that it needs")
    .argument("[example]", "one of those that --list shows", "crescent")
    .option("--list", "list the examples")
    .option("--dir <folder>", "where to write", ".")
    .option("--force", "replace files that are already there")
    .action(async (example: string, options: InitOptions) =>
      (await import("../actions/init.js")).run(example, options),
    );
}
