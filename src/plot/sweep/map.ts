// A sweep's measures over two of its values as heat maps, or over one as curves.
import type { Mode } from "../../scene/types.js";
import type { Binning, Tally } from "../../sweep/tally.js";
import { type Axis, domainOf, niceTicks } from "../kit/axis.js";
import { type ColorScale, MODE_STYLES, RAMPS, colorOf } from "../kit/colors.js";
import type { Figure } from "../kit/figure.js";
import { AXIS_ROOM_PX, panelGrid, thinEvenly } from "../kit/layout.js";
import { type LegendEntry, drawColorBar } from "../kit/legend.js";
import { drawMarker, drawPoints } from "../kit/marks.js";
import { type Box, type PanelFrame, drawPanel } from "../kit/panel.js";
import { element, textWidthPx } from "../kit/svg.js";
import { MEASURE_LABELS, SHOWN_MEASURES, describeValue, shownValues } from "./labels.js";

export type FigureBody = Pick<Figure, "body" | "width" | "height" | "legend">;

const PANEL = { count: SHOWN_MEASURES.length, columns: 3, panelWidth: 250, panelHeight: 180 };
const MOST_NAMED_CELLS = 9;

/** Cells are of one size whatever their values. Many evenly spaced numbers get round ticks; others are named. */
export function cellAxis({ name, centres }: Binning): Axis {
  const numbers = centres.map(Number);
  const step = numbers[1] - numbers[0];
  const isEven = step > 0 && numbers.every((value, i) => Math.abs(value - numbers[0] - i * step) < 1e-6 * step);
  const isRound = numbers.every((value) => value === Number(value.toPrecision(4)));
  if (isEven && (centres.length > MOST_NAMED_CELLS || !isRound))
    return { label: name, domain: [numbers[0] - step / 2, numbers[numbers.length - 1] + step / 2] };
  const ticks = centres.map((centre, value) => ({ value, label: describeValue(centre) }));
  return { label: name, domain: [-0.5, centres.length - 0.5], ticks: thinEvenly(ticks, MOST_NAMED_CELLS) };
}

/** Rectangles, because a renderer that blurs a small image would show values between the points. */
function drawCells(box: Box, { x, y }: Tally, values: number[], scale: ColorScale): string {
  const columns = x.centres.length;
  const [width, height] = [box.width / columns, box.height / y.centres.length];
  const cells = values.map((value, i) => {
    const corner = {
      x: box.left + (i % columns) * width,
      y: box.top + box.height - (Math.floor(i / columns) + 1) * height,
    };
    // Slightly large, so that rounding leaves no seam.
    const size = { width: width + 0.05, height: height + 0.05 };
    return Number.isNaN(value) ? "" : element("rect", { ...corner, ...size, fill: colorOf(scale, value) });
  });
  return element("g", { class: "cells", "shape-rendering": "crispEdges" }, cells.join(""));
}

export function drawHeatMaps(tally: Tally): FigureBody {
  const [x, y] = [cellAxis(tally.x), cellAxis(tally.y)];
  const namesPx = Math.max(0, ...(y.ticks ?? []).map(({ label }) => textWidthPx(label)));
  const margin = { left: Math.max(AXIS_ROOM_PX, namesPx + 40), right: AXIS_ROOM_PX };
  const grid = panelGrid({ ...PANEL, columnGap: AXIS_ROOM_PX + 8, margin });
  const parts = SHOWN_MEASURES.map((measure, i) => {
    const { box, firstInRow, lastInColumn } = grid.cells[i];
    const { values, domain } = shownValues(tally, measure);
    const scale = { label: "", domain, ramp: RAMPS.sequential };
    const axes = { x: { ...x, bare: !lastInColumn }, y: { ...y, bare: !firstInRow } };
    return (
      drawPanel(box, { ...axes, title: MEASURE_LABELS[measure], grid: false }, () =>
        drawCells(box, tally, values, scale),
      ) + drawColorBar({ left: box.left + box.width + 8, top: box.top, height: box.height }, scale)
    );
  });
  return { ...grid, body: parts.join("\n") };
}

/** A line with markers for each mode of a tally over modes. `place` turns a cell and its value into the frame's units. */
export function drawModeCurves(
  frame: PanelFrame,
  tally: Tally,
  values: number[],
  order: number[],
  place: (cell: number, value: number) => [number, number],
): string {
  const columns = tally.x.centres.length;
  const curves = tally.y.centres.map((mode, row) => {
    const style = MODE_STYLES[mode as Mode];
    const points = order.map((cell) => place(cell, values[row * columns + cell]));
    const markers = points.map(([x, y]) => drawMarker(frame.x(x), frame.y(y), { ...style, radiusPx: 2.2 }));
    return drawPoints(frame, points, { ...style, widthPx: 1.3 }) + markers.join("");
  });
  return curves.reverse().join("");
}

export function modeLegend({ y }: Tally): LegendEntry[] {
  return y.centres.map((mode) => {
    const style = MODE_STYLES[mode as Mode];
    return { label: `${mode} mode`, line: style, marker: style };
  });
}

export function drawCurves(tally: Tally): FigureBody {
  const { name, centres } = tally.x;
  const isNumeric = centres.every((centre) => typeof centre === "number");
  const x = isNumeric ? { label: name, domain: domainOf(centres, 0.04) } : cellAxis(tally.x);
  const grid = panelGrid({ ...PANEL, columnGap: 54, margin: { left: 54 } });
  const parts = SHOWN_MEASURES.map((measure, i) => {
    const { box, lastInColumn } = grid.cells[i];
    const { values, domain } = shownValues(tally, measure);
    const y = { label: "", domain: domainOf(domain, 0.04), ticks: niceTicks(domain, 4) };
    return drawPanel(box, { x: { ...x, bare: !lastInColumn }, y, title: MEASURE_LABELS[measure] }, (frame) =>
      drawModeCurves(frame, tally, values, [...centres.keys()], (cell, value) => [
        isNumeric ? centres[cell] : cell,
        value,
      ]),
    );
  });
  return { ...grid, body: parts.join("\n"), legend: modeLegend(tally) };
}
