// A contact sheet: some of a sweep's ionograms side by side, with the crescents that were counted shaded.
import { range } from "d3-array";
import { valuesOf } from "../../base/lists.js";
import type { CrescentMeasures } from "../../crescents/types.js";
import type { Mode } from "../../scene/types.js";
import type { Echo } from "../../sounding/results.js";
import type { PartRow } from "../../sweep/crescents.js";
import type { StoredSweep } from "../../sweep/open.js";
import { formatNumber } from "../../text/numbers.js";
import { domainOf } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { columnsFor, panelGrid, thinEvenly } from "../kit/layout.js";
import type { LegendEntry } from "../kit/legend.js";
import { type PanelFrame, drawPanel } from "../kit/panel.js";
import { element, text } from "../kit/svg.js";
import { KIND_COLORS, kindLegend } from "../parts/crescent-marks.js";
import { drawEchoes, groupPathDomain, ionogramAxes } from "../parts/ionogram-panel.js";
import { describePoint } from "./labels.js";
import type { FigureBody } from "./map.js";

export interface SheetPanel {
  point: number;
  instant: number;
  rows: PartRow[];
  echoes: Echo[];
}

const MOST_PANELS = 60;
const MOST_INSTANTS = 8;
const MOST_NOTES = 5;
const PANEL_PX = { panelWidth: 170, panelHeight: 130 };
const SHADE_OPACITY = 0.25;
const MARGIN_PX = 3;

/** At most `most` of 0 to `count` − 1, evenly chosen and with both ends. */
function spread(count: number, most: number): number[] {
  if (count <= most) return range(count);
  return range(most).map((i) => Math.round((i * (count - 1)) / (most - 1)));
}

/** Which frames the sheet shows, still empty, and in how many columns. */
export function chooseSheet({ design }: StoredSweep): { panels: SheetPanel[]; columns: number } {
  const { pointCount, instantCount, axes, isSampled } = design;
  const instants = thinEvenly(range(instantCount), pointCount === 1 ? MOST_PANELS : MOST_INSTANTS);
  const mostPoints = instants.length === 1 ? MOST_PANELS : Math.min(12, Math.floor(80 / instants.length));
  let points = spread(pointCount, mostPoints);
  let columns = pointCount > 1 && instants.length > 1 ? instants.length : columnsFor(points.length * instants.length);
  const across = axes.at(-1)?.values?.length ?? 1;
  if (instants.length === 1 && !isSampled && across > 1 && across < pointCount) {
    // The last axis runs across the sheet, and the others down it.
    const steps = spread(across, MOST_INSTANTS);
    points = spread(pointCount / across, MOST_INSTANTS).flatMap((row) => steps.map((i) => row * across + i));
    columns = steps.length;
  }
  return {
    columns,
    panels: points.flatMap((point) => instants.map((instant) => ({ point, instant, rows: [], echoes: [] }))),
  };
}

/** A box about each, from its lowest point to its highest. */
function drawCrescents({ x, y }: PanelFrame, crescents: CrescentMeasures[]): string {
  const boxes = crescents.map(({ kind, fromMHz, toMHz, lowestGroupPathKm, highestGroupPathKm }) => {
    const corner = { x: x(fromMHz) - MARGIN_PX, y: y(highestGroupPathKm) - MARGIN_PX };
    const size = { width: x(toMHz) + MARGIN_PX - corner.x, height: y(lowestGroupPathKm) + MARGIN_PX - corner.y };
    return element("rect", {
      ...corner,
      ...size,
      rx: MARGIN_PX,
      fill: KIND_COLORS[kind],
      "fill-opacity": SHADE_OPACITY,
    });
  });
  return boxes.join("");
}

export function drawSheet(stored: StoredSweep, panels: SheetPanel[], columns: number, modes: Mode[]): FigureBody {
  const echoes = panels.flatMap((panel) => panel.echoes);
  const soundedMHz = valuesOf(stored.manifest.scene.frequenciesMHz ?? []);
  const domains = {
    frequencyMHz: domainOf([...soundedMHz, ...echoes.map((echo) => echo.frequencyMHz)], 0.02),
    groupPathKm: groupPathDomain(echoes),
  };
  const grid = panelGrid({
    count: panels.length,
    columns,
    ...PANEL_PX,
    columnGap: 10,
    rowGap: 10,
    margin: { top: 6, right: 64 },
  });
  const style = { sizePx: 10, maxWidthPx: PANEL_PX.panelWidth - 10 };
  const parts = panels.map(({ point, rows, echoes }, i) => {
    const cell = grid.cells[i];
    const message = rows.some((row) => row.error) ? "Failed" : echoes.length === 0 ? "No echo" : undefined;
    const offsetS = stored.manifest.instantCount > 1 ? rows.at(0)?.offsetS : undefined;
    const lines = [
      ...describePoint(stored.valuesAt(point)).slice(0, MOST_NOTES),
      ...(offsetS === undefined ? [] : [`t = ${formatNumber(offsetS, 6)} s`]),
    ];
    return drawPanel(cell.box, { ...ionogramAxes(domains, cell), message }, (frame) => {
      const notes = lines.map((line, row) => text(cell.box.left + 5, cell.box.top + 13 + 12 * row, line, style));
      return (
        drawCrescents(
          frame,
          rows.flatMap((row) => row.found ?? []),
        ) +
        drawEchoes(frame, echoes) +
        notes.join("")
      );
    });
  });
  const legend: LegendEntry[] = [
    ...modes.map((mode) => ({ label: `${mode} mode`, marker: MODE_STYLES[mode] })),
    ...kindLegend(SHADE_OPACITY),
  ];
  return { ...grid, body: parts.join("\n"), legend };
}
