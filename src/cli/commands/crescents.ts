import type { Command } from "commander";
import { type CrescentsResult, crescents } from "../../crescents/crescents.js";
import type { FoundCrescents } from "../../crescents/types.js";
import { runSceneJob } from "../job.js";
import { OBSERVED_HELP, type ObservationOptions, withObservationOptions } from "../observation-options.js";
import { readObservations } from "../observations.js";
import { type CommonOptions, numberFrom, sceneCommand } from "../options.js";
import { summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";

interface CrescentsOptions extends CommonOptions, ObservationOptions {
  weakest?: number;
}

function run(path: string, files: string[], options: CrescentsOptions): Promise<void> {
  return runSceneJob(path, { ...options, inputs: files }, async (scene, { run }) => {
    const observed = files.length > 0 ? (await readObservations(files, options, { scene })).echoes : undefined;
    const result = await crescents(scene, { ...run, observed, weakestDb: options.weakest });
    const figure = async (): Promise<string> =>
      (await import("../../plot/figures/crescents.js")).crescentsFigure(result);
    return { result, figure, summary: () => summarise(result) };
  });
}

function tableOf({ lives }: FoundCrescents): string {
  if (lives.length === 0) return "No crescent.";
  const hasLinks = lives.some(({ link }) => link !== lives[0].link);
  const rows = lives.map((life) => [
    String(life.crescent),
    ...(hasLinks ? [life.link] : []),
    ...[life.mode ?? "", life.kind, life.fromS.toFixed(0), `${life.lifetimeS.toFixed(0)}${life.isWhole ? " " : "+"}`],
    ...[life.descentKmPerS?.toFixed(2) ?? "", life.widestMHz.toFixed(2), life.lowestGroupPathKm.toFixed(0)],
  ]);
  const headings = ["mode", "kind", "from, s", "lives, s", "falls, km/s", "widest, MHz", "lowest, km"];
  const note = lives.every(({ isWhole }) => isWhole)
    ? ""
    : "\n+ The first or last ionogram shows it, so it may have lived longer.";
  return formatTable(["crescent", ...(hasLinks ? ["link"] : []), ...headings], rows) + note;
}

function summarise(result: CrescentsResult): string {
  const tables = result.model ? `Observed\n${tableOf(result)}\n\nModel\n${tableOf(result.model)}` : tableOf(result);
  return `${summaryHeading(result)}\n${tables}`;
}

export function register(program: Command): void {
  const command = sceneCommand(program, "crescents")
    .description("list and draw the crescents of a scene, or of observed ionograms beside the scene's")
    .argument("[observed...]", OBSERVED_HELP)
    .option("--weakest <dB>", "the least focusing of a modelled echo that is seen (default: -20)", numberFrom(-100, 0));
  withObservationOptions(command).action(run);
}
