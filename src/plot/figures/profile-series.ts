import { groups, max } from "d3-array";
import type { ProfileSeriesResult, SeriesPoint } from "../../sounding/results.js";
import { checkResult } from "../../validation/options.js";
import { type ColorScale, RAMPS, plasmaScale } from "../kit/colors.js";
import { drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX } from "../kit/legend.js";
import { timeAxis } from "../kit/time-axis.js";
import { describeModels, describePlace, describeWaves } from "../parts/captions.js";
import { changeScale, drawTimeHeight } from "../parts/time-height.js";

/** Below this share of the peak plasma frequency a relative change bends no ray, and is left blank. */
const EMPTY_SHARE = 0.02;

/** An SVG document: plasma frequency against time and height and, where there is a disturbance, the relative change. */
export function profileSeriesFigure(result: ProfileSeriesResult): string {
  checkResult(result, "points", "profileSeries");
  const { scene, points } = result;
  const instants = groups(points, (point) => point.offsetS).sort(([a], [b]) => a - b);
  const columns = instants.map(([, column]) => column.toSorted((a, b) => a.heightKm - b.heightKm));
  const times = instants.map(([offsetS]) => Date.parse(scene.time) + 1000 * offsetS);
  const peakMHz = max(points, (point) => point.plasmaMHz) || 1;
  const percentOf = ({ change, plasmaMHz }: SeriesPoint): number =>
    plasmaMHz > EMPTY_SHARE * peakMHz ? 100 * (change ?? NaN) : NaN;
  const quantities: [ColorScale, (point: SeriesPoint) => number][] = [
    [plasmaScale(peakMHz, 16, RAMPS.sequential), (point) => point.plasmaMHz],
  ];
  if (points.some((point) => Math.abs(percentOf(point)) > 1e-3))
    quantities.push([changeScale(points.map(percentOf)), percentOf]);

  const grid = panelGrid({
    count: quantities.length,
    columns: 1,
    panelWidth: 820,
    panelHeight: quantities.length > 1 ? 270 : 400,
    rowGap: 20,
    margin: { top: 12, right: 16 },
  });
  const x = timeAxis(times, 10);
  if (times.length > 1) x.domain = [times[0], times[times.length - 1]];
  const heightsKm = columns[0].map((point) => point.heightKm);
  const panels = quantities.map(([scale, valueOf], i) => {
    const field = { times, heightsKm, valueAt: (time: number, height: number) => valueOf(columns[time][height]) };
    return drawTimeHeight(grid.cells[i].box, field, { ...x, bare: !grid.cells[i].lastInColumn }, scale);
  });
  return drawFigure({
    title: scene.title ?? "The ionosphere in time",
    subtitle: `Over ${describePlace(result)}`,
    footer: [describeWaves(scene.tids), describeModels(scene, result.models)],
    body: panels.join("\n"),
    width: grid.width + COLOR_BAR_ROOM_PX,
    height: grid.height,
  });
}
