// A caller without types gets defaults, or an InputError.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../src/node/index.js";
import { scratchFolder } from "../support/cli.js";

const PLAIN = {
  time: "2020-01-01T12:00:00Z",
  transmitter: { latDeg: 50, lonDeg: 0 },
  receiver: { latDeg: 50, lonDeg: 4 },
  ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 7, peakKm: 280, scaleKm: 50 }] },
  field: { model: "dipole" },
  tids: [{ amplitude: 0.05, wavelengthKm: 200, azimuthDeg: 80, elevationDeg: -40, periodS: 900 }],
  frequenciesMHz: [5, 6],
  fan: { elevationDeg: [40] },
};

const CALLS = {
  ionogram: (scene, options) => library.ionogram(scene, options),
  trace: (scene, options) => library.trace(scene, options),
  profile: (scene, options) => library.profile(scene, options),
  muf: (scene, options) => library.muf(scene, options),
  chirp: (scene, options) => library.chirp(scene, options),
  raySection: (scene, options) => library.raySection(scene, { rays: "fan", ...options }),
  replay: (scene, options) => library.replay(scene, { mode: "O", frequencyMHz: 5, launchElevationDeg: 40 }, options),
  groundIllumination: (scene, options) =>
    library.groundIllumination(scene, { frequencyMHz: 5, mode: "O", backend: "wasm", elevations: 8, ...options }),
  sweep: (scene, options) =>
    library.sweep({ ...scene, sweep: { vary: { "tids[0].amplitude": [0.1] } } }, scratchFolder(), options),
};

test.for(Object.entries(CALLS))(
  "%s fills defaults, checks the scene and honours the common options",
  async ([, call]) => {
    let reports = 0;
    await call(PLAIN, { onProgress: () => reports++ });
    expect(reports).toBeGreaterThan(0);
    await expect(call({ ...PLAIN, maxHops: 14 }, {})).rejects.toThrow(library.InputError);
    await expect(call(PLAIN, { pool: 2 })).rejects.toThrow(/pool must be/);
    await expect(call(PLAIN, { signal: AbortSignal.abort() })).rejects.toThrow(/abort/i);
    const profile = new TextEncoder().encode(
      `heightKm,neM3\n${Array.from({ length: 50 }, (_, i) => `${100 + 10 * i},${6e11 * Math.exp(-(((i - 18) / 7) ** 2))}`).join("\n")}`,
    );
    const resources = { readFile: async () => profile, readData: async () => undefined };
    await call({ ...PLAIN, ionosphere: { model: "grid", file: "in-memory.csv" } }, { resources });
  },
);

test("a plain object gives the echoes of its resolved scene", async () => {
  const { echoes } = await library.ionogram(PLAIN);
  expect(echoes).toHaveLength(4);
  expect(echoes).toEqual((await library.ionogram(library.resolveScene(PLAIN))).echoes);
});

test("wrong options and arguments are named", async () => {
  await expect(library.adapt(PLAIN, [], { background: "fix" })).rejects.toThrow(
    /background must be "peak", .* not "fix"/,
  );
  await expect(library.fit(PLAIN, [], { effort: "hard" })).rejects.toThrow(/effort must be/);
  await expect(library.fit(PLAIN, [], { parameters: { x: [1] } })).rejects.toThrow(/parameters must be/);
  await expect(library.fit(PLAIN, "echoes.csv")).rejects.toThrow(/echoes must be a list/);
  await expect(library.adaptToMofs(PLAIN)).rejects.toThrow(library.InputError);
  await expect(library.readEchoes("echoes.csv")).rejects.toThrow(library.InputError);
  expect(() => library.drift(PLAIN, {})).toThrow(library.InputError);
  expect(() => library.ionogramFigure(Promise.resolve())).toThrow(/result of ionogram/);
});

test("saveResult writes a row for each reading or step, and leaves the old file if it has no table to write", async () => {
  const path = join(scratchFolder(), "rows.csv");
  const saved = async (result) => {
    await library.saveResult(path, result);
    return readFileSync(path, "utf8").trimEnd().split("\n");
  };
  // Two instants, two frequencies and two modes.
  const rays = await saved(await library.doppler({ ...PLAIN, offsetsS: [0, 10] }));
  expect([rays.length, rays[0].endsWith(",track")]).toEqual([1 + 8, true]);

  const bytes = Buffer.from("time,frequency_MHz,doppler_Hz\n2020-01-01T12:00Z,5,0.25\n");
  expect((await saved(await library.readRecords([{ name: "log.csv", bytes }])))[1]).toContain(",5,0.25");

  const ray = await library.replay(PLAIN, { mode: "O", frequencyMHz: 5, launchElevationDeg: 40 });
  const steps = await saved(ray);
  expect(steps).toHaveLength(1 + ray.steps.length);
  await expect(saved({ ...ray, format: "ionoray-section" })).rejects.toThrow("has no table");
  expect(readFileSync(path, "utf8")).toBe(`${steps.join("\n")}\n`);
});
