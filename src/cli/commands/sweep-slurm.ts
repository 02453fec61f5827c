import { join, resolve } from "node:path";
import { writeAtomically } from "../../node/output/atomic.js";
import { liveTasks, submitArray } from "../../node/sweep/queue.js";
import type { PreparedSweep } from "../../node/sweep/run.js";
import { LOGS_FOLDER, arrayScript, formatTasks, prepareArray } from "../../node/sweep/slurm.js";
import { counted } from "../../text/words.js";
import { tell } from "../terminal.js";
import { describePlan } from "./sweep-plan.js";
import { type FigureCommandOptions, isMeasure } from "./sweep-regime.js";

export interface SlurmOptions extends FigureCommandOptions {
  slurm?: number;
  slurmScript?: string;
  sbatch?: string[];
  workers?: number;
  retry?: boolean;
  refresh?: boolean;
  export?: string[];
  figures: string;
}

/** For a script, if --slurm gives no other number. */
const DEFAULT_SHARDS = 16;

export function slurmCores({ slurm = DEFAULT_SHARDS, workers = 1 }: SlurmOptions): number {
  return slurm * workers;
}

/** What the scene in the folder does not already say. The task that ends last acts on most of it. */
function taskOptionsOf(options: SlurmOptions): string[] {
  const {
    retry,
    refresh,
    figures,
    plotMode,
    plotLink,
    contour,
    slice = [],
    match = [],
    export: exports = [],
  } = options;
  return [
    `--figures=${figures}`,
    ...exports.map((file) => `--export=${resolve(file)}`),
    ...(plotMode ? [`--plot-mode=${plotMode}`] : []),
    ...(plotLink ? [`--plot-link=${plotLink}`] : []),
    ...(contour ? [`--contour=${contour}`] : []),
    ...slice.map((text) => `--slice=${text}`),
    ...match.map((text) => `--match=${isMeasure(text) ? text : resolve(text)}`),
    ...(retry ? ["--retry"] : []),
    ...(refresh ? ["--refresh"] : []),
  ];
}

/** Submits the shards that have work left and are not in the queue, or writes their script. */
export async function sendToSlurm(sweep: PreparedSweep, folder: string, options: SlurmOptions): Promise<void> {
  const { slurm: shards = DEFAULT_SHARDS, slurmScript, sbatch: sbatchOptions = [], workers = 1 } = options;
  const array = await prepareArray(sweep, folder, {
    shards,
    cpusPerTask: workers,
    sbatchOptions,
    taskOptions: taskOptionsOf(options),
  });
  tell(describePlan(await sweep.plan(), array.tasks.length * workers));
  if (slurmScript !== undefined) {
    await writeAtomically(slurmScript, arrayScript(array));
    const variables = Object.keys(process.env).filter((name) => name.startsWith("SBATCH_"));
    if (variables.length > 0)
      tell(
        `warning: sbatch lets ${variables.sort().join(", ")} overrule the script's lines: unset any that should not`,
      );
    return tell(`Wrote ${slurmScript}, for ${counted(array.tasks.length, "shard")}. Submit it with sbatch.`);
  }
  const live = new Set(await liveTasks(array));
  const tasks = array.tasks.filter((task) => !live.has(task));
  if (live.size > 0) tell(`Already in the queue: ${counted(live.size, "shard")}.`);
  if (tasks.length === 0) return;
  const job = await submitArray({ ...array, tasks });
  tell(`Submitted job ${job}: ${tasks.length === 1 ? "shard" : "shards"} ${formatTasks(tasks)} of ${array.shards}.`);
  tell(
    `Logs go to ${join(folder, LOGS_FOLDER)}. The last shard writes the summary; this command submits any that fail.`,
  );
}
