// Sequences with ordinary departures from one sinusoid, and some with no wave. SEEDS=FROM:TO runs a part, and WORKERS
// sets their number. Each case is written to build/rough-study/ as it ends, and the figures are of all that this build wrote.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { wrap180 } from "#dist/base/units.js";
import { type FitSolution, type Pool, createPool, fit } from "#dist/node/index.js";
import { median, range } from "d3-array";
import type { Bench } from "../report.js";
import { type TrueWave, roughCase } from "../rough-cases.js";
import { ROOT } from "../yardstick.js";

interface Case {
  description: string;
  links: number;
  hasWave: boolean;
  outcome: string;
  isRecovered: boolean;
  /** The azimuth is over 20° off, and its interval lacks the truth. */
  isSureAndWrong: boolean;
  /** For those of the strongest wave's speed, azimuth and period that are given. */
  covered: boolean[];
  seconds: number;
}

/** The method was developed on seeds under 9400. */
const WAVE_SEEDS = range(9401, 9451);
const QUIET_SEEDS = range(9451, 9461);
const BUILD = createHash("sha256")
  .update(readFileSync(join(ROOT, "dist/cli/worker.js")))
  .update(readFileSync(join(ROOT, "dist/cli/main.js")))
  .digest("hex");
const FOLDER = join(ROOT, "build/rough-study", BUILD.slice(0, 12));
const fileOf = (seed: number): string => join(FOLDER, `${seed}.json`);
const repeatOf = (seed: number): string => join(FOLDER, `${seed}.again.json`);
const read = <Content = Case>(file: string): Content => JSON.parse(readFileSync(file, "utf8")) as Content;

export function errorsOf({ tids, motions }: FitSolution, truth: TrueWave): { speed: number; azimuthDeg: number } {
  return {
    speed: Math.abs((motions.at(0)?.horizontalSpeedMPerS ?? Infinity) / truth.horizontalSpeedMPerS - 1),
    azimuthDeg: tids.length > 0 ? Math.abs(wrap180(tids[0].azimuthDeg - truth.azimuthDeg)) : Infinity,
  };
}

/** Undefined where no interval is given. */
function covers({ intervals }: FitSolution, truth: TrueWave, key: keyof TrueWave): boolean | undefined {
  const path = `${key.endsWith("MPerS") ? "motions" : "tids"}[0].${key}`;
  if (!(path in intervals)) return undefined;
  const [low, high] = intervals[path];
  const gap = truth[key] - (low + high) / 2;
  return Math.abs(key === "azimuthDeg" ? wrap180(gap) : gap) <= (high - low) / 2;
}

function recovers(best: FitSolution, truth: TrueWave | undefined, description: string): boolean {
  const [errors, slack] = [truth && errorsOf(best, truth), description.startsWith("beam") ? 2 : 1];
  return errors !== undefined && errors.speed < 0.05 * slack && errors.azimuthDeg < 5 * slack;
}

/** With another seed, and noise in the last digits of the echoes. */
async function repeatCase(seed: number, pool: Pool): Promise<void> {
  const { scene, echoes, waves, description } = read<Case & Awaited<ReturnType<typeof roughCase>>>(fileOf(seed));
  const shaken = echoes.map((echo, i) => ({ ...echo, groupPathKm: echo.groupPathKm + 1e-6 * Math.sin(i) }));
  const { solutions, outcome } = await fit(scene, shaken, { pool, seed: 2 });
  const isRecovered = recovers(solutions[0], waves.at(0), description);
  writeFileSync(repeatOf(seed), JSON.stringify({ outcome, isRecovered, solutions }));
  console.log(`  case ${seed} again: ${outcome}${isRecovered ? ", recovered" : ""}`);
}

async function runCase(seed: number, hasWave: boolean, pool: Pool): Promise<void> {
  const { scene, echoes, waves, links, description } = await roughCase(seed, hasWave, { pool }, "wide");
  const { solutions, outcome, verdict, stats } = await fit(scene, echoes, { pool });
  const [[best], [truth]] = [solutions, waves];
  const errors = hasWave ? errorsOf(best, truth) : undefined;
  const keys = hasWave ? (["horizontalSpeedMPerS", "azimuthDeg", "periodS"] as const) : [];
  const own: Case = {
    ...{ description, links, hasWave, outcome, seconds: stats.computeSeconds },
    isRecovered: recovers(best, waves.at(0), description),
    isSureAndWrong: errors !== undefined && errors.azimuthDeg > 20 && covers(best, truth, "azimuthDeg") === false,
    covered: keys.flatMap((key) => covers(best, truth, key) ?? []),
  };
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(fileOf(seed), JSON.stringify({ ...own, errors, waves, verdict, solutions, scene, echoes }));
  const off =
    errors && outcome === "wave"
      ? `, ${(100 * errors.speed).toFixed(1)} % and ${errors.azimuthDeg.toFixed(1)}° off`
      : "";
  console.log(`  case ${seed} (${description}): ${outcome}${off}${own.isSureAndWrong ? ", SURE AND WRONG" : ""}`);
}

export async function run(bench: Bench): Promise<void> {
  const seeds = [...WAVE_SEEDS, ...QUIET_SEEDS];
  const [from, to] = process.env.SEEDS?.split(":").map(Number) ?? [-Infinity, Infinity];
  const pool = createPool(Number(process.env.WORKERS) || undefined);
  try {
    const asked = seeds.filter((seed) => seed >= from && seed <= to);
    for (const seed of asked) if (!existsSync(fileOf(seed))) await runCase(seed, WAVE_SEEDS.includes(seed), pool);
    for (const seed of asked) if (seed % 3 === 0 && !existsSync(repeatOf(seed))) await repeatCase(seed, pool);
  } finally {
    await pool.close();
  }
  const cases = seeds.filter((seed) => existsSync(fileOf(seed))).map((seed) => read(fileOf(seed)));
  const share = (workload: string, all: boolean[], atLeast?: number): void => {
    const count = all.filter(Boolean).length;
    const note = `${count} of ${all.length}`;
    bench.report({ workload, value: (100 * count) / all.length, unit: "%", atLeast, note });
  };
  const waves = cases.filter(({ hasWave }) => hasWave);
  const recoveredIn = (isAmong: (own: Case) => boolean): boolean[] =>
    waves.filter(isAmong).map((own) => own.isRecovered);
  const [networks, frames] = [
    ({ links }: Case) => links > 1,
    ({ description }: Case) => description.includes("one frame"),
  ];
  share("recovered from three links or more", recoveredIn(networks), 90);
  share(
    "recovered from one link",
    recoveredIn((own) => !networks(own) && !frames(own)),
  );
  share(
    "lone frames that show their wave",
    waves.filter(frames).map(({ outcome }) => outcome === "wave"),
  );
  share(
    "95 % intervals of speed, azimuth and period that cover",
    waves.flatMap(({ covered }) => covered),
    85,
  );
  const wrong = waves.filter(({ isSureAndWrong }) => isSureAndWrong).length;
  bench.report({
    workload: "sure, and wrong by 20°",
    value: wrong,
    unit: "cases",
    atMost: 0,
    note: `of ${waves.length}`,
  });
  const repeats = seeds
    .filter((seed) => existsSync(repeatOf(seed)))
    .map((seed) => [read(fileOf(seed)), read(repeatOf(seed))]);
  share(
    "outcomes that last digits and another seed leave alone",
    repeats.map(([a, b]) => a.outcome === b.outcome),
    95,
  );
  share(
    "recoveries and misses that they leave alone",
    repeats.map(([a, b]) => a.isRecovered === b.isRecovered),
  );
  const quiet = cases.filter(({ hasWave }) => !hasWave);
  const count = (outcome: string): number => quiet.filter((own) => own.outcome === outcome).length;
  const note = `of ${quiet.length}; ${count("no-wave")} no-wave, ${count("undecided")} undecided, ${count("failed")} failed`;
  bench.report({ workload: "waves claimed where there is none", value: count("wave"), unit: "cases", atMost: 1, note });
  bench.report({
    workload: "median time of a fit",
    value: median(cases, ({ seconds }) => seconds)!,
    unit: "s",
    note: "of wall time",
  });
}
