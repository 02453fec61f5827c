import { rgb } from "d3-color";
import { type ImageData, encode } from "fast-png";
import { type ColorScale, fractionOf } from "./colors.js";
import type { Box } from "./panel.js";
import { element } from "./svg.js";

/** Values row by row from the bottom left. NaN is left transparent. */
export interface Raster {
  columns: number;
  rows: number;
  values: ArrayLike<number>;
}

/** The palette's other entry is the transparent one. */
const SHADES = 255;

function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let i = 0; i < bytes.length; i += 8192) binary += String.fromCharCode(...bytes.subarray(i, i + 8192));
  return btoa(binary);
}

/** Fills `box` with an embedded PNG, one sharp-edged cell for each value. */
export function drawRaster(box: Box, { columns, rows, values }: Raster, scale: ColorScale): string {
  if (columns * rows === 0) return "";
  const palette = [[255, 255, 255, 0]];
  for (let shade = 0; shade < SHADES; shade++) {
    const { r, g, b } = rgb(scale.ramp(shade / (SHADES - 1))).clamp();
    palette.push([r, g, b, 255]);
  }
  const data = new Uint8Array(columns * rows);
  for (let row = 0; row < rows; row++) {
    const start = (rows - 1 - row) * columns;
    for (let column = 0; column < columns; column++) {
      const value = values[row * columns + column];
      if (!Number.isNaN(value)) data[start + column] = 1 + Math.round(fractionOf(scale, value) * (SHADES - 1));
    }
  }
  return drawPixels(box, { width: columns, height: rows, data, depth: 8, channels: 1, palette });
}

/** Fills `box` with a picture whose rows run from the top. */
export function drawPixels(box: Box, picture: ImageData): string {
  const png = encode(picture);
  return element("image", {
    x: box.left,
    y: box.top,
    width: box.width,
    height: box.height,
    preserveAspectRatio: "none",
    // The attribute is for SVG 1.1 renderers, the style for browsers.
    "image-rendering": "optimizeSpeed",
    style: "image-rendering:pixelated",
    "xlink:href": `data:image/png;base64,${toBase64(png)}`,
  });
}

/** Bilinear samples at the cell centres of a new raster, whose edges pass through the outer values of `source`. */
export function resample(source: Raster, columns: number, rows: number): Raster {
  const values = new Float32Array(columns * rows);
  const across = source.columns > 1 ? 1 : 0;
  const up = source.rows > 1 ? source.columns : 0;
  const from = source.values;
  for (let row = 0; row < rows; row++) {
    const y = ((row + 0.5) / rows) * (source.rows - 1);
    for (let column = 0; column < columns; column++) {
      const x = ((column + 0.5) / columns) * (source.columns - 1);
      const corner = Math.floor(y) * source.columns + Math.floor(x);
      const u = x - Math.floor(x);
      const below = from[corner] + u * (from[corner + across] - from[corner]);
      const above = from[corner + up] + u * (from[corner + up + across] - from[corner + up]);
      values[row * columns + column] = below + (y - Math.floor(y)) * (above - below);
    }
  }
  return { columns, rows, values };
}
