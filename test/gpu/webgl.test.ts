// The back end as the viewer uses it: bundled, minified, and on Chromium's WebGL2.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { type Browser, type Page, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { resolveScene } from "../../src/scene/resolve.js";
import { groundIllumination } from "../../src/sounding/fan/illumination.js";
import { trace } from "../../src/sounding/fan/trace.js";
import { referencePath, referenceTable, rootFolder } from "../support/shared.js";
import { apartKm, chromiumPath, percentile, referenceScene } from "./support.js";

const ENTRY = `
  import { groundIllumination } from "./src/sounding/fan/illumination.ts";
  import { trace } from "./src/sounding/fan/trace.ts";
  const link = WebGL2RenderingContext.prototype.linkProgram;
  globalThis.programs = 0;
  WebGL2RenderingContext.prototype.linkProgram = function (program) {
    globalThis.programs++;
    link.call(this, program);
  };
  const resources = (text) => ({ readFile: async () => new TextEncoder().encode(text), readData: async () => undefined });
  globalThis.traced = async ([scene, text]) => JSON.stringify(await trace(scene, { backend: "gpu", resources: resources(text) }));
  globalThis.lit = async ([scene, options]) => {
    const { powerDb, device } = await groundIllumination(scene, options);
    return { powerDb: Array.from(powerDb), device };
  };`;

const fan = referenceScene("tid-fan");
const [wave] = fan.tids;
const small = { ...fan, frequenciesMHz: [5, 9], fan: { elevationDeg: [12, 31, 47, 66, 83], azimuthDeg: [20, 250] } };
const layers = (...list: object[]) => ({ model: "layers", layers: list });
const gridText = readFileSync(referencePath("vasilsursk-grid.csv"), "utf8");
const envelope = { peakKm: 250, widthKm: 70 };
const longer = { ...wave, wavelengthKm: 300, centreS: 100 };
const trend = {
  criticalFactor: { perHour: 0.3, eastPer100Km: 0.02, northPer100Km: -0.015 },
  liftKm: { perHour: -60, eastPer100Km: -3, northPer100Km: 5 },
  thicknessFactor: { perHour: 0.4, eastPer100Km: 0.01, northPer100Km: 0.03 },
};
const correction = { heightsKm: [120, 160, 200, 240, 280, 320], factors: [1, 0.9, 1.08, 0.96, 1.03, 1] };
const timesS = [-900, -600, -300, 0, 300, 600, 900];
const bumps = (shift: number) => timesS.map((_, i) => (i % 6 === 0 ? 0 : Math.sin(1.3 * i + shift)));
const fitted = (name: string) => {
  const { ionosphere, tids, transmitter, earth } = parse(
    readFileSync(join(rootFolder, `test/released/38840ad/fitted/${name}.yaml`), "utf8"),
  );
  return { ionosphere, tids, transmitter, earth, offsetsS: [450] };
};

/** Each with what the scene is for, and the fates that must occur in it. */
const CASES: [string, object, string[], string?][] = [
  [
    "kinked layers with no field",
    {
      field: "none",
      tids: [],
      ionosphere: layers(
        { shape: "quasi-parabolic", criticalMHz: 3, peakKm: 110, halfThicknessKm: 20 },
        { shape: "quasi-parabolic", criticalMHz: 7, peakKm: 300, halfThicknessKm: 100 },
      ),
    },
    ["landed", "escaped"],
  ],
  [
    "a layer that reaches the ground",
    { field: "none", tids: [], ionosphere: layers({ shape: "chapman", criticalMHz: 7, peakKm: 250, scaleKm: 130 }) },
    ["landed"],
  ],
  ["three hops over WGS84 in the real field", { earth: "wgs84", field: "igrf", maxHops: 3, tids: [] }, ["landed"]],
  [
    "a ring and a hooke wave, with envelopes",
    {
      tids: [
        { ...wave, shape: "ring", wavelengthKm: 300, anchor: { latDeg: 50, lonDeg: 40 }, envelope },
        { ...wave, shape: "hooke", wavelengthKm: 400, azimuthDeg: 170, amplitude: 0.15, envelope },
      ],
    },
    ["landed"],
  ],
  [
    "straight waves, one of them a wind from afar",
    {
      tids: [
        { ...wave, shape: "straight" },
        { ...wave, shape: "straight", hooke: true, wavelengthKm: 400, anchor: { latDeg: 50, lonDeg: 20 }, envelope },
      ],
    },
    ["landed"],
  ],
  [
    "a packet, and a pulse that is a wind",
    {
      tids: [
        { ...longer, shape: "packet", durationS: 900 },
        { ...longer, shape: "pulse", hooke: true, azimuthDeg: 170, envelope },
      ],
    },
    ["landed"],
  ],
  [
    "a waveform in two phases, and one with a row for each height",
    {
      tids: [
        { ...longer, shape: "waveform", timesS, values: bumps(0), quadrature: bumps(2) },
        {
          ...longer,
          shape: "waveform",
          timesS,
          heightsKm: [140, 180, 220, 260, 300],
          values: [0, 1, 2, 3, 4].map(bumps),
        },
      ],
    },
    ["landed"],
  ],
  [
    "layers of both shapes that tilt and drift, with a correction",
    {
      offsetsS: [600],
      // No step is cut at the edges of a tilted layer, so both back ends need more care there.
      toleranceKm: 0.01,
      ionosphere: {
        correction,
        ...layers(
          { shape: "chapman", criticalMHz: 2.5, peakKm: 130, scaleKm: 10, trend },
          { shape: "quasi-parabolic", criticalMHz: 4, peakKm: 230, halfThicknessKm: 60, trend },
          { shape: "chapman", criticalMHz: 7, peakKm: 300, scaleKm: 45, trend },
        ),
      },
    },
    ["landed"],
  ],
  [
    "IRI with a trend and a correction, under a wind",
    {
      offsetsS: [300],
      fan: { elevationDeg: [31, 47, 56, 66, 83], azimuthDeg: [20, 250] },
      ionosphere: { model: "iri", trend, correction },
      tids: [{ ...longer, shape: "packet", durationS: 900, hooke: true, envelope }],
    },
    ["landed"],
  ],
  ["the waveform that a fit wrote", fitted("waveform"), ["landed"]],
  [
    "sporadic E, a storm and a moving patch",
    {
      tids: [],
      offsetsS: [200],
      disturbances: [
        { kind: "sporadic-e", criticalMHz: 2.5 },
        { kind: "storm", change: -0.2 },
        {
          kind: "patch",
          change: -0.4,
          centre: fan.transmitter,
          radiusKm: 400,
          motion: { speedMPerS: 700, azimuthDeg: 60 },
        },
      ],
    },
    ["landed"],
  ],
  [
    "a grid with edges",
    {
      ...{ earth: "wgs84", field: "igrf", ionosphere: { model: "grid", file: "grid.csv" } },
      // At 12° an E ray leaves the medium's floor and the grid's side within one step.
      fan: { ...small.fan, elevationDeg: [15, 31, 47, 66, 83] },
    },
    ["landed", "left-grid"],
    gridText,
  ],
  [
    "a profile, and X rays below the gyrofrequency",
    { frequenciesMHz: [1.2, 4], tids: [], ionosphere: { model: "grid", file: "profile.csv" } },
    ["landed", "stopped"],
    "height_km,plasma_MHz\n80,0\n100,1.5\n130,2\n160,2.6\n200,4\n250,6\n300,6.5\n400,4\n600,1",
  ],
];

describe.skipIf(!chromiumPath)("on WebGL2 (needs Chromium)", { timeout: 120_000 }, () => {
  let browser: Browser;
  let page: Page;
  const call = (name: string, ...values: unknown[]) => page.evaluate(`${name}(${JSON.stringify(values)})`);
  const traced = async (scene: object, text = "") => JSON.parse((await call("traced", scene, text)) as string);

  beforeAll(async () => {
    const bundle = await build({
      stdin: { contents: ENTRY, resolveDir: rootFolder },
      bundle: true,
      minify: true,
      write: false,
    });
    const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
    browser = await chromium.launch({ executablePath: chromiumPath, args });
    page = await browser.newPage();
    await page.addScriptTag({ content: bundle.outputFiles[0].text });
  }, 120_000);
  afterAll(() => browser?.close());

  test("tid-fan has the reference's fates, and lands within a kilometre of it and of the kernel", async () => {
    const scene = resolveScene(fan);
    const { rays, models } = await traced(scene);
    expect(models.device).toMatch(/^WebGL2 on \S/);
    for (const expected of [referenceTable<{ fate: string }>("tid-fan.rays.csv"), (await trace(scene)).rays]) {
      expect(rays.map((ray) => ray.fate)).toEqual(expected.map((ray) => ray.fate));
      const errorsKm = expected.flatMap((ray, i) => (ray.fate === "landed" ? [apartKm(ray, rays[i])] : []));
      expect(percentile(errorsKm, 0.95)).toBeLessThan(scene.toleranceKm);
    }
  });

  test.each(CASES)("it agrees with the kernel on %s", async (_, changes, fates, text = "") => {
    const scene = resolveScene({ ...small, ...changes });
    const { rays } = await traced(scene, text);
    const resources = { readFile: async () => Buffer.from(text), readData: async () => undefined };
    const expected = (await trace({ ...scene, toleranceKm: 0.001 }, { resources })).rays;
    const ending = (ray) => [ray.fate, ray.stopReason, ray.hops].join();
    // Whether a ray that clips a grid's corner is seen to leave it depends on the steps, so on the tolerance.
    expect(rays.map(ending)).toEqual((await trace(scene, { resources })).rays.map(ending));
    expect(rays.map((ray) => ray.fate)).toEqual(expect.arrayContaining(fates));

    const pairs = expected.flatMap((ray, i) => (ray.fate === "landed" ? [[ray, rays[i]]] : []));
    expect(
      percentile(
        pairs.map(([a, b]) => apartKm(a, b)),
        0.95,
      ),
    ).toBeLessThan(0.1);
    const limits = {
      groupPathKm: 0.1,
      phasePathKm: 0.1,
      apexKm: 0.1,
      arrivalElevationDeg: 0.01,
      arrivalAzimuthDeg: 0.02,
      dopplerHz: 0.001,
    };
    for (const [key, limit] of Object.entries(limits))
      expect(
        percentile(
          pairs.map(([a, b]) => Math.abs(a[key] - b[key])),
          0.95,
        ),
        key,
      ).toBeLessThan(limit);
  });

  test("the ground's illumination, with absorption, is the kernel's", async () => {
    const scene = resolveScene({ ...fan, radio: {}, tids: [{ ...wave, wavelengthKm: 400 }] });
    const options = { frequencyMHz: 9, mode: "X", side: 24, elevations: 30, azimuths: 24 } as const;
    const { powerDb, device } = (await call("lit", scene, options)) as { powerDb: number[]; device: string };
    const expected = await groundIllumination(scene, { ...options, backend: "wasm" });
    expect(device).toMatch(/^WebGL2/);
    expect(expected.powerDb.filter(Number.isFinite).length).toBeGreaterThan(400);
    const errorsDb = powerDb.map((db, i) => (db === expected.powerDb[i] ? 0 : Math.abs(db - expected.powerDb[i])));
    expect(percentile(errorsDb, 0.95)).toBeLessThan(0.1);
  });

  test("one compiled kernel serves different scenes", async () => {
    await traced(resolveScene(small));
    const programs = await page.evaluate("programs");
    expect(programs).toBeGreaterThan(0);
    await traced(resolveScene({ ...fan, field: "igrf", frequenciesMHz: 4, tids: [wave, { ...wave, shape: "ring" }] }));
    expect(await page.evaluate("programs")).toBe(programs);
  });
});
