import type { MofErrors, MofPrediction, MofResult } from "../../inference/mof/types.js";
import { checkResult } from "../../validation/options.js";
import { domainOf, niceDomain } from "../kit/axis.js";
import { drawFigure } from "../kit/figure.js";
import { type LineStyle, type MarkerStyle, drawLine, drawMarker } from "../kit/marks.js";
import type { PanelFrame } from "../kit/panel.js";
import { INK } from "../kit/svg.js";
import { timeAxis } from "../kit/time-axis.js";
import { describeModels } from "../parts/captions.js";
import { drawLinkPanels } from "../parts/link-panels.js";

interface Series {
  label: string;
  line?: LineStyle;
  marker: MarkerStyle;
  valueOf: (row: MofPrediction) => number | undefined;
}

/** A line with more points than this needs no markers. */
const MOST_MARKED = 24;

const SERIES: Series[] = [
  {
    label: "unadapted MUF",
    line: { color: "#8a8f98", widthPx: 1.3, dash: "4 3" },
    marker: { shape: "square", color: "#8a8f98", radiusPx: 2.5 },
    valueOf: (row) => row.unadaptedMufMHz,
  },
  {
    label: "adapted MUF",
    line: { color: "#009e73", widthPx: 1.8 },
    marker: { shape: "diamond", color: "#009e73", radiusPx: 2.5 },
    valueOf: (row) => row.mufMHz,
  },
  {
    label: "forecast",
    marker: { shape: "triangle", color: "#d55e00", radiusPx: 3 },
    valueOf: (row) => row.forecastMHz,
  },
  {
    label: "observed MOF",
    marker: { shape: "circle", color: INK, radiusPx: 4, hollow: true },
    valueOf: (row) => row.mofMHz,
  },
];

function drawSeries(frame: PanelFrame, rows: MofPrediction[], { line, marker, valueOf }: Series): string {
  const timesMs = rows.map((row) => Date.parse(row.time));
  const values = rows.map((row) => valueOf(row) ?? NaN);
  const isDense = rows.length > MOST_MARKED;
  const style = isDense ? { ...marker, radiusPx: 2.2 } : marker;
  const markers =
    line && isDense ? [] : values.map((value, i) => drawMarker(frame.x(timesMs[i]), frame.y(value), style));
  return (line ? drawLine(frame, timesMs, values, line) : "") + markers.join("");
}

const describeErrors = ({ relativePercent, unadaptedRelativePercent }: MofErrors): string =>
  `δ ${relativePercent.toFixed(1)} %, unadapted ${unadaptedRelativePercent.toFixed(1)} %`;

/** An SVG document: each link's observed MOF against the adapted and the unadapted model. */
export function mofFigure(result: MofResult): string {
  checkResult(result, "predictions", "adaptToMofs");
  const { scene, models, predictions, errors, controls, path } = result;
  const series = SERIES.filter(({ valueOf }) => predictions.some((row) => valueOf(row) !== undefined));
  const timesMs = predictions.map((row) => Date.parse(row.time));
  const values = series.flatMap(({ valueOf }) => predictions.map((row) => valueOf(row) ?? NaN));
  const y = { label: "Frequency (MHz)", domain: niceDomain(domainOf(values, 0.05)) };

  const { note, ...panels } = drawLinkPanels(
    predictions,
    (count) => timeAxis(timesMs, count),
    y,
    (link, rows) => {
      const linkErrors = errors.links.find((entry) => entry.link === link);
      return {
        title: `${link}${rows[0].role === "control" ? " (control)" : ""}${linkErrors ? `: ${describeErrors(linkErrors)}` : ""}`,
        draw: (frame) => series.map((each) => drawSeries(frame, rows, each)).join(""),
      };
    },
  );
  const others = errors.predicted ? ` · other links: ${describeErrors(errors.predicted)}` : "";
  return drawFigure({
    title: scene.title ?? "IRI adapted to maximum observed frequencies",
    subtitle: `${path} path, adapted to ${controls.join(", ")}${others}${note}`,
    legend: series.toReversed(),
    footer: [`${describeModels(scene, models)} These indices are the unadapted ones.`],
    ...panels,
  });
}
