// The Doppler records of 2024-07-26.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  type DopplerSample,
  type Pool,
  type Scene,
  createPool,
  doppler,
  drift,
  fit,
  loadScene,
  readDoppler,
  withValues,
} from "#dist/node/index.js";
import { least, mean, sum } from "d3-array";
import { type Bench, GRID_RAYS } from "../report.js";
import { observationsPath, requireData } from "../yardstick.js";

const FOLDER = observationsPath("doppler/lstid-2024-07-26");
const SEVEN = ["N4RVE 10", "N8GA 10", "KPH 10", "AB4EJ 10", "K5TR 10", "AC0G_ND 5", "AC0G 5"].map(
  (name) => `WWV-${name}`,
);
const nameOf = ({ link, frequencyMHz }: DopplerSample): string => `${link} ${frequencyMHz}`;

async function samplesIn(from: string, to: string): Promise<DopplerSample[]> {
  const file = { name: "observed.csv", bytes: readFileSync(join(FOLDER, "observed.csv")) };
  return (await readDoppler([file], { timeWindow: [`2024-07-26T${from}Z`, `2024-07-26T${to}Z`] })).samples;
}

/** Between Gaussians of 1.5 and 40 minutes. */
function bandPassed(timesS: readonly number[], values: readonly number[]): number[] {
  const smooth = (timeS: number, widthS: number): number => {
    const weights = timesS.map((other) => Math.exp(-(((other - timeS) / widthS) ** 2) / 2));
    return sum(weights, (weight, i) => weight * values[i]) / sum(weights);
  };
  const passed = timesS.map((timeS) => smooth(timeS, 90) - smooth(timeS, 2400));
  return passed.map((value) => value - mean(passed)!);
}

/** The fitted scene's lowest ray off the F region, traced in full, against the record. An instant with no ray counts as no shift. */
async function correlation(fitted: Scene, record: DopplerSample[], pool: Pool): Promise<number> {
  const own = record.filter((_, i) => i % 2 === 0);
  const timesS = own.map(({ time }) => (Date.parse(time!) - Date.parse(fitted.time)) / 1000);
  const links = fitted.links!.filter(({ name }) => name === own[0].link);
  const scene = withValues(fitted, { links, offsetsS: timesS, frequenciesMHz: [own[0].frequencyMHz], search: "quick" });
  const { echoes } = await doppler(scene, { pool });
  const modelled = timesS.map(
    (timeS) =>
      least(
        echoes.filter(({ offsetS, label }) => offsetS === timeS && label.includes("F")),
        ({ groupPathKm }) => groupPathKm,
      )?.dopplerHz ?? 0,
  );
  const [a, b] = [own.map(({ dopplerHz }) => dopplerHz), modelled].map((values) => bandPassed(timesS, values));
  return sum(a, (value, i) => value * b[i]) / Math.hypot(...a) / Math.hypot(...b) || 0;
}

export async function run(bench: Bench): Promise<void> {
  requireData();
  const scene = await loadScene(join(FOLDER, "scene.json"));
  const all = await samplesIn("06:00", "08:00");
  const seven = all.filter((sample) => SEVEN.includes(nameOf(sample)));
  const pool = createPool(2);
  const velocity = (workload: string, speedMPerS = NaN, azimuthDeg = NaN): void => {
    const note = `${speedMPerS.toFixed(0)} m/s toward ${azimuthDeg.toFixed(1)}°; 440 to 610 toward 176° to 191° is wanted`;
    const isWithin = speedMPerS >= 440 && speedMPerS <= 610 && azimuthDeg >= 176 && azimuthDeg <= 191;
    bench.report({ workload, value: Number(isWithin), unit: "within", atLeast: 1, note });
  };
  try {
    for (const [name, samples] of Object.entries({ "all fourteen records": all, "the seven clean ones": seven })) {
      // A refusal counts as a miss.
      const lags = await Promise.resolve()
        .then(() => drift(scene, { echoes: samples }))
        .catch(() => undefined);
      velocity(`drift, ${name}`, lags?.speedMPerS, lags?.azimuthDeg);
      const startMs = performance.now();
      const [{ tids, motions }] = (await fit(scene, samples, { pool })).solutions;
      const seconds = (performance.now() - startMs) / 1000;
      velocity(`fit, ${name}`, motions.at(0)?.horizontalSpeedMPerS, tids.at(0)?.azimuthDeg);
      bench.report({
        workload: `fit, ${name}, two workers`,
        value: bench.gridRays(seconds),
        unit: GRID_RAYS,
        atMost: samples === seven ? 33_000 : 115_000,
        note: `${seconds.toFixed(1)} s`,
      });
    }
    const { outcome, verdict } = await fit(scene, await samplesIn("03:20", "04:20"), { pool });
    bench.report({
      workload: "03:20 to 04:20 called a wave",
      value: Number(outcome === "wave"),
      unit: "times",
      atMost: 0,
      note: verdict,
    });
    const correlations: number[] = [];
    for (const name of SEVEN) {
      const [{ scene: fitted }] = (
        await fit(
          scene,
          seven.filter((sample) => nameOf(sample) !== name),
          { pool },
        )
      ).solutions;
      correlations.push(
        await correlation(
          fitted,
          seven.filter((sample) => nameOf(sample) === name),
          pool,
        ),
      );
    }
    const note = correlations.map((value, i) => `${SEVEN[i]}: ${value.toFixed(2)}`).join(", ");
    bench.report({
      workload: "each of seven links, foretold by the fit of the others",
      value: mean(correlations)!,
      unit: "correlation",
      atLeast: 0.6,
      note,
    });
  } finally {
    await pool.close();
  }
}
