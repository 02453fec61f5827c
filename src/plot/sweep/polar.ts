// A sweep's measures over an azimuth, drawn as on a map: north up, clockwise.
import { RAD_PER_DEG } from "../../base/units.js";
import type { Tally } from "../../sweep/tally.js";
import { type Domain, linearScale, niceTicks } from "../kit/axis.js";
import { panelGrid } from "../kit/layout.js";
import { type LineStyle, drawLine } from "../kit/marks.js";
import { type PanelFrame, frameOf } from "../kit/panel.js";
import { FAINT_INK, INK, element, text } from "../kit/svg.js";
import { MEASURE_LABELS, SHOWN_MEASURES, shownValues } from "./labels.js";
import { type FigureBody, drawModeCurves, modeLegend } from "./map.js";

const SIDE_PX = 210;
const GRID_COLOR = "#d9dde2";
const LINK_STYLE: LineStyle = { color: "#2a9d6f", widthPx: 1.5, dash: "2 3" };
const COMPASS = { N: 0, E: 90, S: 180, W: 270 };

function polar(azimuthDeg: number, radius: number): [number, number] {
  return [radius * Math.sin(azimuthDeg * RAD_PER_DEG), radius * Math.cos(azimuthDeg * RAD_PER_DEG)];
}

function drawDiameter(frame: PanelFrame, azimuthDeg: number, style: LineStyle): string {
  const [x, y] = polar(azimuthDeg, 1);
  return drawLine(frame, [-x, x], [-y, y], style);
}

function drawDial(frame: PanelFrame, domain: Domain): string {
  const radiusOf = linearScale(domain, 0, SIDE_PX / 2);
  const [cx, cy] = [frame.x(0), frame.y(0)];
  const ring = (r: number, stroke: string): string =>
    element("circle", { cx, cy, r, fill: "none", stroke, "stroke-width": 0.8 });
  const ticks = niceTicks(domain, 4).filter(({ value }) => radiusOf(value) > 8);
  return [
    ...[0, 30, 60, 90, 120, 150].map((deg) => drawDiameter(frame, deg, { color: GRID_COLOR, widthPx: 0.7 })),
    ...ticks.map(({ value }) => ring(radiusOf(value), GRID_COLOR)),
    ring(SIDE_PX / 2, INK),
    ...ticks.map(({ value, label }) =>
      text(cx + 3, cy - radiusOf(value) + 11, label, { sizePx: 10, color: FAINT_INK }),
    ),
    ...Object.entries(COMPASS).map(([letter, deg]) => {
      const [x, y] = polar(deg, 1.1);
      return text(frame.x(x), frame.y(y) + 4, letter, { anchor: "middle", sizePx: 11 });
    }),
  ].join("");
}

/** `tally` is over an azimuth and the modes. Each link's line is drawn through the centre. */
export function drawPolarPlots(tally: Tally, linkAzimuthsDeg: number[]): FigureBody {
  const azimuthsDeg = tally.x.centres.map(Number);
  const gapDeg = 360 - (azimuthsDeg[azimuthsDeg.length - 1] - azimuthsDeg[0]);
  const isClosed = gapDeg > 0 && gapDeg < (1.5 * 360) / azimuthsDeg.length;
  const order = [...azimuthsDeg.keys(), ...(isClosed ? [0] : [])];
  const grid = panelGrid({
    count: SHOWN_MEASURES.length,
    columns: 3,
    panelWidth: SIDE_PX,
    panelHeight: SIDE_PX,
    columnGap: 70,
    rowGap: 68,
    margin: { left: 44, right: 44, top: 44, bottom: 26 },
  });
  const parts = SHOWN_MEASURES.map((measure, i) => {
    const frame = frameOf(grid.cells[i].box, [-1, 1], [-1, 1]);
    const { values, domain } = shownValues(tally, measure);
    const radiusOf = linearScale(domain, 0, 1);
    return [
      text(frame.x(0), frame.box.top - 24, MEASURE_LABELS[measure], { anchor: "middle" }),
      drawDial(frame, domain),
      ...linkAzimuthsDeg.map((deg) => drawDiameter(frame, deg, LINK_STYLE)),
      drawModeCurves(frame, tally, values, order, (cell, value) => polar(azimuthsDeg[cell], radiusOf(value))),
    ].join("");
  });
  const links = linkAzimuthsDeg.length > 0 ? [{ label: "along the link", line: LINK_STYLE }] : [];
  return { ...grid, body: parts.join("\n"), legend: [...modeLegend(tally), ...links] };
}
