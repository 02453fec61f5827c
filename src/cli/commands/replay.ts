import type { Command } from "commander";
import type { ReplayOptions } from "../actions/replay.js";
import { numberFrom, sceneCommand } from "../options.js";

export function register(program: Command): void {
  sceneCommand(program, "replay", "write .csv or .json; repeatable")
    .description("trace one ray of a result again, and list its steps")
    .argument("[table]", "the result's CSV, if the first argument is not a JSON result")
    .requiredOption("--row <n>", "which of the result's rows, counted from 1", numberFrom(1, 1e9))
    .action(async (scene: string, table: string | undefined, options: ReplayOptions) =>
      (await import("../actions/replay.js")).run(scene, table, options),
    );
}
