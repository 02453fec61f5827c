import { group, max, range } from "d3-array";
import type { Crescent, Echo } from "../../src/index.js";
import { type IonogramDomains, clamp, ionogramAxes, linearScale } from "../../src/inner.js";
import type { DrawnRay } from "../jobs/picture.js";
import { type Pen, type Point, line, mark, namedMarks, write } from "./canvas.js";
import type { Coloring } from "./coloring.js";
import { drawCrescents, listCrescents } from "./crescents.js";
import { type Frame, drawFramed } from "./frame.js";
import { type ObservedData, drawPicks, drawSource } from "./observed.js";
import { COLORS } from "./palette.js";

export interface IonogramData {
  domains: IonogramDomains;
  echoes: readonly Echo[];
  quietEchoes: readonly Echo[];
  crescents: readonly Crescent[];
  observed: ObservedData;
  arriving: readonly DrawnRay<Echo>[];
  frequencyMHz: number;
  picked?: string;
  coloring: Coloring;
  /** The group path that a pulse has covered. Echoes beyond it have not come in yet. */
  pulseKm?: number;
  /** Said in the middle of an empty plot. */
  notice?: string;
}

/** A blip's height goes with its level in dB, down this far from the strongest. */
const BLIP_SPAN_DB = 30;
const BLIP_PX = 46;
/** Room for the chosen frequency. */
const TOP_PX = 22;

const levelDbOf = ({ snrDb, focusingDb, groupPathKm }: Echo): number =>
  snrDb ?? focusingDb - 20 * Math.log10(groupPathKm);

type Placed = Pick<Echo, "frequencyMHz" | "groupPathKm">;

/** Where values fall on the canvas. */
export interface Axes extends Frame {
  pointOf: (echo: Placed) => Point;
  valuesAt: (point: Point) => Placed;
}

function axesOf(frame: Frame, { frequencyMHz, groupPathKm }: IonogramDomains): Axes {
  const { left, right, top, bottom, x, y } = frame;
  return {
    ...frame,
    pointOf: (echo) => [x(echo.frequencyMHz), y(echo.groupPathKm)],
    valuesAt: ([u, v]) => ({
      frequencyMHz: linearScale([left, right], ...frequencyMHz)(u),
      groupPathKm: linearScale([bottom, top], ...groupPathKm)(v),
    }),
  };
}

const tracesOf = (echoes: readonly Echo[]): Echo[][] => [...group(echoes, (echo) => echo.trace).values()];

function drawModel(pen: Pen, axes: Axes, { echoes, quietEchoes, coloring }: IonogramData): void {
  for (const trace of tracesOf(quietEchoes)) line(pen, trace.map(axes.pointOf), COLORS.quiet, 1.2, [4, 3]);
  // O goes on top, where the corners of the X diamond still show.
  for (const trace of tracesOf(echoes).sort((a, b) => Number(a[0].mode === "O") - Number(b[0].mode === "O"))) {
    pen.globalAlpha = 0.6;
    line(pen, trace.map(axes.pointOf), coloring.scale ? "#9aa3ad" : coloring.colorOf(trace[0]), 1);
    for (const echo of trace) {
      // Weak echoes fade, unless colour stands for a value.
      pen.globalAlpha = coloring.scale ? 1 : clamp(1 + (echo.focusingDb + 5) / 28, 0.3, 1);
      mark(pen, echo.mode, axes.pointOf(echo), coloring.scale ? 2.4 : 1.8, coloring.colorOf(echo));
    }
  }
  pen.globalAlpha = 1;
}

/** The receiver's output so far, turned on its side: each echo is a blip to the right of the frequency's column. */
function drawBlips(pen: Pen, axes: Axes, { arriving, frequencyMHz }: IonogramData, pulseKm: number): void {
  const { left, right, top, bottom } = axes;
  pen.fillStyle = "#ffffffc0";
  pen.fillRect(left + 1, top + 1, right - left - 2, bottom - top - 2);
  const [x, nowY] = [axes.x(frequencyMHz), clamp(axes.y(pulseKm), top, bottom)];
  const side = x > right - BLIP_PX ? -1 : 1;
  const strongestDb = max(arriving, ({ facts }) => levelDbOf(facts)) ?? 0;
  const outputAt = (y: number): number =>
    max(arriving, ({ facts }) => {
      const height = clamp(1 + (levelDbOf(facts) - strongestDb) / BLIP_SPAN_DB, 0.15, 1);
      return BLIP_PX * height * Math.exp(-(((y - axes.y(facts.groupPathKm)) / 3) ** 2));
    }) ?? 0;
  const output = range(bottom, nowY, -0.5).map((y): Point => [x + side * outputAt(y), y]);
  line(pen, [...output, [x, nowY]], COLORS.ink, 1.4);
  pen.fillStyle = COLORS.pick;
  pen.fill();
  line(
    pen,
    [
      [left, nowY],
      [right, nowY],
    ],
    COLORS.pick,
    2,
  );
}

export function drawIonogram(pen: Pen, size: Point, data: IonogramData): Axes {
  function draw(frame: Frame): void {
    const inner = axesOf(frame, data.domains);
    drawSource(pen, inner, data.observed);
    drawCrescents(pen, inner, data.crescents);
    drawModel(pen, inner, data);
    drawPicks(pen, inner, data.observed);
    listCrescents(pen, inner, data.crescents);
    if (data.pulseKm !== undefined) drawBlips(pen, inner, data, data.pulseKm);
  }
  const axes = axesOf(drawFramed(pen, size, ionogramAxes(data.domains), draw, TOP_PX), data.domains);
  const { left, right, top, bottom } = axes;

  const x = axes.x(data.frequencyMHz);
  if (x >= left && x <= right) {
    const cursor: Point[] = [
      [x, top - 3],
      [x, bottom],
    ];
    line(pen, cursor, `${COLORS.ink}90`);
    write(pen, `${data.frequencyMHz} MHz`, [x, top - 11], { color: COLORS.ink, isBold: true });
  }
  const marks = data.arriving
    .filter(({ facts }) => facts.groupPathKm <= (data.pulseKm ?? Infinity))
    .map(({ name, facts }) => ({
      name,
      mode: facts.mode,
      at: axes.pointOf(facts),
      color: data.coloring.colorOf(facts),
    }))
    .filter(({ at }) => at[0] >= left && at[0] <= right && at[1] >= top && at[1] <= bottom);
  namedMarks(pen, marks, data.picked);
  if (data.notice) write(pen, data.notice, [(left + right) / 2, (top + bottom) / 2], { sizePx: 13, hasRim: true });
  return axes;
}
