// Synthetic Doppler records on five links, fitted from no guess. SEEDS=FROM:TO runs others, and WAVES=wind makes them winds.
import { createPool, fit } from "#dist/node/index.js";
import { range } from "d3-array";
import { dopplerCase } from "../doppler-cases.js";
import type { Bench } from "../report.js";
import { errorsOf } from "./rough-study.js";

/** The method was developed on seeds under 5000. */
const [FIRST, LAST] = process.env.SEEDS?.split(":").map(Number) ?? [5001, 5020];
const IS_WIND = process.env.WAVES === "wind";

export async function run(bench: Bench): Promise<void> {
  const pool = createPool();
  const seeds = range(FIRST, LAST + 1);
  const quietSeeds = seeds.slice(0, Math.ceil(seeds.length / 5));
  let [recovered, claimed] = [0, 0];
  try {
    for (const [seed, hasWave] of [
      ...seeds.map((own) => [own, true] as const),
      ...quietSeeds.map((own) => [own, false] as const),
    ]) {
      const { scene, samples, wave, description } = await dopplerCase(seed, hasWave, { pool }, IS_WIND);
      const { outcome, solutions, warnings } = await fit(scene, samples, { pool });
      const { speed, azimuthDeg } = errorsOf(solutions[0], wave);
      if (hasWave) recovered += Number(speed < 0.05 && azimuthDeg < 5);
      else claimed += Number(outcome === "wave");
      console.log(
        `  case ${seed} (${description}): ${outcome}${warnings.join().includes("agree poorly") ? " (doubted)" : ""}${hasWave ? `, off by ${(100 * speed).toFixed(1)} % and ${azimuthDeg.toFixed(1)}°` : ""}`,
      );
    }
  } finally {
    await pool.close();
  }
  const note = `${recovered} of ${seeds.length} within 5 % and 5°`;
  bench.report({
    workload: "packets recovered",
    value: (100 * recovered) / seeds.length,
    unit: "%",
    atLeast: 90,
    note,
  });
  bench.report({
    workload: "waves claimed from sunrise alone",
    value: claimed,
    unit: "cases",
    atMost: 0,
    note: `of ${quietSeeds.length}`,
  });
}
