// The 130 km link's ionogram, alone and in a sequence. Each is timed in a new process, warm-up included.
import { type Echo, ionogram, loadScene } from "#dist/node/index.js";
import { bestRun, fastest, runCommand, setting } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { referencePath } from "../yardstick.js";

const SCENE = referencePath("vasilsursk.scene.json");
const frequenciesMHz = { from: 2, to: 10, step: 0.05 };
const FRAMES = 30;
const framesFrom600 = (count: number): number[] => Array.from({ length: count }, (_, i) => 600 + 30 * i);

/** Against a search with five to ten times the rays. */
async function completeness(offsetsS: number[]): Promise<string> {
  const scene = await loadScene(SCENE, { frequenciesMHz, offsetsS });
  const { echoes } = await ionogram(scene);
  const all = (await ionogram({ ...scene, search: "thorough" })).echoes.filter((echo) => echo.focusingDb > -20);
  const isTwin = (a: Echo, b: Echo): boolean =>
    a.offsetS === b.offsetS &&
    a.mode === b.mode &&
    a.frequencyMHz === b.frequencyMHz &&
    Math.abs(a.groupPathKm - b.groupPathKm) < 0.5;
  const found = all.filter((echo) => echoes.some((other) => isTwin(echo, other)));
  return `${found.length} of the ${all.length} echoes over −20 dB that a thorough search finds`;
}

export async function run(bench: Bench): Promise<void> {
  const words = (frames: number, workers: number): string[] => [
    ...["ionogram", SCENE, "--workers", String(workers)],
    ...setting("frequenciesMHz", frequenciesMHz),
    ...setting("offsetsS", framesFrom600(frames)),
  ];
  const first = bestRun(5, words(1, 1));
  bench.report({
    workload: "vasilsursk ionogram",
    value: bench.gridRays(first.computeSeconds),
    unit: GRID_RAYS,
    atMost: 3000,
    note: `${first.computeSeconds.toFixed(2)} s, ${first.rays} rays; ${await completeness([600])}`,
  });

  // In turns, so that a slow spell of the machine does not fall on one side alone.
  const turns = Array.from({ length: 5 }, () => [1, 2].map((workers) => runCommand(words(FRAMES, workers))));
  const [alone, paired] = [0, 1].map((side) => fastest(turns.map((turn) => turn[side])));
  const frameSeconds = (alone.computeSeconds - first.computeSeconds) / (FRAMES - 1);
  bench.report({
    workload: "each further frame",
    value: bench.gridRays(frameSeconds),
    unit: GRID_RAYS,
    atMost: 1500,
    note:
      `${frameSeconds.toFixed(2)} s, ${(frameSeconds / first.computeSeconds).toFixed(2)} of the first; on every fifth frame, ` +
      (await completeness(framesFrom600(FRAMES).filter((_, i) => i % 5 === 4))),
  });

  bench.report({
    workload: `${FRAMES} frames on two workers`,
    value: alone.computeSeconds / paired.computeSeconds,
    unit: "× one worker",
    atLeast: 1.7,
    note: `${paired.computeSeconds.toFixed(2)} s against ${alone.computeSeconds.toFixed(2)} s, ${paired.rays} rays against ${alone.rays}`,
  });
}
