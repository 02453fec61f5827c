// The reference sequences whose truth is not one sinusoid, scored by what the fitted scene foretells. OFFSETS=free frees the offsets.
import { readFileSync } from "node:fs";
import {
  type Link,
  type Pool,
  type Scene,
  createPool,
  fit,
  ionogram,
  loadScene,
  profile,
  withValues,
} from "#dist/node/index.js";
import { readEchoes } from "#dist/observations/read.js";
import type { ObservedEcho } from "#dist/observations/types.js";
import { group, mean, median } from "d3-array";
import { type Bench, GRID_RAYS } from "../report.js";
import type { TrueWave } from "../rough-cases.js";
import { distanceKm, linesOf, pointOf } from "../trace-distance.js";
import { referencePath } from "../yardstick.js";
import { errorsOf } from "./rough-study.js";

interface Truth {
  waves: TrueWave[];
  unseenLink: Link;
  centre: { latDeg: number; lonDeg: number };
  offsetsS: number[];
  heightsKm: number[];
  plasmaMHz: number[][];
}

/** The sequences, each with the most time that it may take, in baseline rays. */
const MOST_RAYS = {
  drift: 25_000,
  tilt: 30_000,
  steep: 80_000,
  packet: 72_000,
  pulse: 58_000,
  pair: 103_000,
  all: 120_000,
  "none-drift-tilt": 35_000,
};
const judged = ({ offsetsS }: Truth): number[] =>
  [...offsetsS.keys()].filter((i) => i % 2 === 1 && i < offsetsS.length - 1);

async function echoesIn(name: string): Promise<ObservedEcho[]> {
  return (await readEchoes([{ name, bytes: readFileSync(referencePath(`rough/${name}`)) }])).echoes;
}

async function plasmaScore(scene: Scene, truth: Truth): Promise<number> {
  const { heightsKm, plasmaMHz, centre } = truth;
  const means = heightsKm.map((_, h) => mean(judged(truth), (i) => plasmaMHz[i][h])!);
  let [error, swing] = [0, 0];
  for (const i of judged(truth)) {
    const at = { latDeg: centre.latDeg, lonDeg: centre.lonDeg };
    const rows = (await profile(withValues(scene, { offsetsS: [truth.offsetsS[i]] }), { at, heightsKm })).profile;
    rows.forEach((row, h) => {
      error += (row.plasmaMHz - plasmaMHz[i][h]) ** 2;
      swing += (plasmaMHz[i][h] - means[h]) ** 2;
    });
  }
  return Math.sqrt(error / swing);
}

async function unseenKm(scene: Scene, truth: Truth, echoes: ObservedEcho[], pool: Pool): Promise<number> {
  const offsetsS = judged(truth).map((i) => truth.offsetsS[i]);
  const own = withValues(scene, {
    links: [truth.unseenLink],
    offsetsS,
    frequenciesMHz: { from: 3.9, to: 9.8, step: 0.01 },
  });
  const rays = (await ionogram(own, { pool })).echoes;
  const keyOf = ({ time, mode }: ObservedEcho): string => `${Date.parse(time!)} ${mode}`;
  const lines = new Map([...group(rays, keyOf)].map(([key, same]) => [key, linesOf(same)]));
  return mean(echoes, (echo) =>
    lines.has(keyOf(echo)) ? distanceKm(pointOf(echo), lines.get(keyOf(echo))!) : undefined,
  )!;
}

export async function run(bench: Bench): Promise<void> {
  const isFree = process.env.OFFSETS === "free";
  const [mostSpeed, mostDeg] = isFree ? [10, 8] : [5, 5];
  const scores: number[][] = [];
  for (const [name, mostRays] of Object.entries(MOST_RAYS)) {
    const truth = JSON.parse(readFileSync(referencePath(`rough/${name}.truth.json`), "utf8")) as Truth;
    const scene = await loadScene(referencePath(`rough/${name}.scene.json`));
    const echoes = await echoesIn(`${name}.observed.csv`);
    const pool = createPool(2);
    try {
      const startMs = performance.now();
      const { solutions, outcome } = await fit(scene, echoes, {
        pool,
        parameters: isFree ? {} : { delayOffsetsMs: "fixed" },
      });
      const seconds = (performance.now() - startMs) / 1000;
      const [best] = solutions;
      const score = [
        await plasmaScore(best.scene, truth),
        await unseenKm(best.scene, truth, await echoesIn(`${name}.unseen.csv`), pool),
      ];
      scores.push(score);
      const note = `${seconds.toFixed(1)} s; ${outcome}; plasma ${score[0].toFixed(2)}, unseen ${score[1].toFixed(2)} km`;
      bench.report({
        workload: `${name}, two workers`,
        value: bench.gridRays(seconds),
        unit: GRID_RAYS,
        atMost: mostRays,
        note,
      });
      if (truth.waves.length === 0) {
        bench.report({
          workload: `${name}, waves claimed`,
          value: best.tids.length,
          unit: "",
          atMost: 0,
          note: outcome,
        });
        continue;
      }
      const { speed, azimuthDeg } = errorsOf(best, truth.waves[0]);
      const shapes = best.tids.map(({ shape }) => shape).join(" and ");
      bench.report({
        workload: `${name}, speed off by`,
        value: 100 * speed,
        unit: "%",
        atMost: mostSpeed,
        note: shapes,
      });
      bench.report({
        workload: `${name}, azimuth off by`,
        value: azimuthDeg,
        unit: "°",
        atMost: mostDeg,
        note: shapes,
      });
    } finally {
      await pool.close();
    }
  }
  const [plasma, unseen] = [0, 1].map((k) => median(scores, (score) => score[k])!);
  bench.report({ workload: "plasma score", value: plasma, unit: "", atMost: 0.052, note: "median" });
  bench.report({ workload: "unseen link", value: unseen, unit: "km", atMost: 0.4, note: "median" });
}
