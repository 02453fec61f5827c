// `ionogram --sounder`: what a sounder would record, in place of the rays.
import { type Command, Option } from "commander";
import { InputError } from "../../base/errors.js";
import { SOUNDER_EXTRAS, type Sounder, USUAL_SOUNDER, recordedIonogram } from "../../observations/sounder.js";
import { counted } from "../../text/words.js";
import { runSceneJob } from "../job.js";
import { type CommonOptions, numberFrom } from "../options.js";
import { summaryHeading } from "../summary.js";

export interface SounderCommandOptions extends CommonOptions {
  sounder?: boolean;
  threshold?: number;
  noise?: number;
  gaps?: number;
  clutter?: number;
  measures?: Sounder["measures"];
  seed?: number;
}

const MOST_PANELS = 16;

export function refuseSounderOptions(options: SounderCommandOptions): void {
  const stray = (["threshold", "noise", "gaps", "clutter", "measures", "seed"] as const).find(
    (name) => name in options,
  );
  if (stray) throw new InputError(`--${stray} goes with --sounder`);
}

export function runSounder(path: string, options: SounderCommandOptions): Promise<void> {
  const { threshold: thresholdDb, noise: noiseKm, gaps: gapShare, clutter, measures, seed } = options;
  return runSceneJob(path, options, async (scene, { run }) => {
    const result = await recordedIonogram(scene, { ...run, thresholdDb, noiseKm, gapShare, clutter, measures, seed });
    const { frames, echoes } = result;
    const figure = async (): Promise<string> => {
      const { thinEvenly } = await import("../../plot/kit/layout.js");
      const { echoesFigure } = await import("../../plot/figures/echoes.js");
      return echoesFigure({ ...result, frames: thinEvenly(frames, MOST_PANELS) });
    };
    const count = `${counted(echoes.length, "echo", "echoes")} in ${counted(frames.length, "ionogram")}`;
    return { result, figure, summary: () => `${summaryHeading(result)}\nA sounder would record ${count}.` };
  });
}

export function withSounderOptions(command: Command): Command {
  const { thresholdDb, noiseKm, gapShare, clutter, seed } = USUAL_SOUNDER;
  return command
    .optionsGroup("As a sounder would record it:")
    .addOption(
      new Option("--sounder", "write noisy echoes with gaps and no labels, for `fit`").conflicts([
        "rays",
        "color",
        "frequency",
        "offset",
      ]),
    )
    .option("--threshold <dB>", `the least signal-to-noise ratio (default: ${thresholdDb})`, numberFrom(-100, 200))
    .option("--noise <km>", `the scatter of group paths (default: ${noiseKm})`, numberFrom(0, 100))
    .option("--gaps <share>", `how much of the band is blocked (default: ${gapShare})`, numberFrom(0, 1))
    .option("--clutter <n>", `false echoes at each frequency (default: ${clutter})`, numberFrom(0, 10))
    .addOption(new Option("--measures <what...>", "what else it tells of an echo").choices(SOUNDER_EXTRAS))
    .option("--seed <n>", `of all that is random (default: ${seed})`, numberFrom(0, 2 ** 32 - 1));
}
