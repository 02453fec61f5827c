// The plane in which ionograms are compared. Both of its axes are in km, so that distances in it mean something.
import type { Mode } from "../../../scene/types.js";

/** 1 % of frequency counts as 8 km of group path: about what one step of each amounts to on a chirp sounder. */
export const KM_PER_LOG_FREQUENCY = 800;

export const xOf = (frequencyMHz: number): number => KM_PER_LOG_FREQUENCY * Math.log(frequencyMHz);
export const frequencyAt = (x: number): number => Math.exp(x / KM_PER_LOG_FREQUENCY);

/** An observed echo. */
export interface Point {
  x: number;
  y: number;
  mode?: Mode;
  zenithDeg?: number;
  azimuthDeg?: number;
  dopplerHz?: number;
}

/** The values at a vertex of a modelled trace. The arrival is its zenith angle's parts, which have no pole overhead. */
export const VERTEX = {
  x: 0,
  y: 1,
  eastDeg: 2,
  northDeg: 3,
  dopplerHz: 4,
  focusingDb: 5,
  alongDeg: 6,
  acrossDeg: 7,
  stiffness: 8,
  length: 9,
} as const;

/** So many of a vertex's first values have derivatives. */
export const MOVING = 5;

/** A modelled trace, as a line that is straight between vertices. */
export interface Trace {
  mode: Mode;
  hops: number;
  vertices: Float64Array;
  /** For each vertex and each varied medium, the change of the moving values. */
  changes: Float64Array;
  slopes?: Slopes;
}

/** The rows of slopes: the trace's move to its left in km, and the changes of the arrival that go with it. */
export const SLOPE = { sideways: 0, eastDeg: 1, northDeg: 2, dopplerHz: 3, length: 4 } as const;

/** Derivatives by the columns of a basis, at some places along a trace. */
export interface Slopes {
  /** 1, or all of `SLOPE`. */
  rows: number;
  /** For each vertex, where it lies among the places. */
  places: Float32Array;
  /** By place, row and column. */
  values: Float32Array;
}

/** The place on some traces that is nearest to an echo. */
export interface Match {
  trace: Trace;
  /** The segment's first vertex, and the share of the way to the next. */
  vertex: number;
  share: number;
  /** A unit vector, to the left of the trace's direction. The echo lies `residualKm` along it. */
  normalX: number;
  normalY: number;
  residualKm: number;
}

export const vertexCount = (trace: Trace): number => trace.vertices.length / VERTEX.length;

/** The unit vector to the left of the way from one vertex to another. */
export function normalAt({ vertices }: Trace, from: number, to: number): [number, number] {
  const runX = vertices[to * VERTEX.length] - vertices[from * VERTEX.length];
  const runY = vertices[to * VERTEX.length + 1] - vertices[from * VERTEX.length + 1];
  const length = Math.sqrt(runX * runX + runY * runY) || 1;
  return [-runY / length, runX / length];
}

export function valueAt({ trace: { vertices }, vertex, share }: Match, key: number): number {
  const at = vertex * VERTEX.length + key;
  return vertices[at] + share * (vertices[at + VERTEX.length] - vertices[at]);
}

/** Undefined if no trace of the echo's mode is within reach. The traces are raised by `offsetKm`. */
export function nearestMatch(
  traces: readonly Trace[],
  point: Point,
  offsetKm: number,
  reachKm: number,
): Match | undefined {
  const y = point.y - offsetKm;
  let best: Trace | undefined;
  let bestRow = 0;
  let bestShare = 0;
  for (const trace of traces) {
    if (point.mode && point.mode !== trace.mode) continue;
    const { vertices } = trace;
    for (let row = 0, next = VERTEX.length; next < vertices.length; row = next, next += VERTEX.length) {
      const fromX = point.x - vertices[row];
      const toX = point.x - vertices[next];
      if (fromX > reachKm ? toX > reachKm : fromX < -reachKm && toX < -reachKm) continue;
      const fromY = y - vertices[row + 1];
      const runX = fromX - toX;
      const runY = vertices[next + 1] - vertices[row + 1];
      const along = (fromX * runX + fromY * runY) / (runX * runX + runY * runY);
      const share = along > 1 ? 1 : along > 0 ? along : 0;
      const squareKm2 = (fromX - share * runX) ** 2 + (fromY - share * runY) ** 2;
      if (!(squareKm2 < reachKm * reachKm)) continue;
      reachKm = Math.sqrt(squareKm2);
      best = trace;
      bestRow = row;
      bestShare = share;
    }
  }
  if (!best) return undefined;
  const { vertices } = best;
  const runX = vertices[bestRow + VERTEX.length] - vertices[bestRow];
  const runY = vertices[bestRow + VERTEX.length + 1] - vertices[bestRow + 1];
  const gapX = point.x - vertices[bestRow] - bestShare * runX;
  const gapY = y - vertices[bestRow + 1] - bestShare * runY;
  const residualKm = gapY * runX < gapX * runY ? -reachKm : reachKm;
  const isOnTrace = reachKm < 1e-9;
  const length = isOnTrace ? Math.hypot(runX, runY) || 1 : residualKm;
  return {
    trace: best,
    vertex: bestRow / VERTEX.length,
    share: bestShare,
    normalX: (isOnTrace ? -runY : gapX) / length,
    normalY: (isOnTrace ? runX : gapY) / length,
    residualKm,
  };
}

/** Steeper than this, a trace is compared in frequency as much as in delay. */
const LEAST_LEVEL = 0.25;

/**
 * The same match, moved to the echo's own frequency where the trace is level enough. Noise lies in the delay, so the
 * nearest place slides with it, and derivatives taken there would bias the fit.
 */
export function atEchoFrequency(match: Match, point: Point, offsetKm: number): Match {
  if (Math.abs(match.normalY) < LEAST_LEVEL) return match;
  const { vertices } = match.trace;
  let row = match.vertex * VERTEX.length;
  const sense = Math.sign(vertices[row + VERTEX.length] - vertices[row]);
  for (let next = row + VERTEX.length; row >= 0 && next < vertices.length; next = row + VERTEX.length) {
    const runX = vertices[next] - vertices[row];
    if (!(runX * sense > 0)) break;
    const share = (point.x - vertices[row]) / runX;
    if (share < -1e-9 || share > 1 + 1e-9) {
      row += Math.sign(share) * VERTEX.length;
      continue;
    }
    const runY = vertices[next + 1] - vertices[row + 1];
    const length = Math.sqrt(runX * runX + runY * runY);
    const residualKm = ((point.y - offsetKm - vertices[row + 1] - share * runY) * runX) / length;
    if (Math.abs(residualKm - match.residualKm) > 0.3 * Math.abs(match.residualKm)) break;
    return {
      trace: match.trace,
      vertex: row / VERTEX.length,
      share,
      normalX: -runY / length,
      normalY: runX / length,
      residualKm,
    };
  }
  return match;
}
