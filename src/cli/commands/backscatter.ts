import type { Command } from "commander";
import type { BackscatterOptions } from "../actions/backscatter.js";
import { numberFrom, sceneCommand } from "../options.js";

export function register(program: Command): void {
  sceneCommand(program, "backscatter")
    .description("the ground scatter that a radar at the transmitter hears, against group range")
    .option("--gate <km>", "the depth of a range gate (default: 15)", numberFrom(1, 500))
    .option("--range <km>", "the farthest group range (default: 4500 for each hop)", numberFrom(100, 50_000))
    .option("--beam <deg>", "the beam's width in azimuth (default: 3)", numberFrom(0.1, 360))
    .option("--scatter <dB>", "the ground's cross section over its area (default: -23)", numberFrom(-100, 20))
    .action(async (scene: string, options: BackscatterOptions) =>
      (await import("../actions/backscatter.js")).run(scene, options),
    );
}
