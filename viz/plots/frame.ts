// Axes for the small plots.
import { type Axis, linearScale, niceTicks } from "../../src/plot/kit/axis.js";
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

/** Draws the grid and the axes' words, then calls `draw` with all that lies outside the frame cut off. */
export function drawFramed(
  pen: Pen,
  [width, height]: Point,
  across: Axis,
  up: Axis,
  draw: (frame: Frame) => void,
): Frame {
  const [left, right, top, bottom] = [50, width - 16, 8, height - 34];
  const [x, y] = [linearScale(across.domain, left, right), linearScale(up.domain, bottom, top)];
  for (const { value, label } of across.ticks ?? niceTicks(across.domain, (right - left) / 55)) {
    line(
      pen,
      [
        [x(value), top],
        [x(value), bottom],
      ],
      COLORS.grid,
    );
    write(pen, label, [x(value), bottom + 10], { sizePx: 11 });
  }
  for (const { value, label } of niceTicks(up.domain, (bottom - top) / 35)) {
    line(
      pen,
      [
        [left, y(value)],
        [right, y(value)],
      ],
      value === 0 ? COLORS.frame : COLORS.grid,
    );
    write(pen, label, [left - 5, y(value)], { align: "right", sizePx: 11 });
  }
  write(pen, across.label, [(left + right) / 2, bottom + 25], { color: COLORS.ink });
  write(pen, up.label, [7, (top + bottom) / 2], { color: COLORS.ink, turnRad: -Math.PI / 2 });
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  Object.assign(pen, { strokeStyle: COLORS.frame, lineWidth: 1 });
  pen.stroke();
  pen.clip();
  const frame = { left, right, top, bottom, x, y };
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
