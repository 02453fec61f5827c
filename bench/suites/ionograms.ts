// Ionograms through the command, each in a new process, with their completeness against dense fans.
import { loadScene } from "#dist/node/index.js";
import { range } from "d3-array";
import { reportCompleteness } from "../completeness.js";
import { type CommandRun, bestRun, fastest, runCommand, setting } from "../measure.js";
import { type Bench, GRID_RAYS } from "../report.js";
import { referencePath } from "../yardstick.js";

const [SHORT, LONG] = ["vasilsursk", "long-path"].map((name) => referencePath(`${name}.scene.json`));
const frequenciesMHz = { from: 2, to: 10, step: 0.05 };
const FRAMES = 30;
const framesFrom600 = (count: number): number[] => range(count).map((i) => 600 + 30 * i);

/** In turns, so that a slow spell of the machine does not fall on one side alone. */
function inTurns(count: number, sides: string[][]): CommandRun[] {
  const turns = range(count).map(() => sides.map(runCommand));
  return sides.map((_, side) => fastest(turns.map((turn) => turn[side])));
}

async function shortLink(bench: Bench): Promise<void> {
  const words = (frames: number, workers: number): string[] => [
    ...["ionogram", SHORT, "--workers", String(workers)],
    ...setting("frequenciesMHz", frequenciesMHz),
    ...setting("offsetsS", framesFrom600(frames)),
  ];
  const scene = await loadScene(SHORT, { frequenciesMHz });
  const first = bestRun(5, words(1, 1));
  bench.report({
    workload: "vasilsursk ionogram",
    value: bench.gridRays(first.computeSeconds),
    unit: GRID_RAYS,
    atMost: 1000,
    goal: 800,
    note: `${first.computeSeconds.toFixed(2)} s, ${first.rays} rays`,
  });
  await reportCompleteness(bench, { ...scene, offsetsS: [600] }, [7.5, 8, 8.5, 9]);

  const [alone, paired] = inTurns(2, [words(FRAMES, 1), words(FRAMES, 2)]);
  const frameSeconds = (alone.computeSeconds - first.computeSeconds) / (FRAMES - 1);
  bench.report({
    workload: "each further frame",
    value: bench.gridRays(frameSeconds),
    unit: GRID_RAYS,
    atMost: 1100,
    goal: 400,
    note: `${frameSeconds.toFixed(2)} s`,
  });
  await reportCompleteness(bench, { ...scene, offsetsS: [810, 1050, 1290] }, [8, 8.7]);
  bench.report({
    workload: `${FRAMES} frames on two workers`,
    value: alone.computeSeconds / paired.computeSeconds,
    unit: "× one worker",
    atLeast: 1.4,
    goal: 1.7,
    note: `${paired.computeSeconds.toFixed(2)} s against ${alone.computeSeconds.toFixed(2)} s, ${paired.rays} rays against ${alone.rays}`,
  });
}

/** The six share the one's amplitude, and each has its own length, period and envelope. */
async function rings(bench: Bench): Promise<void> {
  const tidsOf = (count: number): object[] =>
    range(count).map((i) => ({
      ...{ shape: "ring", amplitude: 0.12 / count, wavelengthKm: 300 + 20 * i, elevationDeg: -55 },
      ...{ periodS: 2400 + 100 * i, phaseDeg: 60 + 10 * i, envelope: { peakKm: 250 + 5 * i, widthKm: 100 } },
    }));
  const words = (count: number): string[] => ["ionogram", LONG, "--workers", "1", ...setting("tids", tidsOf(count))];
  const [one, six] = inTurns(7, [words(1), words(6)]);
  const scene = await loadScene(LONG, { tids: tidsOf(6) });
  bench.report({
    workload: "long-path with six rings",
    value: six.computeSeconds / one.computeSeconds,
    unit: "× one ring",
    atMost: 1.5,
    note: `${six.computeSeconds.toFixed(2)} s against ${one.computeSeconds.toFixed(2)} s`,
  });
  await reportCompleteness(bench, { ...scene, offsetsS: [0] }, [10, 12, 14]);
}

export async function run(bench: Bench): Promise<void> {
  await shortLink(bench);
  await rings(bench);
}
