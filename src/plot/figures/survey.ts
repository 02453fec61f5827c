import { extent, group, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { timeAt } from "../../scene/access.js";
import { DAY_S } from "../../survey/day.js";
import { PERIODS_S } from "../../survey/spectrum.js";
import type { SurveyColumn, SurveyResult } from "../../survey/types.js";
import { counted } from "../../text/words.js";
import { checkAllOptions, checkResult, textual } from "../../validation/options.js";
import { type Axis, type Domain, domainOf } from "../kit/axis.js";
import { type ColorScale, MODE_STYLES, RAMPS, colorOf } from "../kit/colors.js";
import { type Figure, drawFigure } from "../kit/figure.js";
import { panelGrid } from "../kit/layout.js";
import { COLOR_BAR_ROOM_PX, drawColorBar } from "../kit/legend.js";
import { drawLine, drawMarker } from "../kit/marks.js";
import { type Box, type PanelFrame, drawPanel } from "../kit/panel.js";
import { drawRaster } from "../kit/raster.js";
import { INK, text } from "../kit/svg.js";
import { timeAxis } from "../kit/time-axis.js";
import { describeModels } from "../parts/captions.js";
import {
  DOUBTED,
  SURE,
  cadenceOf,
  describeEntry,
  mapAxes,
  percentAt,
  rasterOfColumns,
  styleOf,
  valueIn,
} from "../parts/survey-map.js";

export interface SurveyFigureOptions {
  /** Draws this day alone, such as "2024-05-11". Default: the whole record, as a sheet if it is longer than a day and a half. */
  day?: string;
}

/** A longer record is drawn as a sheet. */
export const LONGEST_DRAWN_S = 1.5 * DAY_S;
const MOST_SHEET_DAYS = 93;
const WIDTH_PX = 980;
const MOST_LISTED = 14;
const PEAK = { shape: "circle", color: INK, radiusPx: 1.2 } as const;
const CRESCENT = { shape: "triangle", color: MODE_STYLES.X.color, radiusPx: 3 } as const;
const POWER: ColorScale = {
  label: "Power over the noise (dB)",
  domain: [0, 30],
  ramp: RAMPS.paleSequential,
  bands: 10,
};
const WAVE_LEGEND = [
  { label: "wave", line: SURE },
  { label: "large, with descending fronts, but within this record's noise", line: DOUBTED },
];

const barBeside = ({ left, width, top, height }: Box, scale: ColorScale): string =>
  drawColorBar({ left: left + width + 14, top, height }, scale);

function dayFigure(result: SurveyResult, spanS: Domain): Omit<Figure, "title"> {
  const isShown = ({ offsetS }: { offsetS: number }): boolean => offsetS >= spanS[0] && offsetS <= spanS[1];
  const [columns, peaks] = [result.columns.filter(isShown), result.peaks.filter(isShown)];
  const waves = result.waves.filter(({ fromS, toS }) => toS > columns[0]?.offsetS && fromS < spanS[1]);
  const sceneMs = Date.parse(result.scene.time);
  const clock = timeAxis(
    spanS.map((offsetS) => sceneMs + 1000 * offsetS),
    12,
  );
  const label = `Time (UT) from ${timeAt(result.scene, columns[0]?.offsetS ?? spanS[1]).slice(0, 10)}`;
  const x: Axis = {
    label,
    domain: spanS,
    ticks: clock.ticks!.map((tick) => ({ ...tick, value: (tick.value - sceneMs) / 1000 })),
  };
  const { heightsKm, scale } = mapAxes(columns);
  const y: Axis = { label: "True height (km)", domain: heightsKm };
  const grid = panelGrid({
    count: 3,
    columns: 1,
    panelWidth: WIDTH_PX,
    panelHeight: 220,
    rowGap: 14,
    margin: { top: 8, right: 16 },
  });
  const boxes = grid.cells.map(({ box }) => box);
  const message = columns.length === 0 ? "No F trace could be used" : undefined;

  const contours = result.contours.filter(isShown);
  const plasma: ColorScale = {
    label: "Plasma frequency (MHz)",
    domain: domainOf(contours.map((own) => own.plasmaMHz)),
    ramp: RAMPS.sequential,
  };
  const stepMHz = [0.25, 0.5, 1].find((step) => plasma.domain[1] - plasma.domain[0] < 22 * step) ?? 2;
  const gapS = 3.5 * cadenceOf(columns);
  const brokenS = columns.flatMap(({ offsetS }, i) =>
    offsetS - columns[i - 1]?.offsetS > gapS ? [NaN, offsetS] : offsetS,
  );
  const drawContours = (frame: PanelFrame): string[] => [
    ...[...group(contours, (own) => own.plasmaMHz)].flatMap(([mhz, points]) => {
      const kmAt = new Map(points.map(({ offsetS, heightKm }) => [offsetS, heightKm]));
      return mhz % stepMHz === 0
        ? drawLine(
            frame,
            brokenS,
            brokenS.map((s) => kmAt.get(s) ?? NaN),
            { color: colorOf(plasma, mhz) },
          )
        : [];
    }),
    ...peaks.map(({ offsetS, hmF2Km }) => drawMarker(frame.x(offsetS), frame.y(hmF2Km), PEAK)),
    ...result.lives.map(({ fromS }) => drawMarker(frame.x(fromS), frame.box.top + frame.box.height - 6, CRESCENT)),
  ];
  const drawSpans = (frame: PanelFrame): string[] =>
    waves.map((wave, i) => {
      const km = heightsKm[1] - (0.08 + 0.075 * (i % 2)) * (heightsKm[1] - heightsKm[0]);
      const number = text(frame.x((wave.fromS + wave.toS) / 2), frame.y(km) - 3, String(i + 1), {
        anchor: "middle",
        bold: true,
      });
      return drawLine(frame, [wave.fromS, wave.toS], [km, km], styleOf(wave)) + number;
    });
  const searched = PERIODS_S.filter((_, k) => columns.some(({ powers }) => powers[k] >= 0));
  const octaves = domainOf((searched.length > 1 ? searched : PERIODS_S).map(Math.log2));
  const ticks = [6, 10, 15, 20, 30, 45, 60, 90, 120, 180].map((minutes) => ({
    value: Math.log2(60 * minutes),
    label: String(minutes),
  }));
  const decibelsAt = ({ powers }: SurveyColumn, octave: number): number =>
    10 * Math.log10(valueIn(powers, (octave - Math.log2(PERIODS_S[0])) / Math.log2(PERIODS_S[1] / PERIODS_S[0])));
  const drawBoxes = (frame: PanelFrame): string[] =>
    waves.map((wave, i) => {
      const [{ fromS, toS }, low, high] = [wave, Math.log2(wave.periodS) - 0.2, Math.log2(wave.periodS) + 0.2];
      const number = text(frame.x((fromS + toS) / 2), frame.y(low + 0.2) + 4, String(i + 1), {
        anchor: "middle",
        bold: true,
      });
      return drawLine(frame, [fromS, toS, toS, fromS, fromS], [low, low, high, high, low], styleOf(wave)) + number;
    });

  const upper = { x: { ...x, bare: true }, y, message };
  const periods = { x, y: { label: "Period (min)", domain: octaves, ticks }, grid: false };
  const body = [
    drawPanel(boxes[0], upper, (frame) => drawContours(frame).join("")),
    drawPanel(
      boxes[1],
      upper,
      (frame) =>
        drawRaster(frame.box, rasterOfColumns(frame.box, columns, [spanS, heightsKm], percentAt), scale) +
        drawSpans(frame).join(""),
    ),
    drawPanel(
      boxes[2],
      { ...periods, message: searched.length === 0 ? "Too few frames for a spectrum" : undefined },
      (frame) =>
        drawRaster(frame.box, rasterOfColumns(frame.box, columns, [spanS, octaves], decibelsAt), POWER) +
        drawBoxes(frame).join(""),
    ),
    ...[plasma, scale, POWER].map((own, i) => barBeside(boxes[i], own)),
  ];
  const more = waves.length > MOST_LISTED ? [`and ${waves.length - MOST_LISTED} more`] : [];
  return {
    subtitle: `${counted(columns.length, "profile")}, ${counted(waves.length, "wave")}; contours every ${stepMHz} MHz`,
    legend: [
      { label: "hmF2", marker: PEAK },
      ...WAVE_LEGEND,
      ...(result.lives.length > 0 ? [{ label: "crescent", marker: CRESCENT }] : []),
    ],
    footer: [...waves.slice(0, MOST_LISTED).map(describeEntry), ...more],
    ...{ body: body.join("\n"), width: grid.width + COLOR_BAR_ROOM_PX, height: grid.height },
  };
}

const startOf = ({ scene }: SurveyResult, date: string): number => (Date.parse(date) - Date.parse(scene.time)) / 1000;

function sheetFigure(result: SurveyResult): Omit<Figure, "title"> {
  const days = result.days.slice(0, MOST_SHEET_DAYS);
  const { heightsKm, scale } = mapAxes(result.columns);
  const panelHeight = days.length > 8 ? 64 : 130;
  const grid = panelGrid({
    count: days.length,
    columns: 1,
    panelWidth: WIDTH_PX,
    panelHeight,
    rowGap: 8,
    margin: { top: 8, right: 16 },
  });
  const panels = days.map(({ date }, i) => {
    const spanS: Domain = [startOf(result, date), startOf(result, date) + DAY_S];
    const ticks = range(0, 25, 2).map((hour) => ({ value: spanS[0] + 3600 * hour, label: String(hour) }));
    const x = { label: "Hour (UT)", domain: spanS, ticks, bare: !grid.cells[i].lastInColumn };
    const columns = result.columns.filter(({ offsetS }) => offsetS >= spanS[0] && offsetS < spanS[1]);
    const waves = result.waves.filter(({ fromS, toS }) => toS > spanS[0] && fromS < spanS[1]);
    return drawPanel(grid.cells[i].box, { x, y: { label: date.slice(5), domain: heightsKm }, grid: false }, (frame) => {
      const spans = waves.map((wave, k) => {
        const km = heightsKm[1] - ((13 + 12 * (k % 2)) / panelHeight) * (heightsKm[1] - heightsKm[0]);
        const words = text(frame.x((wave.fromS + wave.toS) / 2), frame.y(km) - 2, `${Math.round(wave.periodS / 60)}′`, {
          anchor: "middle",
          sizePx: 10,
        });
        return drawLine(frame, [wave.fromS, wave.toS], [km, km], styleOf(wave)) + words;
      });
      return (
        drawRaster(frame.box, rasterOfColumns(frame.box, columns, [spanS, heightsKm], percentAt), scale) +
        spans.join("")
      );
    });
  });
  const shown =
    days.length < result.days.length
      ? `the first ${days.length} of ${result.days.length} days`
      : counted(days.length, "day");
  return {
    subtitle: `${days[0].date} to ${days[days.length - 1].date}: ${shown} against true height in km, and ${counted(result.waves.length, "wave")} with their periods in minutes`,
    legend: WAVE_LEGEND,
    body: panels.join("\n") + barBeside({ ...grid.cells[0].box, height: Math.min(260, grid.height - 52) }, scale),
    ...{ width: grid.width + COLOR_BAR_ROOM_PX, height: grid.height },
  };
}

/** An SVG document: a day's contours, relative change and spectrum with the catalogue marked on them, or a sheet of days. */
export function surveyFigure(result: SurveyResult, options: SurveyFigureOptions = {}): string {
  checkResult(result, "columns", "survey");
  checkAllOptions(options, { day: textual });
  const { day } = options;
  const dates = result.days.map(({ date }) => date);
  if (day !== undefined && !dates.includes(day))
    throw new InputError(`the survey has no day ${day}: it runs from ${dates[0]} to ${dates[dates.length - 1]}`);
  const startS = startOf(result, day ?? dates[0]);
  const timesS = result.columns
    .map(({ offsetS }) => offsetS)
    .filter((s) => !day || (s >= startS && s < startS + DAY_S));
  const [fromS = startS, toS = startS + DAY_S] = extent(timesS);
  const marginS = cadenceOf(result.columns) / 2;
  const figure =
    toS - fromS > LONGEST_DRAWN_S ? sheetFigure(result) : dayFigure(result, [fromS - marginS, toS + marginS]);
  const title = result.scene.title ?? `${result.link}, ${timeAt(result.scene, fromS).slice(0, 10)}`;
  return drawFigure({
    ...figure,
    title: `Survey: ${title}`,
    footer: [...(figure.footer ?? []), describeModels(result.scene, result.models)],
  });
}
