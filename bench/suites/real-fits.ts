// Real ionograms. At Rostov and Jicamarca every fourth frame is kept from the fit and foretold; Tory is fitted with six seeds.
// SETS=rostov,jicamarca,tory runs a part.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import {
  type Echo,
  type FitSolution,
  type ObservedEcho,
  type Pool,
  type Scene,
  createPool,
  fit,
  ionogram,
  loadScene,
  readEchoes,
  resolveScene,
  withValues,
} from "#dist/node/index.js";
import { group, least, mean, median, range } from "d3-array";
import { type Bench, GRID_RAYS } from "../report.js";
import { type Line, distanceKm, linesOf, pointOf } from "../trace-distance.js";
import { ROOT, observationsPath } from "../yardstick.js";

interface Sequence {
  scene: Scene;
  frames: ObservedEcho[][];
  /** The score is of the F trace alone, which the fit is left to find for itself. */
  isOfF: (echo: ObservedEcho) => boolean;
  /** What a frame is traced with. */
  sounding: (frame: ObservedEcho[]) => object;
}

const LIGHT_KM_PER_MS = 299.792458;
const STRONG_DB = -15;
const PATH_DEG = 203.7;

const dotsOf = (echoes: readonly ObservedEcho[]): Line[] => echoes.map((echo) => [pointOf(echo), pointOf(echo)]);
const meanKm = (echoes: readonly ObservedEcho[], lines: readonly Line[]): number =>
  mean(echoes, (echo) => distanceKm(pointOf(echo), lines))!;
const echoesIn = async (...names: string[]): Promise<ObservedEcho[]> =>
  (await readEchoes(names.map((name) => ({ name, bytes: readFileSync(observationsPath(name)) })))).echoes;
const framesOf = (echoes: ObservedEcho[]): ObservedEcho[][] => [
  ...group(echoes, ({ sweepTime, time }) => sweepTime ?? time).values(),
];

/** From the fitted scene, on the main kernel. */
async function raysOf(
  { scene, isOfF, sounding }: Sequence,
  best: FitSolution,
  frame: ObservedEcho[],
  pool: Pool,
): Promise<Echo[]> {
  const offsetS = mean(frame.filter(isOfF), ({ time }) => (Date.parse(time!) - Date.parse(scene.time)) / 1000)!;
  const { echoes } = await ionogram(
    withValues(best.scene, { offsetsS: [offsetS], search: "quick", ...sounding(frame) }),
    { pool },
  );
  return echoes.map((ray) => ({ ...ray, groupPathKm: ray.groupPathKm + best.delayOffsetsMs[0] * LIGHT_KM_PER_MS }));
}

/** Gives the first choice's solution. */
async function foretell(
  bench: Bench,
  name: string,
  sequence: Sequence,
  choices: number[][],
  goal: number,
  pool: Pool,
): Promise<FitSolution> {
  const { scene, frames, isOfF } = sequence;
  const runs: { best: FitSolution; seconds: number; strong: number; all: number }[] = [];
  for (const left of choices) {
    const { solutions, stats } = await fit(scene, frames.filter((_, i) => !left.includes(i)).flat(), { pool });
    const [strong, all, neighbour]: number[][] = [[], [], []];
    for (const i of left) {
      const [own, rays] = [frames[i].filter(isOfF), await raysOf(sequence, solutions[0], frames[i], pool)];
      const toModelKm = meanKm(own, linesOf(rays));
      strong.push(
        toModelKm,
        meanKm(
          rays.filter((ray) => isOfF(ray) && ray.focusingDb > STRONG_DB),
          dotsOf(own),
        ),
      );
      all.push(toModelKm, meanKm(rays.filter(isOfF), dotsOf(own)));
      for (const other of [frames[i - 1], frames[i + 1]].map((frame) => frame.filter(isOfF)))
        neighbour.push(meanKm(own, dotsOf(other)), meanKm(other, dotsOf(own)));
    }
    const neighbourKm = mean(neighbour)!;
    runs.push({
      best: solutions[0],
      seconds: stats.computeSeconds,
      strong: mean(strong)! / neighbourKm,
      all: mean(all)! / neighbourKm,
    });
  }
  const seconds = mean(runs, (own) => own.seconds)!;
  const waves = runs.flatMap(({ best: { values, motions } }) => [
    `${values["tids[0].amplitude"]?.toFixed(2)}, ${values["tids[0].periodS"]?.toFixed(0)} s, ${motions.at(0)?.horizontalSpeedMPerS?.toFixed(0)} m/s toward ${values["tids[0].azimuthDeg"]?.toFixed(0)}°`,
  ]);
  const note = `${seconds.toFixed(0)} s; ${waves.join("; ")}`;
  bench.report({
    workload: `${name}, two workers`,
    value: bench.gridRays(seconds),
    unit: GRID_RAYS,
    atMost: 320_000,
    goal: 200_000,
    note,
  });
  for (const key of ["strong", "all"] as const)
    bench.report({
      workload: `${name}, left-out frames' distance from ${key} traces over that from a neighbour`,
      ...{ value: mean(runs, (own) => own[key])!, unit: "", atMost: key === "strong" ? goal : 1 },
      note: runs.map((own) => own[key].toFixed(2)).join(", "),
    });
  return runs[0].best;
}

async function rostov(bench: Bench, pool: Pool): Promise<void> {
  const folder = "chirp-df-echo-list/cyprus-rostov-2017-01-06";
  const names = readdirSync(observationsPath(folder)).filter((name) => /^0601\d{4}_00\.dat$/.test(name));
  const sequence: Sequence = {
    scene: await loadScene(join(ROOT, "scenes/fits/cyprus-rostov.yaml")),
    frames: framesOf(await echoesIn(...names.map((name) => join(folder, name)))),
    isOfF: ({ frequencyMHz, groupPathKm }) =>
      frequencyMHz >= 10 && groupPathKm >= 4.96 * LIGHT_KM_PER_MS && groupPathKm <= 5.75 * LIGHT_KM_PER_MS,
    sounding: () => ({ frequenciesMHz: { from: 9.5, to: 18, step: 0.04 } }),
  };
  const choices = [[2, 6, 10], [3, 7, 10], [1, 5, 9]]; // prettier-ignore
  const best = await foretell(bench, "Rostov", sequence, choices, 0.85, pool);
  for (const [time, i] of Object.entries({ "10:45": 1, "11:35": 11 })) {
    const swung = sequence.frames[i].filter((echo) => sequence.isOfF(echo) && echo.arrivalAzimuthDeg! > PATH_DEG + 4);
    const rays = await raysOf(sequence, best, sequence.frames[i], pool);
    const nearest = (echo: ObservedEcho): Echo => least(rays, (ray) => distanceKm(pointOf(echo), dotsOf([ray])))!;
    const [seenDeg, modelDeg] = [swung, swung.map(nearest)].map(
      (own) => median<ObservedEcho>(own, (echo) => echo.arrivalAzimuthDeg)! - PATH_DEG,
    );
    const note = `observed ${seenDeg.toFixed(1)}°`;
    bench.report({
      workload: `Rostov, swing of bearing at ${time}`,
      value: modelDeg,
      unit: "°",
      atLeast: 1,
      goal: seenDeg / 2,
      note,
    });
  }
}

async function jicamarca(bench: Bench, pool: Pool): Promise<void> {
  const site = { latDeg: -12, lonDeg: -76.8 };
  const echoes = await echoesIn("sao4/JI91J_20240511(132).SAO");
  const isOfF = ({ frequencyMHz, groupPathKm }: ObservedEcho): boolean => frequencyMHz >= 4 && groupPathKm > 320;
  const sequence: Sequence = {
    scene: resolveScene({ time: "2024-05-11T14:00:00Z", transmitter: site, receiver: site, modes: ["O"] }),
    frames: framesOf(echoes.filter(({ time = "", mode }) => /^2024-05-11T1[34]/.test(time) && mode === "O")),
    isOfF,
    sounding: (frame) => ({
      frequenciesMHz: [...new Set(frame.filter(isOfF).map(({ frequencyMHz }) => frequencyMHz))],
    }),
  };
  await foretell(
    bench,
    "Jicamarca",
    sequence,
    [1, 2, 3].map((first) => range(first, sequence.frames.length - 1, 4)),
    1,
    pool,
  );
}

async function tory(bench: Bench, pool: Pool): Promise<void> {
  const scene = await loadScene(join(ROOT, "scenes/fits/tory.yaml"));
  const echoes = await echoesIn("istp-chirp-dat/03_02_05_08_00.dat");
  // The X crescent's lowest point, which lies over 100 km from the main trace.
  const lowest = pointOf({ frequencyMHz: 7.94, groupPathKm: 868 });
  const notes: string[] = [];
  let found = 0;
  for (const seed of range(1, 7)) {
    const { outcome, frames, solutions } = await fit(scene, echoes, { pool, seed });
    const points = frames[0].traces.flatMap(({ mode, frequenciesMHz, groupPathsKm }) =>
      mode === "X" ? frequenciesMHz.map((frequencyMHz, i) => ({ frequencyMHz, groupPathKm: groupPathsKm[i] })) : [],
    );
    const gapKm = distanceKm(lowest, dotsOf(points));
    found += Number(outcome === "wave" && gapKm < 20);
    notes.push(
      `${outcome}, ${solutions[0].tids.at(0)?.amplitude.toFixed(2)}, misfit ${solutions[0].misfit.toFixed(1)} km, ${gapKm.toFixed(0)} km off`,
    );
  }
  bench.report({
    workload: "Tory, seeds of six that draw the crescent",
    value: found,
    unit: "",
    atLeast: 5,
    note: notes.join("; "),
  });
}

export async function run(bench: Bench): Promise<void> {
  const pool = createPool(2);
  try {
    for (const [name, set] of Object.entries({ rostov, jicamarca, tory }))
      if (process.env.SETS?.split(",").includes(name) ?? true) await set(bench, pool);
  } finally {
    await pool.close();
  }
}
