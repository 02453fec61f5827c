// A sweep as a Slurm job array: its options and its script.
import { createHash } from "node:crypto";
import { realpath } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../base/errors.js";
import { partCountOf } from "../../sweep/format.js";
import { shardOf } from "../../sweep/shard.js";
import { quote } from "../../text/words.js";
import { dataFolder } from "../data/folder.js";
import { makeFolder } from "../output/atomic.js";
import { packagePath } from "../package-path.js";
import { claimFolder } from "./folder.js";
import type { PreparedSweep } from "./run.js";

export interface ArraySettings {
  /** Tasks of the array. */
  shards: number;
  cpusPerTask: number;
  /** Such as `--time=2:00:00`. */
  sbatchOptions: readonly string[];
  /** Passed on to each task's own command. */
  taskOptions: readonly string[];
}

export interface JobArray extends ArraySettings {
  /** Absolute. */
  folder: string;
  name: string;
  /** The shards that have work left, from 1. */
  tasks: number[];
}

export const LOGS_FOLDER = "logs";
const COMMAND = packagePath("dist/cli/main.js");

/** Begins the sweep in its folder, where the tasks will read it. */
export async function prepareArray(sweep: PreparedSweep, given: string, settings: ArraySettings): Promise<JobArray> {
  const stray = settings.sbatchOptions.find((option) => !/^-\P{Cc}+$/u.test(option));
  if (stray !== undefined)
    throw new InputError(`${quote(stray)} is not an option of sbatch: write, for example, --sbatch=--time=2:00:00`);
  // Slurm has no way to escape either in a script's directives.
  if (/[\p{Cc}\\]/u.test(given))
    throw new InputError("Slurm cannot use a folder with a backslash or a control character", { file: given });
  await claimFolder(given, sweep.manifest);
  await makeFolder(join(given, LOGS_FOLDER));
  const folder = await realpath(given);
  const shards = Math.min(settings.shards, partCountOf(sweep.manifest));
  const tasks = [...new Set(sweep.missing.map((part) => shardOf(part, shards)))].sort((a, b) => a - b);
  const mark = createHash("sha256").update(sweep.manifest.id).update(folder).digest("hex").slice(0, 10);
  return { ...settings, shards, folder, name: `ionoray-${mark}`, tasks };
}

/** Such as 1-3,7. */
export function formatTasks(tasks: readonly number[]): string {
  const starts = tasks.flatMap((task, i) => (tasks[i - 1] === task - 1 ? [] : [i]));
  return starts
    .map((start, run) => [tasks[start], tasks[(starts.at(run + 1) ?? tasks.length) - 1]])
    .map(([first, last]) => (first === last ? first : `${first}-${last}`))
    .join(",");
}

/** One word, to a shell and to sbatch's directives alike. */
function shellWord(word: string): string {
  return /^[\w/.:=,+%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

/** `write` spells a value that may hold any character. */
function arrayOptions(
  { folder, name, tasks, shards, cpusPerTask }: JobArray,
  write: (word: string) => string,
): string[] {
  return [
    `--job-name=${name}`,
    `--array=${formatTasks(tasks)}`,
    `--comment=${shards}-shards`,
    "--ntasks=1",
    `--cpus-per-task=${cpusPerTask}`,
    `--chdir=${write(folder)}`,
    // Slurm reads % as a pattern even in the working folder of a relative name.
    `--output=${write(join(folder.replaceAll("%", "%%"), LOGS_FOLDER, "%A_%a.log"))}`,
  ];
}

/** As sbatch reads a directive: words part at blanks outside quotes, and # begins a comment. */
function wordsOf(directive: string): string[] {
  const words = directive.match(/#.*|(?:"[^"]*"|'[^']*'|[^\s#])+/g) ?? [];
  return words.filter((word) => !word.startsWith("#")).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The script's directives as a command line. */
export function sbatchArguments(array: JobArray): string[] {
  return [...arrayOptions(array, String), ...array.sbatchOptions.flatMap(wordsOf)];
}

export function arrayScript(array: JobArray): string {
  const { folder, shards, sbatchOptions, taskOptions } = array;
  const directives = [...arrayOptions(array, shellWord), ...sbatchOptions];
  const command = [process.execPath, COMMAND, "sweep", folder, ...taskOptions].map(shellWord).join(" ");
  return [
    "#!/bin/sh",
    ...directives.map((directive) => `#SBATCH ${directive}`),
    "",
    `export IONORAY_DATA=${shellWord(dataFolder())}`,
    `exec ${command} --shard "$SLURM_ARRAY_TASK_ID/${shards}"`,
    "",
  ].join("\n");
}
