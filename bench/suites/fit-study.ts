// Random waves and wave-free data, fitted from no guess. Each case is written to build/fit-study/ as it ends.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, range } from "d3-array";
import { wrap180 } from "#dist/base/units.js";
import { type Pool, createPool, fit } from "#dist/node/index.js";
import { TOLERANCES, type WaveKey, errorOf, fitCase, worstError } from "../fit-cases.js";
import type { Bench } from "../report.js";
import { ROOT } from "../yardstick.js";

interface Outcome {
  description: string;
  hasWave: boolean;
  isClaimed: boolean;
  isRecovered: boolean;
  /** For each parameter of a claimed wave. */
  errors: Partial<Record<WaveKey, { error: number; isCovered: boolean }>>;
  rays: number;
}

const WAVE_SEEDS = range(1, 21);
const QUIET_SEEDS = range(101, 105);
const KEYS = [...Object.keys(TOLERANCES), "phaseDeg"] as WaveKey[];
const FOLDER = join(ROOT, "build/fit-study");

async function outcomeOf(seed: number, pool: Pool): Promise<Outcome> {
  const file = join(FOLDER, `${seed}.json`);
  const { scene, echoes, truth, description } = await fitCase(seed, WAVE_SEEDS.includes(seed), { pool });
  const { solutions, outcome: said, verdict, stats } = await fit(scene, echoes, { pool });
  const found = solutions[0].tids.at(0);
  const errors: Outcome["errors"] = {};
  for (const key of truth && found ? KEYS : []) {
    const [low, high] = solutions[0].intervals[`tids[0].${key}`];
    const gap = truth![key] - (low + high) / 2;
    const isCovered = Math.abs(key.endsWith("Deg") ? wrap180(gap) : gap) <= (high - low) / 2;
    errors[key] = { error: errorOf(key, found[key], truth!), isCovered };
  }
  const isRecovered = truth !== undefined && worstError(found, truth) <= 1;
  const outcome = { description, hasWave: !!truth, isClaimed: said === "wave", isRecovered, errors, rays: stats.rays };
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(file, JSON.stringify({ ...outcome, truth, found, verdict }));
  console.log(`  case ${seed} (${description}): ${isRecovered ? "recovered" : said === "wave" ? "WRONG" : "no wave"}`);
  return outcome;
}

export async function run(bench: Bench): Promise<void> {
  const pool = createPool();
  const outcomes: Outcome[] = [];
  try {
    for (const seed of [...WAVE_SEEDS, ...QUIET_SEEDS]) outcomes.push(await outcomeOf(seed, pool));
  } finally {
    await pool.close();
  }
  const waves = outcomes.filter(({ hasWave }) => hasWave);
  const recovered = waves.filter(({ isRecovered }) => isRecovered).length;
  const medians = KEYS.map((key) => {
    const size = median(waves, ({ errors }) => Math.abs(errors[key]?.error ?? Infinity)) ?? NaN;
    return `${key} ${key.endsWith("Deg") ? `${size.toFixed(2)}°` : `${(100 * size).toFixed(2)} %`}`;
  });
  bench.report({
    workload: "random waves recovered from three links",
    value: (100 * recovered) / waves.length,
    unit: "%",
    atLeast: 90,
    note: `${recovered} of ${waves.length}; median errors: ${medians.join(", ")}`,
  });
  const covered = waves.flatMap(({ errors }) => Object.values(errors)).filter(({ isCovered }) => isCovered).length;
  bench.report({
    workload: "95 % intervals that cover the truth",
    value: (100 * covered) / (KEYS.length * waves.length),
    unit: "%",
    atLeast: 80,
    note: `${covered} of ${KEYS.length * waves.length}, counting those of waves that were missed`,
  });
  bench.report({
    workload: "waves claimed where there is none",
    value: outcomes.filter(({ hasWave, isClaimed }) => !hasWave && isClaimed).length,
    unit: "cases",
    atMost: 0,
    note: `of ${QUIET_SEEDS.length}`,
  });
}
