// A ray of a fan does not depend on the others.
import fc from "fast-check";
import { expect, test } from "vitest";
import { linkRegion } from "../../src/geo/region.js";
import { SPHERE } from "../../src/geo/earth.js";
import { heightBasis } from "../../src/medium/spline/basis.js";
import { nodesOver } from "../../src/medium/spline/nodes.js";
import { subdivided } from "../../src/medium/spline/subdivide.js";
import { backscatter, loadScene, trace } from "../../src/node/index.js";
import { dataResources } from "../support/data.js";
import { needData, rootFolder } from "../support/shared.js";
import { sceneWith } from "../support/tracing.js";

const load = (name: string) => loadScene(`${rootFolder}/test/sounding/cases/${name}`, { background: "fixed" });

test("a ray at sunrise is the same in any company, with no warning", async (context) => {
  needData(context);
  const [scene, options] = [await load("fan-company.yaml"), { resources: dataResources() }];
  const alone = await trace(scene, options);
  const joined = await trace({ ...scene, fan: { elevationDeg: [1, 30], azimuthDeg: [0, 90, 180, 270] } }, options);
  expect(joined.rays.filter((ray) => ray.launchElevationDeg === 30 && ray.launchAzimuthDeg === 0)).toEqual(alone.rays);
  expect([...alone.warnings, ...joined.warnings]).toEqual([]);
});

test("a radar's beam is the same beside another, and none of its rays leaves a grid", async (context) => {
  needData(context);
  const [scene, options] = [await load("beams.yaml"), { resources: dataResources() }];
  const alone = await backscatter(scene, options);
  const joined = await backscatter({ ...scene, fan: { ...scene.fan!, azimuthDeg: [0, 180] } }, options);
  expect(alone.gates.length).toBeGreaterThan(50);
  expect(joined.gates.filter((gate) => gate.azimuthDeg === 0)).toEqual(alone.gates);
  expect(joined.warnings).toEqual([]);
});

test("any fan gives, in order, the rays that its launches give alone", async () => {
  const angles = (max: number) => fc.array(fc.noBias(fc.integer({ min: 1, max })), { minLength: 2, maxLength: 3 });
  const property = fc.asyncProperty(angles(70), angles(360), async (elevationDeg, azimuthDeg) => {
    const scene = sceneWith({ field: { model: "igrf" }, frequenciesMHz: [7], modes: ["X"] });
    const raysOf = async (fan: { elevationDeg: number[]; azimuthDeg: number[] }) =>
      (await trace({ ...scene, fan }, { resources: dataResources() })).rays;
    const lone = [];
    for (const up of elevationDeg)
      for (const round of azimuthDeg) lone.push(...(await raysOf({ elevationDeg: [up], azimuthDeg: [round] })));
    expect(await raysOf({ elevationDeg, azimuthDeg })).toEqual(lone);
  });
  await fc.assert(property, { seed: 25, numRuns: 5, endOnFailure: true });
});

test("closer nodes hold the same spline", () => {
  const region = linkRegion(SPHERE, { latDeg: 50, lonDeg: 0 }, { latDeg: 50, lonDeg: 7 });
  // A cubic B-spline whose coefficients are x² − h²/3, on nodes h apart, is x² exactly.
  const splineOf = (spacing: number) => {
    const { columns, rows } = nodesOver(region, spacing);
    const coefficients = Float32Array.from({ length: columns * rows * 4 }, (_, i) => {
      const u = (((i >> 2) % columns) - (columns - 1) / 2) * spacing;
      const v = (Math.floor((i >> 2) / columns) - (rows - 1) / 2) * spacing;
      return 100 * (u * u - spacing ** 2 / 3) + 10 * v + (i & 3);
    });
    return { basis: heightBasis(Float64Array.of(100, 200)), columns, rows, spacing, coefficients };
  };
  const [made, expected] = [subdivided(splineOf(0.012), region, 0.003), splineOf(0.003)];
  expect([made.columns, made.rows]).toEqual([expected.columns, expected.rows]);
  expect(Math.max(...made.coefficients.map((value, i) => Math.abs(value - expected.coefficients[i])))).toBeLessThan(
    1e-5,
  );
});
