import { type Command, Option } from "commander";
import type { DopplerOptions } from "../actions/doppler.js";
import { withCarrierOptions } from "../observation-options.js";
import { numberFrom, sceneCommand } from "../options.js";

export function register(program: Command): void {
  const command = sceneCommand(program, "doppler")
    .description("follow each ray at fixed frequencies through time, and draw a Doppler spectrogram")
    .argument("[observed...]", "Doppler records to draw over the figure; LINK=PATH names their link")
    .addOption(
      new Option("--show <what>", "what the figure draws against time")
        .choices(["doppler", "bearing", "elevation", "level"])
        .default("doppler"),
    )
    .optionsGroup("Reading records:")
    .option("--link <name>", "the link of files that name none")
    .option("--time <time>", "the start of a recording, or the day of a table of clock times (default: from its name)")
    .option("--utc-offset <hours>", "how far the files' clock is ahead of UT", numberFrom(-14, 14))
    .option("--columns <headings>", "name a table's columns, such as time,doppler_Hz", (text) =>
      text.split(",").map((heading) => heading.trim()),
    );
  withCarrierOptions(command).action(async (scene: string, observed: string[], options: DopplerOptions) =>
    (await import("../actions/doppler.js")).run(scene, observed, options),
  );
}
