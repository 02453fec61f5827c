// The fit on one posterior: its quick rays against the main kernel, its slopes against differences, and whole fits.
import { readFileSync } from "node:fs";
import { pairs, quantile } from "d3-array";
import { describe, expect, test } from "vitest";
import { createPool, fit } from "#dist/node/index.js";
import { FIELD, widened } from "../../src/inference/fit/model/field.js";
import { flattened, refilled } from "../../src/inference/fit/model/model.js";
import { BLANK_WAVE, lineLike } from "../../src/inference/fit/model/sinusoid.js";
import { FULL_WEIGHTS, Posterior } from "../../src/inference/fit/posterior.js";
import { problemOf } from "../../src/inference/fit/problem.js";
import { CARE } from "../../src/inference/fit/rays/care.js";
import { tidOf, withTable } from "../../src/inference/fit/report/waves.js";
import { ionogram, loadScene, readEchoes, resolveScene, withValues } from "../../src/node/index.js";
import { referencePath } from "../support/shared.js";

async function underWave(receiver, frequenciesMHz) {
  const layers = [
    { shape: "chapman", criticalMHz: 7, peakKm: 260, scaleKm: 45 },
    { shape: "chapman", criticalMHz: 2.8, peakKm: 110, scaleKm: 10 },
  ];
  const scene = resolveScene({
    ...{ time: "2015-03-10T10:34:00Z", background: "fixed", maxHops: 1, offsetsS: [0, 300, 600] },
    ...{ transmitter: { latDeg: 56.13, lonDeg: 46.1 }, receiver, frequenciesMHz },
    ionosphere: { model: "layers", layers },
    tids: [{ amplitude: 0.1, wavelengthKm: 120, azimuthDeg: 140, elevationDeg: -45, periodS: 1000, phaseDeg: 30 }],
  });
  const rays = (await ionogram(scene)).echoes.filter(({ apexKm, focusingDb }) => apexKm > 150 && focusingDb > -15);
  // With no levels, which have no slopes.
  const echoes = rays.map(({ offsetS, mode, frequencyMHz, groupPathKm }) => ({
    offsetS,
    mode,
    frequencyMHz,
    groupPathKm,
  }));
  const problem = await problemOf({ ...scene, tids: [] }, echoes, [], { background: "peak", seeksWaves: true });
  const posterior = new Posterior(problem, {});
  const model = { ...posterior.start(), waves: [lineLike(scene.tids[0], problem.stage, scene.transmitter)] };
  return { rays, problem, posterior, model, setting: { data: problem.data, care: CARE.fine, weights: FULL_WEIGHTS } };
}

function distanceToSegment([x, y], [a, b]) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const share = Math.max(0, Math.min(1, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy)));
  return Math.hypot(x - a[0] - share * dx, y - a[1] - share * dy);
}

const SHORT = [
  { latDeg: 56, lonDeg: 44 },
  { from: 4, to: 8.6, step: 0.05 },
] as const;

describe("the quick rays", { timeout: 120_000 }, () => {
  test.for([
    { name: "130 km", link: SHORT },
    {
      name: "1400 km",
      link: [
        { latDeg: 44, lonDeg: 40 },
        { from: 9, to: 20, step: 0.1 },
      ],
    },
  ])("draw the main kernel's traces over $name", async ({ link }) => {
    const { rays, problem, posterior, model, setting } = await underWave(link[0], link[1]);
    const { scores } = await posterior.evaluate(model, setting, "cost", { isDrawn: true });
    // Traces are drawn only in the window of the data, which ends where second hops would come.
    const inWindow = rays.filter(({ groupPathKm }) => groupPathKm < problem.data[0].yRange[1]);
    const distancesKm = inWindow.map(({ offsetS, mode, frequencyMHz, groupPathKm }) => {
      const { traces } = scores[problem.data.findIndex((datum) => Math.abs(datum.offsetS - offsetS) < 1)];
      const segments = traces.filter((trace) => trace.mode === mode).flatMap(({ points }) => pairs(points));
      const point = [800 * Math.log(frequencyMHz), groupPathKm];
      return Math.min(...segments.map((segment) => distanceToSegment(point, segment)));
    });
    expect(distancesKm.length).toBeGreaterThan(200);
    expect(quantile(distancesKm, 0.5)).toBeLessThan(0.6);
    expect(quantile(distancesKm, 0.9)).toBeLessThan(2);
  });

  test("give the slopes that differences of the cost give", async () => {
    const { problem, posterior, model, setting } = await underWave(...SHORT);
    model.base[problem.data[0].sounder.width] = Math.log(8);
    model.base[problem.data[0].sounder.threshold] = -25;
    model.base[0] += 0.01;
    model.waves[0].values[FIELD.first] += 0.015;
    const trial = await posterior.evaluate(model, setting, "curvature");
    const values = flattened(model);
    const strides = [];
    // The peak's frequency, height and thickness, and the wave's first cosine.
    for (const i of [0, 1, 2, model.base.length + FIELD.first]) {
      const step = 0.02 * trial.values[i].stride;
      const costAt = async (sign) =>
        (
          await posterior.evaluate(refilled(model, values.with(i, values[i] + sign * step)), setting, "cost", {
            near: trial,
          })
        ).cost;
      const expected = ((await costAt(1)) - (await costAt(-1))) / (2 * step);
      strides.push([trial.slope[i], expected].map((slope) => slope * trial.values[i].stride));
    }
    const length = Math.hypot(...strides.map(([, expected]) => expected));
    for (const [slope, expected] of strides) expect(Math.abs(slope - expected)).toBeLessThan(0.02 * length);
  });
});

test("a waveform that would empty the layer is eased, so that its scene is a valid one", async () => {
  const { problem, posterior, model } = await underWave(...SHORT);
  model.waves[0].values[FIELD.first] = 1.5;
  const [wave, world] = [widened(model.waves[0], problem.stage, problem.limits, 1), await posterior.worldFor(model)];
  const tid = withTable(tidOf(wave, BLANK_WAVE, world, problem.stage.centre), wave, world, 1);
  expect(withValues(world.scene, { tids: [tid] }).tids[0].amplitude).toBeGreaterThan(0.8);
});

async function reference(name: string) {
  const path = referencePath(`rough/${name}.observed.csv`);
  const { echoes } = await readEchoes([{ name: path, bytes: readFileSync(path) }]);
  return { scene: await loadScene(referencePath(`rough/${name}.scene.json`)), echoes };
}

describe("a whole fit", { timeout: 400_000 }, () => {
  test("takes no drift or tilt for a wave, and gives the same bits on workers", async () => {
    const { scene, echoes } = await reference("none-drift-tilt");
    const pool = createPool(2);
    const alone = await fit(scene, echoes, { effort: "quick" });
    const shared = await fit(scene, echoes, { effort: "quick", pool }).finally(() => pool.close());
    expect([alone.outcome, alone.solutions[0].tids]).toEqual(["no-wave", []]);
    // The reference drifts by 5 to 9 % an hour.
    expect(Math.abs(alone.solutions[0].drift.criticalPerHour)).toBeGreaterThan(0.045);
    expect(Math.abs(alone.solutions[0].drift.criticalPerHour)).toBeLessThan(0.095);
    expect(shared.solutions).toEqual(alone.solutions);
  });
});
