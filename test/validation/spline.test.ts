// What holding IRI as a spline does to a vertical echo, against direct integration of the unsmoothed model.
// The difference includes the model's own tilt, which the integral knows nothing of.
import { expect, test } from "vitest";
import { densityM3 } from "../../src/medium/iri/column.js";
import { loadIriModel } from "../../src/medium/iri/model.js";
import { ionogram } from "../../src/node/index.js";
import { dataResources } from "../support/data.js";
import { needData } from "../support/shared.js";
import { VASILSURSK, quantile, sceneWith } from "../support/tracing.js";

const plasmaMHz2 = (neM3: number) => 80.6164e-12 * neM3;

/** 2 ∫ dh/√(1 − X). The height runs as the square of the variable, which removes the pole at the top. */
function directGroupPathKm(profileMHz2: (heightKm: number) => number, frequencyMHz: number) {
  const ratio = (heightKm: number) => profileMHz2(heightKm) / frequencyMHz ** 2;
  let topKm = 60;
  for (let stepKm = 0.5; stepKm > 1e-10; stepKm /= 2) while (ratio(topKm + stepKm) < 1) topKm += stepKm;
  const count = 6000;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const t = (i + 0.5) / count;
    sum += (2 * topKm * t) / Math.sqrt(1 - ratio(topKm * (1 - t * t))) / count;
  }
  return 2 * sum;
}

test.for([
  { name: "day", time: "2015-03-10T10:34:00Z", place: VASILSURSK, hasF1: false },
  { name: "day with F1", time: "2012-06-10T09:00:00Z", place: VASILSURSK, hasF1: true },
  { name: "night", time: "2015-03-10T22:00:00Z", place: VASILSURSK, hasF1: false },
  { name: "equatorial night", time: "2002-10-04T03:00:00Z", place: { latDeg: -11.9, lonDeg: -76.9 }, hasF1: false },
])("the spline moves the F2 trace by under 1 km: $name", async ({ time, place, hasF1 }, context) => {
  needData(context);
  const resources = dataResources();
  const ionosphere = { model: "iri", foF2Map: "ursi" } as const;
  const column = (await loadIriModel(ionosphere, Date.parse(time), place, resources)).columnAt(place);
  expect((column.f1?.foF1MHz ?? 0) > 0).toBe(hasF1);
  const lowestMHz = 1.03 * Math.max(1, column.foEMHz, column.f1?.foF1MHz ?? 0);
  const frequenciesMHz = Array.from(
    { length: 40 },
    (_, i) => lowestMHz + ((0.98 * column.f2.foF2MHz - lowestMHz) * i) / 39,
  );
  const scene = sceneWith({
    ...{ time, ionosphere, frequenciesMHz, transmitter: place, earth: "wgs84", field: { model: "none" } },
    ...{ modes: ["O"], toleranceKm: 0.01, receiver: place },
  });
  const { echoes: rays } = await ionogram(scene, { resources });
  expect(rays).toHaveLength(frequenciesMHz.length);
  const profile = (heightKm: number) => plasmaMHz2(densityM3(column, heightKm));
  const shiftsKm = rays.map((ray) => Math.abs(ray.groupPathKm - directGroupPathKm(profile, ray.frequencyMHz)));
  await context.annotate(
    `median ${quantile(shiftsKm, 0.5).toFixed(2)} km, 95 % within ${quantile(shiftsKm, 0.95).toFixed(2)} km`,
  );
  expect(quantile(shiftsKm, 0.5)).toBeLessThan(1);
});
