import { writeRows } from "../../node/output/output.js";
import { readInputFile } from "../../node/resources.js";
import { type ReplayResult, replay } from "../../sounding/replay.js";
import { resultRow } from "../../tables/result-row.js";
import { STEP_TABLE } from "../../tables/result-tables.js";
import { counted } from "../../text/words.js";
import { runSceneJob } from "../job.js";
import type { CommonOptions } from "../options.js";
import { formatTable } from "../terminal.js";

export interface ReplayOptions extends CommonOptions {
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

export function run(path: string, table: string | undefined, options: ReplayOptions): Promise<void> {
  const file = table ?? path;
  return runSceneJob(
    path,
    { ...options, formats: ["csv", "json"], inputs: [file] },
    async (scene, { run, outputs }) => {
      const row = await resultRow(await readInputFile(file), file, options.row);
      const result = await replay(scene, { ...row, mode: row.mode as "O" }, run);
      await writeRows(outputs, STEP_TABLE, { header: result, batches: [result.steps] });
      const stats = { rays: 1, evaluations: result.evaluations, computeSeconds: 0 };
      return { summary: () => summarise(result), warnings: result.warnings, stats };
    },
  );
}
