// The two reference fits, from no guess, on two workers.
import { readFileSync } from "node:fs";
import { createPool, fit, loadScene } from "#dist/node/index.js";
import { readEchoes } from "#dist/observations/read.js";
import { TOLERANCES, type WaveKey, worstError } from "../fit-cases.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { referencePath } from "../yardstick.js";

const CASES = [
  { name: "fit-three-links", mostRays: 23_000, lowestRank: 1, tolerances: TOLERANCES },
  { name: "fit-one-link", mostRays: 22_000, lowestRank: 4, tolerances: { ...TOLERANCES, azimuthDeg: 25 } },
];

export async function run(bench: Bench): Promise<void> {
  for (const { name, mostRays, lowestRank, tolerances } of CASES) {
    const truth = JSON.parse(readFileSync(referencePath(`${name}.truth.json`), "utf8")) as Record<WaveKey, number>;
    const scene = await loadScene(referencePath(`${name}.scene.json`));
    const { echoes } = await readEchoes([{ name, bytes: readFileSync(referencePath(`${name}.observed.csv`)) }]);
    const pool = createPool(2);
    const startMs = performance.now();
    const { solutions, stats } = await fit(scene, echoes, { pool }).finally(() => pool.close());
    const seconds = (performance.now() - startMs) / 1000;
    const errors = solutions.map(({ tids }) => worstError(tids.at(0), truth, tolerances));
    const rank = errors.findIndex((error) => error <= 1) + 1 || Infinity;
    bench.report({
      workload: `${name}, two workers`,
      value: bench.gridRays(seconds),
      unit: GRID_RAYS,
      atMost: mostRays,
      note: `${seconds.toFixed(1)} s, ${stats.rays.toLocaleString("en")} rays`,
    });
    bench.report({
      workload: `${name}, the true wave`,
      value: rank,
      unit: "in rank",
      atMost: lowestRank,
      note: `its largest error is ${(100 * Math.min(...errors)).toFixed(0)} % of what is allowed`,
    });
  }
}
