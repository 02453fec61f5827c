// Paints a panel on a canvas. Its ticks, numbers and labels are laid out by the library's figures.
import { type PanelOptions, frameOf, gridOf, rulersOf } from "../../src/inner.js";
import { type Pen, type Point, line, write } from "./canvas.js";
import { COLORS } from "./palette.js";

export interface Frame {
  left: number;
  right: number;
  top: number;
  bottom: number;
  x: (value: number) => number;
  y: (value: number) => number;
}

/** From a baseline up to the middle of the letters. */
const MIDDLE_PX = 4;

/** Draws the grid and the axes' words, then calls `draw` with all that lies outside the frame cut off. */
export function drawFramed(pen: Pen, size: Point, axes: PanelOptions, draw: (frame: Frame) => void, top = 8): Frame {
  const [left, right, bottom] = [54, size[0] - (axes.right ? 50 : 16), size[1] - 36];
  const box = { left, top, width: right - left, height: bottom - top };
  const { x, y } = frameOf(box, axes.x.domain, axes.y.domain);
  const frame = { left, right, top, bottom, x, y };
  Object.assign(pen, { strokeStyle: COLORS.grid, lineWidth: 1 });
  pen.stroke(new Path2D(gridOf(box, axes)));
  pen.strokeStyle = COLORS.frame;
  for (const { strokes, words } of rulersOf(box, axes)) {
    pen.stroke(new Path2D(strokes));
    for (const [u, v, text, { anchor, upward, sizePx }] of words) {
      const at: Point = upward
        ? [Math.min(size[0] - 7, Math.max(7, u - MIDDLE_PX)), v]
        : [u, Math.min(size[1] - 8, v - MIDDLE_PX)];
      const style = {
        align: anchor === "middle" ? ("center" as const) : anchor,
        sizePx,
        turnRad: upward ? -Math.PI / 2 : 0,
      };
      write(pen, text, at, { ...style, color: sizePx ? COLORS.faint : COLORS.ink });
    }
  }
  pen.save();
  pen.beginPath();
  pen.rect(left, top, box.width, box.height);
  pen.stroke();
  pen.clip();
  level(pen, frame, 0, COLORS.frame);
  draw(frame);
  pen.restore();
  return frame;
}

export function upright(pen: Pen, { x, top, bottom }: Frame, value: number, color: string, dash?: number[]): void {
  line(
    pen,
    [
      [x(value), top],
      [x(value), bottom],
    ],
    color,
    1,
    dash,
  );
}

export function level(pen: Pen, { y, left, right }: Frame, value: number, color: string, dash?: number[]): void {
  line(
    pen,
    [
      [left, y(value)],
      [right, y(value)],
    ],
    color,
    1,
    dash,
  );
}
