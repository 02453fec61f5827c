// A sweep so short that starting its workers counts, from the start of the process to its end.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fastest, runCommand } from "../measure.js";
import type { Bench } from "../report.js";
import { ROOT } from "../yardstick.js";

const WORDS = [
  "sweep",
  join(ROOT, "scenes/sweeps/amplitude.yaml"),
  "--figures=none",
  "--vary=tids[0].amplitude=0.02:0.14:0.02",
  "--phases=6",
];

export function run(bench: Bench): void {
  const folder = mkdtempSync(join(tmpdir(), "ionoray-bench-"));
  try {
    const turns = [1, 2].map((turn) =>
      [1, 2].map((workers) =>
        runCommand([...WORDS, `--workers=${workers}`, "--out", join(folder, `${turn}-${workers}`)]),
      ),
    );
    const [one, two] = [0, 1].map((side) =>
      fastest(
        turns.map((turn) => turn[side]),
        "wallSeconds",
      ),
    );
    bench.report({
      workload: "a sweep of 42 ionograms on two workers",
      value: one.wallSeconds / two.wallSeconds,
      unit: "× one worker",
      atLeast: 1.15,
      goal: 1.5,
      note: `${two.wallSeconds.toFixed(1)} s against ${one.wallSeconds.toFixed(1)} s, ${two.rays} rays against ${one.rays}`,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
