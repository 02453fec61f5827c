// Strong waves on networks, whose lags allow many velocities.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { roughCase } from "../../bench/rough-cases.js";
import { wrap180 } from "../../src/base/units.js";
import { fit, loadScene, readEchoes } from "../../src/node/index.js";

test("a wave on long links is not taken for its reverse", { timeout: 300_000 }, async () => {
  const { scene, echoes, waves } = await roughCase(5012, true);
  const { outcome, solutions } = await fit(scene, echoes);
  const [{ tids, motions, delayOffsetsMs }] = solutions;
  expect([outcome, tids[0].shape]).toEqual(["wave", "straight"]);
  expect(Math.abs(motions[0].horizontalSpeedMPerS / waves[0].horizontalSpeedMPerS - 1)).toBeLessThan(0.03);
  expect(Math.abs(wrap180(tids[0].azimuthDeg - waves[0].azimuthDeg))).toBeLessThan(2);
  expect(delayOffsetsMs).toEqual([0, 0, 0]);
  expect(solutions.filter(({ isEqual }) => isEqual)).toEqual([]);
});

test("a tilt and delay offsets do not hide a wave that runs the other way", { timeout: 300_000 }, async () => {
  const path = new URL("cases/reversed.observed.csv", import.meta.url).pathname;
  const { echoes } = await readEchoes([{ name: path, bytes: readFileSync(path) }]);
  const [{ tids }] = (await fit(await loadScene(path.replace("observed.csv", "scene.json")), echoes)).solutions;
  const truth = { amplitude: 0.08, wavelengthKm: 88, periodS: 780 };
  for (const [key, value] of Object.entries(truth)) expect(Math.abs(tids[0][key] / value - 1)).toBeLessThan(0.05);
  expect(Math.abs(wrap180(tids[0].azimuthDeg - 292))).toBeLessThan(5);
});

test("a ledge in a layer that drifts buys neither a delay offset nor a wave", { timeout: 300_000 }, async () => {
  const { scene, echoes } = await roughCase(5039, false);
  expect(await fit(scene, echoes)).toMatchObject({ outcome: "no-wave", solutions: [{ delayOffsetsMs: [0] }] });
});

test("a wave gets no credit for steps that bettered the background", { timeout: 300_000 }, async () => {
  const { scene, echoes } = await roughCase(9157, false, {}, "wide");
  expect((await fit(scene, echoes)).outcome).toBe("no-wave");
});

test("no offset is bought to mend the shape of IRI's layer", { timeout: 600_000 }, async () => {
  const { scene, echoes } = await roughCase(7001, true);
  const { outcome, solutions } = await fit(scene, echoes);
  expect([outcome, solutions[0].delayOffsetsMs]).toEqual(["wave", [0, 0, 0]]);
});

test("a steep wave that is only third among the sinusoids wins as a waveform", { timeout: 600_000 }, async () => {
  const { scene, echoes, waves } = await roughCase(7002, true);
  const [{ tids, motions }] = (await fit(scene, echoes)).solutions;
  expect(tids).toHaveLength(waves.length);
  expect(Math.abs(motions[0].horizontalSpeedMPerS / waves[0].horizontalSpeedMPerS - 1)).toBeLessThan(0.05);
  expect(Math.abs(wrap180(tids[0].azimuthDeg - waves[0].azimuthDeg))).toBeLessThan(5);
});

test("unequal offsets are not traded for a slanting layer and another speed", { timeout: 300_000 }, async () => {
  const { scene, echoes, waves } = await roughCase(9334, true, {}, "wide");
  const [{ motions }] = (await fit(scene, echoes, { waves: 1, effort: "quick" })).solutions;
  expect(Math.abs(motions[0].horizontalSpeedMPerS / waves[0].horizontalSpeedMPerS - 1)).toBeLessThan(0.02);
});
