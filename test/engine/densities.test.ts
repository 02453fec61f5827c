// The density that the kernel holds, against the formulas from which it came.
import { cross, range } from "d3-array";
import { expect, test } from "vitest";
import { Tracer } from "../../src/engine/tracer.js";
import type { LatLon } from "../../src/geo/earth.js";
import { localPosition } from "../../src/geo/region.js";
import { DENSITY, PROBE } from "../../src/kernel/layout.js";
import { loadSources } from "../../src/medium/sources.js";
import { prepareLinks } from "../../src/sounding/links.js";
import { noData } from "../support/data.js";
import { CHAPMAN, VASILSURSK, WAVE, sceneWith } from "../support/tracing.js";

const M3_PER_MHZ2 = 1 / 80.6164e-12;

function chapmanMHz2(heightKm: number): number {
  const z = (heightKm - CHAPMAN.peakKm) / CHAPMAN.scaleKm;
  return CHAPMAN.criticalMHz ** 2 * Math.exp((1 - z - Math.exp(-z)) / 2);
}

async function proberOf(values: object, resources = noData) {
  const scene = sceneWith({ receiver: { latDeg: 56, lonDeg: 44 }, ...values });
  const [{ media }] = await prepareLinks(scene, await loadSources(scene, resources));
  const tracer = await Tracer.create(await media.at(scene, 0));
  const pointsKm = (points: [LatLon, number][]): Float64Array =>
    Float64Array.from(points.flatMap(([place, heightKm]) => localPosition(media.region, place, heightKm)));
  return { tracer, pointsKm };
}

const COLUMN = range(150, 400, 7).map((heightKm): [LatLon, number] => [VASILSURSK, heightKm]);

test("a probe for the density alone gives the layer, and the wave on it", async () => {
  const { tracer, pointsKm } = await proberOf({ tids: [{ ...WAVE, elevationDeg: 0, phaseDeg: 60 }] });
  const rows = tracer.probeDensities(pointsKm(COLUMN));
  COLUMN.forEach(([, heightKm], i) => {
    expect(rows[i * DENSITY.length + DENSITY.quietMHz2] / chapmanMHz2(heightKm)).toBeCloseTo(1, 6);
    expect(rows[i * DENSITY.length + DENSITY.plasmaMHz2] / chapmanMHz2(heightKm)).toBeCloseTo(1.05, 6);
  });
});

test("under a wave that lifts the plasma, both probes give the same, and the layer unmoved", async () => {
  const { tracer, pointsKm } = await proberOf({ tids: [{ ...WAVE, hooke: true }] });
  const [rows, whole] = [tracer.probeDensities(pointsKm(COLUMN)), tracer.probe(pointsKm(COLUMN))];
  expect(tracer.medium.waves[0].liftKm).not.toBe(0);
  COLUMN.forEach(([, heightKm], i) => {
    expect(rows[i * DENSITY.length + DENSITY.quietMHz2] / chapmanMHz2(heightKm)).toBeCloseTo(1, 6);
    expect(whole[i * PROBE.length + PROBE.quietMHz2] / chapmanMHz2(heightKm)).toBeCloseTo(1, 6);
    expect(rows[i * DENSITY.length + DENSITY.plasmaMHz2]).toBe(whole[i * PROBE.length + PROBE.plasmaMHz2]);
  });
});

test("a grid that lies aslant in its region is held out to its edges and corners", async () => {
  const factorAt = ({ latDeg, lonDeg }: LatLon): number => 1 + 0.03 * (latDeg - 50) + 0.02 * (lonDeg - 10);
  const placesOf = (stepDeg: number): LatLon[] =>
    cross(range(48, 52.01, stepDeg), range(7, 13.01, stepDeg), (latDeg, lonDeg) => ({ latDeg, lonDeg }));
  const lines = cross(placesOf(0.25), range(100, 401, 5), (place, heightKm) =>
    [place.latDeg, place.lonDeg, heightKm, M3_PER_MHZ2 * chapmanMHz2(heightKm) * factorAt(place)].join(),
  );
  const { tracer, pointsKm } = await proberOf(
    {
      ...{ transmitter: { latDeg: 49.5, lonDeg: 9.2 }, receiver: { latDeg: 50.5, lonDeg: 10.8 } },
      ionosphere: { model: "grid", file: "aslant.csv" },
    },
    { ...noData, readFile: async () => Buffer.from(["lat_deg,lon_deg,height_km,ne_m3", ...lines].join("\n")) },
  );
  const places = placesOf(0.2);
  const rows = tracer.probeDensities(pointsKm(places.map((place) => [place, 250])));
  places.forEach((place, i) =>
    expect(Math.abs(rows[i * DENSITY.length] / (chapmanMHz2(250) * factorAt(place)) - 1)).toBeLessThan(5e-4),
  );
});
