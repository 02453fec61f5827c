import { bisectCenter, quantile } from "d3-array";
import { interpolateGreys } from "d3-scale-chromatic";
import type { AmplitudeMap } from "../../observations/types.js";
import type { ColorScale } from "../kit/colors.js";
import type { PanelFrame } from "../kit/panel.js";
import { drawPixels, drawRaster } from "../kit/raster.js";

/** The rendered picture has twice the pixels of the layout. */
const CELLS_PER_PX = 2;

/** From the noise, or the weakest that was kept, to nearly the strongest. */
export function greyScaleOf({ values }: AmplitudeMap): ColorScale {
  const stride = Math.ceil(values.length / 500_000);
  const known = values.filter((value, i) => i % stride === 0 && !Number.isNaN(value));
  const isSparse = known.length * stride < values.length / 2;
  const [low, high] = [isSparse ? 0 : 0.5, 0.9995].map((fraction) => quantile(known, fraction) ?? 0);
  const palest = isSparse ? 0.3 : 0;
  return {
    label: "",
    domain: [low, Math.max(high, low + 1)],
    ramp: (at) => interpolateGreys(palest + at * (1 - palest)),
  };
}

/** For each pixel along a side, the cells from the first to the last that it covers. None outside the map. */
function cellsByPixel(pixels: number, centres: number[]): [number, number][] {
  const last = centres.length - 1;
  const half = (centres[last] - centres[0]) / Math.max(1, last) / 2;
  return Array.from({ length: pixels }, (_, pixel) => {
    if (pixel + 1 < centres[0] - half || pixel > centres[last] + half) return [0, -1];
    const [first, next] = [pixel, pixel + 1].map((edge) => bisectCenter(centres, edge));
    return [first, Math.max(first, next - 1)];
  });
}

/** Fills a panel with a map. Where a pixel covers several cells it shows the strongest, so no thin trace is lost. */
export function drawAmplitudeMap({ box, x, y }: PanelFrame, map: AmplitudeMap, scale: ColorScale): string {
  const [columns, rows] = [box.width, box.height].map((sidePx) => Math.round(CELLS_PER_PX * sidePx));
  const across = Array.from(map.frequenciesMHz, (frequencyMHz) => CELLS_PER_PX * (x(frequencyMHz) - box.left));
  const upward = Array.from({ length: map.rows }, (_, row) => {
    return CELLS_PER_PX * (box.top + box.height - y(map.firstPathKm + row * map.stepKm));
  });
  const cells = new Int32Array(columns * rows).fill(-1);
  const rowSpans = cellsByPixel(rows, upward);
  cellsByPixel(columns, across).forEach(([left, right], column) => {
    rowSpans.forEach(([bottom, top], row) => {
      let strongest = -Infinity;
      for (let i = left; i <= right; i++)
        for (let cell = i * map.rows + bottom; cell <= i * map.rows + top; cell++)
          if (map.values[cell] > strongest) [strongest, cells[row * columns + column]] = [map.values[cell], cell];
    });
  });

  const { colors } = map;
  if (!colors)
    return drawRaster(box, { columns, rows, values: Float32Array.from(cells, (cell) => map.values[cell]) }, scale);
  const data = new Uint8Array(3 * cells.length).fill(255);
  cells.forEach((cell, i) => {
    const fromTop = (rows - 1 - Math.floor(i / columns)) * columns + (i % columns);
    if (cell >= 0) data.set(colors.subarray(3 * cell, 3 * cell + 3), 3 * fromTop);
  });
  return drawPixels(box, { width: columns, height: rows, data, channels: 3 });
}
