import { join } from "node:path";
import { expect, test } from "vitest";
import { findCrescents } from "../../src/crescents/find.js";
import { ionogram, loadScene } from "../../src/node/index.js";
import { dataResources } from "../support/data.js";
import { needData, rootFolder } from "../support/shared.js";
import { DETACHED, along, layered } from "./support.js";

test.for(["fixed", "renewed"])(
  "a detached crescent is followed down in a %s background",
  async (background, context) => {
    needData(context);
    const scene = await loadScene(join(rootFolder, "test/sounding/cases/detached.yaml"), { background });
    const { crescents, lives } = findCrescents((await ionogram(scene, { resources: dataResources() })).echoes);
    expect(crescents.map(({ offsetS }) => offsetS)).toEqual(DETACHED.map(([offsetS]) => offsetS));
    for (const [i, [, fromMHz, toMHz, lowestKm]] of DETACHED.entries()) {
      expect(Math.abs(crescents[i].fromMHz - fromMHz)).toBeLessThan(0.051);
      expect(Math.abs(crescents[i].toMHz - toMHz)).toBeLessThan(0.051);
      expect(Math.abs(crescents[i].lowestGroupPathKm - lowestKm)).toBeLessThan(15);
    }
    expect(crescents.slice(0, 4)).toMatchObject(Array(4).fill({ crescent: 1, kind: "detached" }));
    // At 1275 s it has exchanged an arm with the main trace.
    expect(lives).toMatchObject([{ fromS: 900, toS: 1200, lifetimeS: 300 }, { fromS: 1275 }]);
    expect(lives[0].descentKmPerS).toBeCloseTo(1.65, 1);
  },
);

const main = (step: number) => along(1, step, [0, 1], (s) => [4 + 2 * s, 500 + 100 * s]);

test.for([0.1, 0.05, 0.013])("a parabola's tip and lowest point are found at a step of %s MHz", (step) => {
  // The frequency is least at s = 0, and the path at s = 0.3.
  const cup = along(2, step, [-0.8, 1], (s) => [5.03 + 0.8 * s * s, 900 + 400 * (s - 0.3) ** 2]);
  const { crescents } = findCrescents([...main(step), ...cup]);
  expect(crescents).toMatchObject([{ kind: "detached", label: "1F", mode: "O" }]);
  const [{ tipMHz, tipGroupPathKm, lowestAtMHz, lowestGroupPathKm }] = crescents;
  expect([tipMHz, lowestAtMHz].map((mhz, i) => Math.abs(mhz - [5.03, 5.102][i]) < 0.025)).toEqual([true, true]);
  expect(Math.abs(tipGroupPathKm - 936)).toBeLessThan(10);
  expect(Math.abs(lowestGroupPathKm - 900)).toBeLessThan(1);
});

test("a Z in the main trace is a fold, unless its layer changes there or the quiet trace has it too", () => {
  // The frequency turns at s = ±1: at 7 and at 6 MHz.
  const zed = along(1, 0.05, [-2.5, 2.5], (s) => [6.5 + (s ** 3 - 3 * s) / 4, 1000 + 50 * s]);
  const [fold, ...others] = findCrescents(zed).crescents;
  expect([fold.kind, others]).toEqual(["fold", []]);
  expect([fold.fromMHz, fold.toMHz, fold.tipMHz].map(Math.round)).toEqual([6, 7, 6]);
  const ledge = zed.map((echo) => ({ ...echo, label: echo.groupPathKm < 1050 ? "1F1" : "1F2" }));
  expect(findCrescents(ledge).crescents).toEqual([]);
  expect(findCrescents(zed, { quiet: zed }).crescents).toEqual([]);
});

test("a trace that was lost at a cusp is one, and a Z in its tail leaves the nose alone", () => {
  // Down the tail to a Z between 5.9 and 6.1 MHz, and on to a nose at 12 MHz, lower than the Z.
  const tail = along(1, 0.02, [-3, 3], (s) => [6 + (s ** 3 - 3 * s) / 20, 1700 + 10 * s]);
  const nose = along(1, 0.02, [3.01, 13], (s) => [12 - 5.1 * ((s - 10) / 7) ** 2, 1600 + 5.2 * (s - 8) ** 2]);
  const cut = tail.findIndex((echo, i) => echo.frequencyMHz === tail[i - 1]?.frequencyMHz);
  const broken = [...tail, ...nose].map((echo, i) => ({ ...echo, trace: i < cut ? 1 : 2 }));
  expect(findCrescents(broken).crescents).toMatchObject([
    { kind: "fold", fromMHz: expect.closeTo(5.9, 1), toMHz: expect.closeTo(6.1, 1) },
  ]);
});

test("three crescents at one frequency are a split trace, and faint ones are none", () => {
  const cups = [2, 3, 4].map((trace) => along(trace, 0.05, [-1, 1], (s) => [5.03 + 0.5 * s * s, 400 * trace + 50 * s]));
  const kindsOf = (weakestDb: number) =>
    findCrescents([main(0.05), cups[0], cups[1], cups[2].map((echo) => ({ ...echo, focusingDb: -25 }))].flat(), {
      weakestDb,
    }).crescents.map(({ kind }) => kind);
  expect(kindsOf(-20)).toEqual(["detached", "detached"]);
  expect(kindsOf(-30)).toEqual(["split", "split", "split"]);
});

test.for([0, 2, 6, 12])("a quiet F1 ledge on a link of %s° is no crescent", async (lengthDeg) => {
  const { echoes } = await ionogram(layered(lengthDeg));
  expect(new Set(echoes.map(({ label }) => label))).toEqual(new Set(["1E", "1F1", "1F2"]));
  expect(findCrescents(echoes).crescents).toEqual([]);
});
