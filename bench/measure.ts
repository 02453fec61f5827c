import { spawnSync } from "node:child_process";
import benny from "benny";
import type { Stats } from "#dist/base/run.js";
import { installedCommand } from "./installed.js";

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
  /** Of all threads, the engine's compiler among them. */
  cpuSeconds: number;
  peakMb: number;
}

/** Printed by the command's own process as it ends, after the line of --stats. */
const USAGE_HOOK =
  "data:text/javascript,import{isMainThread as m}from'node:worker_threads';" +
  "if(m)process.on('exit',()=>console.error(JSON.stringify(process.resourceUsage())))";

/** Runs the installed command in a new process, with its table thrown away. */
export function runCommand(words: string[]): CommandRun {
  const command = installedCommand();
  const startMs = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--import", USAGE_HOOK, command, ...words, "--stats"], {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  const wallSeconds = (performance.now() - startMs) / 1000;
  if (status !== 0) throw new Error(stderr);
  const [stats, usage] = stderr.trim().split("\n").slice(-2);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(usage) as NodeJS.ResourceUsage;
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return { ...(JSON.parse(stats) as Stats), wallSeconds, cpuSeconds, peakMb: maxRSS / 1000 };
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

export const describeRun = ({ wallSeconds, cpuSeconds, rays }: CommandRun): string =>
  `${wallSeconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of processor time, ${rays} rays`;

export const setting = (path: string, value: unknown): string[] => ["--set", `${path}=${JSON.stringify(value)}`];

export async function cpuSeconds(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}
