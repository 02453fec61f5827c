// One Chromium for a file of tests, and the things that a user does on the page.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium, untilFinal, withoutWebGl } from "../../scripts/browser.js";
import { viewerFiles } from "../../src/node/viewer/files.js";

export const OBSERVED_COLOR = [16, 24, 32];

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** `site` is the built viewer in a subfolder of a plain static host. */
export function useBrowser() {
  let browser: Browser;
  let files: Map<string, string>;
  const host = createServer(({ url }, response) => {
    const name = url.replace("/course/", "").split("?")[0] || "index.html";
    response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(readFileSync(files.get(name)));
  });
  beforeAll(async () => {
    await new Promise<void>((resolve) => host.listen(0, "127.0.0.1", resolve));
    files = await viewerFiles();
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    host.close();
  });

  /** The test fails on any error in the console, and on any request to another origin. */
  async function open(
    url: string,
    { webGl = false, width = 1100, height = 700, moving = false, hasTouch = false } = {},
  ) {
    const reducedMotion = moving ? "no-preference" : "reduce";
    const page = await browser.newPage({ viewport: { width, height }, reducedMotion, hasTouch });
    const faults: string[] = [];
    page.setDefaultTimeout(100_000);
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (![new URL(url).origin, "null"].includes(new URL(request.url()).origin)) faults.push(request.url());
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    if (!webGl) await withoutWebGl(page);
    await page.goto(url);
    if (!moving) await untilFinal(page);
    return page;
  }
  return { open, site: (fragment = "") => `http://127.0.0.1:${host.address()["port"]}/course/${fragment}` };
}

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const box = (page: Page, label: string) =>
  page.getByLabel(`${label}, exact value`, { exact: true }).filter({ visible: true });

export async function type(page: Page, label: string, text: string) {
  const own = page.getByLabel(label, { exact: true }).filter({ visible: true });
  await own.fill(text);
  await own.press("Tab");
}

/** Through an item of the Open menu. */
export async function choose(page: Page, item: string, path: string) {
  await page.locator("summary", { hasText: "Open" }).click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, item)]);
  await chooser.setFiles(path);
}

/** One of the best solution's figures. */
export const figureOf = (page: Page, name: string) =>
  page
    .locator(`.figures dt:has-text("${name}") + dd`)
    .first()
    .evaluate((dd) => parseFloat(dd.firstChild.textContent));

export async function slide(page: Page, label: string, value: number) {
  await page.getByRole("slider", { name: label, exact: true }).fill(String(value));
  await untilFinal(page);
}

/** The table of rays: name, delay, elevation, azimuth, Doppler and focusing. */
export function rayRows(page: Page) {
  return page.$$eval("#rays tbody tr", (rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

export async function drop(page: Page, files: Record<string, string | Uint8Array>) {
  const encoded = Object.entries(files).map(([name, data]) => [name, Buffer.from(data).toString("base64")]);
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, data] of all)
      transfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
    return transfer;
  }, encoded);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

export async function save(page: Page, item: string) {
  await page.locator("summary", { hasText: "Save" }).click();
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, item)]);
  return readFileSync(await download.path());
}

export const shows = (page: Page, selector: string, hasText: string | RegExp) =>
  page.locator(selector, { hasText }).waitFor();

/** The centre, in the canvas's CSS pixels, of what is painted in a colour. */
export async function spotOf(page: Page, selector: string, color: number[], tolerance = 2) {
  await untilFinal(page);
  return page.$eval(
    selector,
    (canvas: HTMLCanvasElement, [wanted, most]) => {
      const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let [x, y, count] = [0, 0, 0];
      for (let i = 0; i < data.length / 4; i++) {
        if (data[4 * i + 3] < 100 || wanted.some((value, k) => Math.abs(data[4 * i + k] - value) > most)) continue;
        [x, y, count] = [x + (i % width), y + Math.floor(i / width), count + 1];
      }
      const scale = canvas.clientWidth / width / count;
      return count < 10 ? undefined : { x: x * scale, y: y * scale };
    },
    [color, tolerance] as const,
  );
}
