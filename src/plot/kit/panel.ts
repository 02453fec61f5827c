import { type Axis, type Domain, type SecondAxis, type Tick, linearScale, niceTicks } from "./axis.js";
import { FAINT_INK, INK, element, px, text, textWidthPx } from "./svg.js";

/** In pixels, from the top left. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** A panel's plotting area, and the pixel at which each value falls. */
export interface PanelFrame {
  box: Box;
  x: (value: number) => number;
  y: (value: number) => number;
}

export interface PanelOptions {
  x: Axis;
  y: Axis;
  top?: SecondAxis;
  right?: SecondAxis;
  title?: string;
  /** Shown across the middle, as when there is nothing to draw. */
  message?: string;
  /** Faint lines at the ticks, under the content. Default: true. */
  grid?: boolean;
}

export type Side = "left" | "right" | "top" | "bottom";

interface PlacedTick {
  at: number;
  label: string;
}

const TICK_PX = 4;
const TICK_STYLE = { sizePx: 11 };
const X_TICK_SPACING_PX = 64;
const Y_TICK_SPACING_PX = 46;

function isUpright(side: Side): boolean {
  return side === "left" || side === "right";
}

/** Leaves out ticks beyond the box, and those whose labels would touch the one before. */
function placeTicks(box: Box, side: Side, ticks: Tick[], scale: (value: number) => number): PlacedTick[] {
  const upright = isUpright(side);
  const [start, length] = upright ? [box.top, box.height] : [box.left, box.width];
  const placed: PlacedTick[] = [];
  for (const { value, label } of ticks) {
    const at = scale(value);
    if (!(at > start - 0.5 && at < start + length + 0.5)) continue;
    const last = placed.at(-1);
    const roomPx = upright || !last ? 12 : textWidthPx(label + last.label, TICK_STYLE) / 2 + 6;
    if (!last || Math.abs(at - last.at) >= roomPx) placed.push({ at, label });
  }
  return placed;
}

function ticksAlong(box: Box, side: Side, domain: Domain): Tick[] {
  return niceTicks(domain, isUpright(side) ? box.height / Y_TICK_SPACING_PX : box.width / X_TICK_SPACING_PX);
}

function scaleAlong(box: Box, side: Side, domain: Domain): (value: number) => number {
  return isUpright(side)
    ? linearScale(domain, box.top + box.height, box.top)
    : linearScale(domain, box.left, box.left + box.width);
}

function mainTicks(box: Box, side: Side, axis: Axis): PlacedTick[] {
  return placeTicks(box, side, axis.ticks ?? ticksAlong(box, side, axis.domain), scaleAlong(box, side, axis.domain));
}

function drawRuler(box: Box, side: Side, ticks: PlacedTick[], { label, bare }: Pick<Axis, "label" | "bare">): string {
  const upright = isUpright(side);
  const edge = { left: box.left, right: box.left + box.width, top: box.top, bottom: box.top + box.height }[side];
  const outward = side === "left" || side === "top" ? -1 : 1;
  const strokes = ticks.map(({ at }) =>
    upright ? `M${px(edge)} ${px(at)}h${outward * TICK_PX}` : `M${px(at)} ${px(edge)}v${outward * TICK_PX}`,
  );
  const parts = ticks.length ? [element("path", { d: strokes.join(""), stroke: INK, "stroke-width": 0.8 })] : [];
  if (bare) return parts.join("");
  if (upright) {
    const anchor = side === "left" ? "end" : "start";
    for (const tick of ticks) parts.push(text(edge + outward * 7, tick.at + 4, tick.label, { ...TICK_STYLE, anchor }));
    const widestPx = Math.max(0, ...ticks.map((tick) => textWidthPx(tick.label, TICK_STYLE)));
    const x = edge + outward * (widestPx + (side === "left" ? 15 : 22));
    parts.push(text(x, box.top + box.height / 2, label, { anchor: "middle", upward: true }));
  } else {
    const [numbersY, labelY] = side === "top" ? [edge - 8, edge - 25] : [edge + 17, edge + 34];
    for (const tick of ticks) parts.push(text(tick.at, numbersY, tick.label, { ...TICK_STYLE, anchor: "middle" }));
    parts.push(text(box.left + box.width / 2, labelY, label, { anchor: "middle" }));
  }
  return parts.join("");
}

/** Ticks, numbers and label outside one side of a box. */
export function drawAxis(box: Box, side: Side, axis: Axis): string {
  return drawRuler(box, side, mainTicks(box, side, axis), axis);
}

function drawSecondAxis(box: Box, side: Side, main: Axis, axis: SecondAxis): string {
  const scale = scaleAlong(box, side, main.domain);
  const ticks = axis.ticks ?? ticksAlong(box, side, [axis.fromMain(main.domain[0]), axis.fromMain(main.domain[1])]);
  const placed = placeTicks(box, side, ticks, (value) => scale(axis.toMain(value)));
  return drawRuler(box, side, placed, axis);
}

export function drawOutline({ left, top, width, height }: Box): string {
  return element("rect", { x: left, y: top, width, height, fill: "none", stroke: INK, "stroke-width": 0.8 });
}

/** A nested viewport clips without an id, so several figures can share a page. */
function clip({ left, top, width, height }: Box, content: string): string {
  const viewBox = [left, top, width, height].map(px).join(" ");
  return element("svg", { x: left, y: top, width, height, viewBox, overflow: "hidden" }, content);
}

function drawGrid(box: Box, { x, y }: PanelOptions): string {
  const lines = [
    ...mainTicks(box, "bottom", x).map(({ at }) => `M${px(at)} ${px(box.top)}v${px(box.height)}`),
    ...mainTicks(box, "left", y).map(({ at }) => `M${px(box.left)} ${px(at)}h${px(box.width)}`),
  ];
  return lines.length ? element("path", { d: lines.join(""), stroke: "#e6e9ec", "stroke-width": 0.7 }) : "";
}

export function frameOf(box: Box, x: Domain, y: Domain): PanelFrame {
  return { box, x: scaleAlong(box, "bottom", x), y: scaleAlong(box, "left", y) };
}

/** Axes and title lie outside `box`; what `draw` returns is clipped to it. */
export function drawPanel(box: Box, options: PanelOptions, draw: (frame: PanelFrame) => string): string {
  const { x, y, top, right, title, message, grid = true } = options;
  const middle = box.left + box.width / 2;
  const centred = { anchor: "middle", maxWidthPx: box.width } as const;
  const parts = [
    grid && drawGrid(box, options),
    clip(box, draw(frameOf(box, x.domain, y.domain))),
    drawOutline(box),
    drawAxis(box, "bottom", x),
    drawAxis(box, "left", y),
    top && drawSecondAxis(box, "top", x, top),
    right && drawSecondAxis(box, "right", y, right),
    title && text(middle, box.top - (top ? 44 : 7), title, centred),
    message && text(middle, box.top + box.height / 2 + 4, message, { ...centred, color: FAINT_INK }),
  ];
  return element("g", { class: "panel" }, parts.filter(Boolean).join(""));
}
