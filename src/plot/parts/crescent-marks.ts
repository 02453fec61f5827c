import { CRESCENT_KINDS, type CrescentKind, type CrescentMeasures } from "../../crescents/types.js";
import type { LegendEntry } from "../kit/legend.js";
import { drawMarker } from "../kit/marks.js";
import type { PanelFrame } from "../kit/panel.js";
import { INK } from "../kit/svg.js";

/** Apart from the modes' red and blue, and from each other in each kind of colour blindness. */
export const KIND_COLORS: Record<CrescentKind, string> = { fold: "#e69f00", detached: "#009e73", split: "#b04fc4" };

const KIND_NAMES: Record<CrescentKind, string> = {
  fold: "fold or hook",
  detached: "detached crescent",
  split: "split trace",
};
const LOWEST = { shape: "circle", color: INK, hollow: true, radiusPx: 3.5 } as const;

export const kindLegend = (opacity: number): LegendEntry[] =>
  CRESCENT_KINDS.map((kind) => ({
    label: KIND_NAMES[kind],
    marker: { shape: "square", color: KIND_COLORS[kind], opacity, radiusPx: 6 },
  }));

export const LOWEST_LEGEND: LegendEntry = { label: "lowest point", marker: LOWEST };

export const drawLowest = ({ x, y }: PanelFrame, { lowestAtMHz, lowestGroupPathKm }: CrescentMeasures): string =>
  drawMarker(x(lowestAtMHz), y(lowestGroupPathKm), LOWEST);
