import type { Command } from "commander";
import { extent } from "d3-array";
import { type CoverageResult, coverage } from "../../sounding/fan/coverage.js";
import type { Backend } from "../../sounding/gpu-backend.js";
import { runSceneJob } from "../job.js";
import { type CommonOptions, type SectionOptions, backendOption, numberFrom, sceneCommand } from "../options.js";
import { summaryHeading } from "../summary.js";

interface CoverageOptions extends CommonOptions, SectionOptions {
  range?: number;
  side?: number;
  backend: Backend;
}

function summarise(result: CoverageResult): string {
  const [nearKm, farKm = 0] = extent(result.pixels, ({ eastKm, northKm }) => Math.hypot(eastKm, northKm));
  const [, mostDb = 0] = extent(result.pixels, ({ powerDb }) => powerDb);
  const reach =
    nearKm === undefined
      ? "no ray lands"
      : `rays land from ${nearKm.toFixed(0)} to ${farKm.toFixed(0)} km, with at most ${mostDb.toFixed(0)} dB`;
  return `${summaryHeading(result)}\nAt ${result.frequencyMHz} MHz, within ${result.rangeKm} km: ${reach}.`;
}

function run(path: string, options: CoverageOptions): Promise<void> {
  return runSceneJob(path, options, async (scene, { run }) => {
    const { frequency: frequencyMHz, offset: offsetS, range: rangeKm, side, backend } = options;
    const result = await coverage(scene, { ...run, frequencyMHz, offsetS, rangeKm, side, backend });
    const figure = async (): Promise<string> => (await import("../../plot/figures/coverage.js")).coverageFigure(result);
    return { result, figure, summary: () => summarise(result) };
  });
}

export function register(program: Command): void {
  sceneCommand(program, "coverage")
    .description("map the power that reaches the ground all round the transmitter")
    .option("--frequency <MHz>", "the frequency, if the scene has several", numberFrom(0.1, 1000))
    .option("--offset <s>", "the instant, after the scene's time (default: its first)", numberFrom(-1e8, 1e8))
    .option("--range <km>", "from the transmitter to the map's edge (default: 2500 for each hop)", numberFrom(10, 6000))
    .option("--side <pixels>", "along each edge of the map (default: 192)", numberFrom(8, 1024))
    .addOption(backendOption())
    .action(run);
}
