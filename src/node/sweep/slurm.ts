// A sweep as a Slurm job array. Nothing is stored about jobs: the folder says what is done, and squeue what is under way.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { realpath } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../../base/errors.js";
import { partCountOf } from "../../sweep/format.js";
import { shardOf } from "../../sweep/shard.js";
import { quote } from "../../text/words.js";
import { dataFolder } from "../data/folder.js";
import { errorCode } from "../file-errors.js";
import { packagePath } from "../package-path.js";
import { claimFolder, makeFolder } from "./folder.js";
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
const LIVE_STATES = "PENDING,CONFIGURING,RUNNING,SUSPENDED";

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

export function arrayScript({
  folder,
  name,
  tasks,
  shards,
  cpusPerTask,
  sbatchOptions,
  taskOptions,
}: JobArray): string {
  const directives = [
    `--job-name=${name}`,
    `--array=${formatTasks(tasks)}`,
    `--comment=${shards}-shards`,
    "--ntasks=1",
    `--cpus-per-task=${cpusPerTask}`,
    `--chdir=${shellWord(folder)}`,
    // Slurm reads % as a pattern even in the working folder of a relative name.
    `--output=${shellWord(join(folder.replaceAll("%", "%%"), LOGS_FOLDER, "%A_%a.log"))}`,
    ...sbatchOptions,
  ];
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

function runSlurm(program: string, args: string[], input = ""): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, { maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (errorCode(error) !== "ENOENT")
        reject(new Error(`${program} ended with status ${error.code}. ${stderr}`.trim()));
      else {
        const advice = "run this on the cluster, or write the job with --slurm-script FILE";
        reject(new InputError(`Slurm's ${program} is not on this machine's PATH: ${advice}`));
      }
    });
    // A program that refuses its arguments never reads its input; its own message says more.
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** This sweep's tasks that are queued or running. */
export async function liveTasks({ name, shards }: JobArray): Promise<number[]> {
  const query = ["--noheader", "--all", "--array", `--name=${name}`, `--states=${LIVE_STATES}`, "--format=%K %k"];
  const lines = (await runSlurm("squeue", query)).split("\n").filter(Boolean);
  return lines.map((line) => {
    const count = /^\d+ (\d+)-shards$/.exec(line.trim())?.[1] ?? shards;
    if (Number(count) === shards) return parseInt(line);
    throw new InputError(
      `this sweep is in the queue as ${count} shards: give --slurm ${count}, or first run scancel --name=${name}`,
    );
  });
}

/** Returns the job's number. */
export async function submitArray(array: JobArray): Promise<string> {
  return (await runSlurm("sbatch", ["--parsable"], arrayScript(array))).trim().split(";")[0];
}
