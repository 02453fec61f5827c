import type { Command } from "commander";
import { extent, groups } from "d3-array";
import { type BackscatterResult, backscatter } from "../../sounding/backscatter/backscatter.js";
import { runSceneJob } from "../job.js";
import { type CommonOptions, numberFrom, sceneCommand } from "../options.js";
import { summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";

interface BackscatterOptions extends CommonOptions {
  gate?: number;
  range?: number;
  beam?: number;
  scatter?: number;
}

function summarise(result: BackscatterResult): string {
  const rows = groups(result.gates, ({ frequencyMHz, azimuthDeg }) => `${frequencyMHz} ${azimuthDeg.toFixed(1)}`).map(
    ([key, beamGates]) => {
      const [nearKm = 0, farKm = 0] = extent(beamGates, ({ leadingEdgeKm }) => leadingEdgeKm);
      const [, mostDb = 0] = extent(beamGates, ({ powerDb }) => powerDb);
      return [
        ...key.split(" "),
        nearKm === farKm ? nearKm.toFixed(1) : `${nearKm.toFixed(1)} to ${farKm.toFixed(1)}`,
        mostDb.toFixed(1),
      ];
    },
  );
  return `${summaryHeading(result)}\n${formatTable(["MHz", "azimuth", "leading edge, km", "strongest, dB"], rows)}`;
}

function run(path: string, options: BackscatterOptions): Promise<void> {
  return runSceneJob(path, options, async (scene, { run }) => {
    const result = await backscatter(scene, {
      ...run,
      gateKm: options.gate,
      rangeKm: options.range,
      beamDeg: options.beam,
      scatterDb: options.scatter,
    });
    const figure = async (): Promise<string> =>
      (await import("../../plot/figures/backscatter.js")).backscatterFigure(result);
    return { result, figure, summary: () => summarise(result) };
  });
}

export function register(program: Command): void {
  sceneCommand(program, "backscatter")
    .description("the ground scatter that a radar at the transmitter hears, against group range")
    .option("--gate <km>", "the depth of a range gate (default: 15)", numberFrom(1, 500))
    .option("--range <km>", "the farthest group range (default: 4500 for each hop)", numberFrom(100, 50_000))
    .option("--beam <deg>", "the beam's width in azimuth (default: 3)", numberFrom(0.1, 360))
    .option("--scatter <dB>", "the ground's cross section over its area (default: -23)", numberFrom(-100, 20))
    .action(run);
}
