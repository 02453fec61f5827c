import fc from "fast-check";
import { expect, test } from "vitest";
import { SPHERE, WGS84, directionVector } from "../../src/geo/earth.js";
import { courseBetween, distanceBetween } from "../../src/geo/geodesic.js";
import { fanRegion, localFrame, localPosition } from "../../src/geo/region.js";
import { outOfAxes, scale } from "../../src/geo/vector.js";
import { OUTCOME } from "../../src/kernel/layout.js";
import { trace } from "../../src/node/index.js";
import { Landing } from "../../src/sounding/fan/landing.js";
import { VASILSURSK, sceneWith, turnDeg } from "../support/tracing.js";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const places = fc.record({ latDeg: between(-89.99, 89.99), lonDeg: between(-179.99, 179.99) });
const directions = fc.record({ elevationDeg: between(-89, 89), azimuthDeg: between(0.01, 359.99) });

test("a landing gives back the place and the direction that its row was made from", () => {
  const drawn = [fc.constantFrom(SPHERE, WGS84), places, places, between(0, 1000), directions];
  fc.assert(
    fc.property(...drawn, (earth, transmitter, place, heightKm, arrival) => {
      const region = fanRegion(earth, transmitter, [30], 2000);
      const row = new Float64Array(OUTCOME.length);
      row.set(localPosition(region, place, heightKm), OUTCOME.x);
      row.set(scale(outOfAxes(localFrame(region, place), directionVector(arrival)), -1), OUTCOME.nx);
      const landing = new Landing(region, transmitter);
      landing.read(row, 0);
      expect(landing).toMatchObject({
        latDeg: expect.closeTo(place.latDeg, 6),
        lonDeg: expect.closeTo(place.lonDeg, 6),
        heightKm: expect.closeTo(heightKm, 4),
        arrivalElevationDeg: expect.closeTo(arrival.elevationDeg, 6),
        arrivalAzimuthDeg: expect.closeTo(arrival.azimuthDeg, 4),
      });
      if (earth === SPHERE) expect(6371 * landing.angleRad).toBeCloseTo(distanceBetween(earth, transmitter, place), 3);
    }),
    { seed: 1 },
  );
});

test("a fan's rows come in the order of its lists, each with its own ray, across every seam between batches", async () => {
  const [frequenciesMHz, elevationDeg] = [
    [4, 5.5],
    [30, 45.5, 60],
  ];
  const azimuthDeg = Array.from({ length: 301 }, (_, i) => i);
  const { rays } = await trace(sceneWith({ frequenciesMHz, field: "none", fan: { elevationDeg, azimuthDeg } }));
  expect(rays.map((ray) => [ray.frequencyMHz, ray.mode, ray.launchElevationDeg, ray.launchAzimuthDeg])).toEqual(
    frequenciesMHz.flatMap((mhz) =>
      ["O", "X"].flatMap((mode) => elevationDeg.flatMap((up) => azimuthDeg.map((round) => [mhz, mode, up, round]))),
    ),
  );
  // Level layers with no field send a ray along its great circle, and back at its own elevation.
  for (const { launchElevationDeg, launchAzimuthDeg, arrivalElevationDeg, latDeg, lonDeg } of rays) {
    expect(arrivalElevationDeg).toBeCloseTo(launchElevationDeg, 1);
    const { azimuthDeg: courseDeg } = courseBetween(SPHERE, VASILSURSK, { latDeg, lonDeg });
    expect(turnDeg(courseDeg, launchAzimuthDeg)).toBeLessThan(0.05);
  }
});
