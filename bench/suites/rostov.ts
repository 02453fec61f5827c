// Cyprus to Rostov-on-Don: every fourth frame is kept from the fit and foretold. SEED sets the fit's seed.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import {
  type Echo,
  type ObservedEcho,
  createPool,
  fit,
  ionogram,
  loadScene,
  readEchoes,
  withValues,
} from "#dist/node/index.js";
import { group, mean, median } from "d3-array";
import { type Bench, GRID_RAYS } from "../report.js";
import { type Line, distanceKm, linesOf, pointOf } from "../trace-distance.js";
import { ROOT, observationsPath } from "../yardstick.js";

const FOLDER = observationsPath("chirp-df-echo-list/cyprus-rostov-2017-01-06");
const LIGHT_KM_PER_MS = 299.792458;
const PATH_DEG = 203.7;
/** The score is of the F trace alone, which the fit is left to find for itself. */
const isOfF = ({ frequencyMHz, groupPathKm }: ObservedEcho): boolean =>
  frequencyMHz >= 10 && groupPathKm >= 4.96 * LIGHT_KM_PER_MS && groupPathKm <= 5.75 * LIGHT_KM_PER_MS;
const dotsOf = (echoes: readonly ObservedEcho[]): Line[] => echoes.map((echo) => [pointOf(echo), pointOf(echo)]);
const meanKm = (echoes: readonly ObservedEcho[], lines: readonly Line[]): number =>
  mean(echoes, (echo) => distanceKm(pointOf(echo), lines))!;

export async function run(bench: Bench): Promise<void> {
  const names = readdirSync(FOLDER).filter((name) => /^0601\d{4}_00\.dat$/.test(name));
  const { echoes } = await readEchoes(names.map((name) => ({ name, bytes: readFileSync(join(FOLDER, name)) })));
  const frames = [...group(echoes, ({ sweepTime }) => sweepTime).values()];
  const left = [2, 6, 10];
  const scene = await loadScene(join(ROOT, "scenes/fits/cyprus-rostov.yaml"));
  const pool = createPool(2);
  try {
    const startMs = performance.now();
    const { solutions, verdict } = await fit(scene, frames.filter((_, i) => !left.includes(i)).flat(), {
      pool,
      seed: Number(process.env.SEED ?? 1),
    });
    const seconds = (performance.now() - startMs) / 1000;
    bench.report({
      workload: "nine frames, two workers",
      value: bench.gridRays(seconds),
      unit: GRID_RAYS,
      atMost: 320_000,
      note: `${seconds.toFixed(0)} s. ${verdict}`,
    });
    const [best] = solutions;
    const raysOf = async (i: number): Promise<Echo[]> => {
      const offsetS = mean(frames[i].filter(isOfF), ({ time }) => (Date.parse(time!) - Date.parse(scene.time)) / 1000)!;
      const { echoes: rays } = await ionogram(
        withValues(best.scene, { offsetsS: [offsetS], frequenciesMHz: { from: 9.5, to: 18, step: 0.04 } }),
        { pool },
      );
      return rays.map((ray) => ({ ...ray, groupPathKm: ray.groupPathKm + best.delayOffsetsMs[0] * LIGHT_KM_PER_MS }));
    };
    const [model, neighbour]: number[][] = [[], []];
    for (const i of left) {
      const [own, rays] = [frames[i].filter(isOfF), await raysOf(i)];
      model.push(
        meanKm(own, linesOf(rays)),
        meanKm(
          rays.filter((ray) => isOfF(ray) && ray.focusingDb > -15),
          dotsOf(own),
        ),
      );
      for (const other of [frames[i - 1], frames[i + 1]].map((frame) => frame.filter(isOfF)))
        neighbour.push(meanKm(own, dotsOf(other)), meanKm(other, dotsOf(own)));
    }
    const { amplitude, periodS, azimuthDeg } = best.tids[0] ?? {};
    const note = `${mean(model)!.toFixed(1)} km against ${mean(neighbour)!.toFixed(1)} km; amplitude ${amplitude?.toFixed(2)}, ${periodS?.toFixed(0)} s, toward ${azimuthDeg?.toFixed(0)}°`;
    bench.report({
      workload: "left-out frames: distance to the model over that to a neighbour",
      value: mean(model)! / mean(neighbour)!,
      unit: "",
      atMost: 0.85,
      note,
    });
    for (const [time, i] of Object.entries({ "10:45": 1, "11:35": 11 })) {
      const swung = frames[i].filter((echo) => isOfF(echo) && echo.arrivalAzimuthDeg! > PATH_DEG + 4);
      const rays = await raysOf(i);
      const nearest = (echo: ObservedEcho): Echo =>
        rays.reduce((a, b) =>
          distanceKm(pointOf(echo), dotsOf([b])) < distanceKm(pointOf(echo), dotsOf([a])) ? b : a,
        );
      const [seenDeg, modelDeg] = [swung, swung.map(nearest)].map(
        (own) => median<ObservedEcho>(own, (echo) => echo.arrivalAzimuthDeg)! - PATH_DEG,
      );
      bench.report({
        workload: `swing of bearing at ${time}`,
        value: modelDeg,
        unit: "°",
        atLeast: 1,
        note: `observed ${seenDeg.toFixed(1)}°`,
      });
    }
  } finally {
    await pool.close();
  }
}
