// Rays as lines on the chart.
import type { Echo, Link, Ray } from "../../src/index.js";
import {
  type Fan,
  type Medium,
  Tracer,
  type Vector,
  dot,
  fanSize,
  fanTask,
  launchToward,
  localPosition,
  norm,
  placesOf,
  raysOf,
  subtract,
} from "../../src/inner.js";
import { type Chart, chartPoint } from "./chart.js";
import type { Line } from "./line.js";

/** A line keeps a point wherever it has turned by a degree, or run this far. */
const STRAIGHT_COSINE = Math.cos(Math.PI / 180);
const LONGEST_PIECE_KM = 40;
/** Tight enough for the touchiest ray to end on the receiver again. */
const RETRACE_TOLERANCE_KM = 0.001;

/** It keeps one too where the group velocity has changed by this share of the speed of light. */
const STEADY_SPEED = 0.05;
/** A ray that does not land is drawn this many times as far as the chart reaches, so that it is seen to leave. */
const OVERRUN = { top: 1.12, ends: 1.06 };

function lineOf(chart: Chart, path: ReturnType<typeof placesOf>, isCut: boolean): Line {
  const points = path.map((point) => chartPoint(chart, point, point.heightKm));
  const isOutside = ([x, , z]: Vector): boolean =>
    z > OVERRUN.top * chart.topKm || Math.abs(x) > OVERRUN.ends * chart.halfLengthKm;
  const outside = isCut ? points.findIndex(isOutside) : -1;
  const last = outside > 1 ? outside : points.length - 1;
  const kept = last < 0 ? [] : [0];
  for (let i = 1; i < last; i++) {
    const before = kept[kept.length - 1];
    const [run, next] = [subtract(points[i], points[before]), subtract(points[i + 1], points[i])];
    const speed = norm(run) / (path[i].groupPathKm - path[before].groupPathKm);
    const nextSpeed = norm(next) / (path[i + 1].groupPathKm - path[i].groupPathKm);
    const isBent = dot(run, next) < STRAIGHT_COSINE * norm(run) * norm(next);
    if (isBent || norm(run) > LONGEST_PIECE_KM || Math.abs(nextSpeed - speed) > STEADY_SPEED) kept.push(i);
  }
  if (last > 0) kept.push(last);
  return { line: kept.map((i) => points[i]), groupPathsKm: kept.map((i) => path[i].groupPathKm) };
}

export async function echoLines(
  chart: Chart,
  medium: Medium,
  { transmitter, receiver }: Link,
  echoes: readonly Echo[],
): Promise<Line[]> {
  if (echoes.length === 0) return [];
  const tracer = await Tracer.create(medium);
  const launches = echoes.flatMap((echo) => {
    const fan = {
      transmitter,
      frequenciesMHz: [echo.frequencyMHz],
      modes: [echo.mode],
      elevationsDeg: [echo.launchElevationDeg],
      azimuthsDeg: [echo.launchAzimuthDeg],
      hops: Math.max(1, echo.hops),
      toleranceKm: RETRACE_TOLERANCE_KM,
      reachKm: 0,
    };
    return [
      ...launchToward(tracer, { fan, medium, offsetS: echo.offsetS, first: 0, count: 1, withPaths: true }, receiver)
        .launches,
    ];
  });
  const { region } = medium.quiet;
  const paths = tracer.paths(
    localPosition(region, transmitter, transmitter.heightKm),
    Float64Array.from(launches),
    "double",
  );
  return paths.map((points) => lineOf(chart, placesOf(region, points), false));
}

export async function fanLines(
  chart: Chart,
  medium: Medium,
  fan: Fan,
  offsetS: number,
): Promise<(Line & { facts: Ray })[]> {
  const part = { fan, medium, offsetS, first: 0, count: fanSize(fan), withPaths: true };
  return raysOf(part, await fanTask.run(part)).map(({ path = [], ...facts }) => ({
    facts,
    ...lineOf(chart, path, facts.fate !== "landed"),
  }));
}
