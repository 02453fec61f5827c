// Turns followed curves into traces, and finds how each point of them moves when the medium changes a little.
import { cumsum, extent, least } from "d3-array";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import { arrivalOf } from "../../../engine/outcome.js";
import { localPosition } from "../../../geo/region.js";
import { type Vector, add, cross, dot, intoAxes, scale, subtract, unit } from "../../../geo/vector.js";
import { type CurvePoint, curveAt } from "../../../homing/curve.js";
import type { Seed } from "../../../homing/newton.js";
import { type Shooter, frequencyOf, logFrequencyOf } from "../../../homing/shooter.js";
import { type Shot, type ShotRequest, shoot } from "../../../homing/shot.js";
import { FATE, LAUNCH, OUTCOME } from "../../../kernel/layout.js";
import type { Medium } from "../../../medium/medium.js";
import type { Link } from "../../../scene/types.js";
import { MOVING, type Trace, VERTEX, frequencyAt, vertexCount, xOf } from "../data/plane.js";

export interface LinkMedium {
  medium: Medium;
  link: Link;
}

/** A frame whose echoes have times of their own, with its medium `laterS` on. */
export interface Sweep {
  later: LinkMedium;
  laterS: number;
  middleMHz: number;
  sPerMHz: number;
}

/** How far a trace's straight pieces may lie from the curve. */
const SAG_KM = 0.08;
const MOST_PIECES = 8;
/** Rays whose differences are taken are held to this share of the tolerance. */
const DIFFERENCE_SHARE = 0.1;
/** A trace may slide along itself unseen. Of its moves, the one taken is least when a degree of aim counts as this. */
const KM_PER_AIM = 40;
/** A small change that moves a point farther than this has left the linear range. */
const FURTHEST_MOVE_KM = 25;
const SPACING_KM_PER_DEG = 15;
const LINEAR_MISS_KM = 6;
const MOST_AIMS = 3;
const MISS = { east: MOVING, north: MOVING + 1, length: MOVING + 2 };
const X_PER_LOG_FREQUENCY = xOf(frequencyOf(1));

/** Positions along a curve that are close enough for straight lines, and some that are wanted besides. */
export function positionsOn(points: readonly CurvePoint[], besides: readonly number[] = []): number[] {
  const positions = [0];
  for (let i = 0; i + 1 < points.length; i++) {
    const [from, to] = [points[i], points[i + 1]];
    const runX = X_PER_LOG_FREQUENCY * (to.aim[2] - from.aim[2]);
    const runY = to.groupPathKm - from.groupPathKm;
    const sags = [0.33, 0.67].map((share) => {
      const { aim, groupPathKm } = curveAt(points, i + share);
      const area = X_PER_LOG_FREQUENCY * (aim[2] - from.aim[2]) * runY - (groupPathKm - from.groupPathKm) * runX;
      return Math.abs(area) / (Math.hypot(runX, runY) + 1e-9);
    });
    const pieces = clamp(Math.ceil(Math.sqrt(Math.max(...sags) / SAG_KM)), 1, MOST_PIECES);
    for (let piece = 1; piece <= pieces; piece++) positions.push(i + piece / pieces);
  }
  const all = [...positions, ...besides].sort((a, b) => a - b);
  return all.filter((position, i) => i === 0 || position > all[i - 1] + 1e-6);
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
    vertices[row + VERTEX.x] = X_PER_LOG_FREQUENCY * aim[2];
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
}: Shooter): (rows: Float64Array, row: number, logFrequency: number) => number[] {
  const receiverKm = localPosition(tracer.medium.quiet.region, target.receiver);
  return (rows, row, logFrequency) => {
    const arrival = arrivalOf(rows, row, receiverFrame, frequencyOf(logFrequency));
    const zenithDeg = 90 - arrival.arrivalElevationDeg;
    const azimuth = arrival.arrivalAzimuthDeg * RAD_PER_DEG;
    const landingKm: Vector = [rows[row + OUTCOME.x], rows[row + OUTCOME.y], rows[row + OUTCOME.z]];
    const missKm = intoAxes(receiverFrame, subtract(landingKm, receiverKm));
    const [eastDeg, northDeg] = [zenithDeg * Math.sin(azimuth), zenithDeg * Math.cos(azimuth)];
    return [
      X_PER_LOG_FREQUENCY * logFrequency,
      arrival.groupPathKm,
      eastDeg,
      northDeg,
      arrival.dopplerHz,
      missKm[0],
      missKm[1],
    ];
  };
}

type Reading = number[] | undefined;

/** One ray for each order. */
function readingsIn(shooter: Shooter, requests: readonly ShotRequest[], toleranceKm: number): Reading[] {
  const read = readerFor(shooter);
  const readings = new Array<Reading>(requests.length).fill(undefined);
  for (const precision of ["single", "double"] as const) {
    const chosen = requests.flatMap(({ stiffness }, i) =>
      shooter.precisionFor(DIFFERENCE_SHARE * toleranceKm, stiffness) === precision ? [i] : [],
    );
    if (chosen.length === 0) continue;
    const launches = new Float64Array(chosen.length * LAUNCH.length);
    chosen.forEach((i, n) => {
      const { aim, stiffness } = requests[i];
      const ownKm = shooter.toleranceFor(DIFFERENCE_SHARE * toleranceKm, stiffness);
      shooter.fill(launches, n * LAUNCH.length, aim[0], aim[1], frequencyOf(aim[2]), ownKm);
    });
    const rows = shooter.tracer.trace(shooter.originKm, launches, { precision });
    chosen.forEach((i, n) => {
      const row = n * OUTCOME.length;
      if (rows[row + OUTCOME.fate] === FATE.landed) readings[i] = read(rows, row, requests[i].aim[2]);
    });
  }
  return readings;
}

/** How a ray's reading answers to the changes of aim that mend a km of miss to the east or north, or follow the trace. */
interface Response {
  mends: [Vector, Vector];
  gains: Vector[];
}

function responseOf(shot: Shot, read: ReturnType<typeof readerFor>): Response {
  const readAt = (change: Vector): number[] => read(shot.outcomeAfter(change), 0, shot.aim[2] + change[2]);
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
  const mends: Response["mends"] = [scale(cross(normal, north), 1 / size2), scale(cross(east, normal), 1 / size2)];
  return { mends, gains: slopes.map((slope) => intoAxes([...mends, unit(normal)], slope)) };
}

function moveOf({ gains }: Response, before: number[], after: number[]): Reading {
  const [eastKm, northKm] = [after[MISS.east] - before[MISS.east], after[MISS.north] - before[MISS.north]];
  const move = new Array<number>(MOVING);
  for (let k = 0; k < MOVING; k++) move[k] = after[k] - before[k] + gains[k][0] * eastKm + gains[k][1] * northKm;
  const [tangentX, tangentY] = [gains[VERTEX.x][2], gains[VERTEX.y][2]];
  const slide = (move[0] * tangentX + move[1] * tangentY) / (tangentX ** 2 + tangentY ** 2 + KM_PER_AIM ** 2);
  for (let k = 0; k < MOVING; k++) move[k] -= slide * gains[k][2];
  return Math.hypot(move[0], move[1]) < FURTHEST_MOVE_KM ? move : undefined;
}

/** How each point moves in another medium: its ray is sent unchanged, and aimed anew only if it changes much. */
function movesIn(
  other: Shooter,
  points: readonly ShotRequest[],
  base: Reading[],
  responses: (Response | undefined)[],
  toleranceKm: number,
): Reading[] {
  const moves = new Array<Reading>(points.length).fill(undefined);
  let open = points.flatMap((point, i) =>
    base[i] && responses[i] ? [{ i, aim: point.aim, stiffness: point.stiffness }] : [],
  );
  for (let round = 0; round < MOST_AIMS && open.length > 0; round++) {
    const readings = readingsIn(other, open, toleranceKm);
    open = open.filter((request, n) => {
      const [before, after, response] = [base[request.i]!, readings[n], responses[request.i]!];
      if (!after) return false;
      const [eastKm, northKm] = [after[MISS.east] - before[MISS.east], after[MISS.north] - before[MISS.north]];
      if (Math.hypot(eastKm, northKm) > LINEAR_MISS_KM) {
        request.aim = add(request.aim, add(scale(response.mends[0], eastKm), scale(response.mends[1], northKm)));
        return true;
      }
      moves[request.i] = moveOf(response, before, after);
      return false;
    });
  }
  return moves;
}

/** Points without a reading take theirs from the nearest on either side. */
export function withoutGaps(rows: Reading[], length = MOVING): number[][] {
  return rows.map((row, i) => {
    if (row) return row;
    const before = rows.findLastIndex((other, j) => other && j < i);
    const after = rows.findIndex((other, j) => other && j > i);
    const [from, to] = [rows[before] ?? rows[after], rows[after] ?? rows[before]];
    const share = (i - before) / (after - before || 1);
    return from && to ? from.map((value, k) => value + share * (to[k] - value)) : new Array<number>(length).fill(0);
  });
}

/** Moves change slowly along a trace, so they are found at points this far apart, in the plane or in aim. */
function spacedOut(points: readonly CurvePoint[], spacingKm: number): boolean[] {
  let last = points[0];
  return points.map((point, i) => {
    const turn = subtract(point.aim, last.aim);
    const apartKm = Math.hypot(
      X_PER_LOG_FREQUENCY * turn[2],
      point.groupPathKm - last.groupPathKm,
      SPACING_KM_PER_DEG * Math.hypot(turn[0], turn[1]),
    );
    const isKept = i === 0 || i === points.length - 1 || apartKm > spacingKm;
    if (isKept) last = point;
    return isKept;
  });
}

/** Traces with arrivals, and with their moves in each varied medium. A sweep's later medium is the last of those. */
export function fullTraces(
  curves: readonly (readonly CurvePoint[])[],
  shooter: Shooter,
  varied: readonly Shooter[],
  { sweep, toleranceKm }: { sweep?: Sweep; toleranceKm: number },
): Trace[] {
  const isKept = curves.flatMap((points) => spacedOut(points, 10 + 30 * toleranceKm));
  const all = curves.flat().filter((_, i) => isKept[i]);
  const places = cumsum(isKept, Number);
  const read = readerFor(shooter);
  const base = readingsIn(shooter, all, toleranceKm);
  const shots = varied.length > 0 ? shoot(shooter, all, toleranceKm) : [];
  const responses = shots.map((shot) => shot && responseOf(shot, read));
  const moves = varied.map((other) => movesIn(other, all, base, responses, toleranceKm));

  const count = varied.length - (sweep ? 1 : 0);
  let first = 0;
  return curves.map((points) => {
    const own = (rows: Reading[]): number[][] =>
      withoutGaps(Array.from(points, (_, i) => (isKept[first + i] ? rows[places[first + i] - 1] : undefined)));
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
const LONG_STRETCH_KM = 40;
const FAINTEST_SEED_DB = -22;

/** Launches from which a nearby model's traces can be found: one or two well inside each stretch between folds. */
export function seedsOf(trace: Trace): Seed[] {
  const at = (vertex: number, key: number): number => trace.vertices[vertex * VERTEX.length + key];
  const usable = Array.from({ length: vertexCount(trace) }, (_, i) => i).filter(
    (i) => at(i, VERTEX.focusingDb) > FAINTEST_SEED_DB,
  );
  const rises = (n: number): boolean => at(usable[n + 1], VERTEX.x) > at(usable[n], VERTEX.x);
  const seeds: Seed[] = [];
  for (let start = 0, end = 1; end < usable.length; end++) {
    if (end + 1 < usable.length && rises(end) === rises(start)) continue;
    const stretch = usable.slice(start, end + 1);
    const [lowX, highX] = extent(stretch, (i) => at(i, VERTEX.x)) as [number, number];
    for (const share of highX - lowX > LONG_STRETCH_KM ? [0.1, 0.7] : [0.4]) {
      const vertex = least(stretch, (i) => Math.abs(at(i, VERTEX.x) - lowX - share * (highX - lowX)))!;
      const logFrequency = logFrequencyOf(frequencyAt(at(vertex, VERTEX.x)));
      const aim: Vector = [at(vertex, VERTEX.alongDeg), at(vertex, VERTEX.acrossDeg), logFrequency];
      seeds.push({ aim, stiffness: at(vertex, VERTEX.stiffness), trustDeg: SEED_TRUST_DEG });
    }
    start = end;
  }
  return seeds;
}
