// Nobody's work is lost: not in a link, nor by the arrows, a reload or a second drop.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { chromiumPath, untilFinal } from "../../scripts/browser.js";
import { ionogram, loadScene, withValues } from "../../src/node/index.js";
import { rootFolder } from "../support/shared.js";
import { OBSERVED_COLOR, box, drop, press, rayRows, shows, slide, spotOf, type, useBrowser } from "./page.js";

const NOSE = join(rootFolder, "scenes/lessons/muf-nose.yaml");
const step = (page: Page, index: number) => page.locator(".try ol button").nth(index).click();

describe.skipIf(!chromiumPath)("work that is kept (needs chromium on the PATH)", () => {
  const { open, site } = useBrowser();

  test("a student has the teacher's lesson after every step and after Reset, though it was shared after a step", async () => {
    const teacher = await open(site("#lesson=muf-nose"));
    await slide(teacher, "Critical frequency", 7.5);
    expect(await teacher.locator(".caption").innerText()).toMatch(/^The low ray turns\D*\(MUF\)\.$/);
    await step(teacher, 2);
    await press(teacher, "Share");
    await shows(teacher, "#message", "link");
    const student = await open(teacher.url());
    expect(await student.locator(".caption").innerText()).not.toContain("MHz");

    const scene = withValues(await loadScene(NOSE), { "ionosphere.layers[0].criticalMHz": 7.5 });
    const receiver = { latDeg: 41.737, lonDeg: 8.1 };
    const acts = [
      [async () => undefined, { frequenciesMHz: [11], receiver }],
      [(page) => step(page, 0), { frequenciesMHz: [13] }],
      [(page) => step(page, 1), { frequenciesMHz: [14.3] }],
      [(page) => step(page, 2), { frequenciesMHz: [11], receiver }],
      [(page) => press(page, "Reset"), { frequenciesMHz: [13] }],
    ] as const;
    for (const [act, values] of acts) {
      for (const page of [teacher, student]) await act(page).then(() => untilFinal(page));
      const rows = await rayRows(teacher);
      expect(await rayRows(student)).toEqual(rows);
      const { echoes } = await ionogram(withValues(scene, values));
      expect(Number(rows[0][1])).toBeCloseTo(Math.min(...echoes.map(({ delayMs }) => delayMs)), 2.8);
    }

    await drop(student, { "mine.yaml": readFileSync(NOSE, "utf8").replace("set: { receiver:", "set: { reciever:") });
    const line = readFileSync(NOSE, "utf8").split("set: { receiver:")[0].split("\n").length;
    await shows(student, "#message", `mine.yaml:${line}: step 3: reciever: unknown key`);
  });

  test("a second drop adds to the first, and files, erased picks and edits outlast the arrows and a reload", async () => {
    const page = await open(site("#lesson=birth-of-a-crescent"));
    const { time } = await loadScene(join(rootFolder, "scenes/lessons/birth-of-a-crescent.yaml"));
    const frame = (afterS: number) =>
      `time,frequencyMHz,groupPathKm\n${new Date(Date.parse(time) + 1000 * afterS).toISOString()},6.5,900\n`;
    await drop(page, { "a.csv": frame(0) });
    await shows(page, "#observed", "a.csv: 1 echo");
    const position = await spotOf(page, "#ionogram", OBSERVED_COLOR);
    await press(page, "Erase");
    await page.locator("#ionogram").click({ position });
    await drop(page, { "b.csv": frame(60), "c.csv": frame(120) });
    await shows(page, "#observed", "3 files: 2 echoes");

    await type(page, "Amplitude, exact value", "0.03");
    await press(page, "Set the stations…");
    await press(page, "Use these stations");
    await page.locator("dialog").waitFor({ state: "detached" });
    await press(page, "Next lesson");
    expect(await page.locator("#observed").isVisible()).toBe(false);
    await page.reload();
    await shows(page, "h1", "Bearing error");
    await press(page, "Previous lesson");
    await shows(page, "#observed", "3 files: 2 echoes");
    expect(await box(page, "Amplitude").inputValue()).toBe("0.03");

    await press(page, "Clear");
    await press(page, "Undo");
    await shows(page, "#observed", "3 files: 2 echoes");
    await press(page, "Redo");
    expect(await page.locator("#observed").isVisible()).toBe(false);
  });
});
