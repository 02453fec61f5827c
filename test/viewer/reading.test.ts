// What the page says and draws can be read, on small screens too.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../scripts/browser.js";
import { InputError } from "../../src/base/errors.js";
import { loadScene, muf, withValues } from "../../src/node/index.js";
import { plainMessage, plainly } from "../../viz/state/words.js";
import { rootFolder } from "../support/shared.js";
import { press, shows, type, useBrowser } from "./page.js";
import { checkSizes } from "./sizes.js";

test.each([
  ["a long link needs a greater maxHops", "a long link needs a greater number of hops"],
  ["tids[1].periodS ended on a bound", "the period of wave 2 ended on a bound"],
  ["there snrDb may be too high", "there the signal-to-noise ratio may be too high"],
  [
    "is guessed: get newer ones with `ionoray data fetch`, or give ionosphere.rz12",
    "is guessed: give the sunspot number",
  ],
  ["a.wav: lacks its carrier: give --carrier MHZ", "a.wav: lacks its carrier: give “Carrier”"],
  ["needs its ticks: give --calibration FILE", "needs its ticks"],
  ['myEchoesKm.csv: has no column "groupPathKm"', 'myEchoesKm.csv: has no column "groupPathKm"'],
])("%j is said in a student's words", (message, words) => expect(plainly(message)).toBe(words));

test("a fault in a file keeps the key of its line", () => {
  const error = new InputError("is too large", { file: "a.yaml", line: 3, key: "tids[0].periodS" });
  expect(plainMessage(error)).toBe("a.yaml:3: tids[0].periodS: is too large");
});

describe.skipIf(!chromiumPath)("small screens in Chromium (needs chromium on the PATH)", () => {
  const { open, site } = useBrowser();

  test("every plot is drawn after its warnings have come, and the band is that of the minute", async () => {
    const page = await open(site("#lesson=day-and-night"), { width: 1366, height: 650 });
    await type(page, "Time, exact value", "06:25");
    const scene = await loadScene(join(rootFolder, "scenes/lessons/day-and-night.yaml"));
    const [{ mufMHz }] = (await muf(withValues(scene, { offsetsS: [6 * 3600 + 25 * 60] }))).bands;
    await shows(page, "#remark", /^At 06:25 UT/);
    expect(Number(/to ([\d.]+) MHz/.exec(await page.locator("#remark").textContent())[1])).toBeCloseTo(mufMHz, 0.7);

    // Hourly instants cannot follow this wave, so each plot against time has a warning.
    await press(page, "Add a wave");
    await page.locator(".plot .cautions button").click();
    await shows(page, ":popover-open", "too far to follow the wave");
    await page.keyboard.press("Escape");
    await shows(page, "#remark", /^At 06:25 UT/);
    await checkSizes(page, "Band");
    await press(page, "Present");
    await checkSizes(page, "presented");
    await page.evaluate(() => document.documentElement.classList.add("embedded"));
    await checkSizes(page, "embedded");
    await page.evaluate(() => document.documentElement.classList.remove("embedded"));
    await press(page, "Present");

    for (const name of ["Rays", "Profile", "Doppler", "Wave"]) {
      await page.getByRole("group", { name: "Plot" }).getByRole("button", { name }).click();
      if (["Doppler", "Wave"].includes(name)) await page.waitForSelector(".plot .cautions button");
      await checkSizes(page, name);
    }
  });

  test("a pulse's recording is stopped with the mouse, and a message goes when it no longer holds", async () => {
    const page = await open(site("#lesson=muf-nose"));
    await page.locator("summary", { hasText: "Save" }).click();
    await press(page, "Animation of a pulse (GIF)");
    await shows(page, "#message", "Recording frame");
    await page.getByLabel("Dismiss").click({ delay: 300 });
    await type(page, "Frequency, exact value", "16");
    await press(page, "Pulse");
    await shows(page, "#message", "No ray arrives");
    await type(page, "Frequency, exact value", "13");
    expect(await page.locator("#message").count()).toBe(0);
  });
});
