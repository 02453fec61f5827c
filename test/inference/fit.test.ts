import { readFileSync } from "node:fs";
import { randomLcg, randomNormal } from "d3-random";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { type Pool, inlinePool } from "../../src/base/pool.js";
import { adapt } from "../../src/inference/fit/adapt.js";
import { fit } from "../../src/inference/fit/fit.js";
import type { FitResult } from "../../src/inference/fit/types.js";
import { loadScene } from "../../src/node/index.js";
import { readEchoes } from "../../src/observations/read.js";
import type { ObservedEcho } from "../../src/observations/types.js";
import { fitFigure } from "../../src/plot/figures/fit.js";
import { timeAt } from "../../src/scene/access.js";
import { withValues } from "../../src/scene/paths.js";
import { resolveScene } from "../../src/scene/resolve.js";
import type { Scene } from "../../src/scene/types.js";
import { ionogram } from "../../src/sounding/ionogram/ionogram.js";
import { profile } from "../../src/sounding/profile.js";
import { dataFolder, needData, referencePath } from "../support/shared.js";

const LAYER = { shape: "chapman", criticalMHz: 7, peakKm: 260, scaleKm: 45 };
const WAVE = { amplitude: 0.05, wavelengthKm: 220, azimuthDeg: 140, elevationDeg: -40, periodS: 1000, phaseDeg: 30 };
const transmitter = { latDeg: 56.13, lonDeg: 46.1 };
const quiet = resolveScene({
  time: "2015-03-10T10:34:00Z",
  links: [{ name: "east", transmitter, receiver: { latDeg: 55.79, lonDeg: 49.12 } }],
  ionosphere: { model: "layers", layers: [LAYER] },
  field: { model: "dipole" },
  frequenciesMHz: { from: 4, to: 7.5, step: 0.1 },
  modes: ["O"],
  search: "quick",
});

/** What a sounder would report: strong echoes, with noise, and nothing of their arrival. */
async function observed(scene: Scene, noiseKm: number): Promise<ObservedEcho[]> {
  const noise = randomNormal.source(randomLcg(0.3))(0, noiseKm);
  return (await ionogram(scene)).echoes
    .filter((echo) => echo.focusingDb > -15)
    .map(({ link, time, mode, frequencyMHz, groupPathKm }) => ({
      link,
      time,
      mode,
      frequencyMHz,
      groupPathKm: groupPathKm + noise(),
    }));
}

describe("the reference wave on one link, from no guess", () => {
  const truth = JSON.parse(readFileSync(referencePath("fit-one-link.truth.json"), "utf8"));
  let result: FitResult;
  beforeAll(async () => {
    const { echoes } = await readEchoes([
      { name: "a.csv", bytes: readFileSync(referencePath("fit-one-link.observed.csv")) },
    ]);
    result = await fit(await loadScene(referencePath("fit-one-link.scene.json")), echoes, { effort: "quick" });
  });

  test("is among the solutions, which come best first", () => {
    const found = result.solutions.find(({ tids }) => Math.abs(tids[0].azimuthDeg - truth.azimuthDeg) < 25)!;
    const [wave] = found.tids;
    expect(Math.abs(wave.amplitude / truth.amplitude - 1)).toBeLessThan(0.1);
    expect(Math.abs(wave.wavelengthKm / truth.wavelengthKm - 1)).toBeLessThan(0.05);
    expect(Math.abs(wave.periodS / truth.periodS - 1)).toBeLessThan(0.05);
    expect(Math.abs(wave.elevationDeg - truth.elevationDeg)).toBeLessThan(4);
    expect(Math.abs(found.motions[0].speedMPerS! - 111.1)).toBeLessThan(4);
    expect(Math.abs(found.motions[0].horizontalWavelengthKm - 141.4)).toBeLessThan(4);
    const misfits = result.solutions.map(({ misfit }) => misfit);
    expect(misfits).toEqual(misfits.toSorted((a, b) => a - b));
    expect(misfits[0]).toBeLessThan(result.quietMisfit / 3);
  });

  test("has rivals, and a note that one link hardly gives the azimuth", () => {
    expect(result.outcome).toBe("wave");
    expect(result.solutions.length).toBeGreaterThan(1);
    expect(result.notes.join()).toMatch(/One link hardly fixes the azimuth/);
  });

  test("is drawn with a panel and a strip of residuals for each of its nine frames", () => {
    expect(fitFigure(result).match(/class="panel"/g)).toHaveLength(18);
  });
});

test("no wave is claimed in noise, strays and a sporadic-E line, and the wrong background is mended", async () => {
  const clean = await observed(withValues(quiet, { offsetsS: { from: 0, to: 600, step: 150 } }), 3);
  const strays = clean
    .filter((_, i) => i % 20 === 0)
    .map((echo, i) => ({ ...echo, groupPathKm: 500 + ((i * 377) % 600) }));
  const line = clean.map((echo) => ({ ...echo, groupPathKm: 290 }));
  const start = withValues(quiet, { "ionosphere.layers[0].criticalMHz": 7.35, "ionosphere.layers[0].scaleKm": 40 });
  const result = await fit(start, [...clean, ...strays, ...line], { effort: "quick" });
  expect(result.outcome).toBe("no-wave");
  expect(result.verdict).toMatch(/^No wave is supported/);
  expect(result.solutions.map(({ tids }) => tids)).toEqual([[]]);
  expect(result.solutions[0].values["ionosphere.layers[0].criticalMHz"]).toBeCloseTo(7, 1);
});

describe("polishing a guess", () => {
  const guess = withValues(quiet, { tids: [{ ...WAVE, amplitude: 0.04, periodS: 1050, azimuthDeg: 150 }] });
  const polishing = { effort: "polish", background: "fixed" } as const;
  const truth = withValues(quiet, { tids: [WAVE], offsetsS: [0, 250, 500, 750] });

  test("arrival angles and Doppler give the azimuth and period from one frame of one link", async () => {
    const { echoes } = await ionogram(withValues(truth, { offsetsS: [0] }));
    const [{ tids }] = (await fit(guess, echoes, polishing)).solutions;
    expect(Math.abs(tids[0].azimuthDeg - WAVE.azimuthDeg)).toBeLessThan(1);
    expect(Math.abs(tids[0].periodS - WAVE.periodS)).toBeLessThan(15);
  });

  test("one frame of delays gives no period", async () => {
    const result = await fit(guess, await observed(withValues(truth, { offsetsS: [0] }), 0.3), polishing);
    expect(result.solutions[0].values).not.toHaveProperty(["tids[0].periodS"]);
    expect(result.solutions[0].motions[0].speedMPerS).toBeUndefined();
    expect(result.notes.join()).toMatch(/One instant gives no period/);
  });

  test("each echo counts at its own time in a slow sweep, and a delay offset is found", async () => {
    const echoes: ObservedEcho[] = [];
    for (const startS of [0, 300, 600]) {
      for (let step = 0; step < 14; step++) {
        const instant = withValues(truth, { offsetsS: [startS + 6 * step], frequenciesMHz: [4 + 0.22 * step] });
        for (const { frequencyMHz, groupPathKm } of (await ionogram(instant)).echoes)
          echoes.push({ frequencyMHz, groupPathKm: groupPathKm + 14.99, time: timeAt(quiet, startS + 6 * step) });
      }
    }
    const result = await fit(guess, echoes, { ...polishing, parameters: { "tids[0].azimuthDeg": 140 } });
    expect(result.frames).toHaveLength(3);
    expect(result.solutions[0].misfit).toBeLessThan(0.2);
    expect(result.solutions[0].delayOffsetsMs[0]).toBeCloseTo(0.05, 3);
  });

  test("held values stay, a bound that is hit is named, and the number of workers changes nothing", async () => {
    const echoes = await observed(truth, 1);
    const options = {
      ...polishing,
      parameters: { "tids.0.amplitude": [0.01, 0.045] as [number, number], "tids[0].periodS": 990 },
    };
    const result = await fit(guess, echoes, options);
    expect(result.solutions[0].tids[0]).toMatchObject({ amplitude: 0.045, periodS: 990 });
    expect(result.solutions[0].boundsHit).toEqual(["tids[0].amplitude"]);
    const pool: Pool = { ...inlinePool, size: 3, run: (task, input) => task.run(structuredClone(input)) };
    expect((await fit(guess, echoes, { ...options, pool })).solutions).toEqual(result.solutions);
  });

  test("a site and the field are found, if they are freed", async () => {
    const echoes = await observed(truth, 0.3);
    const moved = withValues(truth, { "links[0].receiver.lonDeg": 49.5 });
    const parameters = { "links[0].receiver.lonDeg": [48, 50], delayOffsetsMs: "fixed" };
    const [{ values }] = (await fit(moved, echoes, { ...polishing, parameters })).solutions;
    expect(values["links[0].receiver.lonDeg"]).toBeCloseTo(49.12, 1);

    const field = { model: "dipole", equatorialGyroMHz: 0.87 };
    const split = withValues(quiet, { field, modes: ["O", "X"] });
    const start = withValues(split, { "field.equatorialGyroMHz": 0.8 });
    const adapted = await adapt(start, await observed(split, 0.3), {
      parameters: { "field.equatorialGyroMHz": [0.6, 1.1] },
    });
    expect(Math.abs(adapted.solutions[0].values["field.equatorialGyroMHz"] - 0.87)).toBeLessThan(0.01);
  });

  test("an aborted search returns its best so far", async () => {
    const stop = new AbortController();
    const result = await fit(quiet, await observed(truth, 1), {
      signal: stop.signal,
      onProgress: ({ note }) => void (note?.includes("left") && stop.abort()),
    });
    expect(result.stoppedBy).toBe("signal");
    expect(result.verdict).toMatch(/takes the misfit from/);
    expect(result.notes[0]).toMatch(/interrupted/);
  });
});

describe("adapt", () => {
  const iri = { model: "iri", foF2Map: "none", foF2MHz: 7, hmF2Km: 260, rz12: 60 };

  test("finds a layer from a start that is a quarter off, within its intervals", async () => {
    const start = withValues(quiet, {
      "ionosphere.layers[0]": { ...LAYER, criticalMHz: 5.4, peakKm: 300, scaleKm: 60 },
    });
    const result = await adapt(start, await observed(quiet, 1));
    for (const key of ["criticalMHz", "peakKm", "scaleKm"] as const) {
      const [low, high] = result.solutions[0].intervals[`ionosphere.layers[0].${key}`];
      expect(Math.abs((low + high) / 2 - LAYER[key])).toBeLessThan((high - low) / 2);
      expect(high - low).toBeLessThan(0.05 * LAYER[key]);
    }
  });

  test("`adjust` moves IRI's F peak as it says, and leaves the E layer", async () => {
    const plain = withValues(quiet, { ionosphere: iri });
    const adjusted = withValues(plain, {
      "ionosphere.adjust": { criticalFactor: 1.1, liftKm: 25, thicknessFactor: 1.3 },
    });
    const before = await profile(plain, { heightsKm: [100, 360] });
    const after = await profile(adjusted, { heightsKm: [100, 260 + 25 + 130] });
    expect(after.foF2MHz).toBeCloseTo(7.7, 1);
    expect(Math.abs(after.hmF2Km - 285)).toBeLessThan(2);
    expect(after.profile[0].plasmaMHz).toBeCloseTo(before.profile[0].plasmaMHz, 2);
    expect(after.profile[1].plasmaMHz / before.profile[1].plasmaMHz).toBeCloseTo(1.1, 2);
  });

  test("the adapted scene gives the observed ionogram again", async () => {
    const truth = withValues(quiet, { ionosphere: iri });
    const echoes = await observed(truth, 0);
    const result = await adapt(withValues(truth, { "ionosphere.foF2MHz": 7.4, "ionosphere.hmF2Km": 275 }), echoes);
    expect(result.foF2MHz).toBeCloseTo(7, 1);
    expect(Math.abs(result.hmF2Km - 260)).toBeLessThan(3);
    const again = await observed(result.solutions[0].scene, 0);
    const at = (list: ObservedEcho[]) => list.find(({ frequencyMHz }) => frequencyMHz === 6)!.groupPathKm;
    expect(Math.abs(at(again) - at(echoes))).toBeLessThan(3);
  });

  test("finds IG12 and Rz12", async (context) => {
    needData(context);
    vi.stubEnv("IONORAY_DATA", dataFolder);
    const start = withValues(quiet, { ionosphere: { model: "iri" }, frequenciesMHz: { from: 2, to: 10, step: 0.1 } });
    const echoes = await observed(withValues(start, { "ionosphere.ig12": 55, "ionosphere.rz12": 85 }), 0.5);
    const [{ values }] = (await adapt(start, echoes)).solutions;
    expect(Math.abs(values["ionosphere.ig12"] - 55)).toBeLessThan(1);
    expect(Math.abs(values["ionosphere.rz12"] - 85)).toBeLessThan(3);
  });
});
