// Doppler records over the fitted wave's.
import type { ComparedRecord, FitResult } from "../../inference/fit/types.js";
import { domainOf } from "../kit/axis.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import type { LegendEntry } from "../kit/legend.js";
import { type LineStyle, type MarkerStyle, drawLine, drawMarker } from "../kit/marks.js";
import { drawPanel } from "../kit/panel.js";
import { INK } from "../kit/svg.js";
import { describeFitted, describeModels, describeTime } from "../parts/captions.js";
import { WAVE_PANELS_PX, drawWavePanels } from "../parts/wave-panels.js";

const OBSERVED: MarkerStyle = { shape: "circle", color: INK, radiusPx: 1.3 };
const LINES = {
  quietHz: { label: "slow drift alone", line: { color: "#9aa3ad", widthPx: 1, dash: "4 3" } },
  foretoldHz: { label: "foretold by the other links", line: { color: "#1f6fb5", widthPx: 1.1 } },
  modelledHz: { label: "fitted", line: { color: "#b3261e", widthPx: 1.4, opacity: 0.8 } },
} satisfies Partial<Record<keyof ComparedRecord, { label: string; line: LineStyle }>>;

/** A panel for each record, under what takes `abovePx`. */
export function recordPanels(
  { solutions }: FitResult,
  records: readonly ComparedRecord[],
  abovePx: number,
): { panels: string[]; legend: LegendEntry[]; left: number; width: number; height: number } {
  const columns = records.length > 3 ? 2 : 1;
  const margin = { top: 26 + abovePx };
  const grid = panelGrid({
    count: records.length,
    columns,
    panelWidth: columns > 1 ? 520 : 900,
    panelHeight: 140,
    columnGap: 70,
    margin,
  });
  const timesS = domainOf(
    records.flatMap(({ offsetsS }) => offsetsS),
    0.01,
  );
  const keys = (Object.keys(LINES) as (keyof typeof LINES)[]).filter(
    (key) => records[0][key] && (solutions[0].tids.length > 0 || key === "quietHz"),
  );
  const panels = records.map((record, i) => {
    const { link, frequencyMHz, ray, correlation, offsetsS, observedHz } = record;
    const title = `${link} · ${frequencyMHz} MHz · ${ray}${correlation === undefined ? "" : ` · foretold with r = ${correlation.toFixed(2)}`}`;
    const x = { label: "t (s)", domain: timesS, bare: !grid.cells[i].lastInColumn };
    return drawPanel(
      grid.cells[i].box,
      { x, y: { label: "Doppler (Hz)", domain: domainOf(observedHz, 0.15) }, title },
      (frame) =>
        [
          ...keys.map((key) => drawLine(frame, offsetsS, record[key] ?? [], LINES[key].line)),
          ...observedHz.map((value, k) => drawMarker(frame.x(offsetsS[k]), frame.y(value), OBSERVED)),
        ].join(""),
    );
  });
  const legend = keys.toReversed().map((key) => LINES[key]);
  return { panels, legend, left: grid.cells[0].box.left, width: grid.width, height: grid.height };
}

export function recordsFigure(result: FitResult, records: readonly ComparedRecord[]): string {
  const { scene, solutions, history } = result;
  const { panels, legend, left, width, height } = recordPanels(result, records, history ? WAVE_PANELS_PX : 0);
  if (history) panels.unshift(drawWavePanels(left, width - 20, history, solutions));
  return drawFigure({
    title: scene.title ?? "Observed and fitted Doppler records",
    subtitle: result.verdict,
    legend: [{ label: "observed", marker: { ...OBSERVED, radiusPx: 2 } }, ...legend],
    footer: [
      `t = 0 at ${describeTime(scene, 0)}. Each line holds its record's own offset and slow drift.`,
      describeFitted(solutions[0]),
      describeModels(scene, result.models),
    ],
    ...{ body: panels.join("\n"), width, height },
  });
}
