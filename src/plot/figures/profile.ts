import { max } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import { PLASMA_MHZ2_PER_M3 } from "../../base/units.js";
import type { ProfilePoint, ProfileResult } from "../../sounding/results.js";
import { checkResult } from "../../validation/options.js";
import { type Axis, type SecondAxis, domainOf, niceDomain } from "../kit/axis.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import type { LegendEntry } from "../kit/legend.js";
import { type LineStyle, type MarkerStyle, drawLine, drawMarker } from "../kit/marks.js";
import { type Box, type PanelFrame, drawPanel } from "../kit/panel.js";
import { INK } from "../kit/svg.js";
import { describeModels, describePlace, describeTime, describeWaves } from "../parts/captions.js";

interface Series {
  label: string;
  line: LineStyle;
  valueOf: (point: ProfilePoint) => number;
}

const PLASMA: Series = {
  label: "plasma frequency",
  line: { color: INK, widthPx: 1.8 },
  valueOf: (point) => point.plasmaMHz,
};

const FIELD: Series[] = [
  { label: "field north", line: { color: "#009e73", widthPx: 1.6 }, valueOf: (point) => point.northNt / 1000 },
  { label: "east", line: { color: "#e69f00", widthPx: 1.6, dash: "6 2" }, valueOf: (point) => point.eastNt / 1000 },
  { label: "down", line: { color: "#7b3294", widthPx: 1.6, dash: "2 2" }, valueOf: (point) => point.downNt / 1000 },
];

const PEAK: MarkerStyle = { shape: "diamond", color: "#d55e00", radiusPx: 4 };
const MHZ2_PER_DENSITY_UNIT = PLASMA_MHZ2_PER_M3 * 1e11;
/** With fewer heights than this each is marked, since the line between them is only a guide. */
const FEWEST_UNMARKED = 40;

const DENSITY_AXIS: SecondAxis = {
  label: "Electron density (10¹¹ per m³)",
  fromMain: (plasmaMHz) => plasmaMHz ** 2 / MHZ2_PER_DENSITY_UNIT,
  toMain: (density) => Math.sqrt(density * MHZ2_PER_DENSITY_UNIT),
};

function drawSeries(frame: PanelFrame, points: ProfilePoint[], { line, valueOf }: Series): string {
  const heightsKm = points.map((point) => point.heightKm);
  const marked = points.length < FEWEST_UNMARKED ? points : [];
  const markers = marked.map((point) =>
    drawMarker(frame.x(valueOf(point)), frame.y(point.heightKm), { shape: "circle", color: line.color }),
  );
  return drawLine(frame, points.map(valueOf), heightsKm, line) + markers.join("");
}

function drawFieldPanel(box: Box, points: ProfilePoint[], y: Axis): string {
  const domain = domainOf([0, ...FIELD.flatMap(({ valueOf }) => points.map(valueOf))], 0.08);
  return drawPanel(box, { x: { label: "Magnetic field (µT)", domain }, y: { ...y, bare: true } }, (frame) =>
    FIELD.map((series) => drawSeries(frame, points, series)).join(""),
  );
}

/** An SVG document: plasma frequency and density against height, beside the magnetic field if there is one. */
export function profileFigure(result: ProfileResult): string {
  checkResult(result, "profile", "profile");
  const { scene, foF2MHz, hmF2Km } = result;
  const points = result.profile.toSorted((a, b) => a.heightKm - b.heightKm);
  const hasField = points.some((point) => FIELD.some(({ valueOf }) => valueOf(point)));
  const hasPeak = foF2MHz > 0 && Number.isFinite(hmF2Km);
  const grid = panelGrid({
    count: hasField ? 2 : 1,
    columns: hasField ? 2 : 1,
    panelWidth: hasField ? 340 : 480,
    panelHeight: 420,
    columnGap: 26,
    margin: { top: 48 },
  });

  const heightsKm = [...points.map((point) => point.heightKm), ...(hasPeak ? [hmF2Km] : [])];
  const y = { label: "Height (km)", domain: domainOf(heightsKm, 0.03) };
  const highestMHz = max([foF2MHz, ...points.map(PLASMA.valueOf)]) || 1;
  const x = { label: "Plasma frequency (MHz)", domain: niceDomain([0, 1.04 * highestMHz]) };
  const plasmaPanel = drawPanel(grid.cells[0].box, { x, y, top: DENSITY_AXIS }, (frame) => {
    const peak = hasPeak ? drawMarker(frame.x(foF2MHz), frame.y(hmF2Km), PEAK) : "";
    return drawSeries(frame, points, PLASMA) + peak;
  });

  const legend: LegendEntry[] = [PLASMA];
  if (hasPeak) legend.push({ label: `foF2 ${foF2MHz.toFixed(2)} MHz, hmF2 ${hmF2Km.toFixed(0)} km`, marker: PEAK });
  if (hasField) legend.push(...FIELD);
  return drawFigure({
    title: scene.title ?? "Height profile",
    subtitle: `Over ${describePlace(result)} · ${describeTime(scene, valuesOf(scene.offsetsS)[0])}`,
    legend,
    footer: [
      result.raw ? "The model before smoothing and waves." : describeWaves(scene.tids),
      describeModels(scene, result.models),
    ],
    body: plasmaPanel + (hasField ? drawFieldPanel(grid.cells[1].box, points, y) : ""),
    width: grid.width,
    height: grid.height,
  });
}
