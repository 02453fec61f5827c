// The regime map: which kind of crescent each wave draws, with the contours of one measure over it.
import { greatest, group, least, max, range, ticks } from "d3-array";
import { InputError } from "../../base/errors.js";
import { commonest } from "../../crescents/measure.js";
import { formatPath, parsePath } from "../../scene/key-path.js";
import type { SweepAxis, SweepDesign, SweepValue } from "../../sweep/design.js";
import { type WaveMatch, checkMatch, isMatch, rangeOf } from "../../sweep/match.js";
import { type Binning, axisBinning } from "../../sweep/tally.js";
import { WAVE_KINDS, WAVE_MEASURES, type WaveKind, type WaveMeasures, type WaveRow } from "../../sweep/waves.js";
import { formatNumber } from "../../text/numbers.js";
import { alternatives, quote } from "../../text/words.js";
import { contourSegments } from "../kit/contours.js";
import { columnsFor, panelGrid, thinEvenly } from "../kit/layout.js";
import type { LegendEntry } from "../kit/legend.js";
import { drawMarker, drawStroke } from "../kit/marks.js";
import { type Box, drawPanel } from "../kit/panel.js";
import { INK, element, px, text, textWidthPx } from "../kit/svg.js";
import { KIND_COLORS, kindLegend } from "../parts/crescent-marks.js";
import { describeValue, nameOfAxis } from "./labels.js";
import { type FigureBody, cellAxis } from "./map.js";

export interface RegimeOptions {
  /** The measure whose contours are drawn. Default: `lifetimeS`, or `widestMHz` where no crescent can be followed. */
  contour?: keyof WaveMeasures;
  /** Holds varied values fixed, by their paths. */
  slice?: Record<string, SweepValue>;
  /** Marks the waves whose measures are these. */
  match?: WaveMatch;
}

const MEASURE_NAMES: Record<keyof WaveMeasures, [name: string, unit: string]> = {
  crescentShare: ["share of the time with a crescent", ""],
  lifetimeS: ["lifetime", "s"],
  descentKmPerS: ["descent", "km/s"],
  descentMHzPerS: ["drift of the tip", "MHz/s"],
  widestMHz: ["widest band", "MHz"],
  maxBearingErrorDeg: ["greatest bearing error", "°"],
};
const COLORS: Record<WaveKind, string> = { none: "#c4c9ce", ...KIND_COLORS };
const OPACITY = 0.5;
const MOST_PANELS = 9;
const MATCH = { shape: "diamond", color: INK, radiusPx: 4 } as const;
const CONTOUR = { color: INK, widthPx: 1.1 };

/** The axes that are left to draw, and whether a point lies in the slice. */
function sliceOf(
  design: SweepDesign,
  slice: RegimeOptions["slice"] = {},
): { axes: SweepAxis[]; held: [SweepAxis, SweepValue][] } {
  const held = Object.entries(slice).map(([spelling, value]): [SweepAxis, SweepValue] => {
    const axis = design.axes.find(({ path }) => path === formatPath(parsePath(spelling)));
    if (!axis)
      throw new InputError(
        `${quote(spelling)} is not varied: slice at ${alternatives(design.axes.map(({ path }) => path))}`,
      );
    if (
      axis.values ? !axis.values.includes(value) : !(Number(value) >= axis.range[0] && Number(value) <= axis.range[1])
    )
      throw new InputError(
        `${axis.path} is never ${value}: it takes ${axis.values ? alternatives(thinEvenly(axis.values, 12).map(String)) : axis.range.join(" to ")}`,
      );
    return [axis, value];
  });
  return {
    held,
    axes: design.axes.filter((axis) => axis.values?.length !== 1 && held.every(([heldAxis]) => heldAxis !== axis)),
  };
}

export function checkRegimeOptions(design: SweepDesign, { contour, slice, match }: RegimeOptions): void {
  if (contour !== undefined && !WAVE_MEASURES.includes(contour))
    throw new InputError(`the contour must be ${alternatives(WAVE_MEASURES)}`);
  if (match) checkMatch(match);
  if (sliceOf(design, slice).axes.length < 2 && (contour ?? slice))
    throw new InputError("a regime map needs two varied values besides those of its slice");
}

function drawContours(
  values: number[],
  columns: number,
  levels: number[],
  place: (cell: number[]) => number[],
): string {
  const labelled: number[][] = [];
  const middle = place([(columns - 1) / 2, (values.length / columns - 1) / 2]);
  const drawn = levels.map((level) => {
    const segments = contourSegments(values, columns, level).map((ends) => ends.map(place));
    const path = segments.map(([from, to]) => `M${from.map(px).join(" ")}L${to.map(px).join(" ")}`).join("");
    const apartPx = ([x, y]: number[], [i, j]: number[]): number => Math.hypot(x - i, y - j);
    const spots = segments.map(([from]) => from).filter((spot) => labelled.every((other) => apartPx(spot, other) > 34));
    const spot = least(spots, (candidate) => apartPx(candidate, middle));
    if (!spot) return [path, ""];
    labelled.push(spot);
    const [label, style] = [formatNumber(level, 3), { sizePx: 11, anchor: "middle" } as const];
    const width = textWidthPx(label, style) + 4;
    const plate = element("rect", {
      x: spot[0] - width / 2,
      y: spot[1] - 7,
      width,
      height: 14,
      rx: 3,
      fill: "#ffffff",
    });
    return [path, plate + text(spot[0], spot[1] + 4, label, style)];
  });
  const path = drawn.map(([outline]) => outline).join("");
  return element(
    "g",
    { class: "contours" },
    (path && drawStroke(path, CONTOUR)) + drawn.map(([, label]) => label).join(""),
  );
}

function describeMatch(match: WaveMatch): string {
  const parts = WAVE_MEASURES.flatMap((name) => {
    if (match[name] === undefined) return [];
    const [low, high] = rangeOf(match[name]);
    const [words, unit] = MEASURE_NAMES[name];
    return `${words} ${high === Infinity ? `from ${formatNumber(low, 3)}` : `${formatNumber(low, 3)} to ${formatNumber(high, 3)}`} ${unit}`.trim();
  });
  return [...(match.kind ? [match.kind] : []), ...parts].join(", ");
}

/** Undefined with fewer than two varied values. `note` says what is held and pooled. */
export function drawRegimes(
  design: SweepDesign,
  all: WaveRow[],
  options: RegimeOptions,
): (FigureBody & { note: string }) | undefined {
  const { axes, held } = sliceOf(design, options.slice);
  if (axes.length < 2) return undefined;
  // A sampled range is cut so that a cell holds a few points.
  const [across, sheets] = [axes.length + held.length > 2 ? 4 : 1, (axis: SweepAxis) => axisBinning(axis, 4)];
  const slices = Math.max(2, Math.min(40, Math.floor(Math.sqrt(design.pointCount / across / 3))));
  const [x, y] = axes.map((axis) => axisBinning(axis, slices));
  const third = axes.at(2) && sheets(axes[2]);
  const cellOf = (binning: Binning, { point }: WaveRow): number => binning.cellOf({ point }, design.valuesAt(point));
  const rows = held.reduce(
    (kept, [axis, value]) => {
      const binning = sheets(axis);
      const wanted = binning.cellOf({ point: 0 }, { [axis.path]: value });
      return kept.filter((row) =>
        axis.values ? design.valuesAt(row.point)[axis.path] === value : cellOf(binning, row) === wanted,
      );
    },
    all.filter(({ error }) => error === undefined),
  );
  const { contour = rows.some((row) => row.lifetimeS !== undefined) ? "lifetimeS" : "widestMHz", match } = options;
  const [columns, cellRows] = [x.centres.length, y.centres.length];
  const cells = group(
    rows,
    (row) => (third ? cellOf(third, row) : 0),
    (row) => cellOf(y, row) * columns + cellOf(x, row),
  );
  const panels = thinEvenly(range(third?.centres.length ?? 1), MOST_PANELS);
  const [lowest = 0, highest = 0] = [least, greatest].map((pick) => pick(rows, (row) => row[contour])?.[contour]);
  const levels = ticks(lowest, highest, 5).filter((level) => level > lowest && level < highest);

  function drawCells(box: Box, byCell: Map<number, WaveRow[]> = new Map()): string {
    const [width, height] = [box.width / columns, box.height / cellRows];
    const place = ([i, j]: number[]): number[] => [
      box.left + (i + 0.5) * width,
      box.top + box.height - (j + 0.5) * height,
    ];
    const placed = [...byCell].map(([at, waves]) => ({
      waves,
      middle: place([at % columns, Math.floor(at / columns)]),
    }));
    const tiles = placed.map(({ waves, middle }) => {
      const kinds = waves.map(({ kind }) => kind!).sort((a, b) => WAVE_KINDS.indexOf(b) - WAVE_KINDS.indexOf(a));
      const tile = { x: middle[0] - width / 2, y: middle[1] - height / 2, width: width + 0.05, height: height + 0.05 };
      return element("rect", { ...tile, fill: COLORS[commonest(kinds, (kind) => kind)] });
    });
    const values = range(columns * cellRows).map((at) => max(byCell.get(at) ?? [], (row) => row[contour]) ?? NaN);
    const marks = placed.filter(({ waves }) => match && waves.some((row) => isMatch(row, match)));
    return (
      element("g", { class: "cells", opacity: OPACITY, "shape-rendering": "crispEdges" }, tiles.join("")) +
      drawContours(values, columns, levels, place) +
      element("g", { class: "matches" }, marks.map(({ middle }) => drawMarker(middle[0], middle[1], MATCH)).join(""))
    );
  }

  const size = panels.length === 1 ? { panelWidth: 560, panelHeight: 420 } : { panelWidth: 310, panelHeight: 240 };
  const grid = panelGrid({
    count: panels.length,
    columns: columnsFor(panels.length),
    ...size,
    margin: { top: third ? 26 : 10 },
  });
  const [xAxis, yAxis] = [x, y].map((binning) => ({ ...cellAxis(binning), label: nameOfAxis(design, binning.name) }));
  const body = panels.map((panel, i) => {
    const { box, firstInRow, lastInColumn } = grid.cells[i];
    const title =
      third &&
      `${nameOfAxis(design, third.name)}: ${axes[2].range ? "about " : ""}${describeValue(third.centres[panel])}`;
    const frame = { x: { ...xAxis, bare: !lastInColumn }, y: { ...yAxis, bare: !firstInRow }, title, grid: false };
    return drawPanel(box, frame, () => drawCells(box, cells.get(panel)));
  });
  const [words, unit] = MEASURE_NAMES[contour];
  const legend: LegendEntry[] = [
    { label: "no crescent", marker: { shape: "square", color: COLORS.none, opacity: OPACITY, radiusPx: 6 } },
    ...kindLegend(OPACITY),
    { label: unit ? `${words} (${unit})` : words, line: CONTOUR },
    ...(match ? [{ label: describeMatch(match), marker: MATCH }] : []),
  ];
  const holding = held.map(
    ([{ path, range }, value]) => `${nameOfAxis(design, path)} is ${range ? "about " : ""}${describeValue(value)}. `,
  );
  const isPooled = [...cells.values()].some((byCell) => [...byCell.values()].some(({ length }) => length > 1));
  const gaps = panels.some((panel) => (cells.get(panel)?.size ?? 0) < columns * cellRows)
    ? "A white cell failed, or has no sample."
    : "";
  const pooling = "Of the waves, modes and links in it, a cell has the commonest kind and the greatest value.";
  const note = `${holding.join("")}The colour is the kind on most ionograms that have a crescent. ${isPooled ? pooling : ""} ${gaps}`;
  return { ...grid, body: body.join("\n"), legend, note };
}
