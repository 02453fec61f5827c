import { type Command, Option } from "commander";
import type { IonogramOptions } from "../actions/ionogram.js";
import { sceneCommand, withSectionOptions } from "../options.js";

export function register(program: Command): void {
  const command = sceneCommand(
    program,
    "ionogram",
    "write .csv, .json, .svg, .png, or .gif for an animation; repeatable",
  )
    .description("find every ray that joins the two ends, for each frequency, mode and instant")
    .addOption(
      new Option("--color <by>", "what colours the figure")
        .choices(["mode", "doppler", "azimuth", "power"])
        .default("mode"),
    )
    .option("--rays <file>", "also draw the arriving rays over the density, as .svg, .png or .gif");
  withSectionOptions(command).action(async (scene: string, options: IonogramOptions) =>
    (await import("../actions/ionogram.js")).run(scene, options),
  );
}
