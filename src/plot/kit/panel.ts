import { type Axis, type Domain, type SecondAxis, type Tick, linearScale, niceTicks } from "./axis.js";
import { FAINT_INK, INK, type TextStyle, element, px, text, textWidthPx } from "./svg.js";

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

/** What stands along one side of a box, for an SVG figure or the viewer's canvas to paint. */
export interface Ruler {
  /** An SVG path. */
  strokes: string;
  /** Each with its baseline through x and y. */
  words: [x: number, y: number, content: string, style: TextStyle][];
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

function rulerOf(box: Box, side: Side, ticks: PlacedTick[], { label, bare }: Pick<Axis, "label" | "bare">): Ruler {
  const upright = isUpright(side);
  const edge = { left: box.left, right: box.left + box.width, top: box.top, bottom: box.top + box.height }[side];
  const outward = side === "left" || side === "top" ? -1 : 1;
  const strokes = ticks.map(({ at }) =>
    upright ? `M${px(edge)} ${px(at)}h${outward * TICK_PX}` : `M${px(at)} ${px(edge)}v${outward * TICK_PX}`,
  );
  const ruler: Ruler = { strokes: strokes.join(""), words: [] };
  if (bare) return ruler;
  const { words } = ruler;
  if (upright) {
    const anchor = side === "left" ? "end" : "start";
    for (const tick of ticks) words.push([edge + outward * 7, tick.at + 4, tick.label, { ...TICK_STYLE, anchor }]);
    const widestPx = Math.max(0, ...ticks.map((tick) => textWidthPx(tick.label, TICK_STYLE)));
    const x = edge + outward * (widestPx + (side === "left" ? 15 : 22));
    words.push([x, box.top + box.height / 2, label, { anchor: "middle", upward: true }]);
  } else {
    const [numbersY, labelY] = side === "top" ? [edge - 8, edge - 25] : [edge + 17, edge + 34];
    for (const tick of ticks) words.push([tick.at, numbersY, tick.label, { ...TICK_STYLE, anchor: "middle" }]);
    words.push([box.left + box.width / 2, labelY, label, { anchor: "middle" }]);
  }
  return ruler;
}

function drawRuler({ strokes, words }: Ruler): string {
  const ticks = strokes && element("path", { d: strokes, stroke: INK, "stroke-width": 0.8 });
  return ticks + words.map((word) => text(...word)).join("");
}

const mainRuler = (box: Box, side: Side, axis: Axis): Ruler => rulerOf(box, side, mainTicks(box, side, axis), axis);

/** Ticks, numbers and label outside one side of a box. */
export function drawAxis(box: Box, side: Side, axis: Axis): string {
  return drawRuler(mainRuler(box, side, axis));
}

function secondRuler(box: Box, side: Side, main: Axis, axis: SecondAxis): Ruler {
  const scale = scaleAlong(box, side, main.domain);
  const ticks = axis.ticks ?? ticksAlong(box, side, [axis.fromMain(main.domain[0]), axis.fromMain(main.domain[1])]);
  const placed = placeTicks(box, side, ticks, (value) => scale(axis.toMain(value)));
  return rulerOf(box, side, placed, axis);
}

export function rulersOf(box: Box, { x, y, top, right }: PanelOptions): Ruler[] {
  return [
    mainRuler(box, "bottom", x),
    mainRuler(box, "left", y),
    ...(top ? [secondRuler(box, "top", x, top)] : []),
    ...(right ? [secondRuler(box, "right", y, right)] : []),
  ];
}

export function drawOutline({ left, top, width, height }: Box): string {
  return element("rect", { x: left, y: top, width, height, fill: "none", stroke: INK, "stroke-width": 0.8 });
}

/** A nested viewport clips without an id, so several figures can share a page. */
function clip({ left, top, width, height }: Box, content: string): string {
  const viewBox = [left, top, width, height].map(px).join(" ");
  return element("svg", { x: left, y: top, width, height, viewBox, overflow: "hidden" }, content);
}

/** As an SVG path. */
export function gridOf(box: Box, { x, y }: PanelOptions): string {
  return [
    ...mainTicks(box, "bottom", x).map(({ at }) => `M${px(at)} ${px(box.top)}v${px(box.height)}`),
    ...mainTicks(box, "left", y).map(({ at }) => `M${px(box.left)} ${px(at)}h${px(box.width)}`),
  ].join("");
}

export function frameOf(box: Box, x: Domain, y: Domain): PanelFrame {
  return { box, x: scaleAlong(box, "bottom", x), y: scaleAlong(box, "left", y) };
}

/** Axes and title lie outside `box`; what `draw` returns is clipped to it. */
export function drawPanel(box: Box, options: PanelOptions, draw: (frame: PanelFrame) => string): string {
  const { x, y, top, title, message, grid = true } = options;
  const lines = grid && gridOf(box, options);
  const middle = box.left + box.width / 2;
  const centred = { anchor: "middle", maxWidthPx: box.width } as const;
  const parts = [
    lines && element("path", { d: lines, stroke: "#e6e9ec", "stroke-width": 0.7 }),
    clip(box, draw(frameOf(box, x.domain, y.domain))),
    drawOutline(box),
    ...rulersOf(box, options).map(drawRuler),
    title && text(middle, box.top - (top ? 44 : 7), title, centred),
    message && text(middle, box.top + box.height / 2 + 4, message, { ...centred, color: FAINT_INK }),
  ];
  return element("g", { class: "panel" }, parts.filter(Boolean).join(""));
}
