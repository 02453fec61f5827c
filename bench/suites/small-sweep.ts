// Sweeps so short that starting their workers counts, from the start of the process to its end.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { range } from "d3-array";
import { valuesOf } from "#dist/base/lists.js";
import { loadSweep } from "#dist/node/index.js";
import { reportCompleteness } from "../completeness.js";
import { describeRun, fastest, runCommand, setting } from "../measure.js";
import type { Bench } from "../report.js";
import { ROOT } from "../yardstick.js";

const WORDS = [
  "sweep",
  join(ROOT, "scenes/sweeps/amplitude.yaml"),
  "--figures=none",
  "--vary=tids[0].amplitude=0.02:0.14:0.02",
  "--phases=6",
];

/** A wave across the link needs the whole mesh, and about ten times the work of one along it. */
const WAVES = [
  { way: "across", azimuthDeg: 173, turns: 1, atLeast: 1.5, goal: 1.8 },
  { way: "along", azimuthDeg: 83, turns: 2, atLeast: 1.15, goal: 1.5 },
];
/** Its wave has 10 %. */
const CHECKED_POINT = 4;

export async function run(bench: Bench): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-bench-"));
  try {
    for (const { way, azimuthDeg, turns, ...limits } of WAVES) {
      const folderOf = (turn: number, workers: number): string => join(folder, `${way}-${turn}-${workers}`);
      const words = [...WORDS, ...setting("tids[0].azimuthDeg", azimuthDeg)];
      const runs = range(turns).map((turn) =>
        [1, 2].map((workers) => runCommand([...words, `--workers=${workers}`, "--out", folderOf(turn, workers)])),
      );
      const [one, two] = [0, 1].map((side) =>
        fastest(
          runs.map((turn) => turn[side]),
          "wallSeconds",
        ),
      );
      bench.report({
        workload: `a sweep of 42 ionograms with a wave ${way} the link, on two workers`,
        value: one.wallSeconds / two.wallSeconds,
        unit: "× one worker",
        ...limits,
        note: `${describeRun(two)}; on one, ${describeRun(one)}`,
      });
      const { scene, echoes } = await (await loadSweep(folderOf(0, 2))).ionogramAt(CHECKED_POINT);
      await reportCompleteness(bench, { ...scene, offsetsS: valuesOf(scene.offsetsS).slice(2, 4) }, [8, 8.7], echoes);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
