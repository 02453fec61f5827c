import type { Command } from "commander";
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { ALL_FORMATS } from "../../node/output/output.js";
import { type ChirpOptions, type ChirpResult, chirp } from "../../sounding/chirp/chirp.js";
import { counted } from "../../text/words.js";
import { runSceneJob } from "../job.js";
import { type ObservationOptions, withSweepOptions } from "../observation-options.js";
import { type CommonOptions, numberFrom, sceneCommand } from "../options.js";
import { summaryHeading } from "../summary.js";

interface ChirpCommandOptions
  extends
    CommonOptions,
    Pick<ObservationOptions, "sweepRate" | "segment" | "zeroBeatDelay">,
    Pick<ChirpOptions, "link" | "interferers" | "seed" | "doppler"> {
  snr?: number;
  sampleRate?: number;
  offset?: number;
}

function run(path: string, options: ChirpCommandOptions): Promise<void> {
  return runSceneJob(path, { ...options, formats: ["wav", ...ALL_FORMATS] }, async (scene, { run }) => {
    const result = await chirp(scene, {
      ...run,
      link: options.link,
      offsetS: options.offset,
      rateKHzPerS: options.sweepRate,
      segmentS: options.segment,
      zeroBeatDelayMs: options.zeroBeatDelay,
      snrDb: options.snr,
      interferers: options.interferers,
      sampleRateHz: options.sampleRate,
      doppler: options.doppler,
      seed: options.seed,
    });
    const figure = async (): Promise<string> => (await import("../../plot/figures/chirp.js")).chirpFigure(result);
    return { result, figure, summary: () => summarise(result) };
  });
}

function summarise(result: ChirpResult): string {
  const { sweep, samples, sampleRateHz, echoes } = result;
  const segmentKHz = sweep.rateKHzPerS * sweep.segmentS;
  const short = (value: number): number => Number(value.toPrecision(3));
  return [
    summaryHeading(result),
    `${result.link} at ${result.time}: ${counted(echoes.length, "echo", "echoes")}`,
    `${short(samples.length / sampleRateHz)} s at ${sampleRateHz} Hz, from ${sweep.startMHz} MHz at ${sweep.rateKHzPerS} kHz/s`,
    `A cell of the ionogram is ${short(segmentKHz)} kHz by ${short(LIGHT_KM_PER_MS / segmentKHz)} km of group path.`,
  ].join("\n");
}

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
    .action(run);
}
