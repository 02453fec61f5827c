import { expect, test } from "vitest";
import { type Echo, loadScene, resolveScene, sweep, withValues } from "../../src/node/index.js";
import { measure } from "../../src/sweep/measures.js";
import { scratchFolder } from "../support/cli.js";
import { referencePath, referenceTable } from "../support/shared.js";
import { SCENE } from "./support.js";

const SOUNDED = [4, 5, 6, 7, 8, 9];
const echo = (frequencyMHz: number, delayMs: number, rest = {}) => ({
  frequencyMHz,
  delayMs,
  label: "1F2",
  hops: 1,
  focusingDb: 0,
  dopplerHz: 0,
  arrivalElevationDeg: 60,
  arrivalAzimuthDeg: 359,
  ...rest,
});
const TRACE = SOUNDED.map((frequencyMHz) => echo(frequencyMHz, 2));
const measured = (echoes: typeof TRACE, quiet = TRACE) => measure(echoes, { quiet, bearingDeg: 359, weakestDb: -20 });

test("rays and their spread are counted among the visible echoes", () => {
  const more = [echo(7, 2.5), echo(7, 3), echo(7, 4, { focusingDb: -21 })];
  expect(measured([...TRACE, ...more])).toMatchObject({ echoes: 8, maxRays: 3, delaySpreadMs: 1 });
});

test("angles are taken across north, and from the nearest quiet ray", () => {
  const quiet = [echo(5, 2), echo(5, 3, { arrivalElevationDeg: 80 })];
  const level = { arrivalElevationDeg: 0 };
  const turned = measured([echo(5, 2, { ...level, arrivalAzimuthDeg: 6, dopplerHz: -2 })], [echo(5, 2, level)]);
  expect(turned).toMatchObject({ maxBearingErrorDeg: 7, medianBearingErrorDeg: 7, maxDopplerHz: 2 });
  expect(turned.maxOffDirectionDeg).toBeCloseTo(7, 9);
  expect(measured([echo(9, 2, { arrivalElevationDeg: 77 })], quiet).maxOffDirectionDeg).toBeCloseTo(3, 9);
  expect(measured([])).toEqual({ echoes: 0, maxRays: 0 });
});

/** Ground range through a quasi-parabolic layer with no field: Croft and Hoogasian (1968). */
function rangeKm(frequencyMHz: number, elevationRad: number, criticalMHz: number) {
  const [r0, rm, ym] = [6371, 6671, 100];
  const [rb, F] = [rm - ym, frequencyMHz / criticalMHz];
  const A = 1 - 1 / F ** 2 + (rb / (F * ym)) ** 2;
  const B = (-2 * rm * rb ** 2) / (F * ym) ** 2;
  const C = ((rb * rm) / (F * ym)) ** 2 - (r0 * Math.cos(elevationRad)) ** 2;
  const gamma = Math.acos((r0 / rb) * Math.cos(elevationRad));
  const ratio = (B * B - 4 * A * C) / (4 * C * (Math.sin(gamma) + Math.sqrt(C) / rb + B / (2 * Math.sqrt(C))) ** 2);
  return 2 * r0 * (gamma - elevationRad - ((r0 * Math.cos(elevationRad)) / (2 * Math.sqrt(C))) * Math.log(ratio));
}

test("the MUF is where the closed-form skip distance is the link's length, whatever the frequency step", async () => {
  const scene = resolveScene({
    ...SCENE,
    transmitter: { latDeg: 0, lonDeg: 0 },
    receiver: { latDeg: 0, lonDeg: 10 },
    ionosphere: {
      model: "layers",
      layers: [{ shape: "quasi-parabolic", criticalMHz: 8, peakKm: 300, halfThicknessKm: 100 }],
    },
    tids: [],
    frequenciesMHz: [8, 10, 12],
    sweep: { vary: { "ionosphere.layers[0].criticalMHz": [6, 9] } },
  });
  const rows = await (await sweep(scene, scratchFolder())).stored.summary();
  expect(rows).toHaveLength(2);
  for (const [i, { mufMHz = NaN, ...row }] of rows.entries()) {
    const ranges = Array.from({ length: 9000 }, (_, step) => rangeKm(mufMHz, step * 1e-4, [6, 9][i]));
    // 1 km of skip distance is about 0.006 MHz here.
    expect(Math.abs(Math.min(...ranges.filter(Number.isFinite)) - (6371 * Math.PI) / 18)).toBeLessThan(1);
    expect(row).toMatchObject({ crescent: 0, maxOffDirectionDeg: 0, maxDopplerHz: 0 });
    expect(row.maxBearingErrorDeg).toBeLessThan(0.02);
  }
});

test("crescents lie where the reference tracer has three rays, and vanish with the wave", async () => {
  const reference = referenceTable<Echo>("crescent.echoes.csv");
  const base = await loadScene(referencePath("crescent.scene.json"));
  const vary = { "tids[0].amplitude": [0, base.tids[0].amplitude] };
  const rows = await (await sweep(withValues(base, { sweep: { vary } }), scratchFolder())).stored.summary();

  expect(rows.filter(({ point }) => point === 0).every((row) => row.crescent === 0 && row.maxRays === 1)).toBe(true);
  const disturbed = rows.filter(({ point }) => point === 1);
  expect(disturbed).toHaveLength(6);
  for (const row of disturbed) {
    const seen = reference.filter((e) => e.offsetS === row.offsetS && e.mode === row.mode && e.focusingDb >= -20);
    const raysAt = (frequencyMHz: number) => seen.filter((e) => Math.abs(e.frequencyMHz - frequencyMHz) < 1e-6).length;
    // The reference lacks some rays near the top of the band and at a fold's very tip, so it bounds the band from inside.
    const folded = seen.map((e) => e.frequencyMHz).filter((frequencyMHz) => raysAt(frequencyMHz) >= 3);
    const lowestMHz = Math.min(...folded);
    const band = [lowestMHz];
    while (raysAt(lowestMHz + 0.1 * band.length) >= 3) band.push(lowestMHz + 0.1 * band.length);
    expect(row.crescent).toBe(1);
    expect(row.crescentToMHz).toBeGreaterThan(Math.max(...band) - 1e-6);
    expect(row.crescentFromMHz).toBeLessThanOrEqual(lowestMHz);
    if (band.length > 1) expect(row.crescentFromMHz).toBeGreaterThan(lowestMHz - 0.11);
    expect(row.maxDopplerHz).toBeGreaterThan(Math.max(...seen.map((e) => Math.abs(e.dopplerHz))) - 0.01);
  }
});
