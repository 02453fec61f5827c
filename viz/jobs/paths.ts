// Rays as lines on the chart.
import { type PathPoint, pathOf } from "../../src/engine/outcome.js";
import { Tracer } from "../../src/engine/tracer.js";
import type { LatLon } from "../../src/geo/earth.js";
import { localPosition } from "../../src/geo/region.js";
import { type Vector, dot, norm, subtract } from "../../src/geo/vector.js";
import type { Medium } from "../../src/medium/medium.js";
import { type Fan, fanSize, fanTask, launchesOf, raysOf } from "../../src/sounding/fan/fan.js";
import type { Echo, Ray } from "../../src/sounding/results.js";
import { type Chart, chartPoint } from "./chart.js";

/** A line keeps a point wherever it has turned by a degree, or run this far. */
const STRAIGHT_COSINE = Math.cos(Math.PI / 180);
const LONGEST_PIECE_KM = 40;
/** Tight enough for the touchiest ray to end on the receiver again. */
const RETRACE_TOLERANCE_KM = 0.001;

/** Ends where the ray leaves the chart by its top or its ends. */
function lineOf(chart: Chart, path: readonly PathPoint[], isCut: boolean): Vector[] {
  const all = path.map((point) => chartPoint(chart, point, point.heightKm));
  const outside = all.findIndex(([x, , z]) => isCut && (z > chart.topKm || Math.abs(x) > chart.halfLengthKm));
  const points = outside > 1 ? all.slice(0, outside) : all;
  const kept = points.slice(0, 1);
  for (let i = 1; i < points.length - 1; i++) {
    const run = subtract(points[i], kept[kept.length - 1]);
    const next = subtract(points[i + 1], points[i]);
    if (norm(run) > LONGEST_PIECE_KM || dot(run, next) < STRAIGHT_COSINE * norm(run) * norm(next)) kept.push(points[i]);
  }
  return [...kept, ...points.slice(-1)];
}

export async function echoLines(
  chart: Chart,
  medium: Medium,
  transmitter: LatLon,
  echoes: readonly Echo[],
): Promise<Vector[][]> {
  if (echoes.length === 0) return [];
  const launches = echoes.flatMap((echo) => {
    const fan = {
      transmitter,
      frequenciesMHz: [echo.frequencyMHz],
      modes: [echo.mode],
      elevationsDeg: [echo.launchElevationDeg],
      azimuthsDeg: [echo.launchAzimuthDeg],
      hops: echo.hops,
      toleranceKm: RETRACE_TOLERANCE_KM,
      reachKm: 0,
    };
    return [...launchesOf({ fan, medium, offsetS: echo.offsetS, first: 0, count: 1, withPaths: true })];
  });
  const { region } = medium.quiet;
  const tracer = await Tracer.create(medium);
  const paths = tracer.paths(localPosition(region, transmitter), Float64Array.from(launches), "double");
  return paths.map((points) => lineOf(chart, pathOf(region, points), false));
}

export async function fanLines(
  chart: Chart,
  medium: Medium,
  fan: Fan,
  offsetS: number,
): Promise<{ facts: Ray; line: Vector[] }[]> {
  const part = { fan, medium, offsetS, first: 0, count: fanSize(fan), withPaths: true };
  return raysOf(part, await fanTask.run(part)).map(({ path = [], ...facts }) => ({
    facts,
    line: lineOf(chart, path, facts.fate !== "landed"),
  }));
}
