// The medium that rays meet is the one that was given, or a warning says by how much it is not.
import { readFileSync } from "node:fs";
import { min, quantile, range } from "d3-array";
import fc from "fast-check";
import { expect, test } from "vitest";
import { heightCurve } from "../../src/medium/grid/monotone.js";
import { ionogram, loadScene, profile, profileSeries, trace } from "../../src/node/index.js";
import { groupPathKm } from "../../src/medium/spline/level-ray.js";
import { noData } from "../support/data.js";
import { rootFolder } from "../support/shared.js";
import { PARABOLA, parabolaHop, sceneWith } from "../support/tracing.js";

const casePath = (name: string) => `${rootFolder}/test/sounding/cases/${name}`;
const rowsOf = (name: string) =>
  readFileSync(casePath(name), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
const holding = (header: string, rows: number[][]) => ({
  resources: { ...noData, readFile: async () => Buffer.from([header, ...rows].join("\n")) },
});
const asProfile = (rows: number[][]) => holding("height_km,ne_m3", rows);
const FINE = rowsOf("every-1km.csv");
const everyKm = (stepKm: number) => FINE.filter((_, i) => i % stepKm === 0);
const LINK = await loadScene(casePath("coarse-grid.yaml"));
const firstKm = (warning: string) => Number(/off by ([\d.]+) km/.exec(warning)![1]);

test.for([
  ["10 km", everyKm(10)],
  ["50 km", everyKm(50)],
  ["100 km", everyKm(100)],
  ["seven points", rowsOf("seven-points.csv").map(([heightKm, neCm3]) => [heightKm, 1e6 * neCm3])],
  ["1 km, with a layer one row thick", FINE.map(([heightKm, neM3]) => [heightKm, heightKm === 105 ? 6e11 : neM3])],
] as const)("a profile at %s is met at its rows, and not overshot between them", async ([, rows]) => {
  const heightsKm = range(rows[0][0], rows.at(-1)![0], 0.5);
  const points = (await profile(LINK, { heightsKm, ...asProfile([...rows]) })).profile;
  for (const { heightKm, neM3 } of points) {
    const below = rows.findLastIndex((row) => row[0] <= heightKm);
    const around = rows.slice(below, below + (rows[below][0] === heightKm ? 1 : 2)).map((row) => row[1]);
    expect(neM3, `${heightKm} km`).toBeLessThan(1.03 * Math.max(...around) + 2e7);
    expect(neM3, `${heightKm} km`).toBeGreaterThan(0.97 * Math.min(...around) - 2e7);
  }
});

test("the curve through any rows stays between each two", () => {
  const density = fc.oneof(
    fc.constant(0),
    fc.double({ min: 15, max: 28, noNaN: true }).map(Math.exp),
    fc.integer({ min: 100, max: 130 }),
  );
  const rows = fc.array(fc.tuple(fc.integer({ min: 1, max: 100 }), density), { minLength: 4, maxLength: 9 });
  const property = fc.property(rows, (drawn) => {
    let topKm = 50;
    const heightsKm = drawn.map(([gapKm]) => (topKm += gapKm));
    const values = Float64Array.from(drawn, ([, neM3]) => neM3);
    const curve = heightCurve(heightsKm);
    for (let cell = 0; cell < drawn.length - 1; cell++) {
      for (const t of [0.1, 0.3, 0.5, 0.7, 0.9]) {
        const value = curve.at(values, heightsKm[cell] + t * (heightsKm[cell + 1] - heightsKm[cell]));
        expect(value).toBeLessThanOrEqual(1.006 * Math.max(values[cell], values[cell + 1]));
        expect(value).toBeGreaterThanOrEqual(0.994 * Math.min(values[cell], values[cell + 1]));
      }
    }
  });
  fc.assert(property, { seed: 16, numRuns: 300 });
});

test("rows 10 km apart absorb about as much as rows 1 km apart", async () => {
  const lowest = async (stepKm: number) =>
    (await ionogram(LINK, asProfile(everyKm(stepKm)))).echoes.find((echo) => echo.label === "1E")!;
  const [fine, coarse] = [await lowest(1), await lowest(10)];
  expect(Math.abs(coarse.absorptionDb! / fine.absorptionDb! - 1)).toBeLessThan(0.15);
});

test.for([false, true])(
  "coarse rows are warned of with the size of their error, and fine ones are not (dRegion: %s)",
  async (dRegion) => {
    const scene = { ...LINK, radio: { ...LINK.radio, dRegion }, frequenciesMHz: [3.6, 5] };
    const fine = await ionogram(scene, asProfile(FINE));
    expect(fine.warnings).toEqual([]);
    for (const stepKm of [10, 50, 100]) {
      const { warnings, echoes } = await ionogram(scene, asProfile(everyKm(stepKm)));
      expect(warnings).toEqual([expect.stringMatching(/heights are too far apart/)]);
      const offKm = ({ frequencyMHz, groupPathKm }) =>
        min(echoes, (echo) => (echo.frequencyMHz === frequencyMHz ? Math.abs(echo.groupPathKm - groupPathKm) : NaN));
      // The warning speaks of one path in five. A faint ray at a cusp may have no counterpart at all.
      const strong = fine.echoes.filter(({ focusingDb }) => focusingDb > -10);
      expect(warnings[0]).toContain("1 path in 5");
      expect(firstKm(warnings[0]) / quantile(strong, 0.8, offKm)!).toSatisfy((ratio) => ratio > 1 / 4 && ratio < 10);
      for (const echo of strong) expect(offKm(echo)).toBeLessThan(5 * firstKm(warnings[0]));
    }
  },
);

test("a step between a grid's places is not overshot, and is warned of", async () => {
  const rows = range(45, 61, 5).flatMap((lat) =>
    range(-20, 31, 5).flatMap((lon) => everyKm(2).map(([km, neM3]) => [lat, lon, km, neM3 * (lon < 5 ? 0.02 : 1)])),
  );
  const options = holding("lat_deg,lon_deg,height_km,ne_m3", rows);
  const highM3 = FINE.find(([km]) => km === 250)![1];
  for (const lonDeg of [-3, -1.5, 6.5, 8]) {
    const {
      profile: [point],
    } = await profile(LINK, { at: { latDeg: 52, lonDeg }, heightsKm: [250], raw: true, ...options });
    expect(point.neM3 / highM3).toBeCloseTo(lonDeg < 5 ? 0.02 : 1, 2);
  }
  const { warnings } = await trace({ ...LINK, fan: { elevationDeg: [35, 45, 55] } }, options);
  expect(warnings.join()).toMatch(/places are too far apart/);
});

test("plasma at the ground is left out and named", async () => {
  const fan = { ...LINK, fan: { elevationDeg: [20] } };
  const [clean, soiled] = [
    await trace(fan, asProfile(FINE)),
    await trace(fan, asProfile([[0, 1e10], [30, 1e10], [40, 0], ...FINE])),
  ];
  expect(soiled.warnings).toEqual([expect.stringMatching(/plasma down to the ground, up to 1.0e\+10/)]);
  expect(soiled.rays[0].absorptionDb).toBeCloseTo(clean.rays[0].absorptionDb!, 0);
  expect(soiled.rays[0].groupPathKm).toBeCloseTo(clean.rays[0].groupPathKm!, 0);
});

test("only a profile that does rise at its top is said to", async () => {
  const warningsOf = async (rows: number[][]) => (await ionogram(LINK, asProfile(rows))).warnings.join();
  const level = everyKm(50).map(([km, neM3]) => [km, km > 500 ? 6e10 * (1 + km / 1e5) : neM3]);
  expect(await warningsOf(level)).not.toMatch(/ris/);
  expect(await warningsOf(FINE.slice(0, 130))).toMatch(/still rising/);
});

test("the yardstick of the check agrees with the closed form", () => {
  const heightsKm = Float64Array.from(range(200, 300, 0.1));
  const plasmaMHz2 = heightsKm.map(
    (km) => PARABOLA.criticalMHz ** 2 * (1 - (((km - 300) / 100) * (6571 / (6371 + km))) ** 2),
  );
  for (const [frequencyMHz, elevationDeg] of [
    [6, 80],
    [12, 30],
  ]) {
    const oursKm = groupPathKm({ heightsKm, plasmaMHz2 }, { frequencyMHz, elevationDeg }, 6371);
    expect(oursKm).toBeCloseTo(parabolaHop(frequencyMHz, elevationDeg).groupPathKm, 1);
  }
});

test("a field that is fitted less well than the tolerance asks is warned of", async () => {
  const fan = { elevationDeg: [20, 40, 60], azimuthDeg: [0, 90] };
  const warningsAt = async (toleranceKm: number) =>
    (
      await trace(sceneWith({ field: { model: "igrf" }, frequenciesMHz: [5, 7], fan, toleranceKm }), {
        resources: noData,
      })
    ).warnings;
  expect(await warningsAt(0.1)).toEqual([]);
  expect(await warningsAt(0.001)).toEqual([expect.stringMatching(/field is only fitted.*off by/)]);
});

test("above the spline's top a profile of IRI is the model's own, and says so", async () => {
  const scene = sceneWith({ ionosphere: { model: "iri", foF2Map: "none", foF2MHz: 8, hmF2Km: 290, rz12: 60 } });
  const options = { heightsKm: [1050], resources: noData };
  const [smooth, raw] = [await profile(scene, options), await profile(scene, { ...options, raw: true })];
  expect(raw.profile[0].neM3).toBeGreaterThan(1e9);
  expect(smooth.profile[0].neM3).toBe(raw.profile[0].neM3);
  expect((await profileSeries(scene, options)).points[0].neM3).toBe(raw.profile[0].neM3);
  expect(smooth.warnings.join()).toMatch(/up to 1000 km/);
});

test("ground range goes on growing past the antipode, and past a whole circuit", async () => {
  const scene = await loadScene(casePath("past-antipode.yaml"));
  for (const ray of (await trace(scene)).rays)
    expect(ray.groundRangeKm).toBeCloseTo(10 * parabolaHop(7, ray.launchElevationDeg).groundRangeKm, 0);
  const high = { model: "layers", layers: [{ ...PARABOLA, peakKm: 600 }] } as const;
  const far = async (maxHops: number) =>
    (await trace(sceneWith({ ...scene, ionosphere: high, maxHops }))).rays[0].groundRangeKm!;
  const tenKm = await far(10);
  expect(tenKm).toBeGreaterThan(41_000);
  expect(tenKm / (await far(1))).toBeCloseTo(10, 3);
});
