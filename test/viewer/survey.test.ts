import { readFileSync } from "node:fs";
import { range } from "d3-array";
import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../scripts/browser.js";
import { saoRecord } from "../observations/fixtures.js";
import { parseCsv } from "../support/shared.js";
import { parabolicEchoes, timeOf } from "../survey/fixtures.js";
import { drop, press, shows, spotOf, useBrowser } from "./page.js";

/** The colour of a wave that is sure. */
const RED = [215, 48, 31];

describe.skipIf(!chromiumPath)("a survey in Chromium (needs chromium on the PATH)", () => {
  const { open, site } = useBrowser();

  test("a dropped archive of vertical ionograms shows its wave, and a click goes to its ionogram", async () => {
    // The night from 00 to 04 UT, with a packet of 30 minutes at 03 UT.
    const records = range(0, 14_401, 300).map((s) => {
      const swing = 0.04 * Math.exp(-(((s - 10_800) / 2400) ** 2)) * Math.cos((2 * Math.PI * s) / 1800);
      const echoes = parabolicEchoes(s, 6 * (1 + swing));
      const record = saoRecord(timeOf(s).slice(11, 19).replaceAll(":", ""), {
        ...{ 1: [1, 60, 40, 10], 7: echoes.map(({ groupPathKm }) => groupPathKm / 2) },
        11: echoes.map(({ frequencyMHz }) => frequencyMHz),
      });
      // The station's group comes first, in fields of seven.
      return record.replace(/^(A sounder\n.*\n).*\n/m, "  1.000 60.000 40.000 10.000\n$1");
    });
    const page = await open(site("#lesson=refraction"), { width: 1366, height: 650 });
    await drop(page, { "night.sao": records.join("") });
    await shows(page, "#surveyed", "1 wave");
    const [{ x, y }, { width }] = [await spotOf(page, "#survey", RED), await page.locator("#survey").boundingBox()];
    expect((x - 54) / (width - 70)).toBeCloseTo(0.75, 1);
    await page.locator("#survey").click({ position: { x, y: y + 60 } });
    await expect
      .poll(() => page.getByLabel("Observed ionogram", { exact: true }).inputValue())
      .toMatch(/^1(05|08|11)00$/);

    await press(page, "Whole figure");
    expect(await page.locator("dialog img").getAttribute("alt")).toMatch(/packet of (29|30|31) min/);
    await expect
      .poll(() => page.locator("dialog img").evaluate((image: HTMLImageElement) => image.naturalWidth))
      .toBeGreaterThan(1000);
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save the waves")]);
    expect(parseCsv(readFileSync(await download.path(), "utf8"))[0].amplitude).toBeGreaterThan(0.04);
  });
});
