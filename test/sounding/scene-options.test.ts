// Other ways to state a scene: locators, solar flux, a tilted dipole, the long way round and a finer tolerance.
import { expect, test } from "vitest";
import { ionogram, profile, trace } from "../../src/node/index.js";
import { inParabola, nearest } from "../support/field-free.js";
import { RAD, parabolaHop, sceneWith, turnDeg } from "../support/tracing.js";

const R = 6371;

test("a locator is the middle of its square, and now becomes the instant", () => {
  const scene = sceneWith({ time: "Now", transmitter: { locator: "jn58TD" } });
  expect(scene.transmitter!.latDeg).toBeCloseTo(48 + 3.5 / 24, 9);
  expect(scene.transmitter!.lonDeg).toBeCloseTo(10 + 19.5 / 12, 9);
  expect(Math.abs(Date.parse(scene.time) - Date.now())).toBeLessThan(60_000);
  expect(sceneWith(scene)).toEqual(scene);
  expect(() => sceneWith({ transmitter: { locator: "ZZ99" } })).toThrow(/transmitter.locator: must be a Maidenhead/);
  expect(() => sceneWith({ transmitter: { locator: "JN58", latDeg: 3 } })).toThrow(/cannot stand beside/);
});

test("a solar flux stands for the sunspot number that gives it", async () => {
  const iri = { model: "iri", foF2Map: "none", foF2MHz: 7, hmF2Km: 280 };
  const byFlux = await profile(sceneWith({ ionosphere: { ...iri, f107: 63.75 + 72.8 + 8.9 } }));
  const byNumber = await profile(sceneWith({ ionosphere: { ...iri, rz12: 100 } }));
  expect(byFlux.models.rz12).toBe(100);
  byFlux.profile.forEach(({ plasmaMHz }, i) => expect(plasmaMHz).toBeCloseTo(byNumber.profile[i].plasmaMHz, 4));
  expect(() => sceneWith({ ionosphere: { ...iri, f107: 100, rz12: 50 } })).toThrow(/f107: cannot stand beside/);
});

test("a tilted dipole gives the rays that the upright one gives at the same magnetic latitude", async () => {
  const rays = async (latDeg: number, field: object) =>
    (
      await trace(
        sceneWith({
          transmitter: { latDeg, lonDeg: -72 },
          field,
          frequenciesMHz: [7],
          fan: { elevationDeg: [30, 70], azimuthDeg: [40] },
        }),
      )
    ).rays;
  const [tilted, upright] = [
    await rays(30, { model: "dipole", pole: { latDeg: 80, lonDeg: -72 } }),
    await rays(40, { model: "dipole" }),
  ];
  tilted.forEach((ray, i) => expect(Math.abs(ray.groupPathKm! - upright[i].groupPathKm!)).toBeLessThan(0.1));
  expect(Math.abs((await rays(30, { model: "dipole" }))[3].groupPathKm! - upright[3].groupPathKm!)).toBeGreaterThan(1);
});

test.for([
  ["short", 7],
  ["long", 10],
] as const)("the %s way round is %d closed-form hops", async ([way, hops]) => {
  const hop = parabolaHop(14, 6);
  const { echoes } = await ionogram(
    inParabola({
      way,
      receiver: { latDeg: 0, lonDeg: (hops * hop.groundRangeKm) / R / RAD },
      frequenciesMHz: [14],
      maxHops: hops,
      search: "quick",
    }),
  );
  const echo = nearest(echoes, 6);
  expect(hops * hop.groundRangeKm).toBeGreaterThan(15_000);
  expect(Math.abs(echo.groupPathKm - hops * hop.groupPathKm)).toBeLessThan(0.2);
  expect(turnDeg(echo.launchAzimuthDeg, 90) + turnDeg(echo.arrivalAzimuthDeg, 270)).toBeLessThan(0.1);
});

test("a program may ask for a finer tolerance than a file may", async () => {
  const scene = inParabola({ frequenciesMHz: [10], fan: { elevationDeg: [20], azimuthDeg: [90] } });
  const { rays } = await trace({ ...scene, toleranceKm: 1e-5 });
  expect(rays[0].groupPathKm).toBeCloseTo(parabolaHop(10, 20).groupPathKm, 4);
});
