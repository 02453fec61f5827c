// How soon the viewer answers a slider, in Chromium, on the crescent example with both modes.
import { view } from "#dist/node/viewer/server.js";
import { median } from "d3-array";
import type { Browser } from "playwright-core";
import { launchChromium, untilFinal, withoutWebGl } from "../../scripts/browser.js";
import { type Bench, GRID_RAYS } from "../report.js";

/** Each is new to the page, so that nothing comes from its memory. The first two warm the workers up. */
const AMPLITUDES = [0.06, 0.12, 0.085, 0.105, 0.09, 0.11, 0.095, 0.115, 0.08];
const WARM_UP = 2;

interface Waits {
  raysMs: number;
  ionogramMs: number;
}

type Goal = [key: keyof Waits, workload: string, atMost?: number];

/** Runs in the page: from the slider's event until the page says that each result is there. */
function moveSlider([amplitude, isDrawn]: readonly [number, boolean]): Promise<Waits> {
  const slider = document.querySelector<HTMLInputElement>("[type=range][aria-label=Amplitude]");
  if (!slider) throw new Error("the page has no amplitude slider");
  const { dataset } = document.body;
  return new Promise((resolve) => {
    let raysMs: number | undefined;
    let ionogramMs: number | undefined;
    const startMs = performance.now();
    new MutationObserver((_, observer) => {
      const isDrawing = isDrawn && document.querySelector("#stage")?.ariaBusy === "true";
      if (dataset.rays !== "stale" && !isDrawing) raysMs ??= performance.now() - startMs;
      if (dataset.ionogram !== "stale") ionogramMs ??= performance.now() - startMs;
      if (raysMs === undefined || ionogramMs === undefined) return;
      observer.disconnect();
      resolve({ raysMs, ionogramMs });
    }).observe(document.body, { attributes: true, subtree: true });
    slider.value = String(amplitude);
    slider.dispatchEvent(new Event("input"));
  });
}

async function measure(browser: Browser, url: string, isDrawn: boolean): Promise<Waits[]> {
  const page = await browser.newPage({ reducedMotion: "reduce" });
  if (!isDrawn) await withoutWebGl(page);
  await page.goto(url);
  await untilFinal(page);
  // The page does all its drawing in animation frames.
  if (!isDrawn) await page.evaluate("window.requestAnimationFrame = () => 0");
  const waits: Waits[] = [];
  for (const amplitude of AMPLITUDES) {
    waits.push(await page.evaluate(moveSlider, [amplitude, isDrawn] as const));
    await (isDrawn ? untilFinal(page) : page.waitForSelector("body[data-rays=final]", { state: "attached" }));
  }
  await page.close();
  return waits.slice(WARM_UP);
}

export async function run(bench: Bench): Promise<void> {
  const [viewer, browser] = await Promise.all([view(), launchChromium()]);
  async function report(isDrawn: boolean, goals: Goal[]): Promise<void> {
    const waits = await measure(browser, viewer.url, isDrawn);
    for (const [key, workload, atMost] of goals) {
      const timesMs = waits.map((wait) => wait[key]);
      const middleMs = median(timesMs) ?? NaN;
      const note = `median of ${timesMs.length} moves: ${middleMs.toFixed(0)} ms; slowest ${Math.max(...timesMs).toFixed(0)} ms`;
      bench.report({ workload, value: bench.gridRays(middleMs / 1000), unit: GRID_RAYS, atMost, note });
    }
  }
  try {
    await report(false, [
      ["raysMs", "Viewer, slider to the chosen frequency's rays", 160],
      ["ionogramMs", "Viewer, slider to a first full ionogram", 360],
    ]);
    // It depends on the graphics device, so it has no goal.
    await report(true, [["raysMs", "Viewer, slider to those rays drawn in three dimensions"]]);
  } finally {
    await Promise.all([browser.close(), viewer.close()]);
  }
}
