import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WGS84 } from "../../src/geo/earth.js";
import { distanceBetween } from "../../src/geo/geodesic.js";
import { emptyMap } from "../../src/observations/amplitude-map.js";
import { readIonograms } from "../../viz/jobs/observe.js";
import { sourcePictureOf } from "../../viz/jobs/source-picture.js";
import { sceneForFiles } from "../../viz/jobs/start.js";
import { needObservations, observationsFolder } from "../support/shared.js";

async function startFor(folder: string, pattern: RegExp) {
  const path = join(observationsFolder, folder);
  const names = readdirSync(path).filter((name) => pattern.test(name));
  const files = names.map((name) => ({ name, bytes: readFileSync(join(path, name)) }));
  const { scene, warnings } = await sceneForFiles({ observed: await readIonograms(files) });
  return { scene, warnings, criticalMHz: scene.ionosphere["layers"][1].criticalMHz };
}

test("a vertical sounder's file gives its own place and time", async (context) => {
  needObservations(context);
  const { scene, criticalMHz } = await startFor("istp-chirp-dat", /^03_02/);
  const tory = { latDeg: 51.8094, lonDeg: 103.0788 };
  expect(scene).toMatchObject({ time: "2016-03-02T05:08:00Z", transmitter: tory, receiver: tory });
  expect(Math.abs(criticalMHz - 7.3)).toBeLessThan(1);
});

test("a direction finder's files give a transmitter that is called a guess, and a layer that sporadic E does not mislead", async (context) => {
  needObservations(context);
  const { scene, warnings, criticalMHz } = await startFor("chirp-df-echo-list/cyprus-rostov-2017-01-06", /_00\.dat$/);
  expect(distanceBetween(WGS84, scene.transmitter, { latDeg: 35.19, lonDeg: 33.38 })).toBeLessThan(100);
  expect(warnings.join()).toContain("guess");
  // The nose is at 14 to 16 MHz, which on this link is about 2.2 times foF2.
  expect(Math.abs(criticalMHz - 15 / 2.2)).toBeLessThan(1);
});

test("a source's one strong cell lies at its frequency and group path in the picture", () => {
  const map = { ...emptyMap(40, 2000, (column) => 2 * 1.05 ** column, {}), firstPathKm: 100, stepKm: 0.5 };
  map.values[30 * 2000 + 1501] = 50;
  const { rgba, width, height, frequencyMHz, groupPathKm } = sourcePictureOf(map);
  const lit = [...rgba.keys()].filter((i) => i % 4 === 3 && rgba[i] > 0).map((i) => i >> 2);
  const middle = lit[lit.length >> 1];
  const between = ([from, to], share) => from + share * (to - from);
  expect(between(frequencyMHz, ((middle % width) + 0.5) / width)).toBeCloseTo(2 * 1.05 ** 30, 1);
  expect(Math.abs(between(groupPathKm, 1 - (Math.floor(middle / width) + 0.5) / height) - 850.5)).toBeLessThan(1);
});
