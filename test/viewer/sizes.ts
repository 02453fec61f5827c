// With VIEWER_SHOTS=FOLDER each size is photographed.
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect } from "vitest";

/** For each plot on the page: its height, how much of it is cut off, and the share of its pixels that are painted. */
async function plotsOn(page: Page) {
  await page.waitForSelector("body:not(:has([aria-busy=true]))");
  return page.$$eval(".card:not([hidden]) .plot > canvas", (all: HTMLCanvasElement[]) =>
    all.map((canvas) => {
      const [own, card] = [canvas, canvas.closest(".card")].map((element) => element.getBoundingClientRect());
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const painted = data.filter((value, i) => i % 4 === 3 && value > 0).length / (data.length / 4);
      return { id: canvas.id, heightPx: own.height, cutPx: own.bottom - card.bottom, painted };
    }),
  );
}

/** Both plots are drawn, whole, on a low laptop, in a frame and on a phone. */
export async function checkSizes(page: Page, name: string) {
  for (const [width, height] of [
    [1366, 650],
    [960, 640],
    [390, 844],
  ]) {
    await page.setViewportSize({ width, height });
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    const plots = await plotsOn(page);
    expect(plots.length, name).toBe(2);
    for (const plot of plots)
      expect(plot, `${name} at ${width}`).toSatisfy(
        (own) => own.heightPx >= 100 && own.cutPx <= 0 && own.painted > 0.03,
      );
    if (process.env.VIEWER_SHOTS)
      await page.screenshot({ path: join(process.env.VIEWER_SHOTS, `${name}-${width}.png`), fullPage: true });
  }
}
