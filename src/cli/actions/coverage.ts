import { extent } from "d3-array";
import { inBatches, writeFigure, writeRows } from "../../node/output/output.js";
import { type CoverageResult, coverage } from "../../sounding/fan/coverage.js";
import type { Backend } from "../../sounding/gpu-backend.js";
import { COVERAGE_TABLE } from "../../tables/result-tables.js";
import { runSceneJob } from "../job.js";
import type { CommonOptions, SectionOptions } from "../options.js";
import { summaryHeading } from "../summary.js";

export interface CoverageOptions extends CommonOptions, SectionOptions {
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

export function run(path: string, options: CoverageOptions): Promise<void> {
  return runSceneJob(path, options, async (scene, { run, outputs }) => {
    const { frequency: frequencyMHz, offset: offsetS, range: rangeKm, side, backend } = options;
    const result = await coverage(scene, { ...run, frequencyMHz, offsetS, rangeKm, side, backend });
    await writeRows(outputs, COVERAGE_TABLE, { header: result, batches: inBatches(result.pixels) });
    await writeFigure(outputs, async () => (await import("../../plot/figures/coverage.js")).coverageFigure(result));
    return { summary: () => summarise(result), warnings: result.warnings, stats: result.stats };
  });
}
