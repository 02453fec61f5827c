import { linearScale } from "./axis.js";
import type { ColorScale } from "./colors.js";
import { type LineStyle, type MarkerStyle, drawMarker, drawStroke } from "./marks.js";
import { type Box, drawAxis, drawOutline } from "./panel.js";
import { drawRaster } from "./raster.js";
import { element, px, text, textWidthPx } from "./svg.js";

export interface LegendEntry {
  label: string;
  line?: LineStyle;
  marker?: MarkerStyle;
}

const ROW_PX = 18;
const BAR_WIDTH_PX = 12;
/** Room for a colour bar with its numbers and label. */
export const COLOR_BAR_ROOM_PX = 76;

/** Entries side by side, in as many rows as `width` calls for. */
export function drawLegend(
  { left, top, width }: Omit<Box, "height">,
  entries: LegendEntry[],
): { markup: string; height: number } {
  if (entries.length === 0) return { markup: "", height: 0 };
  const parts: string[] = [];
  let [x, y] = [left, top + ROW_PX / 2];
  for (const { label, line, marker } of entries) {
    const swatchPx = line ? 22 : 10;
    const entryPx = swatchPx + 5 + textWidthPx(label);
    if (x > left && x + entryPx > left + width) [x, y] = [left, y + ROW_PX];
    if (line) parts.push(drawStroke(`M${px(x)} ${px(y)}h${swatchPx}`, line));
    if (marker) parts.push(drawMarker(x + swatchPx / 2, y, { radiusPx: 3.5, ...marker }));
    parts.push(text(x + swatchPx + 5, y + 4, label, { maxWidthPx: width - swatchPx - 5 }));
    x += entryPx + 16;
  }
  return { markup: element("g", { class: "legend" }, parts.join("")), height: y + ROW_PX / 2 - top };
}

/** An upright bar, with its numbers and label on the right. */
export function drawColorBar(place: Omit<Box, "width">, scale: ColorScale): string {
  const box = { ...place, width: BAR_WIDTH_PX };
  const rows = scale.bands ?? 128;
  const valueAt = linearScale([0, rows], ...scale.domain);
  const values = Array.from({ length: rows }, (_, row) => valueAt(row + 0.5));
  const bar = drawRaster(box, { columns: 1, rows, values }, scale);
  return element("g", { class: "color-bar" }, bar + drawOutline(box) + drawAxis(box, "right", scale));
}

export const drawBarBeside = ({ left, top, width, height }: Box, scale: ColorScale): string =>
  drawColorBar({ left: left + width + 14, top, height }, scale);
