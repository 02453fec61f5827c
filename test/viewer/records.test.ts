// Doppler records, from a drop to a wave on the map.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../scripts/browser.js";
import { destination } from "../../src/geo/geodesic.js";
import { SPHERE } from "../../src/geo/earth.js";
import { resolveScene } from "../../src/scene/resolve.js";
import { readDropped } from "../../viz/jobs/observe.js";
import { mapWave } from "../../viz/jobs/wave-map.js";
import { needObservations, observationsFolder } from "../support/shared.js";
import { context } from "./drawn.js";
import { choose, figureOf, press, shows, spotOf, type, useBrowser } from "./page.js";
import { checkSizes } from "./sizes.js";

test("the map shows a ring wave as its formula has it", async () => {
  const centre = { latDeg: 40, lonDeg: -100 };
  const anchor = destination(SPHERE, centre, { azimuthDeg: 0, distanceKm: 1500 });
  const scene = resolveScene({
    ...{ time: "2024-07-26T06:00:00Z", earth: "sphere", transmitter: centre, field: { model: "none" } },
    ionosphere: { model: "layers", layers: [{ shape: "chapman", criticalMHz: 6, peakKm: 300, scaleKm: 50 }] },
    tids: [{ shape: "ring", anchor, amplitude: 0.1, wavelengthKm: 900, elevationDeg: 0, periodS: 1800 }],
  });
  const sheet = { centre, halfWidthKm: 10, halfHeightKm: 1000 };
  const { changes, columns, rows, most } = await mapWave({ scene, offsetS: 300, heightKm: 260, sheet }, context);
  expect([columns, most]).toEqual([1, expect.closeTo(0.1, 3)]);
  changes.forEach((change, row) => {
    const fromAnchorKm = 500 + (2000 * (row + 0.5)) / rows;
    expect(change).toBeCloseTo(0.1 * Math.cos(2 * Math.PI * (300 / 1800 - fromAnchorKm / 900)), 3);
  });
});

test("a Grape's file is a record of its receiver, beside a table of echoes", async (own) => {
  needObservations(own);
  const name = "2021-10-28T000000Z_N0000001_G1_EN91fh_FRQ_WWV5.csv.gz";
  const files = [
    new File([readFileSync(join(observationsFolder, "doppler/grape", name))], name),
    new File(["frequencyMHz,groupPathKm\n5,600\n"], "echoes.csv"),
  ];
  const order = { dropped: files.map((file) => ({ file })), reading: {}, linkNames: [], sceneTime: "2020-01-01" };
  const { records, echoes } = await readDropped(order);
  expect([records.map(({ title }) => title), echoes.length]).toEqual([[expect.stringMatching(/^WWV-.* · 5 MHz$/)], 1]);
});

test("a table that looks like no record asks for what it lacks, and is then read as one", async () => {
  const file = new File(["Time UTC,Freq Hz\n9.7625,-0.2\n10.2625,-0.1\n10.7625,0.1\n"], "sunrise.csv");
  const read = (reading) => readDropped({ dropped: [{ file }], reading, linkNames: [], sceneTime: "2020-01-01" });
  await expect(read({})).rejects.toThrow("--time");
  const [{ samples }] = (await read({ time: "2019-10-01", carrier: 5 })).records;
  expect(samples[1]).toMatchObject({ time: "2019-10-01T10:15:45Z", frequencyMHz: 5, dopplerHz: -0.1 });
});

describe.skipIf(!chromiumPath)("Doppler records in Chromium (needs chromium on the PATH)", () => {
  const { open, site } = useBrowser();

  test("HamSCI's wave of 2024-07-26 goes from a dropped folder to a velocity", async (own) => {
    needObservations(own);
    const page = await open(site("#lesson=refraction"), { width: 1366, height: 650 });
    await choose(page, "Folder of observations…", join(observationsFolder, "doppler/lstid-2024-07-26"));
    await shows(page, "#observed", "14 Doppler records");
    // The records run from 02 to 13 UT.
    const { x, y, width } = await page.locator("#record").boundingBox();
    const at = (hour: number) => x + 54 + ((width - 70) * (hour - 2)) / 11;
    await page.mouse.move(at(6), y + 40);
    await page.mouse.down();
    await page.mouse.move(at(7.5), y + 40, { steps: 2 });
    await page.mouse.up();
    expect(await page.getByLabel("Hours from").inputValue()).toMatch(/^2024-07-26 0(5:59|6:0[01])$/);
    await type(page, "Hours to", "08:00");
    await press(page, "Fit a wave");
    // Only the test's own time limits the fit.
    await page.locator("#outcome, .message.error").waitFor({ timeout: 0 });
    expect(await page.locator("#outcome, .message.error").textContent()).toMatch(/^A wave/);
    // Lags read by other means give 440 to 610 m/s toward 176° to 191° (docs/doppler.md).
    expect(await figureOf(page, "Ground speed")).toSatisfy((speed) => speed > 440 && speed < 610);
    expect(await figureOf(page, "Toward")).toSatisfy((deg) => deg > 176 && deg < 191);
    await shows(page, "#remark", "Density change");
    // The fit's curve, and the O rays.
    for (const color of [
      [0, 161, 75],
      [215, 48, 31],
    ])
      await expect.poll(() => spotOf(page, "#record", color, 12), { timeout: 100_000 }).toBeDefined();
    await checkSizes(page, "records");
  });
});
