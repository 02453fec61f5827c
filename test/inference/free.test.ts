// The fit of disturbances that are no endless sinusoid, and its four outcomes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "d3-array";
import { beforeAll, describe, expect, test } from "vitest";
import { observe } from "../../src/inference/fit/data/observed.js";
import {
  adapt,
  fit,
  fitFigure,
  ionogram,
  loadScene,
  profile,
  readEchoes,
  resolveScene,
  withValues,
} from "../../src/node/index.js";
import { dataResources } from "../support/data.js";
import { needData, needObservations, observationsFolder, referencePath, rootFolder } from "../support/shared.js";

const echoesIn = async (path, options) =>
  (await readEchoes([{ name: path, bytes: readFileSync(path) }], options)).echoes;
const fixture = (name) => join(rootFolder, "test/inference/cases", name);
const rough = async (name, options) =>
  fit(
    await loadScene(referencePath(`rough/${name}.scene.json`)),
    await echoesIn(referencePath(`rough/${name}.observed.csv`)),
    options,
  );

describe("a single crest on three links", () => {
  const truth = JSON.parse(readFileSync(referencePath("rough/pulse.truth.json"), "utf8"));
  let result;
  beforeAll(async () => void (result = await rough("pulse", { waves: 1 })), 400_000);

  test("is found, within its intervals, and no delay offset is made up", () => {
    const [{ tids, intervals, delayOffsetsMs }] = result.solutions;
    expect([result.outcome, tids[0].shape]).toEqual(["wave", "waveform"]);
    for (const [path, key, widest] of [
      ["motions[0].horizontalSpeedMPerS", "horizontalSpeedMPerS", 13],
      ["tids[0].azimuthDeg", "azimuthDeg", 10],
    ]) {
      const [low, high] = intervals[path];
      expect(low).toBeLessThan(truth.waves[0][key]);
      expect(high).toBeGreaterThan(truth.waves[0][key]);
      expect(high - low).toBeLessThan(widest);
    }
    expect(delayOffsetsMs).toEqual([0, 0, 0]);
  });

  test("its scene gives the true plasma, whatever its links", async () => {
    const scene = withValues(result.solutions[0].scene, { links: [truth.unseenLink] });
    for (const i of [5, 7, 9]) {
      const at = { latDeg: truth.centre.latDeg, lonDeg: truth.centre.lonDeg };
      const rows = (await profile({ ...scene, offsetsS: [truth.offsetsS[i]] }, { at, heightsKm: truth.heightsKm }))
        .profile;
      rows.forEach(({ plasmaMHz }, h) => expect(Math.abs(plasmaMHz - truth.plasmaMHz[i][h])).toBeLessThan(0.06));
    }
  });

  test("is judged on ionograms that are marked as left out", () => {
    expect(result.frames.filter(({ isLeftOut }) => isLeftOut).length).toBeGreaterThan(9);
    expect(result.leftOut.misfit).toBeLessThan(result.leftOut.quietMisfit / 2);
    expect(fitFigure(result)).toMatch(/The disturbance over.*Velocity.*left out/s);
  });
});

test("one smooth ionogram of IRI is no wave, though the start has one layer", async () => {
  expect((await fit(await loadScene(fixture("quiet.yaml")), await echoesIn(fixture("quiet.csv")))).outcome).toBe(
    "no-wave",
  );
});

test("a trial that would make the density negative is a bad trial, and no error", { timeout: 400_000 }, async () => {
  const { outcome, solutions } = await fit(
    await loadScene(fixture("hooke.yaml")),
    await echoesIn(fixture("hooke.csv")),
  );
  expect(outcome).toBe("wave");
  expect(Math.abs(solutions[0].tids[0].amplitude / 0.1 - 1)).toBeLessThan(0.1);
  expect(Math.abs(solutions[0].tids[0].wavelengthKm / 400 - 1)).toBeLessThan(0.05);
});

test("the lesson's secret wave is found from its one ionogram", async () => {
  const lesson = await loadScene(join(rootFolder, "scenes/lessons/birth-of-a-crescent.yaml"));
  // These echoes were traced through a `plane` wave, whose phase is counted otherwise than a `straight` one's.
  const scene = { ...lesson, tids: [{ ...lesson.tids[0], shape: "plane" }] };
  const [{ tids }] = (await fit(scene, await echoesIn(fixture("lesson.csv")))).solutions;
  expect(tids[0].amplitude).toBeCloseTo(0.14, 2);
  expect(Math.abs(tids[0].wavelengthKm - 100)).toBeLessThan(2);
  expect(Math.abs(tids[0].phaseDeg - 300)).toBeLessThan(10);
});

const vertical = resolveScene({
  ...{ time: "2016-03-02T05:00:00Z", transmitter: { latDeg: 52, lonDeg: 103 }, receiver: { latDeg: 52, lonDeg: 103 } },
  ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 7, peakKm: 260, scaleKm: 45 }] },
  ...{ field: { model: "dipole" }, frequenciesMHz: { from: 3, to: 6.6, step: 0.05 }, modes: ["O"] },
});
const bare = async (scene) =>
  (await ionogram(scene)).echoes.map(({ frequencyMHz, groupPathKm }) => ({ frequencyMHz, groupPathKm }));

test("echoes that no model explains make a failed fit, which says what to try", async () => {
  const echoes = (await bare(vertical)).flatMap((echo) =>
    [0, 45, 90].map((km) => ({ ...echo, groupPathKm: 1150 - echo.groupPathKm + km })),
  );
  const result = await fit(vertical, echoes, { effort: "quick" });
  expect(result).toMatchObject({ outcome: "failed", solutions: [{ tids: [] }] });
  expect(result.verdict).toMatch(/has failed.*Check the sites/);
});

test.for([0, 600])("sporadic E, further hops, spread and strays are set aside on a link of %i km", async (km) => {
  const scene = withValues(vertical, {
    "receiver.latDeg": 52 + km / 111,
    maxHops: 3,
    search: "quick",
    frequenciesMHz: { from: 3, to: 12, step: 0.05 },
  });
  const rays = (await ionogram(scene)).echoes.filter(({ focusingDb, apexKm }) => focusingDb > -12 && apexKm < 240);
  const echoes = rays.map(({ frequencyMHz, groupPathKm }) => ({ frequencyMHz, groupPathKm }));
  const first = echoes.filter((_, i) => rays[i].hops === 1);
  const line = first.map((echo) => ({ ...echo, groupPathKm: Math.hypot(km, 220) }));
  const spread = first
    .slice(40, 55)
    .flatMap((echo) => [6, 12, 18, 24, 30, 36, 42, 48].map((up) => ({ ...echo, groupPathKm: echo.groupPathKm + up })));
  const strays = [
    { frequencyMHz: 18, groupPathKm: 900 },
    { frequencyMHz: 18.05, groupPathKm: 905 },
  ];
  const [{ echoes: kept }] = observe({ ...scene, maxHops: 1 }, [...echoes, ...line, ...spread, ...strays], {
    keepsE: false,
    delayOffsetsMs: [0],
  }).ionograms;
  const isFirst = (echo) =>
    first.some((own) => own.frequencyMHz === echo.frequencyMHz && own.groupPathKm === echo.groupPathKm);
  expect(kept.filter(isFirst).length).toBeGreaterThan(0.95 * first.length);
  expect(kept.filter((echo) => !isFirst(echo)).length).toBeLessThan(
    0.15 * (echoes.length + spread.length - first.length),
  );
});

test("strays under a trace do not make its nose a second hop", async () => {
  const trace = await bare(withValues(vertical, { frequenciesMHz: { from: 3, to: 6.95, step: 0.05 } }));
  const strays = trace
    .filter(({ frequencyMHz }, i) => frequencyMHz > 5.5 && i % 4 === 0)
    .map((echo) => ({ ...echo, groupPathKm: echo.groupPathKm / 2 }));
  const keptOf = (all) =>
    observe(vertical, all, { keepsE: false, delayOffsetsMs: [0] }).ionograms[0].echoes.filter((echo) =>
      trace.some((own) => own.frequencyMHz > 5.5 && own.groupPathKm === echo.groupPathKm),
    );
  expect(keptOf(trace).length).toBeGreaterThan(25);
  expect(keptOf([...trace, ...strays])).toEqual(keptOf(trace));
});

test("a whole GIRO picture gives the foF2 that is printed on it", async (context) => {
  needData(context);
  needObservations(context);
  const folder = join(observationsFolder, "giro-png");
  const calibration = {
    frequencyMHz: [
      { pixel: 245, value: 3 },
      { pixel: 691, value: 12 },
    ],
    virtualHeightKm: [
      { pixel: 473, value: 200 },
      { pixel: 86, value: 1200 },
    ],
  };
  const echoes = await echoesIn(join(folder, "ShowIonogram.png"), { calibration });
  const result = await adapt(await loadScene(join(folder, "scene.yaml")), echoes, { resources: dataResources() });
  expect(Math.abs(result.foF2MHz - 12.975)).toBeLessThan(0.3);
  expect(result.frames[0].traces.map(({ mode }) => mode)).toEqual(expect.arrayContaining(["O", "X"]));
});

test("a few frames that are upset in a quiet sequence rule out no wave", async () => {
  const trace = await bare(vertical);
  const outcomeWith = async (upset) => {
    const echoes = range(12).flatMap((frame) =>
      trace.map(({ frequencyMHz, groupPathKm }, i) => ({
        ...{ frequencyMHz, offsetS: 240 * frame },
        groupPathKm: groupPathKm + 2 * Math.sin(i * i + frame) + (upset.includes(frame) && i % 5 === 0 ? 60 : 0),
      })),
    );
    return (await fit(vertical, echoes, { effort: "quick" })).outcome;
  };
  expect([await outcomeWith([]), await outcomeWith([5, 6, 7])]).toEqual(["no-wave", "undecided"]);
});
