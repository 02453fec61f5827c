// Rays a second on one core through `traceStream`, beside the baseline on the same rays at the same accuracy.
import { toCartesian } from "#dist/geo/earth.js";
import { norm, subtract } from "#dist/geo/vector.js";
import { type Ray, loadScene, trace, traceStream } from "#dist/node/index.js";
import { earthOf } from "#dist/scene/access.js";
import { sampled } from "../measure.js";
import type { Bench } from "../report.js";
import { referencePath, runBaseline } from "../yardstick.js";

const TARGET_ERROR_M = 10;

export async function run(bench: Bench): Promise<void> {
  for (const workload of ["chapman-fan", "vasilsursk-fan"] as const) {
    const scene = await loadScene(referencePath(`${workload}.scene.json`));
    // Like the baseline, against itself at a far tighter tolerance; the tests hold that against the reference tables.
    const { rays: exact } = await trace({ ...scene, toleranceKm: 1e-6 });
    const landing = ({ latDeg = NaN, lonDeg = NaN }: Ray): ReturnType<typeof toCartesian> =>
      toCartesian(earthOf(scene), { latDeg, lonDeg });
    const errorM = (ray: Ray, i: number): number => {
      const pathKm = Math.abs((ray.groupPathKm ?? NaN) - (exact[i].groupPathKm ?? NaN));
      const km = Math.max(pathKm, norm(subtract(landing(ray), landing(exact[i]))));
      return Number.isNaN(km) ? Infinity : 1000 * km;
    };
    const asked = { ...scene, toleranceKm: TARGET_ERROR_M / 1000 };
    const { rays, stats } = await trace(asked);
    const p95M = rays.map(errorM).sort((a, b) => a - b)[Math.floor(0.95 * rays.length)];

    // Many instants at one time make the rays, not the building of the medium, the whole of what is timed.
    const repeated = { ...asked, offsetsS: new Array<number>(Math.ceil(20_000 / rays.length)).fill(0) };
    const rates = await sampled(workload, async () => {
      const { stats: timed, batches } = await traceStream(repeated);
      let count = 0;
      for await (const batch of batches) count += batch.length;
      return count / timed.computeSeconds;
    });
    const rate = Math.max(...rates);
    const baseline = runBaseline(workload);
    bench.report({
      workload,
      value: rate / baseline.raysPerSecond,
      unit: "× the baseline",
      atLeast: 3,
      note:
        `${rate.toFixed(0)} rays/s, ${(stats.evaluations / stats.rays).toFixed(0)} evaluations a ray; ` +
        `baseline ${baseline.raysPerSecond} rays/s, ${baseline.evaluationsPerRay} evaluations, 95 % within ${baseline.p95ErrorM} m`,
    });
    bench.report({
      workload: `${workload}, 95 % of rays within`,
      value: p95M,
      unit: "m",
      atMost: TARGET_ERROR_M,
      note: "of group path and landing point",
    });
  }
}
