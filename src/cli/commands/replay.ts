import type { Command } from "commander";
import { readInputFile } from "../../node/resources.js";
import { type ReplayResult, replay } from "../../sounding/replay.js";
import { resultRow } from "../../tables/result-row.js";
import { counted } from "../../text/words.js";
import { runSceneJob } from "../job.js";
import { type CommonOptions, numberFrom, sceneCommand } from "../options.js";
import { formatTable } from "../terminal.js";

interface ReplayOptions extends CommonOptions {
  row: number;
}

function summarise({ ray, steps, missKm, evaluations }: ReplayResult): string {
  const rows = steps.map(({ groupPathKm, stepKm, latDeg, lonDeg, heightKm, plasmaMHz, refractiveIndex }) =>
    [groupPathKm, stepKm, latDeg, lonDeg, heightKm, plasmaMHz, refractiveIndex].map((value) => value.toFixed(3)),
  );
  const ending = [
    `${ray.frequencyMHz} MHz ${ray.mode}: ${ray.stopReason ?? ray.fate} after ${counted(steps.length - 1, "step")}`,
    `and ${counted(evaluations, "evaluation")}${missKm === undefined ? "" : `, ${missKm.toFixed(3)} km from the receiver`}.`,
  ];
  const headings = ["group path, km", "step, km", "latitude", "longitude", "height, km", "plasma, MHz", "index"];
  return `${formatTable(headings, rows, Infinity)}\n\n${ending.join(" ")}`;
}

function run(path: string, table: string | undefined, options: ReplayOptions): Promise<void> {
  const file = table ?? path;
  return runSceneJob(path, { ...options, formats: ["csv", "json"], inputs: [file] }, async (scene, { run }) => {
    const row = await resultRow(await readInputFile(file), file, options.row);
    const result = await replay(scene, { ...row, mode: row.mode as "O" }, run);
    const stats = { rays: 1, evaluations: result.evaluations, computeSeconds: 0 };
    return { result, summary: () => summarise(result), stats };
  });
}

export function register(program: Command): void {
  sceneCommand(program, "replay", "write .csv or .json; repeatable")
    .description("trace one ray of a result again, and list its steps")
    .argument("[table]", "the result's CSV, if the first argument is not a JSON result")
    .requiredOption("--row <n>", "which of the result's rows, counted from 1", numberFrom(1, 1e9))
    .action(run);
}
