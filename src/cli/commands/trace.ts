import { type Command, Option } from "commander";
import type { TraceOptions } from "../actions/trace.js";
import { sceneCommand, withSectionOptions } from "../options.js";

export function register(program: Command): void {
  withSectionOptions(
    sceneCommand(program, "trace", "write .csv, .json, .svg, .png, or .gif for an animation; repeatable"),
  )
    .description("trace the scene's fan of rays: frequencies × modes × elevations × azimuths")
    .option("--paths", "include the points along each ray in a JSON result")
    .option("--field-angles", "the same, each with the angle between the ray and the magnetic field")
    .option("--each-hop", "write a row for each landing of a ray, and not only for its last")
    .addOption(
      new Option("--backend <name>", "what traces the rays; gpu needs the webgpu package")
        .choices(["wasm", "gpu"])
        .default("wasm"),
    )
    .action(async (scene: string, options: TraceOptions) => (await import("../actions/trace.js")).run(scene, options));
}
