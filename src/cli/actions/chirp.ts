import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { writeChirp } from "../../node/output/observed.js";
import { ALL_FORMATS, writeFigure } from "../../node/output/output.js";
import { type ChirpOptions, type ChirpResult, chirp } from "../../sounding/chirp/chirp.js";
import { counted } from "../../text/words.js";
import { runSceneJob } from "../job.js";
import type { ObservationOptions } from "../observation-options.js";
import type { CommonOptions } from "../options.js";
import { summaryHeading } from "../summary.js";

export interface ChirpCommandOptions
  extends
    CommonOptions,
    Pick<ObservationOptions, "sweepRate" | "segment" | "zeroBeatDelay">,
    Pick<ChirpOptions, "link" | "interferers" | "seed" | "doppler"> {
  snr?: number;
  sampleRate?: number;
  offset?: number;
}

export function run(path: string, options: ChirpCommandOptions): Promise<void> {
  return runSceneJob(path, { ...options, formats: ["wav", ...ALL_FORMATS] }, async (scene, { run, outputs }) => {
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
    await writeChirp(outputs, result);
    await writeFigure(outputs, async () => (await import("../../plot/figures/chirp.js")).chirpFigure(result));
    return { summary: () => summarise(result), warnings: result.warnings, stats: result.stats };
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
