import fc from "fast-check";
import { expect, test } from "vitest";
import { mufFigure } from "../../src/plot/figures/muf.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";
import { muf } from "../../src/sounding/muf/muf.js";
import { profile } from "../../src/sounding/profile.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { dataResources, noData } from "../support/data.js";
import { needData, parseCsv } from "../support/shared.js";
import { EARTH_KM, F_LAYER, RAD, equatorScene, parabolic, parabolicHop, parabolicMufMHz } from "./support.js";

const iriScene = (rest: object = {}) =>
  resolveScene({
    time: "2015-03-10T09:00:00Z",
    transmitter: { latDeg: 68, lonDeg: 35.02 },
    receiver: { latDeg: 56.13, lonDeg: 46.1 },
    ionosphere: { model: "iri", foF2Map: "none", foF2MHz: 8, hmF2Km: 280, rz12: 60 },
    ...rest,
  });

test("the MUF is that of the quasi-parabolic closed form", async () => {
  const layers = fc.record({
    criticalMHz: fc.integer({ min: 2, max: 15 }),
    peakKm: fc.integer({ min: 250, max: 420 }),
    halfThicknessKm: fc.integer({ min: 30, max: 140 }),
  });
  await fc.assert(
    fc.asyncProperty(layers, fc.integer({ min: 0, max: 3500 }), async (layer, distanceKm) => {
      const [band] = (await muf(equatorScene(distanceKm, { ionosphere: parabolic(layer) }))).bands;
      expect(Math.abs(band.mufMHz! - parabolicMufMHz(layer, distanceKm))).toBeLessThan(0.005);
    }),
    { seed: 8, numRuns: 20, examples: [0, 10, 130].map((km) => [F_LAYER, km]) },
  );
});

test.each([20, 100, 300, 800, 1500, 3200])("the ray at the nose of %i km is that of the closed form", async (km) => {
  const hopAt = (elevation: number) => parabolicHop(F_LAYER, mufMHz, elevation);
  const mufMHz = parabolicMufMHz(F_LAYER, km);
  let [low, high] = [0, Math.PI / 2];
  for (let round = 0; round < 80; round++) {
    const [a, b] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if ((hopAt(a).rangeKm || Infinity) <= (hopAt(b).rangeKm || Infinity)) high = b;
    else low = a;
  }
  const [band] = (await muf(equatorScene(km, { maxHops: 1 }))).bands;
  expect(Math.abs(band.groupPathKm! - hopAt(low).groupPathKm)).toBeLessThan(0.1);
  expect(Math.abs(band.launchElevationDeg! - low / RAD)).toBeLessThan(0.002);
});

test("each hop count has the MUF of its single hop, and a thin layer is sporadic E", async () => {
  const layer = { criticalMHz: 6, peakKm: 105, halfThicknessKm: 1 };
  const { bands, pathBands } = await muf(equatorScene(3000, { ionosphere: parabolic(layer), maxHops: 3 }));
  expect(pathBands.map((band) => band.label)).toEqual(["2Es", "3Es"]);
  for (const { mufMHz, hops } of pathBands) expect(mufMHz).toBeCloseTo(parabolicMufMHz(layer, 3000 / hops!), 2);
  expect(bands).toMatchObject([{ label: "2Es", mufMHz: pathBands[0].mufMHz }]);
});

test.each([0, 45, 60, 75, 80, 84])(
  "overhead at %i° the MUFs are the critical frequencies of O and X",
  async (latDeg) => {
    const site = { latDeg, lonDeg: 0 };
    const [o, x] = (
      await muf(equatorScene(0, { transmitter: site, receiver: site, field: "dipole", modes: ["O", "X"] }))
    ).bands;
    const gyroMHz =
      0.87 * (EARTH_KM / (EARTH_KM + 300)) ** 3 * Math.sqrt(1 + 3 * Math.sin((latDeg * Math.PI) / 180) ** 2);
    expect(o.mufMHz).toBeCloseTo(8, 2);
    expect(x.mufMHz).toBeCloseTo(gyroMHz / 2 + Math.hypot(8, gyroMHz / 2), 2);
  },
);

test("through IRI, the field and a wave, the band ends within 0.02 MHz of where usable echoes do", async () => {
  const tids = [{ amplitude: 0.08, wavelengthKm: 300, azimuthDeg: 150, elevationDeg: -50, periodS: 1800 }];
  const scene = iriScene({ tids, radio: { requiredSnrDb: 5 } });
  const { bands } = await muf(scene, { resources: noData });
  expect(bands[1].lufMHz).toBeGreaterThan(bands[0].lufMHz!);
  for (const { mode, mufMHz, lufMHz } of bands) {
    const frequenciesMHz = [lufMHz! - 0.02, lufMHz! + 0.02, mufMHz! - 0.02, mufMHz! + 0.02];
    const { echoes } = await ionogram({ ...scene, modes: [mode], frequenciesMHz }, { resources: noData });
    const heard = frequenciesMHz.map((mhz) => echoes.some((echo) => echo.frequencyMHz === mhz && echo.snrDb! >= 5));
    expect(heard).toEqual([false, true, true, false]);
  }
});

test("over hours IRI is renewed at each instant, unless it is asked to stay", async () => {
  const scene = iriScene({ offsetsS: [0, 43_200], modes: "O" });
  const [noon, midnight] = (await muf(scene, { resources: noData })).bands;
  const [later] = (await muf({ ...scene, time: midnight.time, offsetsS: [0] }, { resources: noData })).bands;
  expect(midnight).toMatchObject({ time: later.time, label: later.label, offsetS: 43_200 });
  // The renewed spline has other knots than the still one.
  for (const key of ["mufMHz", "lufMHz"]) expect(Math.abs(midnight[key] - later[key])).toBeLessThan(0.005);
  expect(midnight.lufMHz).toBeLessThan(noon.lufMHz! - 1);
  const fixed = await muf({ ...scene, background: "fixed" }, { resources: noData });
  expect(fixed.bands[1].lufMHz).toBe(fixed.bands[0].lufMHz);
  expect(fixed.bands[1].lufMHz).toBeCloseTo(noon.lufMHz!, 2);
});

test("a measured foF2 keeps its ratio to the map through the day", async (context) => {
  needData(context);
  const options = { resources: dataResources() };
  const site = { latDeg: 45, lonDeg: 10 };
  const mapped = iriScene({ transmitter: site, receiver: site, ionosphere: "iri", field: "none", modes: "O" });
  const [then, now] = await Promise.all(
    [mapped.time, "2015-03-10T21:00:00Z"].map((time) => profile({ ...mapped, time }, { ...options, raw: true })),
  );
  const measured = { ...mapped, offsetsS: [43_200], ionosphere: { ...mapped.ionosphere, foF2MHz: 1.2 * then.foF2MHz } };
  const later = { ...mapped, time: now.scene.time, ionosphere: { ...mapped.ionosphere, foF2MHz: 1.2 * now.foF2MHz } };
  const [carried, given] = [await muf(measured, options), await muf(later, options)];
  expect(carried.bands[0].mufMHz).toBeCloseTo(given.bands[0].mufMHz!, 2);
});

test("a band that ends at the horizon is the same from either end", async (context) => {
  needData(context);
  const [a, b] = [
    { latDeg: 21.2, lonDeg: -121.3 },
    { latDeg: 62.1, lonDeg: -145.64 },
  ];
  const links = [
    { name: "out", transmitter: a, receiver: b },
    { name: "back", transmitter: b, receiver: a },
  ];
  const scene = resolveScene({ time: "2018-08-10T23:00:00Z", links, ionosphere: "iri", modes: "O" });
  const [out, back] = (await muf(scene, { resources: dataResources() })).bands;
  expect(back.launchElevationDeg).toBeLessThan(0.1);
  expect(Math.abs(out.mufMHz! - back.mufMHz!)).toBeLessThan(0.02);
});

test("a link beyond one hop has an empty band, a warning and a figure that says so", async () => {
  const result = await muf({ ...equatorScene(9000), maxHops: 1 });
  expect(result.bands[0].mufMHz).toBeUndefined();
  expect(result.warnings.join()).toContain("maxHops");
  expect(mufFigure(result)).toContain("No ray joins");
});

test("the command needs no frequencies, and gives the same table on any number of workers", async () => {
  const scene = equatorScene(1200, { offsetsS: [0, 60], maxHops: 2, title: "<b>" });
  const folder = scratchFolder({ "scene.json": JSON.stringify(scene) });
  const [one, two] = await Promise.all(
    ["1", "2"].map((workers) => runCli(["muf", "scene.json", "--by-path", "--workers", workers], folder)),
  );
  expect(two.stdout).toBe(one.stdout);
  const rows = parseCsv<{ label: string; mufMHz: number }>(one.stdout);
  expect(rows.map((row) => row.label)).toEqual(["1F2", "2F2", "1F2", "2F2"]);
  expect(rows[1].mufMHz).toBeCloseTo(parabolicMufMHz(F_LAYER, 600), 2);
  expect(mufFigure(await muf(scene))).not.toMatch(/<b>|NaN/);
});
