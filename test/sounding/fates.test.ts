import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, type Ray, createPool, ionogram, trace } from "../../src/node/index.js";
import { noData } from "../support/data.js";
import { CHAPMAN, PARABOLA, VASILSURSK, WAVE, parabolaHop, referenceScene, sceneWith } from "../support/tracing.js";

const isFinite = (ray: object) =>
  Object.values(ray).every((value) => typeof value !== "number" || Number.isFinite(value));
const raysOf = async (values: object): Promise<Ray[]> => (await trace(sceneWith(values), { resources: noData })).rays;
const fieldFree = { ionosphere: { model: "layers", layers: [PARABOLA] }, field: { model: "none" }, modes: ["O"] };

test("X below the gyrofrequency stops at once, while O goes on", async () => {
  const { rays, stats } = await trace(
    sceneWith({ frequenciesMHz: [1.1], fan: { elevationDeg: [60], azimuthDeg: [0] } }),
  );
  expect(rays.map((ray) => [ray.mode, ray.fate, ray.stopReason])).toEqual([
    ["O", "landed", undefined],
    ["X", "stopped", "below-gyrofrequency"],
  ]);
  expect(stats.evaluations).toBeLessThan(1000);
});

test("an O ray along the field stops at the radio window, and is not passed off as an echo from above it", async () => {
  const [ray] = await raysOf({
    transmitter: { latDeg: 90, lonDeg: 0 },
    modes: ["O"],
    frequenciesMHz: [5],
    fan: { elevationDeg: [90], azimuthDeg: [0] },
  });
  expect([ray.fate, ray.stopReason]).toEqual(["stopped", "singular"]);
});

test("a ray that leaves a grid says so, and an ionogram whose link outruns its grid warns", async () => {
  const low = await trace(
    await referenceScene("vasilsursk-fan", { frequenciesMHz: [8], fan: { elevationDeg: [10], azimuthDeg: [0] } }),
  );
  expect(low.rays.map((ray) => ray.fate)).toEqual(["left-grid", "left-grid"]);
  const far = await referenceScene("vasilsursk", {
    receiver: { latDeg: 68, lonDeg: 35 },
    offsetsS: [0],
    frequenciesMHz: [8],
  });
  expect((await ionogram(far)).warnings.join()).toMatch(/echoes may be missing/);
});

test("rays caught between two layers by a strong wave end, and promptly", async () => {
  const layers = [{ ...CHAPMAN, criticalMHz: 4, peakKm: 110, scaleKm: 8 }, CHAPMAN];
  const tids = [{ ...WAVE, shape: "ring", amplitude: 0.3, wavelengthKm: 6000, elevationDeg: 0, phaseDeg: 180 }];
  const fan = { elevationDeg: { from: 0, to: 15, step: 0.05 }, azimuthDeg: [90] };
  const { rays, stats } = await trace(
    sceneWith({ ionosphere: { model: "layers", layers }, tids, fan, frequenciesMHz: [15, 18, 21] }),
  );
  expect(rays.some((ray) => ray.stopReason === "ducted")).toBe(true);
  expect(rays.every(isFinite)).toBe(true);
  expect(stats.evaluations / stats.rays).toBeLessThan(1500);
});

test("elevations of 0° and 90° land where the closed form says", async () => {
  const rays = await raysOf({
    ...fieldFree,
    frequenciesMHz: [6],
    toleranceKm: 0.001,
    fan: { elevationDeg: [0, 90], azimuthDeg: [10] },
  });
  // A grazing landing moves by √(2R) km for the root of each km of error in height.
  expect(Math.abs(rays[0].groundRangeKm! - parabolaHop(6, 0).groundRangeKm)).toBeLessThan(1);
  expect(rays[1].groundRangeKm).toBeLessThan(0.001);
  expect(rays[1].groupPathKm).toBeCloseTo(parabolaHop(6, 90).groupPathKm, 3);
});

test("ten hops are ten times one", async () => {
  const [ray] = await raysOf({
    ...fieldFree,
    frequenciesMHz: [12],
    maxHops: 10,
    fan: { elevationDeg: [20], azimuthDeg: [30] },
  });
  expect([ray.fate, ray.hops]).toEqual(["landed", 10]);
  expect(Math.abs(ray.groundRangeKm! - 10 * parabolaHop(12, 20).groundRangeKm)).toBeLessThan(0.1);
  expect(Math.abs(ray.groupPathKm! - 10 * parabolaHop(12, 20).groupPathKm)).toBeLessThan(0.1);
});

test("ten hops cross the pole through IRI and IGRF without leaving the region", async () => {
  const ionosphere = { model: "iri", foF2Map: "none", foF2MHz: 8, hmF2Km: 290, rz12: 60 };
  const rays = await raysOf({
    ionosphere,
    earth: "wgs84",
    field: { model: "igrf" },
    frequenciesMHz: [9],
    maxHops: 10,
    fan: { elevationDeg: [35], azimuthDeg: [0] },
  });
  expect(rays.map((ray) => [ray.fate, ray.hops])).toEqual([
    ["landed", 10],
    ["landed", 10],
  ]);
  expect(Math.abs(rays[0].lonDeg! - (VASILSURSK.lonDeg - 180))).toBeLessThan(10);
});

test("any launch into any layers ends with a fate and no NaN", async () => {
  const number = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const layer = fc.oneof(
    fc.record({
      shape: fc.constant("chapman"),
      criticalMHz: number(0.5, 20),
      peakKm: number(90, 450),
      scaleKm: number(1, 90),
    }),
    fc.record({
      shape: fc.constant("quasi-parabolic"),
      criticalMHz: number(0.5, 20),
      peakKm: number(100, 450),
      halfThicknessKm: number(1, 90),
    }),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(layer, { minLength: 1, maxLength: 3 }),
      number(-90, 90),
      number(0, 0.9),
      number(0.001, 2),
      async (layers, latDeg, amplitude, toleranceKm) => {
        const rays = await raysOf({
          ...{
            ionosphere: { model: "layers", layers },
            transmitter: { latDeg, lonDeg: 180 },
            tids: [{ ...WAVE, amplitude }],
            toleranceKm,
          },
          ...{ frequenciesMHz: [0.9, 1.7, 4, 11, 40], fan: { elevationDeg: [0, 7, 45, 89, 90], azimuthDeg: [0, 100] } },
        });
        expect(rays.every(isFinite)).toBe(true);
        for (const ray of rays.filter(({ fate }) => fate === "landed")) {
          expect(ray.groupPathKm).toBeGreaterThan(ray.groundRangeKm! - 10 * toleranceKm);
          expect(ray.arrivalElevationDeg).toBeGreaterThan(-2);
        }
      },
    ),
    { seed: 7, numRuns: 30 },
  );
});

test("a ray's result depends neither on its neighbours in the batch nor on the number of workers", async () => {
  const scene = await referenceScene("tid-fan", { "fan.elevationDeg": { from: 5, to: 89, step: 0.15 } });
  const pool = createPool(2);
  const [alone, shared] = [await trace(scene), await trace(scene, { pool })];
  const link = await referenceScene("crescent", { frequenciesMHz: { from: 7, to: 9, step: 0.2 } });
  const [one, two] = [await ionogram(link), await ionogram(link, { pool })];
  await pool.close();
  expect(shared.rays).toEqual(alone.rays);
  expect(two.echoes).toEqual(one.echoes);
  const single = await trace({
    ...scene,
    frequenciesMHz: [7.5],
    modes: ["X"],
    fan: { elevationDeg: [5], azimuthDeg: [0, 135, 265] },
  });
  expect(single.rays).toEqual(
    alone.rays.filter((ray) => ray.frequencyMHz === 7.5 && ray.mode === "X" && ray.launchElevationDeg === 5),
  );
});

test("more work than the limit is refused before it starts", async () => {
  const fan = { elevationDeg: { from: 0, to: 90, step: 0.001 }, azimuthDeg: { from: 0, to: 359, step: 0.1 } };
  await expect(raysOf({ frequenciesMHz: [5], fan })).rejects.toThrow(InputError);
  const many = {
    receiver: VASILSURSK,
    frequenciesMHz: { from: 2, to: 30, step: 0.001 },
    offsetsS: { from: 0, to: 9000, step: 1 },
  };
  await expect(ionogram(sceneWith(many))).rejects.toThrow(/the limit is/);
});

test("a layer so thick that it reaches the ground is warned of", async () => {
  const ionosphere = { model: "layers", layers: [{ ...CHAPMAN, scaleKm: 130 }] };
  const { warnings } = await trace(
    sceneWith({ ionosphere, frequenciesMHz: [5], fan: { elevationDeg: [60], azimuthDeg: [0] } }),
  );
  expect(warnings.join()).toMatch(/MHz at the ground/);
});
