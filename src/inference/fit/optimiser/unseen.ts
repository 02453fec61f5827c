// Modelled echoes that should have been seen and were not.
import { bisectLeft } from "d3-array";
import { clamp } from "../../../base/units.js";
import { type Frame, HEARD_STEP_KM } from "../data/frames.js";
import { type Match, type Point, type Trace, VERTEX } from "../data/plane.js";

/** A place on a trace. Its normal points to the nearest observed echo, and is 0 if none is in reach. */
export interface Unseen extends Omit<Match, "residualKm"> {
  /** By how much that echo is farther than the slack. */
  excessKm: number;
  /** Its share in the cost of each observed echo. */
  weight: number;
}

/** A modelled echo is expected to be seen from the second power on, and costs this share of an observed one. */
const VISIBLE_DB = [-15, -5];
const UNSEEN_SHARE = 0.3;
export const UNSEEN_SLACK_KM = 12;

function nearestPoint(
  { points }: Frame,
  trace: Trace,
  x: number,
  y: number,
  first: number,
  reachKm: number,
): Point | undefined {
  let nearest: Point | undefined;
  for (const step of [1, -1]) {
    for (let i = step > 0 ? first : first - 1; i >= 0 && i < points.length; i += step) {
      const point = points[i];
      if (Math.abs(point.x - x) >= reachKm) break;
      const squareKm2 = (point.x - x) ** 2 + (point.y - y) ** 2;
      if (squareKm2 >= reachKm * reachKm || (point.mode ?? trace.mode) !== trace.mode) continue;
      reachKm = Math.sqrt(squareKm2);
      nearest = point;
    }
  }
  return nearest;
}

/** At the frequencies where the sounder listened. None has an excess above `capKm`. */
export function unseenOn(frame: Frame, traces: readonly Trace[], offsetKm: number, capKm: number): Unseen[] {
  const { heardAt, points, yRange, lowestX } = frame;
  const xs = points.map((point) => point.x);
  const cells = new Set(points.map(({ x, y }) => 1e4 * Math.round(x / HEARD_STEP_KM) + Math.round(y / HEARD_STEP_KM)));
  const unseen: Unseen[] = [];
  for (const trace of traces) {
    const { vertices } = trace;
    for (let row = 0, next = VERTEX.length; next < vertices.length; row = next, next += VERTEX.length) {
      const lowX = Math.min(vertices[row], vertices[next]);
      const highX = Math.max(vertices[row], vertices[next]);
      const visible = clamp(
        (vertices[row + VERTEX.focusingDb] - VISIBLE_DB[0]) / (VISIBLE_DB[1] - VISIBLE_DB[0]),
        0,
        1,
      );
      for (let i = bisectLeft(heardAt, lowX); visible > 0 && heardAt[i] < highX; i++) {
        const x = heardAt[i];
        const share = (x - vertices[row]) / (vertices[next] - vertices[row]);
        const y = offsetKm + vertices[row + 1] + share * (vertices[next + 1] - vertices[row + 1]);
        if (y < yRange[0] || y > yRange[1] || x < (lowestX[trace.mode] ?? x)) continue;
        const point = nearestPoint(frame, trace, x, y, bisectLeft(xs, x), capKm + UNSEEN_SLACK_KM);
        const apartKm = point ? Math.sqrt((point.x - x) ** 2 + (point.y - y) ** 2) : capKm + UNSEEN_SLACK_KM;
        if (apartKm <= UNSEEN_SLACK_KM) continue;
        unseen.push({
          ...{ trace, vertex: row / VERTEX.length, share, excessKm: apartKm - UNSEEN_SLACK_KM },
          normalX: point ? (point.x - x) / apartKm : 0,
          normalY: point ? (point.y - y) / apartKm : 0,
          weight: (UNSEEN_SHARE * visible) / cells.size,
        });
      }
    }
  }
  return unseen;
}
