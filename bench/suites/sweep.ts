// What a sweep costs beside lone ionograms, how it scales to two workers, and whether its memory grows.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Scene, ionogram, loadScene, sweep, withValues } from "#dist/node/index.js";
import { SweepDesign } from "#dist/sweep/design.js";
import { type CommandRun, cpuSeconds, runCommand } from "../measure.js";
import type { Bench } from "../report.js";

const SCENE = fileURLToPath(new URL("../../scenes/sweeps/amplitude.yaml", import.meta.url));
/** 128 points, the fewest whose parts are chains. */
const POINTS = { vary: { "tids[0].amplitude": { from: 0.05, to: 0.1135, step: 0.0005 } } };

async function costOfPoint(bench: Bench, folder: string): Promise<void> {
  const scene = withValues(await loadScene(SCENE), { offsetsS: [525], sweep: POINTS });
  const design = new SweepDesign(scene);
  // The middle of every eight points stands for them.
  const lone: Scene[] = Array.from({ length: design.pointCount / 8 }, (_, i) => design.sceneAt(8 * i + 4));
  await ionogram(lone[0]); // Compiles both.
  let searchS = 0;
  const loneS = await cpuSeconds(async () => {
    for (const one of lone) searchS += (await ionogram(one)).stats.computeSeconds;
  });
  const pointS = (await cpuSeconds(() => sweep(scene, join(folder, "cost")))) / design.pointCount;
  const shown = (seconds: number): string => `${(1000 * seconds).toFixed(0)} ms`;
  bench.report({
    workload: "A sweep's point, summarised and written",
    value: pointS / (loneS / lone.length),
    unit: "lone ionograms",
    atMost: 0.8,
    note: `${shown(pointS)} of CPU against ${shown(loneS / lone.length)}, whose search alone takes ${shown(searchS / lone.length)} of wall time`,
  });
}

const runSweep = (words: string[]): CommandRun => runCommand(["sweep", SCENE, "--figures=none", ...words]);

function scaling(bench: Bench, folder: string): void {
  const [one, two] = [1, 2].map((count) =>
    runSweep(["--phases=24", `--workers=${count}`, "--out", join(folder, `on-${count}`)]),
  );
  bench.report({
    workload: "A sweep of 264 ionograms on two workers",
    value: one.wallSeconds / two.wallSeconds,
    unit: "times one",
    atLeast: 1.7,
    note: `${two.wallSeconds.toFixed(1)} s against ${one.wallSeconds.toFixed(1)} s, start-up included`,
  });
}

function memory(bench: Bench, folder: string): void {
  const cheap = ["--vary=tids[0].amplitude=0:0.02", "--phases=1", "--set=search=quick", "--set=modes=O", "--workers=1"];
  const [few, many] = [300, 3000].map((count) =>
    runSweep([...cheap, `--samples=${count}`, "--out", join(folder, `of-${count}`)]),
  );
  bench.report({
    workload: "Peak memory with ten times the points",
    value: many.peakMb / few.peakMb,
    unit: "times",
    atMost: 1.15,
    note: `${many.peakMb.toFixed(0)} MB for 3,000 points against ${few.peakMb.toFixed(0)} MB for 300`,
  });
}

export async function run(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-bench-"));
  try {
    await costOfPoint(bench, folder);
    scaling(bench, folder);
    memory(bench, folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
