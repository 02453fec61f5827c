// Turns followed curves into traces, and finds how each point of them moves when the medium changes a little.
import { RAD_PER_DEG, clamp } from "../base/units.js";
import { FATE, LAUNCH, OUTCOME } from "../engine/layout.js";
import { type Vector, cross, dot, intoAxes, scale, subtract } from "../geo/vector.js";
import type { Medium } from "../medium/medium.js";
import { localPosition } from "../medium/region.js";
import type { Link } from "../scene/types.js";
import { type CurvePoint, curveAt } from "../sounding/homing/curve.js";
import type { Seed } from "../sounding/homing/newton.js";
import { type Shooter, type Shot, frequencyOf, outcomeAfter, toneOf } from "../sounding/homing/shooter.js";
import { arrivalOf } from "../sounding/outcome.js";
import { MOVING, type Trace, VERTEX, frequencyAt, vertexCount, xOf } from "./plane.js";

export interface Setting {
  medium: Medium;
  link: Link;
}

/** A frame whose echoes have times of their own, with its setting `laterS` on. */
export interface Sweep {
  later: Setting;
  laterS: number;
  middleMHz: number;
  sPerMHz: number;
}

/** How far a trace's straight pieces may lie from the curve. */
const SAG_KM = 0.08;
const MOST_PIECES = 8;
const DIFFERENCE_TOLERANCE_KM = 0.1;
/** A trace may slide along itself unseen. Of its moves, the one taken is least when a degree of aim counts as this. */
const KM_PER_AIM = 8;
/** A small change that moves a point farther than this has left the linear range. */
const FURTHEST_MOVE_KM = 25;
const MISS = { east: MOVING, north: MOVING + 1, length: MOVING + 2 };
const X_PER_TONE = xOf(frequencyOf(1));

/** Positions along a curve that are close enough for straight lines. */
function positionsOn(points: readonly CurvePoint[]): number[] {
  const positions = [0];
  for (let i = 0; i + 1 < points.length; i++) {
    const [from, to] = [points[i], points[i + 1]];
    const runX = X_PER_TONE * (to.aim[2] - from.aim[2]);
    const runY = to.groupPathKm - from.groupPathKm;
    const sags = [0.33, 0.67].map((share) => {
      const { aim, groupPathKm } = curveAt(points, i + share);
      const area = X_PER_TONE * (aim[2] - from.aim[2]) * runY - (groupPathKm - from.groupPathKm) * runX;
      return Math.abs(area) / (Math.hypot(runX, runY) + 1e-9);
    });
    const pieces = clamp(Math.ceil(Math.sqrt(Math.max(...sags) / SAG_KM)), 1, MOST_PIECES);
    for (let piece = 1; piece <= pieces; piece++) positions.push(i + piece / pieces);
  }
  return positions;
}

function between(position: number, count: number): [index: number, share: number] {
  const index = Math.min(Math.floor(position), count - 2);
  return [index, position - index];
}

/** Without arrivals or derivatives, which take more rays. */
export function bareTrace(
  points: readonly CurvePoint[],
  { mode, hops }: Pick<Trace, "mode" | "hops">,
  positions = positionsOn(points),
): Trace {
  const vertices = new Float64Array(positions.length * VERTEX.length);
  positions.forEach((position, i) => {
    const { aim, groupPathKm, stiffness } = curveAt(points, position);
    const [index, share] = between(position, points.length);
    const row = i * VERTEX.length;
    vertices[row + VERTEX.x] = X_PER_TONE * aim[2];
    vertices[row + VERTEX.y] = groupPathKm;
    vertices[row + VERTEX.focusingDb] = (1 - share) * points[index].focusingDb + share * points[index + 1].focusingDb;
    vertices[row + VERTEX.alongDeg] = aim[0];
    vertices[row + VERTEX.acrossDeg] = aim[1];
    vertices[row + VERTEX.stiffness] = stiffness;
  });
  return { mode, hops, vertices, changes: new Float64Array(0) };
}

/** Reads the moving values of a landed ray, and then its miss. */
function readerFor({
  tracer,
  target,
  receiverFrame,
}: Shooter): (rows: Float64Array, row: number, tone: number) => number[] {
  const receiverKm = localPosition(tracer.medium.quiet.region, target.receiver);
  return (rows, row, tone) => {
    const arrival = arrivalOf(rows, row, receiverFrame, frequencyOf(tone));
    const zenithDeg = 90 - arrival.arrivalElevationDeg;
    const azimuth = arrival.arrivalAzimuthDeg * RAD_PER_DEG;
    const landingKm: Vector = [rows[row + OUTCOME.x], rows[row + OUTCOME.y], rows[row + OUTCOME.z]];
    const missKm = intoAxes(receiverFrame, subtract(landingKm, receiverKm));
    const [eastDeg, northDeg] = [zenithDeg * Math.sin(azimuth), zenithDeg * Math.cos(azimuth)];
    return [X_PER_TONE * tone, arrival.groupPathKm, eastDeg, northDeg, arrival.dopplerHz, missKm[0], missKm[1]];
  };
}

/** One ray for each point, at its unchanged aim. */
function readingsIn(shooter: Shooter, points: readonly CurvePoint[]): (number[] | undefined)[] {
  const read = readerFor(shooter);
  const readings = new Array<number[] | undefined>(points.length);
  for (const precision of ["single", "double"] as const) {
    const chosen = points.flatMap(({ stiffness }, i) =>
      shooter.precisionFor(DIFFERENCE_TOLERANCE_KM, stiffness) === precision ? [i] : [],
    );
    if (chosen.length === 0) continue;
    const launches = new Float64Array(chosen.length * LAUNCH.length);
    chosen.forEach((i, n) => {
      const { aim, stiffness } = points[i];
      const toleranceKm = shooter.toleranceFor(DIFFERENCE_TOLERANCE_KM, stiffness);
      shooter.fill(launches, n * LAUNCH.length, aim[0], aim[1], frequencyOf(aim[2]), toleranceKm);
    });
    const rows = shooter.tracer.trace(shooter.originKm, launches, { precision });
    chosen.forEach((i, n) => {
      const row = n * OUTCOME.length;
      if (rows[row + OUTCOME.fate] === FATE.landed) readings[i] = read(rows, row, points[i].aim[2]);
    });
  }
  return readings;
}

/** From the change of a fixed ray's reading to the move of the trace, once the ray is aimed at the receiver again. */
function moverOf(shot: Shot, read: ReturnType<typeof readerFor>): (before: number[], after: number[]) => number[] {
  const readAt = (change: Vector): number[] => read(outcomeAfter(shot, change), 0, shot.aim[2] + change[2]);
  const { nudge } = shot;
  const [here, a, b, c] = [readAt([0, 0, 0]), readAt([nudge, 0, 0]), readAt([0, nudge, 0]), readAt([0, 0, nudge])];
  const slopes = here.map((value, k): Vector => [
    (a[k] - value) / nudge,
    (b[k] - value) / nudge,
    (c[k] - value) / nudge,
  ]);
  const [east, north] = [slopes[MISS.east], slopes[MISS.north]];
  const normal = cross(east, north);
  const size2 = dot(normal, normal);
  const [perEast, perNorth] = [scale(cross(normal, north), 1 / size2), scale(cross(east, normal), 1 / size2)];
  const gains = slopes.map((slope) => [
    dot(slope, perEast),
    dot(slope, perNorth),
    dot(slope, normal) / Math.sqrt(size2),
  ]);
  const [tangentX, tangentY] = [gains[VERTEX.x][2], gains[VERTEX.y][2]];
  return (before, after) => {
    const [eastKm, northKm] = [after[MISS.east] - before[MISS.east], after[MISS.north] - before[MISS.north]];
    const move = new Array<number>(MOVING);
    for (let k = 0; k < MOVING; k++) move[k] = after[k] - before[k] + gains[k][0] * eastKm + gains[k][1] * northKm;
    const slide = (move[0] * tangentX + move[1] * tangentY) / (tangentX ** 2 + tangentY ** 2 + KM_PER_AIM ** 2);
    for (let k = 0; k < MOVING; k++) move[k] -= slide * gains[k][2];
    return move;
  };
}

/** Where a ray was lost, its nearest neighbour on the curve stands in. */
function withoutGaps(rows: (number[] | undefined)[]): number[][] {
  return rows.map((row, i) => {
    for (let reach = 1; !row && reach < rows.length; reach++) row = rows[i - reach] ?? rows[i + reach];
    return row ?? new Array<number>(MISS.length).fill(0);
  });
}

/** Traces with arrivals, and with their moves in each varied medium. A sweep's later medium is the last of those. */
export function fullTraces(
  curves: readonly (readonly CurvePoint[])[],
  shooter: Shooter,
  varied: readonly Shooter[],
  { sweep, toleranceKm }: { sweep?: Sweep; toleranceKm: number },
): Trace[] {
  const all = curves.flat();
  const read = readerFor(shooter);
  const base = readingsIn(shooter, all);
  const movers = varied.length > 0 ? shooter.shoot(all, toleranceKm).map((shot) => shot && moverOf(shot, read)) : [];
  const moves = varied.map((other) =>
    readingsIn(other, all).map((after, i) => {
      const move = base[i] && movers[i]?.(base[i], after ?? []);
      return move && Math.hypot(move[0], move[1]) < FURTHEST_MOVE_KM ? move : undefined;
    }),
  );

  const count = varied.length - (sweep ? 1 : 0);
  let first = 0;
  return curves.map((points) => {
    const own = (rows: (number[] | undefined)[]): number[][] =>
      withoutGaps(Array.from(points, (_, i) => rows[first + i]));
    const [arrivals, ownMoves] = [own(base), moves.map(own)];
    first += points.length;
    const positions = positionsOn(points);
    const trace = bareTrace(points, shooter.target, positions);
    const changes = new Float64Array(positions.length * count * MOVING);
    positions.forEach((position, i) => {
      const [index, share] = between(position, points.length);
      const blend = (rows: number[][], k: number): number => (1 - share) * rows[index][k] + share * rows[index + 1][k];
      const row = i * VERTEX.length;
      const laterS = sweep ? sweep.sPerMHz * (frequencyAt(trace.vertices[row]) - sweep.middleMHz) : 0;
      for (let k = 0; k < MOVING; k++) {
        if (k > VERTEX.y) trace.vertices[row + k] = blend(arrivals, k);
        if (sweep) trace.vertices[row + k] += (blend(ownMoves[count], k) * laterS) / sweep.laterS;
        for (let v = 0; v < count; v++) changes[(i * count + v) * MOVING + k] = blend(ownMoves[v], k);
      }
    });
    return { ...trace, changes };
  });
}

const SEED_TRUST_DEG = 3;
const FAINTEST_SEED_DB = -22;

/** Launches from which a nearby model's traces can be found: one well inside each stretch between folds. */
export function seedsOf(trace: Trace): Seed[] {
  const at = (vertex: number, key: number): number => trace.vertices[vertex * VERTEX.length + key];
  const usable = Array.from({ length: vertexCount(trace) }, (_, i) => i).filter(
    (i) => at(i, VERTEX.focusingDb) > FAINTEST_SEED_DB,
  );
  const rises = (n: number): boolean => at(usable[n + 1], VERTEX.x) > at(usable[n], VERTEX.x);
  const seeds: Seed[] = [];
  for (let start = 0, end = 1; end < usable.length; end++) {
    if (end + 1 < usable.length && rises(end) === rises(start)) continue;
    const middleX = (at(usable[start], VERTEX.x) + at(usable[end], VERTEX.x)) / 2;
    const stretch = usable.slice(start, end + 1);
    const [vertex] = stretch.sort((a, b) => Math.abs(at(a, VERTEX.x) - middleX) - Math.abs(at(b, VERTEX.x) - middleX));
    const tone = toneOf(frequencyAt(at(vertex, VERTEX.x)));
    const aim: Vector = [at(vertex, VERTEX.alongDeg), at(vertex, VERTEX.acrossDeg), tone];
    seeds.push({ aim, stiffness: at(vertex, VERTEX.stiffness), trustDeg: SEED_TRUST_DEG });
    start = end;
  }
  return seeds;
}
