import { type Command, Option } from "commander";
import type { CoverageOptions } from "../actions/coverage.js";
import { numberFrom, sceneCommand } from "../options.js";

export function register(program: Command): void {
  sceneCommand(program, "coverage")
    .description("map the power that reaches the ground all round the transmitter")
    .option("--frequency <MHz>", "the frequency, if the scene has several", numberFrom(0.1, 1000))
    .option("--offset <s>", "the instant, after the scene's time (default: its first)", numberFrom(-1e8, 1e8))
    .option("--range <km>", "from the transmitter to the map's edge (default: 2500 for each hop)", numberFrom(10, 6000))
    .option("--side <pixels>", "along each edge of the map (default: 192)", numberFrom(8, 1024))
    .addOption(
      new Option("--backend <name>", "what traces the rays; gpu needs the webgpu package")
        .choices(["wasm", "gpu"])
        .default("wasm"),
    )
    .action(async (scene: string, options: CoverageOptions) =>
      (await import("../actions/coverage.js")).run(scene, options),
    );
}
