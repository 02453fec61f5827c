// What finding and following crescents adds to a sweep.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { groups } from "d3-array";
import { loadScene, sweep } from "#dist/node/index.js";
import { crescentColumns } from "#dist/sweep/crescents.js";
import { waveGatherer } from "#dist/sweep/waves.js";
import { cpuSeconds } from "../measure.js";
import type { Bench } from "../report.js";
import { ROOT } from "../yardstick.js";

export async function run(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-bench-"));
  try {
    const scene = await loadScene(join(ROOT, "scenes/sweeps/amplitude.yaml"), {
      sweep: { vary: { "tids[0].amplitude": [0, 0.03, 0.06, 0.1] }, phases: 12 },
    });
    const sweepS = await cpuSeconds(() => sweep(scene, folder));
    const { stored } = await sweep(scene, folder);
    const quiet = groups((await stored.ionogramAt(0, [0])).echoes, ({ mode }) => mode).map(([, own]) => own);
    const gather = waveGatherer(stored.design);
    let measureS = 0;
    for await (const part of stored.parts()) {
      const frames = part.frames().map(({ echoes }) => groups(echoes, ({ mode }) => mode));
      measureS += await cpuSeconds(() => {
        for (const modes of frames) modes.forEach(([, own], i) => crescentColumns(own, -20, quiet[i]));
        gather(part.rows);
      });
    }
    bench.report({
      workload: "Measuring the crescents of a sweep",
      value: (100 * measureS) / (sweepS - measureS),
      unit: "% of the rest of its time",
      atMost: 10,
      note: `${(1000 * measureS).toFixed(0)} ms of CPU in ${sweepS.toFixed(1)} s, for 48 ionograms`,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
