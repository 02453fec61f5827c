// However large a region is, rays meet the grid and the field that were given, or the scene is refused.
import { cross, range } from "d3-array";
import { expect, test } from "vitest";
import { GYRO_MHZ_PER_NT, PLASMA_MHZ2_PER_M3 } from "../../src/base/units.js";
import { vectorIn } from "../../src/engine/outcome.js";
import { Tracer } from "../../src/engine/tracer.js";
import { WGS84, toCartesian } from "../../src/geo/earth.js";
import { destination } from "../../src/geo/geodesic.js";
import { localPosition, placeAt } from "../../src/geo/region.js";
import { distance, intoAxes, norm, scale } from "../../src/geo/vector.js";
import { PROBE } from "../../src/kernel/layout.js";
import { loadSources } from "../../src/medium/sources.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { prepareLinks } from "../../src/sounding/links.js";
import { noData } from "../support/data.js";
import { CHAPMAN } from "../support/tracing.js";

async function mediumOf(keys: object, table = "") {
  const scene = resolveScene({ time: "2020-03-20T12:00Z", ...keys });
  const sources = await loadSources(scene, { ...noData, readFile: async () => Buffer.from(table) });
  const [{ media, warnings }] = await prepareLinks(scene, sources);
  const tracer = await Tracer.create(await media.at(scene, 0));
  const probe = (place, heightKm: number) =>
    tracer.probe(Float64Array.from(localPosition(media.region, place, heightKm)));
  return { sources, region: media.region, probe, warnings };
}

test.for([12_000, 19_000, 25_000, 29_900])("the field is held to 1 %% all over a link of %i km", async (distanceKm) => {
  const transmitter = { latDeg: 40, lonDeg: -30 };
  const { latDeg, lonDeg } = destination(WGS84, transmitter, { azimuthDeg: 170, distanceKm });
  const { sources, region, probe, warnings } = await mediumOf({
    ...{ transmitter, receiver: { latDeg, lonDeg }, way: distanceKm > 20_000 ? "long" : "short" },
    ionosphere: { model: "layers", layers: [CHAPMAN] },
  });
  expect(warnings).toEqual([]);
  for (const [u, v] of cross(range(-0.96, 1, 0.04), [-0.3, 0, 0.2])) {
    const place = placeAt(region, u * region.halfU, v * region.halfV);
    const trueMHz = scale(
      intoAxes(region.axes, sources.field!.vectorNt(toCartesian(WGS84, place, 250))),
      GYRO_MHZ_PER_NT,
    );
    expect(distance(vectorIn(probe(place, 250), PROBE.gyroMHz), trueMHz) / norm(trueMHz)).toBeLessThan(0.01);
  }
});

/** A ripple of 3 % along the meridian, about 0° north and east. */
const densityM3 = (latDeg: number, heightKm: number, rippleDeg: number) =>
  1e12 * Math.exp(-(((heightKm - 250) / 150) ** 2)) * (1 + 0.03 * Math.sin((2 * Math.PI * latDeg) / rippleDeg));

function gridOf(latsDeg: number[], lonsDeg: number[], rippleDeg: number) {
  const rows = cross(cross(latsDeg, lonsDeg), [150, 200, 250, 300, 350]).map(([[latDeg, lonDeg], heightKm]) => [
    ...[latDeg.toFixed(4), lonDeg.toFixed(4), heightKm],
    densityM3(latDeg, heightKm, rippleDeg),
  ]);
  return ["lat_deg,lon_deg,height_km,ne_m3", ...rows].join("\n");
}

const linkOver = (halfDeg: number) => ({
  ...{ transmitter: { latDeg: -halfDeg, lonDeg: 0 }, receiver: { latDeg: halfDeg, lonDeg: 0 }, earth: "sphere" },
  ...{ ionosphere: { model: "grid", file: "grid.csv" }, field: "none" },
});

test("a small grid keeps a ripple of 18 km, though its region is 1200 km wide", async () => {
  const steps = range(-25, 26).map((i) => 0.02 * i);
  const { probe, warnings } = await mediumOf(linkOver(0.3), gridOf(steps, steps, 0.16));
  expect(warnings).toEqual([]);
  for (const latDeg of range(-0.4, 0.4, 0.013)) {
    const heldM3 = probe({ latDeg, lonDeg: 0.1 }, 250)[PROBE.quietMHz2] / PLASMA_MHZ2_PER_M3;
    expect(Math.abs(heldM3 / densityM3(latDeg, 250, 0.16) - 1)).toBeLessThan(1e-3);
  }
});

test("a grid with more detail than its region can hold is refused", async () => {
  const table = gridOf(range(-10, 10, 0.01), range(-6, 7, 3), 0.06);
  await expect(mediumOf(linkOver(8), table)).rejects.toThrow(/detail at its steps of 1.1 km.*crop/);
});
