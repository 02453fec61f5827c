// The GPU back end against the reference cases. It runs on whatever device Node's WebGPU finds, and names it.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import { SPHERE } from "#dist/geo/earth.js";
import { distanceBetween } from "#dist/geo/geodesic.js";
import { type Echo, InputError, type Ray, type Scene, ionogram, loadScene, trace } from "#dist/node/index.js";
import type { Bench } from "../report.js";

const pathOf = (name: string): string => fileURLToPath(new URL(`../../test/reference/${name}`, import.meta.url));

function apartKm(a: Ray, b: Ray): number {
  if (a.fate !== b.fate) return Infinity;
  const [from, to] = [a, b].map(({ latDeg = 0, lonDeg = 0 }) => ({ latDeg, lonDeg }));
  return distanceBetween(SPHERE, from, to);
}

async function benchFan(bench: Bench, scene: Scene): Promise<void> {
  const { rays, models } = await trace(scene, { backend: "gpu" });
  const expected = (await trace(scene)).rays;
  const errorsKm = rays.map((ray, i) => apartKm(ray, expected[i]));
  const landedKm = errorsKm.filter((_, i) => expected[i].fate === "landed").sort((a, b) => a - b);
  const note = `${rays.length} rays, ${models.device}`;
  bench.report({
    workload: "GPU tid-fan, 95th percentile of the distance from the kernel's landings",
    ...{ value: landedKm[Math.ceil(0.95 * landedKm.length) - 1], unit: "km", atMost: 1, note },
  });
  const others = errorsKm.filter((km) => km === Infinity).length;
  bench.report({
    workload: "GPU tid-fan, fates other than the kernel's",
    value: others,
    unit: "rays",
    atMost: 0,
    note,
  });

  const fan = { elevationDeg: { from: 10, to: 89, step: 1 }, azimuthDeg: { from: 0, to: 355, step: 5 } };
  const dense: Scene = { ...scene, fan, frequenciesMHz: [7.5] };
  const [gpu, wasm] = [(await trace(dense, { backend: "gpu" })).stats, (await trace(dense)).stats];
  bench.report({
    workload: "GPU dense fan, speed",
    value: wasm.computeSeconds / gpu.computeSeconds,
    unit: "times one thread of the kernel",
    note: `${gpu.rays} rays in ${gpu.computeSeconds.toFixed(2)} s, ${models.device}`,
  });
}

async function benchSearch(bench: Bench): Promise<void> {
  const { echoes, models, stats } = await ionogram(await loadScene(pathOf("crescent.scene.json")), { backend: "gpu" });
  const text = readFileSync(pathOf("crescent.echoes.csv"), "utf8");
  const { data } = Papa.parse<Echo>(text, { header: true, dynamicTyping: true, skipEmptyLines: true });
  const wanted = data.filter(({ focusingDb }) => focusingDb > -20);
  const isSame = (a: Echo, b: Echo): boolean =>
    a.mode === b.mode &&
    a.offsetS === b.offsetS &&
    Math.abs(a.frequencyMHz - b.frequencyMHz) < 1e-6 &&
    Math.abs(a.groupPathKm - b.groupPathKm) < 0.5;
  const found = wanted.filter((row) => echoes.some((echo) => isSame(row, echo))).length;
  bench.report({
    workload: "GPU search of crescent, reference echoes found",
    ...{ value: (100 * found) / wanted.length, unit: "%", atLeast: 99 },
    note: `${found} of ${wanted.length}; ${stats.rays} rays in ${stats.computeSeconds.toFixed(1)} s, ${models.device}`,
  });
}

export async function run(bench: Bench): Promise<void> {
  try {
    await benchFan(bench, await loadScene(pathOf("tid-fan.scene.json")));
    await benchSearch(bench);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    bench.report({ workload: "GPU back end", value: 0, unit: "devices, so nothing was measured", note: error.message });
  }
}
