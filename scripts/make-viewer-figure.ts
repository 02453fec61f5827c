// Photographs the viewer's first screen, with one ray chosen, for docs/figures/viewer.png.
import { view } from "#dist/node/viewer/server.js";
import { launchChromium, untilFinal } from "./browser.js";
import { writeOutput } from "./write-output.js";

const [viewer, browser] = await Promise.all([view(), launchChromium()]);
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, reducedMotion: "reduce" });
  page.setDefaultTimeout(120_000);
  await page.goto(viewer.url);
  await untilFinal(page);
  await page.getByRole("button", { name: "Ray O3" }).click();
  await untilFinal(page);
  writeOutput("docs/figures/viewer.png", await page.screenshot());
} finally {
  await Promise.all([browser.close(), viewer.close()]);
}
