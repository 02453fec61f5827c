// The pulse, on a flat canvas over the scene, so that the scene need not be drawn again as it runs.
import { range } from "d3-array";
import type { Vector2, Vector3 } from "three";
import { MODE_STYLES } from "../../src/inner.js";
import { pointAfter } from "../jobs/line.js";
import { type Point, line, mark } from "../plots/canvas.js";
import { COLORS } from "../plots/palette.js";
import { zoomOfPage } from "../ui/dom.js";
import { type DrawnState, raysOn } from "../work/drawn.js";
import { pulseReachKm } from "../work/pulse.js";
import type { Space } from "./space.js";

/** The pulse's length, as a share of its whole flight. It shortens on the screen where it slows. */
const LENGTH_SHARE = 0.035;

export function drawPulse(
  canvas: HTMLCanvasElement,
  { space, frame, pulseKm }: { space: Space; frame: DrawnState; pulseKm?: number },
  project: (point: Vector3) => Vector2 | undefined,
): void {
  canvas.hidden = pulseKm === undefined;
  if (pulseKm === undefined) return;
  const sharpness = Math.min(2, devicePixelRatio);
  Object.assign(canvas, { width: sharpness * canvas.clientWidth, height: sharpness * canvas.clientHeight });
  const pen = canvas.getContext("2d");
  const reachKm = pulseReachKm(frame);
  if (!pen || pulseKm >= reachKm) return;
  pen.scale(sharpness, sharpness);
  pen.lineCap = "round";
  for (const ray of raysOn(frame).toReversed()) {
    const points = range(6).flatMap((i): Point[] => {
      const point = pointAfter(ray, pulseKm - (LENGTH_SHARE * reachKm * i) / 5);
      const seen = point && project(space.at(point));
      return seen ? [[seen.x, seen.y]] : [];
    });
    if (points.length === 0) continue;
    const sizePx = zoomOfPage() * (frame.fan.some((fanRay) => fanRay === ray) ? 3 : 6);
    line(pen, points, MODE_STYLES[ray.facts.mode].color, 1.5 * sizePx);
    mark(pen, "O", points[0], 1.25 * sizePx, COLORS.ink);
    mark(pen, "O", points[0], sizePx, COLORS.pick);
  }
}
