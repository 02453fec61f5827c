import { access } from "node:fs/promises";
import { packagePath } from "../package-path.js";

/** Put there by scripts/build-assets.ts. The path holds from src/ and from dist/. */
const FONT_FILES = ["Arimo-Regular.ttf", "Arimo-Bold.ttf"].map((name) => packagePath(`dist/assets/fonts/${name}`));

/** Renders a figure at twice its size, with the bundled font, so that every machine draws the same picture. */
export async function svgToPng(svg: string): Promise<Uint8Array> {
  // Without its font the renderer would silently leave out all text.
  await Promise.all(FONT_FILES.map((file) => access(file)));
  const { renderAsync } = await import("@resvg/resvg-js");
  const image = await renderAsync(svg, {
    fitTo: { mode: "zoom", value: 2 },
    font: { loadSystemFonts: false, fontFiles: FONT_FILES, defaultFontFamily: "Arimo", sansSerifFamily: "Arimo" },
    logLevel: "off",
  });
  return image.asPng();
}
