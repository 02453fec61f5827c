import { type Command, Option } from "commander";
import type { TraceOptions } from "../actions/trace.js";
import { sceneCommand, withSectionOptions } from "../options.js";

export function register(program: Command): void {
  withSectionOptions(
    sceneCommand(program, "trace", "write .csv, .json, .svg, .png, or .gif for an animation; repeatable"),
  )
    .description("trace the scene's fan of rays: frequencies × modes × elevations × azimuths")
    .option("--paths", "include the points along each ray in a JSON result")
    .addOption(
      new Option("--backend <name>", "what traces the rays; gpu needs the webgpu package")
        .choices(["wasm", "gpu"])
        .default("wasm"),
    )
    .action(async (scene: string, options: TraceOptions) => (await import("../actions/trace.js")).run(scene, options));
}
