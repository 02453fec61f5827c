import { max, pairs } from "d3-array";
import { expect, test } from "vitest";
import { ionogram } from "../../src/node/index.js";
import { noData } from "../support/data.js";

test("the onset of IRI's F1 layer is no wave: one ray, on its course, with a smooth shift", async () => {
  const scene = {
    ...{ time: "2012-06-10T05:10Z", offsetsS: { from: 0, to: 2400, step: 300 }, frequenciesMHz: [3.8], modes: ["O"] },
    ...{ transmitter: { latDeg: 56.13, lonDeg: 46.1 }, receiver: { latDeg: 56, lonDeg: 44 } },
    ionosphere: { model: "iri", rz12: 59 },
  };
  const { echoes } = await ionogram(scene, { resources: noData });
  expect(echoes.map(({ offsetS }) => offsetS)).toEqual([0, 300, 600, 900, 1200, 1500, 1800, 2100, 2400]);
  // Under level layers a ray arrives as steeply as it leaves.
  expect(max(echoes, (echo) => Math.abs(echo.arrivalElevationDeg - echo.launchElevationDeg))).toBeLessThan(3);
  expect(max(pairs(echoes, (a, b) => Math.abs(a.dopplerHz - b.dopplerHz)))).toBeLessThan(0.03);
});
