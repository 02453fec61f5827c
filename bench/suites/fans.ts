// Rays a second on one core, through the command in a new process, beside the baseline on the same rays at the same accuracy.
import { valuesOf } from "#dist/base/lists.js";
import { toCartesian } from "#dist/geo/earth.js";
import { norm, subtract } from "#dist/geo/vector.js";
import { type Ray, type Scene, loadScene, trace, traceStream } from "#dist/node/index.js";
import { earthOf } from "#dist/scene/access.js";
import { bestRun, sampled, setting } from "../measure.js";
import type { Bench } from "../report.js";
import { referencePath, runBaseline } from "../yardstick.js";

const TARGET_ERROR_M = 10;
const COLD_RAYS = 37_500;
const WORKLOADS = [
  { workload: "chapman-fan", leastRatio: 4.1, goal: 5.5, mostErrorM: 1.5 },
  { workload: "vasilsursk-fan", leastRatio: 18, goal: 18, mostErrorM: 4.4 },
] as const;

/** Like the baseline, against itself at a far tighter tolerance; the tests hold that against the reference tables. */
async function errorsM(scene: Scene): Promise<number[]> {
  const [{ rays }, { rays: exact }] = [await trace(scene), await trace({ ...scene, toleranceKm: 1e-6 })];
  const landing = ({ latDeg = NaN, lonDeg = NaN }: Ray): ReturnType<typeof toCartesian> =>
    toCartesian(earthOf(scene), { latDeg, lonDeg });
  return rays.map((ray, i) => {
    const pathKm = Math.abs((ray.groupPathKm ?? NaN) - (exact[i].groupPathKm ?? NaN));
    const km = Math.max(pathKm, norm(subtract(landing(ray), landing(exact[i]))));
    return Number.isNaN(km) ? Infinity : 1000 * km;
  });
}

async function warmRate(name: string, scene: Scene): Promise<number> {
  const rates = await sampled(name, async () => {
    const { stats, batches } = await traceStream(scene);
    let count = 0;
    for await (const batch of batches) count += batch.length;
    return count / stats.computeSeconds;
  });
  return Math.max(...rates);
}

export async function run(bench: Bench): Promise<void> {
  for (const { workload, leastRatio, goal, mostErrorM } of WORKLOADS) {
    const path = referencePath(`${workload}.scene.json`);
    const scene = await loadScene(path, { toleranceKm: TARGET_ERROR_M / 1000 });
    const errors = (await errorsM(scene)).sort((a, b) => a - b);

    // The same fan is turned round in small steps, so that no ray is traced twice.
    const turns = Math.round(COLD_RAYS / errors.length);
    const azimuthDeg = valuesOf(scene.fan!.azimuthDeg!).flatMap((deg) =>
      Array.from({ length: turns }, (_, i) => deg + (60 * i) / turns),
    );
    const cold = bestRun(7, [
      ...["trace", path, "--workers", "1"],
      ...[...setting("toleranceKm", scene.toleranceKm), ...setting("fan.azimuthDeg", azimuthDeg)],
    ]);
    const warm = await warmRate(workload, { ...scene, fan: { ...scene.fan!, azimuthDeg } });
    const baseline = runBaseline(workload);
    bench.report({
      workload,
      value: cold.rays / cold.computeSeconds / baseline.raysPerSecond,
      unit: "× the baseline",
      atLeast: leastRatio,
      goal,
      note:
        `${cold.rays} rays in ${cold.computeSeconds.toFixed(2)} s, ${(cold.evaluations / cold.rays).toFixed(0)} evaluations a ray; ` +
        `${(warm / baseline.raysPerSecond).toFixed(1)} × when warm; ` +
        `baseline ${baseline.raysPerSecond} rays/s, ${baseline.evaluationsPerRay} evaluations, 95 % within ${baseline.p95ErrorM} m`,
    });
    bench.report({
      workload: `${workload}, 95 % of rays within`,
      value: errors[Math.floor(0.95 * errors.length)],
      unit: "m",
      atMost: mostErrorM,
      note: `of group path and landing point, where ${TARGET_ERROR_M} m were asked for`,
    });
  }
}
