// What the flat plots share: a canvas that redraws when its signals change, and the marks drawn on it.
import { signal } from "@preact/signals-core";
import { range } from "d3-array";
import { rgb } from "d3-color";
import type { Mode } from "../../src/index.js";
import { type ColorScale, fractionOf } from "../../src/inner.js";
import { sizeOf, watch, zoomOfPage } from "../ui/dom.js";
import { COLORS, FONT } from "./palette.js";

export type Pen = CanvasRenderingContext2D;
export type Point = readonly [number, number];

/** Places for a name, best first: outward from the mark, and negative where O goes up and X down. */
const NAME_OFFSETS_PX = [
  [24, -14],
  [14, -24],
  [0, -26],
  [28, 0],
  [26, 14],
  [0, 24],
  [-26, -14],
  [-26, 14],
];

const SHADES = 65;

const fontsReady = signal(0);
document.fonts.addEventListener("loadingdone", () => fontsReady.value++);

/** `read` is watched. `draw` gets its answer at most once a screen frame, and a size in units that grow with the page. */
export function livePlot<Data>(
  canvas: HTMLCanvasElement,
  read: () => Data,
  draw: (pen: Pen, data: Data, size: Point) => void,
): void {
  const size = sizeOf(canvas);
  watch(() => {
    const [data, [width, height]] = [read(), size.value, fontsReady.value];
    canvas.ariaBusy = "true";
    const pending = requestAnimationFrame(() => {
      const [zoom, sharpness] = [zoomOfPage(), Math.max(2, devicePixelRatio)];
      Object.assign(canvas, { width: Math.round(width * sharpness), height: Math.round(height * sharpness) });
      const pen = canvas.getContext("2d", { willReadFrequently: true });
      pen?.scale(zoom * sharpness, zoom * sharpness);
      if (pen && Math.min(width, height) > 80) draw(pen, data, [width / zoom, height / zoom]);
      canvas.ariaBusy = "false";
    });
    return () => cancelAnimationFrame(pending);
  });
}

/** In the units of `draw`. */
export function pointerOn(event: MouseEvent): Point {
  return [event.offsetX / zoomOfPage(), event.offsetY / zoomOfPage()];
}

export interface TextStyle {
  align?: CanvasTextAlign;
  color?: string;
  sizePx?: number;
  isBold?: boolean;
  /** A white rim, for text over marks. */
  hasRim?: boolean;
  turnRad?: number;
}

export function write(pen: Pen, text: string, [x, y]: Point, style: TextStyle = {}): void {
  const { align = "center", color = COLORS.faint, sizePx = 11.5, isBold, hasRim, turnRad = 0 } = style;
  pen.save();
  pen.translate(x, y);
  pen.rotate(turnRad);
  pen.font = `${isBold ? 650 : 450} ${sizePx}px ${FONT}`;
  Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: color });
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3.5, lineJoin: "round" });
  if (hasRim) pen.strokeText(text, 0, 0);
  pen.fillText(text, 0, 0);
  pen.restore();
}

export function line(pen: Pen, points: readonly Point[], color: string, widthPx = 1, dash: number[] = []): void {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: color, lineWidth: widthPx, lineJoin: "round" });
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

/** A disc for O and a diamond for X, so that the mode does not rest on colour alone. */
export function mark(pen: Pen, mode: Mode, [x, y]: Point, radiusPx: number, color: string): void {
  pen.beginPath();
  if (mode === "O") pen.arc(x, y, radiusPx, 0, 2 * Math.PI);
  else
    for (let i = 0; i < 4; i++)
      pen.lineTo(x + 1.3 * radiusPx * Math.cos((i * Math.PI) / 2), y + 1.3 * radiusPx * Math.sin((i * Math.PI) / 2));
  pen.fillStyle = color;
  pen.fill();
}

/** Values by rows from the top, as an image. NaN is left clear. */
export function rasterOf(values: Float32Array, columns: number, scale: ColorScale): OffscreenCanvas {
  const shades = range(SHADES).map((i) => rgb(scale.ramp(i / (SHADES - 1))));
  const image = new ImageData(columns, values.length / columns);
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    const { r, g, b } = shades[Math.round((SHADES - 1) * fractionOf(scale, value))];
    image.data.set([r, g, b, 255], 4 * i);
  });
  const canvas = new OffscreenCanvas(image.width, image.height);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

export interface NamedMark {
  name: string;
  mode: Mode;
  at: Point;
  color: string;
}

/** The chosen frequency's echoes, each with its ray's name where there is room, O to the left and X to the right. */
export function namedMarks(pen: Pen, marks: readonly NamedMark[], picked: string | undefined): void {
  const ordered = marks.toSorted((a, b) => Number(b.name === picked) - Number(a.name === picked));
  for (const { name, mode, at, color } of ordered.toReversed()) {
    if (name === picked) mark(pen, "O", at, 10, COLORS.pick);
    mark(pen, mode, at, 5.4, "#fff");
    mark(pen, mode, at, 4, color);
  }
  const taken = marks.map(({ at }) => at);
  for (const { name, mode, at } of ordered) {
    const side = mode === "O" ? -1 : 1;
    const isFree = ([x, y]: Point): boolean =>
      x > 10 && y > 6 && taken.every(([u, v]) => Math.abs(x - u) > 19 || Math.abs(y - v) > 12);
    const place = NAME_OFFSETS_PX.map(([dx, dy]): Point => [at[0] + side * dx, at[1] - side * dy]).find(isFree);
    if (!place) continue;
    taken.push(place);
    const between = (share: number): Point => [at[0] + share * (place[0] - at[0]), at[1] + share * (place[1] - at[1])];
    line(pen, [between(0.2), between(0.65)], COLORS.ink, 0.8);
    write(pen, name, place, { color: COLORS.ink, isBold: true, hasRim: true });
  }
}

/** The item whose point is nearest, within a finger's reach. */
export function nearestTo<Item>(
  point: Point,
  items: readonly Item[],
  pointOf: (item: Item) => Point,
): Item | undefined {
  let nearest: Item | undefined;
  let leastPx = 12;
  for (const item of items) {
    const [x, y] = pointOf(item);
    const distancePx = Math.hypot(x - point[0], y - point[1]);
    if (distancePx < leastPx) [nearest, leastPx] = [item, distancePx];
  }
  return nearest;
}

/** A press that moves less than this is a click, however the hand shakes. */
const CLICK_PX = 5;

export interface Gesture {
  press: (point: Point) => void;
  drag: (point: Point, from: Point) => void;
  release?: () => void;
}

/** A finger's press counts only when it lifts or moves sideways, since it may be the start of a scroll. */
export function onGesture(canvas: HTMLCanvasElement, { press, drag, release }: Gesture): void {
  let held: { from: Point; isPressed: boolean; isDragged: boolean } | undefined;
  function confirm(): void {
    if (held && !held.isPressed) press(held.from);
    if (held) held.isPressed = true;
  }
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    held = { from: pointerOn(event), isPressed: false, isDragged: false };
    if (event.pointerType !== "touch") confirm();
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!held) return;
    const point = pointerOn(event);
    const [acrossPx, upPx] = [0, 1].map((axis) => Math.abs(point[axis] - held!.from[axis]));
    const mayScroll = !held.isPressed && getComputedStyle(canvas).touchAction !== "none";
    held.isDragged ||= mayScroll ? acrossPx > Math.max(2 * CLICK_PX, 2 * upPx) : Math.hypot(acrossPx, upPx) > CLICK_PX;
    if (!held.isDragged) return;
    confirm();
    drag(point, held.from);
  });
  canvas.addEventListener("pointerup", () => {
    confirm();
    if (held) release?.();
    held = undefined;
  });
  canvas.addEventListener("pointercancel", () => (held = undefined));
}
