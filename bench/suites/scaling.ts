// Ten times the rays or frames, through the command and into CSV, on all cores.
import { runCommand, setting } from "../measure.js";
import type { Bench } from "../report.js";
import { referencePath } from "../yardstick.js";

function compare(bench: Bench, workload: string, mostRatio: number, wordsFor: (scale: number) => string[]): void {
  const [small, large] = [1, 10].map((scale) => runCommand(wordsFor(scale)));
  bench.report({
    workload: `ten times the ${workload}`,
    value: large.wallSeconds / small.wallSeconds,
    unit: "× the time",
    atMost: mostRatio,
    note: `${small.rays} rays in ${small.wallSeconds.toFixed(1)} s, ${large.rays} in ${large.wallSeconds.toFixed(1)} s`,
  });
  bench.report({
    workload: `peak memory with ten times the ${workload}`,
    value: large.peakMb,
    unit: "MB",
    atMost: 290,
    note: `against ${small.peakMb.toFixed(0)} MB`,
  });
}

export function run(bench: Bench): void {
  compare(bench, "rays", 6.2, (scale) => [
    ...["trace", referencePath("chapman-fan.scene.json")],
    ...setting("fan.azimuthDeg", { from: 0, to: 0.1 * (250 * scale - 1), step: 0.1 }),
  ]);
  compare(bench, "frames", 7.4, (scale) => [
    ...["ionogram", referencePath("crescent.scene.json")],
    ...setting("offsetsS", { from: 0, to: 30 * (30 * scale - 1), step: 30 }),
  ]);
}
