import { group, max } from "d3-array";
import type { Radio } from "../../scene/schema/radio.js";
import type { Mode } from "../../scene/types.js";
import type { MufResult, UsableBand } from "../../sounding/muf/muf.js";
import { formatNumber } from "../../text/numbers.js";
import { checkResult } from "../../validation/options.js";
import { type Axis, niceDomain } from "../kit/axis.js";
import { MODE_STYLES } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import type { LegendEntry } from "../kit/legend.js";
import { type LineStyle, drawLine, drawMarker, drawStroke } from "../kit/marks.js";
import type { PanelFrame } from "../kit/panel.js";
import { element, px } from "../kit/svg.js";
import { timeAxis } from "../kit/time-axis.js";
import { describeModels, describeTime, describeWaves } from "../parts/captions.js";
import { drawLinkPanels } from "../parts/link-panels.js";

const PATH_COLORS = ["#009e73", "#e69f00", "#7b3294", "#56b4e9", "#8c510a", "#cc79a7", "#555555"];
const SHADE_OPACITY = 0.13;

const mufLine = (mode: Mode): LineStyle => ({ color: MODE_STYLES[mode].color, widthPx: 3 });
const lufLine = (mode: Mode): LineStyle => ({ color: MODE_STYLES[mode].color, widthPx: 1.3, dash: "4 3" });

/** The area between the two limits, with a gap wherever the band is closed. */
function drawShade(frame: PanelFrame, bands: UsableBand[], color: string): string {
  const runs: UsableBand[][] = [[]];
  for (const band of bands) {
    if (band.lufMHz === undefined) runs.push([]);
    else runs[runs.length - 1].push(band);
  }
  const corner = (time: string, frequencyMHz = 0): string =>
    `${px(frame.x(Date.parse(time)))} ${px(frame.y(frequencyMHz))}`;
  const outlines = runs
    .filter((run) => run.length > 1)
    .map((run) => [
      ...run.map(({ time, mufMHz }) => corner(time, mufMHz)),
      ...run.toReversed().map(({ time, lufMHz }) => corner(time, lufMHz)),
    ]);
  const d = outlines.map((corners) => `M${corners.join("L")}Z`).join("");
  return d && element("path", { d, fill: color, "fill-opacity": SHADE_OPACITY });
}

/** A line, with a dot for each value that has no neighbour to be joined to. */
function drawSeries(frame: PanelFrame, timesMs: number[], values: (number | undefined)[], style: LineStyle): string {
  const dots = values.map((value, i) =>
    value !== undefined && (values[i - 1] ?? values[i + 1]) === undefined
      ? drawMarker(frame.x(timesMs[i]), frame.y(value), { shape: "circle", color: style.color, radiusPx: 1.8 })
      : "",
  );
  return (
    drawLine(
      frame,
      timesMs,
      Array.from(values, (value) => value ?? NaN),
      style,
    ) + dots.join("")
  );
}

function drawOverTime(
  frame: PanelFrame,
  bands: UsableBand[],
  paths: UsableBand[],
  lines: Map<string, LineStyle>,
): string {
  const parts: string[] = [];
  const sorted = bands.toSorted((a, b) => a.offsetS - b.offsetS);
  for (const [mode, ofMode] of group(sorted, (band) => band.mode)) {
    const timesMs = ofMode.map((band) => Date.parse(band.time));
    const series = (valueOf: (band: UsableBand) => number | undefined, style: LineStyle): string =>
      drawSeries(frame, timesMs, ofMode.map(valueOf), style);
    parts.push(drawShade(frame, ofMode, MODE_STYLES[mode].color));
    parts.push(
      series((band) => band.mufMHz, mufLine(mode)),
      series((band) => band.lufMHz, lufLine(mode)),
    );
    for (const [label, style] of mode === bands[0].mode ? lines : []) {
      const onPath = paths.filter((band) => band.mode === mode && band.label === label);
      const mufsMHz = new Map(onPath.map((band) => [band.offsetS, band.mufMHz]));
      parts.push(series((band) => mufsMHz.get(band.offsetS), style));
    }
  }
  return parts.join("");
}

/** At a single instant: a bar for each path and mode, and a mark at its MUF. */
function drawBars(frame: PanelFrame, paths: UsableBand[], labels: string[]): string {
  return paths
    .map(({ label = "", mode, mufMHz = 0, lufMHz = mufMHz }) => {
      const { color, shape } = MODE_STYLES[mode];
      const x = frame.x(labels.indexOf(label)) + (mode === "O" ? -6 : 6);
      const bar = `M${px(x)} ${px(frame.y(lufMHz))}V${px(frame.y(mufMHz))}`;
      return (
        drawStroke(bar, { color, widthPx: 8, opacity: 0.35 }) +
        drawMarker(x, frame.y(mufMHz), { shape, color, radiusPx: 3.5 })
      );
    })
    .join("");
}

function describeRadio({ powerW, gainDb, bandwidthHz, noise, lightning, noiseDbW, requiredSnrDb }: Radio): string {
  const level =
    noiseDbW === undefined
      ? `${noise} noise${lightning === false ? "" : " and lightning"} in ${bandwidthHz} Hz`
      : `noise of ${formatNumber(noiseDbW)} dBW`;
  return `Shaded from the LUF to the MUF. Usable: ${formatNumber(requiredSnrDb)} dB over ${level}, with ${powerW} W and ${formatNumber(gainDb)} dB of antenna gain.`;
}

/** An SVG document: each link's usable band against time, or path by path if there is one instant. */
export function mufFigure(result: MufResult): string {
  checkResult(result, "bands", "muf");
  const { scene, models, bands, pathBands } = result;
  const timesMs = [...new Set(bands.map((band) => Date.parse(band.time)))];
  const isSeries = timesMs.length > 1;
  const labels = [...new Set(pathBands.map((band) => band.label ?? ""))].sort();
  const lined = labels.filter((label) => isSeries && labels.length > 1 && !label.includes("-"));
  const lines = new Map(
    lined.slice(0, PATH_COLORS.length).map((label, i) => [label, { color: PATH_COLORS[i], widthPx: 1.1 }]),
  );
  const xFor = (tickCount: number): Axis =>
    isSeries
      ? timeAxis(timesMs, tickCount)
      : { label: "Path", domain: [-0.6, labels.length - 0.4], ticks: labels.map((label, value) => ({ value, label })) };
  const y = { label: "Frequency (MHz)", domain: niceDomain([0, 1.05 * (max(bands, (band) => band.mufMHz) ?? 10)]) };

  const { note, ...panels } = drawLinkPanels(bands, xFor, y, (link, ofLink) => {
    const paths = pathBands.filter((band) => band.link === link);
    return {
      title: link,
      message: paths.length === 0 ? "No ray joins the two ends" : undefined,
      draw: (frame) => (isSeries ? drawOverTime(frame, ofLink, paths, lines) : drawBars(frame, paths, labels)),
    };
  });
  const legend = scene.modes.flatMap((mode): LegendEntry[] =>
    isSeries
      ? [
          { label: `MUF ${mode}`, line: mufLine(mode) },
          { label: `LUF ${mode}`, line: lufLine(mode) },
        ]
      : [{ label: `MUF ${mode}`, marker: MODE_STYLES[mode] }],
  );
  for (const [label, line] of lines) legend.push({ label: `MUF ${scene.modes[0]} of ${label}`, line });
  return drawFigure({
    title: scene.title ?? "Usable frequencies",
    subtitle: `${isSeries ? "Usable band" : describeTime(scene, bands[0].offsetS)}${note}`,
    legend,
    footer: [scene.radio ? describeRadio(scene.radio) : "", describeWaves(scene.tids), describeModels(scene, models)],
    ...panels,
  });
}
