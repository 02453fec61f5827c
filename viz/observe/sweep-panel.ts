// A sweep's results as a map of one measure. Choosing a point opens its scene, with the stored echoes laid over it.
import { computed, signal } from "@preact/signals-core";
import {
  type ColorScale,
  type Measures,
  RAMPS,
  type SweepValue,
  clamp,
  colorOf,
  domainOf,
  formatNumber,
  linearScale,
} from "../../src/inner.js";
import type { SweepSurvey } from "../jobs/sweep.js";
import { type Pen, type Point, livePlot, pointerOn, write } from "../plots/canvas.js";
import { COLORS } from "../plots/palette.js";
import { fill, h } from "../ui/dom.js";
import { group, menu, row, slider } from "../ui/fields.js";
import { colorBar } from "../ui/legend.js";

const MEASURES = {
  maxRays: "Most rays",
  crescentWidthMHz: "Crescent width (MHz)",
  delaySpreadMs: "Delay spread (ms)",
  mufMHz: "MUF (MHz)",
  maxBearingErrorDeg: "Bearing error (°)",
  maxDopplerHz: "Doppler (Hz)",
} satisfies Partial<Record<keyof Measures, string>>;

const shown = (value: SweepValue): string => (typeof value === "number" ? formatNumber(value, 4) : value);

/** Places an axis's values between two edges: listed ones as equal cells, sampled ones to scale. */
function ruler({ points, isSampled }: SweepSurvey, axis: number, from: number, to: number): Ruler {
  const values = [...new Set(points.map((point) => point.values[axis] ?? ""))];
  if (isSampled && typeof values[0] === "number") {
    const domain = domainOf(values as number[]);
    return { at: (value) => linearScale(domain, from, to)(Number(value)), cellPx: 6, ends: domain };
  }
  const stepPx = (to - from) / values.length;
  const index = new Map(values.map((value, i) => [value, i]));
  const at = (value: SweepValue = ""): number => from + ((index.get(value) ?? 0) + 0.5) * stepPx;
  return { at, cellPx: isSampled ? 6 : Math.abs(stepPx), ends: [values[0], values[values.length - 1]] };
}

interface Ruler {
  at: (value: SweepValue) => number;
  cellPx: number;
  ends: SweepValue[];
}

interface MapData {
  axes: [number, number];
  point: number;
  measure: keyof typeof MEASURES;
  scale: ColorScale;
}

/** Returns where each drawn point lies. Of a grid, only the slice through the chosen point is drawn. */
function drawMap(pen: Pen, survey: SweepSurvey, data: MapData, [width, height]: Point): Map<number, Point> {
  const { axes, point, measure, scale } = data;
  const across = ruler(survey, axes[0], 40, width - 6);
  const up = ruler(survey, axes[1], height - 20, 6);
  const places = new Map<number, Point>();
  const cell = ([x, y]: Point): [number, number, number, number] => [
    x - across.cellPx / 2,
    y - up.cellPx / 2,
    across.cellPx,
    up.cellPx,
  ];
  survey.points.forEach(({ values, measures }, i) => {
    const isInSlice = values.every((value, axis) => axes.includes(axis) || value === survey.points[point].values[axis]);
    if (!survey.isSampled && !isInSlice) return;
    const place: Point = [across.at(values[axes[0]]), up.at(values[axes[1]])];
    places.set(i, place);
    pen.fillStyle = measures?.[measure] === undefined ? COLORS.grid : colorOf(scale, measures[measure]);
    pen.fillRect(...cell(place));
  });
  Object.assign(pen, { strokeStyle: COLORS.pick, lineWidth: 3 });
  pen.strokeRect(...cell(places.get(point) ?? [0, 0]));
  for (const end of across.ends) write(pen, shown(end), [Math.min(width - 16, across.at(end)), height - 8]);
  for (const end of up.ends) write(pen, shown(end), [36, up.at(end)], { align: "right" });
  return places;
}

/** `shownPoint` is watched. */
export function sweepGroup(survey: SweepSurvey, shownPoint: () => number, open: (point: number) => void): HTMLElement {
  const { paths, points } = survey;
  const point = computed(shownPoint);
  const measure = signal<keyof typeof MEASURES>("maxRays");
  const axes = [signal(0), signal(1)];
  const scale = computed((): ColorScale => {
    const values = points.flatMap(({ measures }) => measures?.[measure.value] ?? []);
    return { label: "Greatest", domain: domainOf(values), ramp: RAMPS.sequential };
  });
  const choose = (to: number): void => open(clamp(Math.round(to), 0, points.length - 1));

  const canvas = h("canvas", { id: "sweep", role: "img", "aria-label": "Map of the sweep's points" });
  let places = new Map<number, Point>();
  livePlot(
    canvas,
    (): MapData => ({
      axes: [axes[0].value, axes[1].value],
      point: point.value,
      measure: measure.value,
      scale: scale.value,
    }),
    (pen, data, size) => void (places = drawMap(pen, survey, data, size)),
  );
  canvas.addEventListener("click", (event) => {
    const [x, y] = pointerOn(event);
    const missPx = ([, place]: [number, Point]): number => Math.hypot(place[0] - x, place[1] - y);
    choose([...places].reduce((best, next) => (missPx(next) < missPx(best) ? next : best))[0]);
  });

  const choices = paths.map((path, i): [string, string] => [String(i), path]);
  const axisMenus = ["Across", "Up"]
    .slice(0, paths.length)
    .map((label, i) =>
      row(label, menu(label, choices, { get: () => String(axes[i].value), set: (to) => (axes[i].value = Number(to)) })),
    );
  const facts = fill(h("dl", { id: "sweep-point" }), () => {
    const { values, measures } = points[point.value];
    const pairs = [
      ...paths.map((path, i) => [path, values[i]]),
      [MEASURES[measure.value], measures?.[measure.value] ?? "none"],
    ];
    return pairs.flatMap(([name, value]) => [h("dt", {}, String(name)), h("dd", {}, shown(value))]);
  });
  const body = h(
    "div",
    { class: "body" },
    row("Colour", menu("Measure", MEASURES, { get: () => measure.value, set: (to) => (measure.value = to) })),
    ...axisMenus,
    h("div", { class: "plot sweep" }, canvas),
    fill(h("div", { class: "legend" }), () => [colorBar(scale.value)]),
    slider("Point", "", { min: 0, max: points.length - 1, step: 1 }, { get: () => point.value, set: choose }),
    facts,
  );
  return Object.assign(group("Sweep", true, body), { className: "group first" });
}
