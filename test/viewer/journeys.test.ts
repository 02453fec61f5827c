// A lecture, one's own link and an observer's fit, each from start to end.
// With VIEWER_SHOTS=FOLDER each size is tried both ways, and photographed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import type { Page } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { chromiumPath, untilFinal } from "../../scripts/browser.js";
import { ionogram, parseScene, withValues } from "../../src/node/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { type Hands, handsOn } from "./hands.js";
import { box, drop, figureOf, rayRows, shows, useBrowser } from "./page.js";

const SOUNDER = `title: Sounder
time: 2021-05-01T10:00:00Z
transmitter: {latDeg: 50, lonDeg: 10}
receiver: {latDeg: 50, lonDeg: 12}
ionosphere: {model: layers, layers: [{shape: chapman, criticalMHz: 8, peakKm: 270, scaleKm: 50}]}
field: {model: none}
modes: [O]
frequenciesMHz: {from: 4, to: 7.6, step: 0.2}
tids: [{amplitude: 0.05, wavelengthKm: 250, azimuthDeg: 270, elevationDeg: -45, periodS: 900}]
`;
let observed: string;

beforeAll(async () => {
  const truth = withValues(await parseScene(SOUNDER), {
    "tids[0].amplitude": 0.06,
    offsetsS: { from: 0, to: 1050, step: 150 },
  });
  const rows = (await ionogram(truth)).echoes.map(({ time, frequencyMHz, delayMs }) => [
    time,
    frequencyMHz,
    delayMs + 0.05,
  ]);
  observed = ["time,frequencyMHz,delayMs", ...rows, "2021-05-01T10:00:00Z,9.5,5"].join("\n");
});

type Shot = (name: string) => Promise<unknown>;

async function lecture(page: Page, { way, press, type }: Hands, shot: Shot) {
  await press("Present");
  await shows(page, "#remark", "Launched at 41.0°, the ray turns at");
  expect(await page.locator("#sky, #rays").count()).toBe(0);
  expect(await page.getByRole("slider").evaluateAll((all) => all.map((one) => one.ariaLabel))).toEqual([
    "Frequency",
    "Launch angle",
    "Critical frequency",
  ]);
  const { width, height } = page.viewportSize();
  const [stage, plot, steps] = await Promise.all(
    ["#stage", "#ionogram", ".try"].map((own) => page.locator(own).boundingBox()),
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  if (width > 720) expect([plot.x > stage.x + stage.width, steps.y + steps.height <= height]).toEqual([true, true]);
  await shot("lecture");

  await press(/^Drag the black ray/);
  await shows(page, "#remark", "Launched at 65.0°, the ray goes through");
  await type("Critical frequency, exact value", "seven");
  await shows(page, ".fault", `"seven" is not a number in MHz`);
  await type("Critical frequency, exact value", "7500 kHz");
  await shows(page, "#remark", "Launched at 65.0°, the ray turns");
  await press("Next lesson");
  await shows(page, "h1", "The skip zone");
  await press("Previous lesson");
  expect(await box(page, "Critical frequency").inputValue()).toBe("7.5");
  await press("Reset");
  expect(await box(page, "Critical frequency").inputValue()).toBe("7");
  await press("Present");
  if (way === "keyboard") expect(page.url()).not.toContain("present");
}

async function myLink(page: Page, { way, press, type, drag }: Hands, shot: Shot) {
  await press("My link");
  await type("From", "Lundon");
  await shows(page, "dialog .fault", "did you mean London, United Kingdom?");
  await type("From", "london");
  if (way === "mouse") {
    await page.getByLabel("To", { exact: true }).click();
    await drag(page.locator("#world"), [0.75, 0.25], [0.75, 0.25]);
    expect(await page.getByLabel("To", { exact: true }).inputValue()).toMatch(/^4[45](\.\d)?° N, (89|90)(\.\d)?° E$/);
  }
  await type("To", "Berlin");
  await type("Link’s date and time", "21 June 2024 14:00");
  await type("Sunspot number", "120");
  await shot("form");
  await press("Show this link");
  await shows(page, "h1", "London to Berlin");
  await shows(page, "#remark", /^At 14:00 UT, [OX] mode: [\d.]+ to 1\d\.\d MHz/);
  await press("Rays");
  await untilFinal(page);
  expect((await rayRows(page)).length).toBeGreaterThan(1);
  expect(await page.locator("#facts").textContent()).toMatch(/Distance93\d km.*Critical frequency[67]\.\d\d MHz/);
  await shot("link");
  await type("Receiver latitude", "54.2N");
  await shows(page, "h1", "London to 54.2° N, 13.4° E");
  await press("My link");
  expect(await page.getByLabel("Sunspot number").inputValue()).toBe("120");
  await press("Cancel");
}

async function afternoon(page: Page, { way, press, type, choose, drag }: Hands, shot: Shot) {
  await drop(page, { "scene.yaml": SOUNDER, "my echoes.csv": observed });
  await shows(page, "#observed", "my echoes.csv");
  await press("Next ionogram");
  await shows(page, ".ionogram .legend", "observed at 10:02:30");
  if (way === "mouse") {
    await press("Box");
    await untilFinal(page);
    await drag(page.locator("#ionogram"), [0.08, 0.97], [0.72, 0.3]);
  } else await type("Use to", "8");
  await shows(page, "#observed", `${observed.split("\n").length - 2} in the box`);
  await type("Delay offset", "0.05");
  await choose("Search", "Polish");
  await press("Fit a wave");
  await shows(page, "#outcome", "A wave");
  expect(Math.abs(Number(await box(page, "Amplitude").inputValue()) - 0.06)).toBeLessThan(0.003);
  const speed = await figureOf(page, "Ground speed");
  expect(Math.abs(speed / (250_000 / Math.SQRT1_2 / 900) - 1)).toBeLessThan(0.05);
  const command = await page.locator("#command").textContent();
  expect(command).toMatch(/^ionoray fit scene.yaml observed.csv --fix delayOffsetsMs=0.05 --effort polish/);
  await page.waitForSelector("#wave:not([aria-busy=true])");
  await page.waitForSelector("#remark[data-done=true]");
  await shot("fit");
  const [download] = await Promise.all([page.waitForEvent("download"), press("Save the fit")]);
  const saved = unzipSync(readFileSync(await download.path()));
  expect(strFromU8(saved["command.sh"]).trim()).toBe(command);
  if (way === "keyboard") {
    const folder = scratchFolder(saved);
    expect((await runCli([...command.split(" ").slice(1), "--workers", "1"], folder)).status).toBe(0);
    const [ours, repeated] = ["fit.json", "repeated.json"].map((name) =>
      JSON.parse(readFileSync(join(folder, name), "utf8")),
    );
    expect(readFileSync(join(folder, "fit.json"), "utf8")).toBe(strFromU8(saved["fit.json"]));
    expect([repeated.outcome, repeated.echoesFitted]).toEqual([ours.outcome, ours.echoesFitted]);
    expect(Math.abs(repeated.solutions[0].motions[0].horizontalSpeedMPerS / speed - 1)).toBeLessThan(0.005);
    expect(Math.abs(repeated.solutions[0].tids[0].azimuthDeg - ours.solutions[0].tids[0].azimuthDeg)).toBeLessThan(0.5);
    expect(repeated.solutions[0].values).toEqual(ours.solutions[0].values);
  } else {
    await press("Next lesson");
    await press("Previous lesson");
    if (page.viewportSize().width > 720) await page.reload();
    expect(await figureOf(page, "Ground speed")).toBe(speed);
    await shows(page, "#observed", "in the box");
  }
  await press("Play best model");
  await shows(page, ".ionogram .legend", "observed at 10:05:00");
}

describe.skipIf(!chromiumPath)("three journeys in Chromium (needs chromium on the PATH)", () => {
  const { open, site } = useBrowser();
  const folder = process.env.VIEWER_SHOTS;
  const usual = [
    [1024, 768, "keyboard"],
    [1440, 900, "mouse"],
    [390, 844, "mouse"],
  ];
  const others = usual.map(([width, height, way]) => [width, height, way === "mouse" ? "keyboard" : "mouse"]);

  test.each([...usual, ...(folder ? others : [])] as [number, number, "mouse"][])(
    "%i × %i, by %s",
    async (width, height, way) => {
      // Drawing in software is slow, so the scene is flat unless it is to be looked at.
      const isShot = folder !== undefined && way === "mouse";
      const page = await open(site("#lesson=refraction"), { width, height, webGl: isShot });
      const shot = async (name: string) =>
        isShot && untilFinal(page).then(() => page.screenshot({ path: join(folder, `${name}-${width}.png`) }));
      for (const journey of [lecture, myLink, afternoon]) await journey(page, handsOn(page, way), shot);
    },
  );
});
