// The reference sequences, fitted with less freedom than they need, or with an offset.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { wrap180 } from "../../src/base/units.js";
import { fit, loadScene, readEchoes } from "../../src/node/index.js";
import { referencePath } from "../support/shared.js";

async function fitRough(name, options, byKm = 0) {
  const path = referencePath(`rough/${name}.observed.csv`);
  const { echoes } = await readEchoes([{ name: path, bytes: readFileSync(path) }]);
  const delayed = echoes.map((echo) => ({ ...echo, groupPathKm: echo.groupPathKm + byKm }));
  return fit(await loadScene(referencePath(`rough/${name}.scene.json`)), delayed, options);
}

test("one sinusoid fitted to two waves is not sure of a wrong direction", { timeout: 300_000 }, async () => {
  const [truth] = JSON.parse(readFileSync(referencePath("rough/pair.truth.json"), "utf8")).waves;
  const { outcome, solutions, notes } = await fitRough("pair", { waves: 1, model: "sinusoid", effort: "quick" });
  expect([outcome, notes.join()]).toEqual(["wave", expect.stringMatching(/leaves more than noise/)]);
  const [low, high] = solutions[0].intervals["tids[0].azimuthDeg"];
  expect(Math.abs(wrap180(truth.azimuthDeg - (low + high) / 2))).toBeLessThan((high - low) / 2);
});

test("an offset that the echoes cannot tell lies within its intervals", { timeout: 300_000 }, async () => {
  const { solutions, notes } = await fitRough("tilt", {}, 12);
  const { intervals } = solutions[0];
  for (const link of [0, 1, 2]) {
    const [lowKm, highKm] = intervals[`delayOffsetsMs[${link}]`].map((ms) => ms * 299.792458);
    expect(lowKm).toBeLessThan(12);
    expect(highKm).toBeGreaterThan(12);
  }
  // On these short links 12 km of group path are about 6 km of height.
  const [lowKm, highKm] = intervals["ionosphere.layers[1].peakKm"];
  expect((highKm - lowKm) / 2).toBeGreaterThan(6);
  expect(notes.join()).toMatch(/height and the delay offset can hardly be told apart/);
});
