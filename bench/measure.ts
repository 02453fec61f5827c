import { spawnSync } from "node:child_process";
import { join } from "node:path";
import benny from "benny";
import type { Stats } from "#dist/base/run.js";
import { ROOT } from "./yardstick.js";

/** Has benny call a piece of work until its timing has settled, and gives what each call returned. */
export async function sampled<Result>(name: string, work: () => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  const silent = (): void => undefined;
  const call = async (): Promise<void> => void results.push(await work());
  await benny.suite(
    name,
    benny.add(name, call, { minSamples: 10, maxTime: 1 }),
    benny.cycle(silent),
    benny.complete(silent),
  );
  return results;
}

export interface CommandRun extends Stats {
  wallSeconds: number;
  peakMb: number;
}

/** Printed by the command's own process as it ends, after the line of --stats. */
const PEAK_HOOK =
  "data:text/javascript,import{isMainThread as m}from'node:worker_threads';" +
  "if(m)process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

/** Runs the built command in a new process, with its table thrown away. */
export function runCommand(words: string[]): CommandRun {
  const startMs = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", PEAK_HOOK, join(ROOT, "dist/cli/main.js"), ...words, "--stats"],
    { encoding: "utf8", stdio: ["ignore", "ignore", "pipe"] },
  );
  const wallSeconds = (performance.now() - startMs) / 1000;
  if (status !== 0) throw new Error(stderr);
  const [stats, peakKb] = stderr.trim().split("\n").slice(-2);
  return { ...(JSON.parse(stats) as Stats), wallSeconds, peakMb: Number(peakKb) / 1000 };
}

/** As the baseline reports too: other load on the machine only ever adds time. */
export function fastest(runs: CommandRun[], measure: keyof CommandRun = "computeSeconds"): CommandRun {
  return runs.toSorted((a, b) => a[measure] - b[measure])[0];
}

export function bestRun(count: number, words: string[], measure?: keyof CommandRun): CommandRun {
  return fastest(
    Array.from({ length: count }, () => runCommand(words)),
    measure,
  );
}

export const setting = (path: string, value: unknown): string[] => ["--set", `${path}=${JSON.stringify(value)}`];

export async function cpuSeconds(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}
