import { group, quantile } from "d3-array";
import { clamp } from "../../base/units.js";
import type { AdaptResult, ComparedEcho, ComparedFrame, FitResult, ModelledTrace } from "../../inference/fit/types.js";
import { formatNumber } from "../../text/numbers.js";
import { checkResult } from "../../validation/options.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { AXIS_ROOM_PX, type Cell, columnsFor, panelGrid, thinEvenly } from "../kit/layout.js";
import type { LegendEntry } from "../kit/legend.js";
import { type LineStyle, type MarkerStyle, drawLine, drawMarker } from "../kit/marks.js";
import { type PanelFrame, drawPanel } from "../kit/panel.js";
import { FAINT_INK, INK, element } from "../kit/svg.js";
import { describeFitted, describeModels, describeTime } from "../parts/captions.js";
import { type IonogramDomains, ionogramAxes } from "../parts/ionogram-panel.js";
import { WAVE_PANELS_PX, drawWavePanels } from "../parts/wave-panels.js";
import { recordPanels, recordsFigure } from "./fit-records.js";

const MOST_PANELS = 60;
const RESIDUAL_PX = 56;
const QUIET_LINE: LineStyle = { color: "#9aa3ad", widthPx: 1, dash: "4 3" };
const OBSERVED: MarkerStyle = { shape: "circle", color: INK, radiusPx: 1.3 };
const UNEXPLAINED: MarkerStyle = { shape: "circle", color: "#b36b00", radiusPx: 1.8, hollow: true };
const SET_ASIDE: MarkerStyle = { shape: "circle", color: "#b8bfc7", radiusPx: 1.2 };

const modelLine = (mode: ModelledTrace["mode"]): LineStyle => ({
  color: MODE_STYLES[mode].color,
  widthPx: 1.4,
  opacity: 0.7,
});

function markerOf({ isSetAside, residualKm }: ComparedEcho): MarkerStyle {
  return isSetAside ? SET_ASIDE : residualKm === undefined ? UNEXPLAINED : OBSERVED;
}

/** The fitted echoes of one link, less the few highest, which would flatten the rest. */
function domainsOf(frames: readonly ComparedFrame[]): IonogramDomains {
  const echoes = frames.flatMap((frame) => frame.echoes).filter((echo) => !echo.isSetAside);
  const pathsKm = [0, 0.985].map((share) => quantile(echoes, share, (echo) => echo.groupPathKm) ?? 0);
  const frequenciesMHz = echoes.map((echo) => echo.frequencyMHz);
  return { frequencyMHz: domainOf(frequenciesMHz, 0.03), groupPathKm: domainOf(pathsKm, 0.1) };
}

function drawComparison(frame: PanelFrame, { echoes, traces, quietTraces, isLeftOut }: ComparedFrame): string {
  const { left: x, top: y, width, height } = frame.box;
  return [
    isLeftOut ? element("rect", { x, y, width, height, fill: "#f2c94c", "fill-opacity": 0.13 }) : "",
    ...quietTraces.map((trace) => drawLine(frame, trace.frequenciesMHz, trace.groupPathsKm, QUIET_LINE)),
    ...traces.map((trace) => drawLine(frame, trace.frequenciesMHz, trace.groupPathsKm, modelLine(trace.mode))),
    ...echoes.map((echo) => drawMarker(frame.x(echo.frequencyMHz), frame.y(echo.groupPathKm), markerOf(echo))),
  ].join("");
}

function drawResiduals(frame: PanelFrame, { echoes }: ComparedFrame, { frequencyMHz }: IonogramDomains): string {
  const markers = echoes.map(({ frequencyMHz, residualKm = NaN, mode }) => {
    const color = mode ? MODE_STYLES[mode].color : INK;
    return drawMarker(frame.x(frequencyMHz), frame.y(residualKm), { ...OBSERVED, color, radiusPx: 1.1 });
  });
  return drawLine(frame, frequencyMHz, [0, 0], { color: FAINT_INK, widthPx: 0.7 }) + markers.join("");
}

/** An ionogram with its residuals in a strip below. */
function drawCell(
  cell: Cell,
  compared: ComparedFrame,
  domains: IonogramDomains,
  residualKm: Domain,
  title: string,
): string {
  const { box } = cell;
  const upper = { ...box, height: box.height - RESIDUAL_PX - 8 };
  const lower = { ...box, top: box.top + box.height - RESIDUAL_PX, height: RESIDUAL_PX };
  const axes = ionogramAxes(domains, cell);
  const residualAxis = { label: "Residual", domain: residualKm, bare: !cell.firstInRow };
  return (
    drawPanel(upper, { ...axes, x: { ...axes.x, bare: true }, title }, (frame) => drawComparison(frame, compared)) +
    drawPanel(lower, { x: axes.x, y: residualAxis }, (frame) => drawResiduals(frame, compared, domains))
  );
}

function legendOf(frames: readonly ComparedFrame[], quietLabel: string): LegendEntry[] {
  const markers = new Set(frames.flatMap((frame) => frame.echoes.map(markerOf)));
  const modes = [...new Set(frames.flatMap((frame) => frame.traces.map((trace) => trace.mode)))].sort();
  return [
    { label: "observed", marker: { ...OBSERVED, radiusPx: 2 } },
    ...modes.map((mode) => ({ label: `model, ${mode} mode`, line: modelLine(mode) })),
    ...(frames.some((frame) => frame.quietTraces.length > 0) ? [{ label: quietLabel, line: QUIET_LINE }] : []),
    ...(markers.has(UNEXPLAINED) ? [{ label: "no trace near", marker: { ...UNEXPLAINED, radiusPx: 2.5 } }] : []),
    ...(markers.has(SET_ASIDE) ? [{ label: "not fitted", marker: { ...SET_ASIDE, radiusPx: 2 } }] : []),
  ];
}

/** An SVG document of each observed ionogram over the best solution's, with the residuals, thinned beyond 60; and of each Doppler record. */
export function fitFigure(result: FitResult | AdaptResult): string {
  checkResult(result, "frames", "fit");
  if ("records" in result && result.records && result.frames.length === 0) return recordsFigure(result, result.records);
  const { scene, solutions } = result;
  const byLink = [...group(result.frames, (frame) => frame.link).values()].map((ofLink, _, links) =>
    thinEvenly(ofLink, Math.ceil(MOST_PANELS / links.length)),
  );
  const frames = byLink.flat();
  const most = Math.max(...byLink.map((ofLink) => ofLink.length));
  const columns = byLink.length > 1 && most <= 5 ? most : Math.min(5, columnsFor(most));
  const panelWidth = Math.round(clamp(1200 / columns, 240, 620));
  const sizesKm = frames.flatMap(({ echoes }) => echoes.flatMap(({ residualKm }) => Math.abs(residualKm ?? NaN)));
  const reachKm = Math.max(1, 1.6 * (quantile(sizesKm, 0.95) ?? 10));

  // Each link has rows and axes of its own.
  const history = "history" in result ? result.history : undefined;
  let [left, width, height] = [0, 0, history ? WAVE_PANELS_PX : 0];
  const parts = byLink.flatMap((ofLink) => {
    const panelHeight = Math.round(0.75 * panelWidth) + RESIDUAL_PX;
    const grid = panelGrid({
      count: ofLink.length,
      columns,
      panelWidth,
      panelHeight,
      margin: { top: height + 26, right: AXIS_ROOM_PX },
    });
    [left, width, height] = [grid.cells[0].box.left, grid.width, grid.height];
    const domains = domainsOf(ofLink);
    return ofLink.map((frame, i) => {
      const title = [
        `t = ${formatNumber(Math.round(frame.offsetS))} s`,
        byLink.length > 1 && frame.link,
        frame.isLeftOut && "left out",
      ].filter(Boolean);
      return drawCell(grid.cells[i], frame, domains, [-reachKm, reachKm], title.join(" · "));
    });
  });

  if (history) parts.unshift(drawWavePanels(left, width - AXIS_ROOM_PX, history, solutions));

  const below = "records" in result && result.records ? recordPanels(result, result.records, height) : undefined;
  const isFit = result.format === "ionoray-fit";
  const misfits = [isFit ? result.quietMisfit : result.startMisfit, solutions[0].misfit].map(
    (km) => `${km.toFixed(2)} km`,
  );
  return drawFigure({
    title: scene.title ?? (isFit ? "Observed and fitted ionograms" : "Observed ionogram and adapted background"),
    subtitle: isFit ? result.verdict : `Adapting takes the misfit from ${misfits.join(" to ")}.`,
    legend: [...legendOf(frames, isFit ? "best with no wave" : "before adapting"), ...(below?.legend ?? [])],
    footer: [
      `t = 0 at ${describeTime(scene, 0)}. A residual is the distance in km to the nearest trace, 1 % of frequency counting as 8 km.` +
        (frames.length < result.frames.length ? ` Showing ${frames.length} of ${result.frames.length} ionograms.` : ""),
      ...(frames.some((frame) => frame.isLeftOut)
        ? [
            "Shaded ionograms were left out of the search, and judged its outcome. The model drawn was then fitted to all.",
          ]
        : []),
      describeFitted(solutions[0]),
      describeModels(scene, result.models),
    ],
    body: [...parts, ...(below?.panels ?? [])].join("\n"),
    width: Math.max(width, below?.width ?? 0),
    height: below?.height ?? height,
  });
}
