import type { Command } from "commander";
import type { ViewCommandOptions } from "../actions/view.js";
import { collect, numberFrom } from "../options.js";

export function register(program: Command): void {
  program
    .command("view")
    .description("see the rays and the ionogram live, in a browser")
    .argument("[scene]", "a scene, or a sweep's folder (default: the examples and lessons)")
    .option(
      "--port <n>",
      "the port on loopback; 0 takes any (default: 8437, or any if that is taken)",
      numberFrom(0, 65_535),
    )
    .option("--no-open", "only print the address")
    .option("--set <path=value>", "change a scene value, such as 'tids[0].amplitude=0.05'; repeatable", collect)
    .option("--export <folder>", "copy the viewer there, for a static web host, and exit")
    .action(async (scene: string | undefined, options: ViewCommandOptions) =>
      (await import("../actions/view.js")).run(scene, options),
    );
}
