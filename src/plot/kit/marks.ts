import { transpose } from "d3-array";
import type { PanelFrame } from "./panel.js";
import { element, px } from "./svg.js";

export interface LineStyle {
  color: string;
  widthPx?: number;
  opacity?: number;
  /** An SVG dash pattern, such as "4 2". */
  dash?: string;
}

export type Shape = "circle" | "diamond" | "square" | "triangle";

export interface MarkerStyle {
  shape: Shape;
  color: string;
  radiusPx?: number;
  opacity?: number;
  hollow?: boolean;
}

export function drawStroke(path: string, { color, widthPx = 1, opacity, dash }: LineStyle): string {
  return element("path", {
    d: path,
    fill: "none",
    stroke: color,
    "stroke-width": widthPx,
    "stroke-opacity": opacity,
    "stroke-dasharray": dash,
    "stroke-linejoin": "round",
  });
}

/** Joins the points in order, with a gap at any that is not finite. */
export function drawLine(frame: PanelFrame, xs: ArrayLike<number>, ys: ArrayLike<number>, style: LineStyle): string {
  let path = "";
  let joined = false;
  for (let i = 0; i < xs.length; i++) {
    const [x, y] = [frame.x(xs[i]), frame.y(ys[i])];
    const finite = Number.isFinite(x + y);
    if (finite) path += `${joined ? "L" : "M"}${px(x)} ${px(y)}`;
    joined = finite;
  }
  return path.includes("L") ? drawStroke(path, style) : "";
}

/** The same for pairs of values. */
export function drawPoints(frame: PanelFrame, points: readonly (readonly number[])[], style: LineStyle): string {
  const [xs = [], ys = []] = transpose(points);
  return drawLine(frame, xs, ys, style);
}

/** Corners in radii, sized so that the shapes look equally heavy. */
const CORNERS: Record<Exclude<Shape, "circle">, number[]> = {
  diamond: [0, -1.5, 1.25, 0, 0, 1.5, -1.25, 0],
  square: [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
  triangle: [0, -1.4, 1.25, 0.9, -1.25, 0.9],
};

/** A marker centred on a pixel position. */
export function drawMarker(x: number, y: number, style: MarkerStyle): string {
  if (!Number.isFinite(x + y)) return "";
  const { shape, color, radiusPx = 2.5, opacity, hollow } = style;
  const paint = hollow
    ? { fill: "none", stroke: color, "stroke-opacity": opacity }
    : { fill: color, "fill-opacity": opacity };
  if (shape === "circle") return element("circle", { cx: x, cy: y, r: radiusPx, ...paint });
  const points = CORNERS[shape].map((offset, i) => px((i % 2 ? y : x) + offset * radiusPx)).join(" ");
  return element("polygon", { points, ...paint });
}
