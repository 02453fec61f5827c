import gifenc from "gifenc";
import { renderSvg } from "./png.js";

const FRAME_MS = 150;

/** An endless animation of figures, all cut or padded to the size of the first. */
export async function svgsToGif(svgs: Iterable<string>): Promise<Uint8Array> {
  const encoder = gifenc.GIFEncoder();
  let size: { width: number; height: number } | undefined;
  for (const svg of svgs) {
    const image = await renderSvg(svg, 1);
    const { width, height } = (size ??= { width: image.width, height: image.height });
    const rgba = new Uint8Array(4 * width * height).fill(255);
    const { pixels } = image;
    for (let row = 0; row < Math.min(height, image.height); row++)
      rgba.set(
        pixels.subarray(4 * row * image.width, 4 * (row * image.width + Math.min(width, image.width))),
        4 * row * width,
      );
    const palette = gifenc.quantize(rgba, 256);
    encoder.writeFrame(gifenc.applyPalette(rgba, palette), width, height, { palette, delay: FRAME_MS });
  }
  encoder.finish();
  return encoder.bytes();
}
