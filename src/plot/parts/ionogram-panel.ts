import { group, max, min } from "d3-array";
import { LIGHT_KM_PER_MS, clamp } from "../../base/units.js";
import type { Echo } from "../../sounding/results.js";
import { type Domain, type SecondAxis, domainOf } from "../kit/axis.js";
import { type ColorScale, MODE_STYLES, colorOf } from "../kit/colors.js";
import type { Cell } from "../kit/layout.js";
import { drawLine, drawMarker } from "../kit/marks.js";
import { type PanelFrame, type PanelOptions, drawPanel } from "../kit/panel.js";

export type DrawnEcho = Pick<Echo, "frequencyMHz" | "groupPathKm" | "mode" | "trace" | "focusingDb">;

/** Colour by a quantity in place of the mode. */
export interface EchoColoring<Item = Echo> {
  scale: ColorScale;
  valueOf: (echo: Item) => number;
}

export interface IonogramDomains {
  frequencyMHz: Domain;
  groupPathKm: Domain;
}

/** Echoes fade between these powers. */
export const STRONG_DB = -5;
const WEAK_DB = -25;
export const WEAK_OPACITY = 0.3;

const DELAY_AXIS: SecondAxis = {
  label: "Delay (ms)",
  fromMain: (pathKm) => pathKm / LIGHT_KM_PER_MS,
  toMain: (delayMs) => delayMs * LIGHT_KM_PER_MS,
};

/** Below this many echoes there is no telling a cusp from the trace. */
const FEWEST_FOR_TRIMMING = 20;

/** The group path grows without bound at a cusp, so the top 5 % of a layer's echoes may stretch the axis only so far. */
function usefulTopKm(pathsKm: number[]): number {
  const sorted = pathsKm.toSorted((a, b) => a - b);
  if (sorted.length < FEWEST_FOR_TRIMMING) return sorted[sorted.length - 1];
  const bulkKm = sorted[Math.floor(0.95 * (sorted.length - 1))];
  const limitKm = bulkKm + Math.max(0.75 * (bulkKm - sorted[0]), 0.1 * bulkKm);
  return sorted.findLast((pathKm) => pathKm <= limitKm) ?? bulkKm;
}

/** Holds every layer and hop of every link, but not the few extreme delays at a cusp. */
export function groupPathDomain(echoes: Pick<Echo, "link" | "label" | "groupPathKm">[]): Domain {
  const layers = group(echoes, (echo) => `${echo.label} ${echo.link}`).values();
  const lowKm = min(echoes, (echo) => echo.groupPathKm) ?? 200;
  const highKm = max(layers, (layer) => usefulTopKm(layer.map((echo) => echo.groupPathKm))) ?? 1000;
  return domainOf([lowKm, highKm], 0.06);
}

function opacityOf({ focusingDb }: DrawnEcho): number | undefined {
  if (!(focusingDb < STRONG_DB)) return undefined;
  return WEAK_OPACITY + (1 - WEAK_OPACITY) * clamp((focusingDb - WEAK_DB) / (STRONG_DB - WEAK_DB), 0, 1);
}

/** Traces and their markers. An echo above the frame leaves a hollow triangle at its top edge. */
export function drawEchoes<Item extends DrawnEcho>(
  frame: PanelFrame,
  echoes: Item[],
  coloring?: EchoColoring<Item>,
): string {
  const radiusPx = clamp(frame.box.width / 210, 1.2, 2.4) * (coloring ? 1.25 : 1);
  const lines = [...group(echoes, (echo) => echo.trace).values()].map((trace) => {
    const frequenciesMHz = trace.map((echo) => echo.frequencyMHz);
    const pathsKm = trace.map((echo) => echo.groupPathKm);
    const color = coloring ? "#8a929b" : MODE_STYLES[trace[0].mode].color;
    return drawLine(frame, frequenciesMHz, pathsKm, { color, widthPx: 0.8, opacity: 0.6 });
  });
  // On long links the modes coincide: with O on top, the corners of the X diamond still show.
  const ordered = echoes.toSorted((a, b) => Number(a.mode === "O") - Number(b.mode === "O"));
  const markers = ordered.map((echo) => {
    const { shape, color: modeColor } = MODE_STYLES[echo.mode];
    const color = coloring ? colorOf(coloring.scale, coloring.valueOf(echo)) : modeColor;
    const [x, y] = [frame.x(echo.frequencyMHz), frame.y(echo.groupPathKm)];
    if (y < frame.box.top) return drawMarker(x, frame.box.top + 5, { shape: "triangle", color, hollow: true });
    // Fading would falsify a colour that stands for a value.
    return drawMarker(x, y, { shape, color, radiusPx, opacity: coloring ? undefined : opacityOf(echo) });
  });
  return lines.join("") + markers.join("");
}

/** Frequency against group path and delay, for `drawPanel`. Numbers stand on the sides where `edges` allows. */
export function ionogramAxes(domains: IonogramDomains, edges: Partial<Cell> = {}): PanelOptions {
  return {
    x: { label: "Frequency (MHz)", domain: domains.frequencyMHz, bare: edges.lastInColumn === false },
    y: { label: "Group path (km)", domain: domains.groupPathKm, bare: edges.firstInRow === false },
    right: edges.lastInRow === false ? undefined : DELAY_AXIS,
  };
}

/** One ionogram, in a cell of a `panelGrid` or in a lone `{ box }`. */
export function drawIonogramPanel<Item extends DrawnEcho>(
  cell: Pick<Cell, "box"> & Partial<Cell>,
  echoes: Item[],
  options: IonogramDomains & { title?: string; coloring?: EchoColoring<Item> },
): string {
  const message = echoes.length ? undefined : "No echo";
  return drawPanel(cell.box, { ...ionogramAxes(options, cell), title: options.title, message }, (frame) =>
    drawEchoes(frame, echoes, options.coloring),
  );
}
