import type { Command } from "commander";
import { writeRows } from "../../node/output/output.js";
import { type UsableBand, muf } from "../../sounding/muf/muf.js";
import { MUF_TABLE } from "../../tables/result-tables.js";
import { runSceneJob } from "../job.js";
import { type CommonOptions, sceneCommand } from "../options.js";
import { summaryHeading } from "../summary.js";
import { formatTable } from "../terminal.js";

interface MufCommandOptions extends CommonOptions {
  byPath?: boolean;
}

function formatBands(bands: UsableBand[]): string {
  const rows = bands.map(({ link, time, mode, lufMHz, mufMHz, label = "no ray", launchElevationDeg }) => [
    link,
    time,
    mode,
    lufMHz?.toFixed(2) ?? "-",
    mufMHz?.toFixed(2) ?? "-",
    label,
    launchElevationDeg?.toFixed(1) ?? "-",
  ]);
  const table = formatTable(["link", "time", "mode", "LUF, MHz", "MUF, MHz", "path", "elevation, °"], rows);
  const isBlackedOut = bands.some(({ mufMHz, lufMHz }) => mufMHz && !lufMHz);
  return isBlackedOut ? `${table}\n\nWith a MUF but no LUF, rays arrive but are too weak at every frequency.` : table;
}

function run(path: string, options: MufCommandOptions): Promise<void> {
  return runSceneJob(path, options, async (scene, { run, outputs }) => {
    const result = await muf(scene, run);
    const key = options.byPath ? "pathBands" : "bands";
    await writeRows<UsableBand>(outputs, { ...MUF_TABLE, key }, { header: result, batches: [result[key]] });
    const figure = async (): Promise<string> => (await import("../../plot/figures/muf.js")).mufFigure(result);
    const { warnings, stats } = result;
    return { figure, summary: () => `${summaryHeading(result)}\n${formatBands(result[key])}`, warnings, stats };
  });
}

export function register(program: Command): void {
  sceneCommand(program, "muf")
    .description("find the highest and lowest usable frequency for each link, mode and instant")
    .option("--by-path", "a row for each path, such as 1E or 2F2, in place of one over all paths")
    .action(run);
}
