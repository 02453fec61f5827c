import { spawnSync } from "node:child_process";
import { join } from "node:path";
import benny from "benny";
import type { Stats } from "#dist/base/run.js";
import { ROOT } from "./yardstick.js";

/** The median time of one call, by benny, after its warm-up. */
export async function medianSeconds(name: string, work: () => Promise<unknown>): Promise<number> {
  const silent = (): void => undefined;
  const options = { minSamples: 8, maxTime: 1 };
  const { results } = await benny.suite(
    name,
    benny.add(name, work, options),
    benny.cycle(silent),
    benny.complete(silent),
  );
  return results[0].details.median;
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

/** Of several runs, the one in the middle by a measure. */
export function medianRun(count: number, words: string[], measure: keyof CommandRun = "computeSeconds"): CommandRun {
  return Array.from({ length: count }, () => runCommand(words)).sort((a, b) => a[measure] - b[measure])[count >> 1];
}

export const setting = (path: string, value: unknown): string[] => ["--set", `${path}=${JSON.stringify(value)}`];
