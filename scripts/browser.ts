// The system's Chromium, for the viewer's tests, benchmark and figure.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type Page, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const NO_NETWORK = [
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const chromiumPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)))
  .find((path) => existsSync(path));

export function launchChromium(): Promise<Browser> {
  if (!chromiumPath) throw new Error(`none of ${NAMES.join(", ")} is on the PATH`);
  return chromium.launch({ executablePath: chromiumPath, args: NO_NETWORK });
}

/** Makes the page's browser one without WebGL, which also spares the cost of drawing in software. */
export async function withoutWebGl(page: Page): Promise<void> {
  await page.addInitScript(`{
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind.startsWith("webgl") ? null : getContext.call(this, kind, options);
    };
  }`);
}

/** Resolves when the exact result has been computed and everything is drawn. */
export async function untilFinal(page: Page): Promise<void> {
  const stage = ":is(.flat:has(img[src]), [data-map=ready])";
  await page.waitForSelector(`body[data-rays=final]:has(#stage${stage}):not(:has([aria-busy=true]))`);
}
