import { deviation } from "d3-array";
import { expect, test } from "vitest";
import { type SceneInput, readEchoes } from "../../src/index.js";
import { recordedIonogram } from "../../src/observations/sounder.js";

const SITE = { latDeg: 0, lonDeg: 0 };
const SCENE: SceneInput = {
  ...{ time: "2020-01-01T12:00:00Z", transmitter: SITE, receiver: SITE, field: { model: "none" }, modes: ["O"] },
  ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 8, peakKm: 300, scaleKm: 50 }] },
  frequenciesMHz: { from: 2, to: 6.99, step: 0.01 },
  offsetsS: [0, 60],
};
const CLEAN = { noiseKm: 0, gapShare: 0, clutter: 0 };

test("a recording has the scatter, gaps, threshold and clutter that were asked for", async () => {
  const record = async (options: object) => (await recordedIonogram(SCENE, { ...CLEAN, ...options })).echoes;
  const clean = await record({});
  expect(clean).toHaveLength(1000);
  const noisy = await record({ noiseKm: 5 });
  expect(deviation(noisy, ({ groupPathKm }, i) => groupPathKm - clean[i].groupPathKm)).toBeCloseTo(5, 0);
  expect((await record({ clutter: 0.5 })).length / 1000).toBeCloseTo(1.5, 1);
  const gappy = (await record({ gapShare: 0.5 })).map(({ frequencyMHz }) => frequencyMHz);
  expect(Math.abs(gappy.length - 500)).toBeLessThan(200);
  expect(gappy.slice(gappy.length / 2)).toEqual(gappy.slice(0, gappy.length / 2));
  expect(await record({ thresholdDb: 28 })).toEqual(clean.filter(({ snrDb }) => snrDb! >= 28));
});

test("a recording gives no label away, repeats with its seed, and reads back as observations", async () => {
  const { echoes } = await recordedIonogram(SCENE);
  expect(Object.keys(echoes[0]).sort()).toEqual(["delayMs", "frequencyMHz", "groupPathKm", "link", "snrDb", "time"]);
  expect((await recordedIonogram(SCENE)).echoes).toEqual(echoes);
  expect((await recordedIonogram(SCENE, { seed: 2 })).echoes).not.toEqual(echoes);
  expect((await recordedIonogram(SCENE, { measures: ["mode"] })).echoes[0]).toHaveProperty("mode");
  const bytes = new TextEncoder().encode(JSON.stringify({ echoes }));
  expect((await readEchoes([{ name: "echoes.json", bytes }])).echoes).toMatchObject(
    echoes.map(({ delayMs: _, ...echo }) => echo),
  );
});
