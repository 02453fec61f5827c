// How traces move with every column of a basis, from one bundle of rays for each place on them.
//
// With S = f P, a change of the medium gives δS along the unchanged ray. Between the bundle's rays, which differ by
// df, dP′ and dr on the ground, it must hold that   d(δS) = δP′ df − δf dP′ + δ(f n)·dr.
// Along the trace dr = 0, which gives its sideways move, even round a nose. The other two rays give the arrival's δn.
import { bisectRight } from "d3-array";
import { DEG_PER_RAD, LIGHT_KM_PER_S, clamp } from "../../../base/units.js";
import { arrivalOf } from "../../../engine/outcome.js";
import { type Vector, add, cross, intoAxes, norm, scale, subtract, unit } from "../../../geo/vector.js";
import { type CurvePoint, curveAt } from "../../../homing/curve.js";
import { type Shooter, frequencyOf } from "../../../homing/shooter.js";
import { BUNDLE, FATE, LAUNCH, OUTCOME } from "../../../kernel/layout.js";
import {
  KM_PER_LOG_FREQUENCY,
  SLOPE,
  type Trace,
  VERTEX,
  frequencyAt,
  normalAt,
  vertexCount,
  xOf,
} from "../data/plane.js";
import { type Basis, columnCount, phaseResponses } from "./basis.js";
import { bareTrace, positionsOn, withoutGaps } from "./vertices.js";

export interface Sloping {
  basis: Basis;
  offsetS: number;
  toleranceKm: number;
  /** Whether the arrival's angles and its Doppler shift are compared too. */
  hasAngles: boolean;
  hasDoppler: boolean;
  sweep?: { middleMHz: number; sPerMHz: number };
}

/** A place on a curve, and the step from it to the bundle's second ray. */
interface Sample {
  position: number;
  aim: Vector;
  stiffness: number;
  step: Vector;
  runX: number;
  runY: number;
}

const X_PER_LOG_FREQUENCY = xOf(frequencyOf(1));
/** Places lie this far apart in the plane, for a tolerance of 1 km, with a degree of aim counting as so many km. */
const SPACING_KM = 40;
const KM_PER_DEG = 10;
/** The bundle's rays differ by about this in the plane, and by at most so much in aim. */
const STEP_KM = 1;
const LONGEST_STEP = 0.1;
const DOPPLER_STEP_S = 2;
/** A reading holds the arrival, the trace's sideways speed, and then the rows of slopes. */
const READING = { eastDeg: 0, northDeg: 1, dopplerHz: 2, kmPerS: 3, slopes: 4 } as const;

function samplesOn(points: readonly CurvePoint[], spacingKm: number): Sample[] {
  const positions = [0];
  let walkedKm = 0;
  for (let i = 1; i < points.length; i++) {
    const [along, across, log] = subtract(points[i].aim, points[i - 1].aim);
    const riseKm = points[i].groupPathKm - points[i - 1].groupPathKm;
    const apartKm = Math.hypot(X_PER_LOG_FREQUENCY * log, riseKm, KM_PER_DEG * Math.hypot(along, across));
    const pieces = Math.max(1, Math.round(apartKm / spacingKm));
    if (pieces > 1 && walkedKm > 0) positions.push(i - 1);
    for (let piece = 1; piece < pieces; piece++) positions.push(i - 1 + piece / pieces);
    walkedKm += apartKm;
    if (walkedKm < 0.7 * spacingKm && i < points.length - 1) continue;
    positions.push(i);
    walkedKm = 0;
  }
  return positions.map((position) => {
    const [here, next] = [curveAt(points, position), curveAt(points, position + 1e-5)];
    const change = subtract(next.aim, here.aim);
    const [runX, runY] = [X_PER_LOG_FREQUENCY * change[2], next.groupPathKm - here.groupPathKm];
    const factor = Math.min(STEP_KM / Math.hypot(runX, runY), LONGEST_STEP / norm(change));
    const { aim, stiffness } = here;
    return { position, aim, stiffness, step: scale(change, factor), runX: factor * runX, runY: factor * runY };
  });
}

/** The ray itself, its neighbour on the trace, and two that miss the receiver. */
function aimsOf({ aim, step, stiffness }: Sample): Vector[] {
  const across = unit(cross(step, Math.abs(step[1]) < 0.9 * norm(step) ? [0, 1, 0] : [1, 0, 0]));
  const size = LONGEST_STEP / Math.max(2, stiffness);
  return [aim, add(aim, step), add(aim, scale(across, size)), add(aim, scale(unit(cross(step, across)), size))];
}

/** The zenith angle's parts to the east and north, from the level part of the arriving n. */
function arrivalDeg(east: number, north: number): [number, number] {
  const sine = Math.max(1e-9, Math.hypot(east, north));
  const size = (-DEG_PER_RAD * Math.asin(Math.min(1, sine))) / sine;
  return [size * east, size * north];
}

/** `phases` holds each ray's responses, and `later` the first one's a moment on. */
function readingOf(
  shooter: Shooter,
  sample: Sample,
  outcomes: Float64Array,
  phases: Float64Array,
  { rows, later }: { rows: number; later?: Float64Array },
): number[] {
  const width = phases.length / BUNDLE;
  const frequencies = aimsOf(sample).map((aim) => frequencyOf(aim[2]));
  const [f] = frequencies;
  const level = (ray: number, key: number): Vector => {
    const at = ray * OUTCOME.length + key;
    return intoAxes(shooter.receiverFrame, [outcomes[at], outcomes[at + 1], outcomes[at + 2]]);
  };
  const lengthKm = Math.hypot(sample.runX, sample.runY);
  const perS = KM_PER_LOG_FREQUENCY / f / Math.max(lengthKm, 0.05 * STEP_KM);
  const [nEast, nNorth] = level(0, OUTCOME.nx);
  const here = arrivalDeg(nEast, nNorth);
  const rateOf = (ray: number): number => frequencies[ray] * outcomes[ray * OUTCOME.length + OUTCOME.phaseRateKmPerS];
  const reading = [...here, arrivalOf(outcomes, 0, shooter.receiverFrame, f).dopplerHz, perS * (rateOf(1) - rateOf(0))];
  const changeOf = (ray: number, column: number): number =>
    frequencies[ray] * phases[ray * width + column] - f * phases[column];
  for (let column = 0; column < width; column++) reading.push(perS * changeOf(1, column));
  if (rows === 1) return reading;

  const [a, b] = [2, 3].map((ray) => {
    const [eastKm, northKm] = subtract(level(ray, OUTCOME.x), level(0, OUTCOME.x));
    const riseKm = outcomes[ray * OUTCOME.length + OUTCOME.groupPathKm] - outcomes[OUTCOME.groupPathKm];
    // What a sideways move of 1 km accounts for: δP′ = runX/length, and δf = −(f/800) runY/length.
    const byFrequency = nEast * eastKm + nNorth * northKm - riseKm;
    const moved =
      (sample.runX * (frequencies[ray] - f) - (f / KM_PER_LOG_FREQUENCY) * sample.runY * byFrequency) / lengthKm;
    return { eastKm, northKm, moved };
  });
  const determinant = f * (a.eastKm * b.northKm - a.northKm * b.eastKm);
  const [byEast, byNorth] = [arrivalDeg(nEast + 1e-6, nNorth), arrivalDeg(nEast, nNorth + 1e-6)];
  const hzPerKm = -(f * 1e6) / LIGHT_KM_PER_S / DOPPLER_STEP_S;
  const slopes = new Array<number>((SLOPE.length - 1) * width);
  for (let column = 0; column < width; column++) {
    const sideways = reading[READING.slopes + column];
    const [first, second] = [changeOf(2, column) - sideways * a.moved, changeOf(3, column) - sideways * b.moved];
    const east = (first * b.northKm - second * a.northKm) / determinant;
    const north = (second * a.eastKm - first * b.eastKm) / determinant;
    for (const k of [0, 1])
      slopes[k * width + column] = 1e6 * (east * (byEast[k] - here[k]) + north * (byNorth[k] - here[k]));
    slopes[2 * width + column] = later ? hzPerKm * (later[column] - phases[column]) : 0;
  }
  return reading.concat(slopes);
}

function readingsAt(
  shooter: Shooter,
  samples: readonly Sample[],
  how: Sloping,
  rows: number,
): (number[] | undefined)[] {
  const { basis, offsetS, toleranceKm } = how;
  const { region } = shooter.tracer.medium.quiet;
  const width = columnCount(basis);
  const readings = new Array<number[] | undefined>(samples.length).fill(undefined);
  for (const precision of ["single", "double"] as const) {
    const chosen = samples.flatMap(({ stiffness }, i) =>
      shooter.precisionFor(toleranceKm, stiffness) === precision ? [i] : [],
    );
    const launches = new Float64Array(chosen.length * BUNDLE * LAUNCH.length);
    chosen.forEach((i, n) => {
      const ownKm = shooter.toleranceFor(toleranceKm, samples[i].stiffness);
      for (const [k, [along, across, log]] of aimsOf(samples[i]).entries())
        shooter.fill(launches, (BUNDLE * n + k) * LAUNCH.length, along, across, frequencyOf(log), ownKm);
    });
    const weighing = { precision, rays: rows === 1 ? 2 : BUNDLE, layer: basis.background.layer };
    shooter.tracer.weigh(shooter.originKm, launches, weighing, (firstRay, outcomes, nodes) => {
      const rays = outcomes.length / OUTCOME.length;
      const phases = phaseResponses(basis, region, offsetS, nodes, rays);
      const later = how.hasDoppler ? phaseResponses(basis, region, offsetS + DOPPLER_STEP_S, nodes, rays) : undefined;
      for (let ray = 0; ray < rays; ray += BUNDLE) {
        const own = outcomes.subarray(ray * OUTCOME.length, (ray + BUNDLE) * OUTCOME.length);
        if ([0, 1, 2, 3].some((k) => own[k * OUTCOME.length + OUTCOME.fate] !== FATE.landed)) continue;
        const i = chosen[(firstRay + ray) / BUNDLE];
        const reading = readingOf(shooter, samples[i], own, phases.subarray(ray * width, (ray + BUNDLE) * width), {
          rows,
          later: later?.subarray(ray * width),
        });
        if (reading.every(Number.isFinite)) readings[i] = reading;
      }
    });
  }
  return readings;
}

/** A trace with its arrivals, each vertex at its own time in a sweep, and with its slopes. */
export function slopedTrace(points: readonly CurvePoint[], shooter: Shooter, how: Sloping): Trace {
  const rows = how.hasAngles || how.hasDoppler ? SLOPE.length : 1;
  const size = rows * columnCount(how.basis);
  const samples = samplesOn(points, SPACING_KM * how.toleranceKm ** 0.3);
  const readings = withoutGaps(readingsAt(shooter, samples, how, rows), READING.slopes + size);
  const values = new Float32Array(samples.length * size);
  readings.forEach((reading, i) => values.set(reading.slice(READING.slopes), i * size));

  const positions = positionsOn(
    points,
    samples.map(({ position }) => position),
  );
  const still = bareTrace(points, shooter.target, positions);
  const vertices = still.vertices.slice();
  const known = samples.map(({ position }) => position);
  const places = new Float32Array(positions.length);
  for (let i = 0; i < vertexCount(still); i++) {
    const before = clamp(bisectRight(known, positions[i]) - 1, 0, known.length - 2);
    const share = (positions[i] - known[before]) / (known[before + 1] - known[before]);
    const blend = (key: number): number => (1 - share) * readings[before][key] + share * readings[before + 1][key];
    const row = i * VERTEX.length;
    places[i] = before + share;
    vertices[row + VERTEX.eastDeg] = blend(READING.eastDeg);
    vertices[row + VERTEX.northDeg] = blend(READING.northDeg);
    vertices[row + VERTEX.dopplerHz] = blend(READING.dopplerHz);
    if (!how.sweep) continue;
    const moveKm = blend(READING.kmPerS) * how.sweep.sPerMHz * (frequencyAt(vertices[row]) - how.sweep.middleMHz);
    const [normalX, normalY] = normalAt(still, Math.max(0, i - 1), Math.min(positions.length - 1, i + 1));
    vertices[row + VERTEX.x] += moveKm * normalX;
    vertices[row + VERTEX.y] += moveKm * normalY;
  }
  return { ...still, vertices, slopes: { rows, places, values } };
}
