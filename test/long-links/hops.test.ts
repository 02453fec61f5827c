import fc from "fast-check";
import { expect, test } from "vitest";
import { loadIriModel } from "../../src/medium/iri/model.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { trace } from "../../src/sounding/fan/trace.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";
import { noData } from "../support/data.js";
import { EARTH_KM, F_LAYER, RAD, equatorScene, parabolicHop } from "./support.js";

test("several hops in a symmetric, field-free layer are as many single hops of the closed form", async () => {
  const cases = fc.record({
    hops: fc.integer({ min: 2, max: 5 }),
    deg: fc.integer({ min: 5, max: 35 }),
    mhz: fc.integer({ min: 4, max: 11 }),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ hops, deg, mhz }) => {
      const fan = { elevationDeg: [deg], azimuthDeg: [40] };
      const [ray] = (await trace(equatorScene(0, { fan, maxHops: hops, frequenciesMHz: [mhz], toleranceKm: 0.01 })))
        .rays;
      const single = parabolicHop(F_LAYER, mhz, deg * RAD);
      expect(ray.hops).toBe(hops);
      expect(Math.abs(ray.groundRangeKm! - hops * single.rangeKm)).toBeLessThan(0.02);
      expect(Math.abs(ray.groupPathKm! - hops * single.groupPathKm)).toBeLessThan(0.02);
    }),
    { seed: 8, numRuns: 25 },
  );
});

const halfDeg = 3000 / EARTH_KM / RAD;

test.each([
  ["the date line", { latDeg: 0, lonDeg: 180 - halfDeg }, { latDeg: 0, lonDeg: halfDeg - 180 }],
  ["the north pole", { latDeg: 90 - halfDeg, lonDeg: 20 }, { latDeg: 90 - halfDeg, lonDeg: -160 }],
  ["the south pole", { latDeg: -90, lonDeg: 0 }, { latDeg: 2 * halfDeg - 90, lonDeg: 77 }],
])("two and three hops are homed on 6000 km across %s", async (_, transmitter, receiver) => {
  const frequenciesMHz = [12, 14, 16, 18];
  const { echoes } = await ionogram(equatorScene(0, { transmitter, receiver, maxHops: 3, frequenciesMHz }));
  for (const label of ["2F2", "3F2"]) {
    const found = new Set(echoes.filter((echo) => echo.label === label).map((echo) => echo.frequencyMHz));
    expect(found).toEqual(new Set(frequenciesMHz));
  }
  for (const echo of echoes.filter(({ focusingDb }) => focusingDb > -10)) {
    const single = parabolicHop(F_LAYER, echo.frequencyMHz, echo.launchElevationDeg * RAD);
    expect(Math.abs(echo.hops * single.rangeKm - 6000)).toBeLessThan(0.3);
    expect(Math.abs(echo.hops * single.groupPathKm - echo.groupPathKm)).toBeLessThan(0.3);
  }
});

test("a path off sporadic E and then F2 is named from the transmitter", async () => {
  const hole = { kind: "patch", change: -1, radiusKm: 2000, envelope: { peakKm: 105, widthKm: 20 } };
  const labelsWith = async (lonDeg: number) => {
    const disturbances = [
      { kind: "sporadic-e", criticalMHz: 5 },
      { ...hole, centre: { latDeg: 0, lonDeg } },
    ];
    const { echoes } = await ionogram(equatorScene(2400, { disturbances, maxHops: 2, frequenciesMHz: [9, 9.5, 10] }));
    return echoes.map((echo) => echo.label).filter((label) => label.includes("-"));
  };
  expect(new Set(await labelsWith(17))).toEqual(new Set(["1Es-1F2"]));
  expect(new Set(await labelsWith(4.6))).toEqual(new Set(["1F2-1Es"]));
});

test.each([
  ["a summer noon", "2019-06-21T09:00:00Z", true],
  ["a winter noon", "2019-12-21T09:00:00Z", false],
  ["a night", "2019-03-21T21:00:00Z", false],
])("on %s vertical echoes are named by IRI's own critical frequencies", async (_, time, hasF1) => {
  const site = { latDeg: 56, lonDeg: 45 };
  const ionosphere = { model: "iri", foF2Map: "none", foF2MHz: 6, hmF2Km: 290, rz12: 40 } as const;
  const frequenciesMHz = { from: 0.4, to: 5.8, step: 0.1 };
  const scene = resolveScene({
    time,
    transmitter: site,
    receiver: site,
    ionosphere,
    field: "none",
    modes: "O",
    frequenciesMHz,
  });
  const { foEMHz, f1 } = (await loadIriModel(ionosphere, Date.parse(time), site, noData)).columnAt(site);
  expect(f1.foF1MHz > 0).toBe(hasF1);
  const { echoes } = await ionogram(scene, { resources: noData });
  const clear = echoes.filter(({ frequencyMHz }) =>
    [foEMHz, f1.foF1MHz].every((mhz) => Math.abs(frequencyMHz - mhz) > 0.12),
  );
  expect(clear.length).toBeGreaterThan(40);
  expect(clear.map((echo) => echo.label)).toEqual(
    clear.map(({ frequencyMHz }) => (frequencyMHz < foEMHz ? "1E" : frequencyMHz < f1.foF1MHz ? "1F1" : "1F2")),
  );
});
