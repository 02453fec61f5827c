import { access } from "node:fs/promises";
import type { RenderedImage } from "@resvg/resvg-js";
import { packagePath } from "../package-path.js";

/** Put there by scripts/build-assets.ts. The path holds from src/ and from dist/. */
const FONT_FILES = ["Arimo-Regular.ttf", "Arimo-Bold.ttf"].map((name) => packagePath(`dist/assets/fonts/${name}`));

/** With the bundled font, so that every machine draws the same picture. */
export async function renderSvg(svg: string, zoom: number): Promise<RenderedImage> {
  // Without its font the renderer would silently leave out all text.
  await Promise.all(FONT_FILES.map((file) => access(file)));
  const { renderAsync } = await import("@resvg/resvg-js");
  return renderAsync(svg, {
    fitTo: { mode: "zoom", value: zoom },
    font: { loadSystemFonts: false, fontFiles: FONT_FILES, defaultFontFamily: "Arimo", sansSerifFamily: "Arimo" },
    logLevel: "off",
  });
}

/** At twice the figure's size. */
export async function svgToPng(svg: string): Promise<Uint8Array> {
  return (await renderSvg(svg, 2)).asPng();
}
