import type { Command } from "commander";
import type { ChirpCommandOptions } from "../actions/chirp.js";
import { withSweepOptions } from "../observation-options.js";
import { numberFrom, sceneCommand } from "../options.js";

export function register(program: Command): void {
  const outHelp =
    "write the beat as .wav, the ionogram as .svg or .png, or the model's echoes as .csv or .json; repeatable";
  const command = sceneCommand(program, "chirp", outHelp).description(
    "make the beat recording and the picture that a chirp sounder would, by default at 500 kHz/s",
  );
  withSweepOptions(command)
    .option("--snr <dB>", "how far the median echo stands above the noise (default: 40)", numberFrom(-30, 120))
    .option("--interferers <n>", "stations that draw stripes (default: 0)", numberFrom(0, 1000))
    .option("--doppler", "shift each beat by its echo's Doppler shift")
    .option("--sample-rate <Hz>", "of the recording (default: enough for every beat)", numberFrom(1000, 1e6))
    .option("--seed <n>", "of the noise (default: 1)", numberFrom(0, 2 ** 31))
    .option("--link <name>", "the link to record (default: the first)")
    .option("--offset <s>", "the instant, after the scene's time (default: the first)", numberFrom(-1e8, 1e8))
    .action(async (scene: string, options: ChirpCommandOptions) =>
      (await import("../actions/chirp.js")).run(scene, options),
    );
}
