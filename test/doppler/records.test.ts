import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cross, group, range } from "d3-array";
import { randomLcg, randomNormal } from "d3-random";
import { beforeAll, describe, expect, test } from "vitest";
import {
  doppler,
  dopplerFigure,
  drift,
  fit,
  fitFigure,
  ionogram,
  loadScene,
  withValues,
} from "../../src/node/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { rootFolder } from "../support/shared.js";

const example = (name) => join(rootFolder, `scenes/doppler/${name}.yaml`);
/** Λ/(T cos β) of the example's packet, which goes toward 190° at the transmitter. */
const SPEED_M_PER_S = 400_000 / 1800 / Math.cos(Math.PI / 3);

test("rays are followed through a fold, and each track's Doppler shift is the rate of its phase path", async () => {
  const scene = withValues(await loadScene(example("folds")), {
    frequenciesMHz: [6.8],
    offsetsS: { from: 0, to: 900, step: 10 },
  });
  const result = await doppler(scene);
  const tracks = [...group(result.echoes, ({ track }) => track).values()];
  expect(tracks.length).toBeLessThan(8);
  for (const [before, after] of tracks.flatMap((own) => own.slice(1).map((ray, i) => [own[i], ray]))) {
    expect(after.offsetS - before.offsetS).toBe(10);
    const fromPhaseHz = (-(after.phasePathKm - before.phasePathKm) / 10) * (6.8e6 / 299_792.458);
    if (Math.min(before.focusingDb, after.focusingDb) > -15)
      expect(Math.abs(fromPhaseHz - (before.dopplerHz + after.dopplerHz) / 2)).toBeLessThan(0.06);
  }
  expect(new Set(result.pairs.map(({ kind }) => kind))).toEqual(new Set(["birth", "merging"]));
  expect(result.echoes.map((echo) => ({ ...echo, track: undefined }))).toEqual((await ionogram(scene)).echoes);
  expect(dopplerFigure(result)).toContain("Doppler shift (Hz)");
  await expect(doppler({ ...scene, offsetsS: [0] })).rejects.toThrow("offsetsS");
});

describe("records on four links", () => {
  let scene, samples;
  const noise = randomNormal.source(randomLcg(0.2))(0, 0.02);
  const OFFSETS_HZ = { "WWV-NORTH": 0.13, "WWV-EAST": -0.3, "WWV-SOUTH": 0, "WWV-WEST": 1.5 };
  /** The same shifts on every link, or at other times on each. */
  const made = (shiftHz) =>
    cross(Object.keys(OFFSETS_HZ), range(0, 7201, 60), (link, offsetS) => ({
      link,
      offsetS,
      frequencyMHz: 5,
      dopplerHz: shiftHz(offsetS, link) + noise(),
    }));
  beforeAll(async () => {
    const truth = await loadScene(example("grapes"));
    scene = withValues(truth, { tids: [], "ionosphere.layers[0].peakKm": 305 });
    samples = (await doppler(truth)).echoes.map(({ link, time, frequencyMHz, dopplerHz }) => ({
      link,
      time,
      frequencyMHz,
      dopplerHz: dopplerHz + OFFSETS_HZ[link] + noise(),
    }));
  });

  test("`fit` finds the packet and the oscillators' offsets, and its scene gives the records again", async () => {
    const result = await fit(scene, samples);
    const [{ tids, motions, scene: fitted }] = result.solutions;
    expect(result.outcome).toBe("wave");
    expect(Math.abs(motions[0].horizontalSpeedMPerS / SPEED_M_PER_S - 1)).toBeLessThan(0.05);
    expect(Math.abs(tids[0].azimuthDeg - 190)).toBeLessThan(5);
    expect(Math.abs(tids[0].periodS / 1800 - 1)).toBeLessThan(0.1);
    expect(Math.abs(tids[0].amplitude / 0.08 - 1)).toBeLessThan(0.3);
    for (const { link, offsetHz } of result.records) expect(Math.abs(offsetHz - OFFSETS_HZ[link])).toBeLessThan(0.03);
    const { echoes } = await doppler(withValues(fitted, { offsetsS: { from: 1800, to: 5400, step: 300 } }));
    for (const { link, time, dopplerHz } of echoes) {
      const seen = samples.find((sample) => sample.link === link && sample.time === time);
      expect(Math.abs(dopplerHz + OFFSETS_HZ[link] - seen.dopplerHz)).toBeLessThan(0.1);
    }
    expect(fitFigure(result)).toContain("foretold by the other links");
  });

  test("`drift` finds it from the lags", () => {
    const { speedMPerS, azimuthDeg } = drift(scene, { echoes: samples });
    expect(Math.abs(speedMPerS / SPEED_M_PER_S - 1)).toBeLessThan(0.07);
    expect(Math.abs(azimuthDeg - 190)).toBeLessThan(5);
  });

  test("one link gives a period and no direction", async () => {
    const { solutions, notes } = await fit(
      scene,
      samples.filter(({ link }) => link === "WWV-EAST"),
    );
    expect(Math.abs(solutions[0].tids[0].periodS / 1800 - 1)).toBeLessThan(0.15);
    expect(solutions[0].motions[0].horizontalSpeedMPerS).toBeUndefined();
    expect(Object.keys(solutions[0].intervals).join()).not.toMatch(/azimuth|avelength/);
    expect(notes.join()).toMatch(/cannot give a direction/);
  });

  test("a change that comes everywhere at once does not travel, and a slow drift is no wave", async () => {
    const atOnce = made((timeS) => 0.5 * Math.exp(-(((timeS - 3600) / 1200) ** 2)) * Math.sin(timeS / 250));
    expect(await fit(scene, atOnce)).toMatchObject({ outcome: "no-wave", verdict: expect.stringContaining("at once") });
    expect(() => drift(scene, { echoes: atOnce })).toThrow("at once");
    expect(
      (
        await fit(
          scene,
          made((timeS, link) => (link.length * timeS) / 72_000),
        )
      ).outcome,
    ).toBe("no-wave");
  });

  test("a quiet ionogram beside them gives the background, and both have their residuals", async () => {
    const sounded = withValues(await loadScene(example("grapes")), {
      tids: [],
      offsetsS: [0],
      frequenciesMHz: { from: 4, to: 12, step: 0.2 },
    });
    const echoes = (await ionogram(sounded)).echoes.map(({ link, time, frequencyMHz, groupPathKm }) => ({
      link,
      time,
      frequencyMHz,
      groupPathKm,
    }));
    const { solutions, frames, records } = await fit(scene, [...echoes, ...samples], { waves: 1 });
    const [{ scene: fitted, tids }] = solutions;
    expect([frames.length, records.length]).toEqual([4, 4]);
    expect(Math.abs(fitted.ionosphere.layers[0].peakKm - 320)).toBeLessThan(2);
    expect(Math.abs(tids[0].azimuthDeg - 190)).toBeLessThan(5);
  });

  test("a mirrored spectrum is found, by `drift` and by `fit`", async () => {
    const turned = samples.map((own) => (own.link === "WWV-EAST" ? { ...own, dopplerHz: -own.dopplerHz } : own));
    const lags = drift(scene, { echoes: turned });
    const { solutions, warnings } = await fit(scene, turned, { effort: "quick" });
    for (const azimuthDeg of [lags.azimuthDeg, solutions[0].tids[0].azimuthDeg])
      expect(Math.abs(azimuthDeg - 190)).toBeLessThan(5);
    for (const told of [lags.warnings, warnings]) expect(told.join()).toMatch(/WWV-EAST is taken to be mirrored/);
  });

  test("gaps, repeated times, another clock zone and too long a record are told", () => {
    const faulty = [...samples.filter(({ link, time }) => link !== "WWV-WEST" || !/T06:[12]/.test(time)), samples[0]];
    expect(drift(scene, { echoes: faulty }).warnings.join()).toMatch(/repeated.*gap of 2\d minutes/s);
    const late = made(() => 0).map((own) =>
      own.link === "WWV-WEST" ? { ...own, offsetS: own.offsetS + 3 * 3600 } : own,
    );
    expect(() => drift(scene, { echoes: late })).toThrow(/WWV-WEST.*3 h.*zone/);
    expect(() => drift(scene, { echoes: made(() => 0).map((own) => ({ ...own, offsetS: 4 * own.offsetS })) })).toThrow(
      "the limit is 6 h",
    );
  });

  test("the commands take a table with no delay", async () => {
    const table = ["link,time,frequencyMHz,dopplerHz", ...samples.map((own) => Object.values(own).join())].join("\n");
    const folder = scratchFolder({ "scene.yaml": readFileSync(example("grapes")), "a.csv": table });
    const run = await runCli(["drift", "scene.yaml", "a.csv", "--out", "a.json"], folder);
    expect(run.status, run.stderr).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, "a.json"), "utf8")).speedMPerS).toBe(
      drift(scene, { echoes: samples }).speedMPerS,
    );
    const refused = await runCli(["adapt", "scene.yaml", "a.csv"], folder);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining("Doppler record")]);
  });
});
