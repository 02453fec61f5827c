// A lone record of a strong swing, which first order cannot follow.
import { expect, test } from "vitest";
import { fit, loadScene, readDoppler } from "../../src/node/index.js";
import { caseFile, casePath } from "./support.js";

// A ray integral gives 1.93 Hz for a unit of amplitude, and the records swing by 0.579 Hz and by half of that.
test.for([
  ["grape-strong-swing.csv", 0.3],
  ["grape-half-swing.csv", 0.15],
] as const)("%s gives its amplitude and period, and no wavelength or direction", async ([name, amplitude]) => {
  const scene = await loadScene(casePath("one-link.yaml"));
  const { samples } = await readDoppler([caseFile(name)], { links: scene.links });
  const { outcome, solutions } = await fit(scene, samples);
  const [{ values, intervals, motions }] = solutions;
  expect(outcome).toBe("wave");
  expect(Math.abs(values["tids[0].amplitude"] / amplitude - 1)).toBeLessThan(0.2);
  expect(Math.abs(values["tids[0].periodS"] / 1200 - 1)).toBeLessThan(0.03);
  expect([motions, Object.keys(values).filter((path) => /avelength|azimuth/.test(path))]).toEqual([[{}], []]);
  for (const [low, high] of Object.values(intervals)) expect(high).toBeGreaterThan(low);
});
