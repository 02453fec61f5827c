// One ray of a result, traced again step by step.
import { InputError } from "../base/errors.js";
import type { RunOptions } from "../base/run.js";
import { fieldAnglesDeg } from "../engine/outcome.js";
import type { Tracer } from "../engine/tracer.js";
import type { Position } from "../geo/earth.js";
import { courseOf, distanceBetween } from "../geo/geodesic.js";
import { positionOf } from "../geo/region.js";
import { POINT, PROBE } from "../kernel/layout.js";
import { loadSources } from "../medium/sources.js";
import { earthOf } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import { linkAt } from "../scene/stations.js";
import type { Link, Mode, Scene } from "../scene/types.js";
import { between, checkOptions } from "../validation/options.js";
import { isRecord } from "../validation/parts.js";
import { type Fan, type FanPart, fanTracer, launchedBy, raysOf } from "./fan/fan.js";
import { fanOf } from "./fan/trace.js";
import { FanZones } from "./fan/zones.js";
import { addWarnings, resultHeader } from "./header.js";
import { findLink } from "./link-names.js";
import { prepareLinks, requireLinks } from "./links.js";
import type { Ray, ResultHeader } from "./results.js";
import { launchToward } from "./retrace.js";

/** A row of any result: a ray, an echo or a band. One with no `link` belongs to the scene's fan. */
export interface ReplayedRow {
  mode: Mode;
  offsetS?: number;
  frequencyMHz?: number;
  mufMHz?: number;
  launchElevationDeg?: number;
  launchAzimuthDeg?: number;
  link?: string;
  hops?: number;
}

/** The end of an accepted step, or of a straight flight below the ionosphere. */
export interface RayStep extends Position {
  groupPathKm: number;
  stepKm: number;
  plasmaMHz: number;
  refractiveIndex: number;
  /** From the magnetic field to the wave normal. */
  fieldAngleDeg?: number;
}

export interface ReplayResult extends ResultHeader<"replay"> {
  ray: Ray;
  /** From where a link's ray lands to the receiver. */
  missKm?: number;
  evaluations: number;
  steps: RayStep[];
}

const ROW = {
  ...{ offsetS: between(), frequencyMHz: between(0.01, 10_000), hops: between(0, 10) },
  ...{ launchElevationDeg: between(-90, 90), launchAzimuthDeg: between() },
};

/** The fan of one ray. */
function loneFan(scene: Scene, row: ReplayedRow, link?: Link): Fan {
  const { mode, frequencyMHz = row.mufMHz, launchElevationDeg } = row;
  if (frequencyMHz === undefined || launchElevationDeg === undefined || (mode !== "O" && mode !== "X"))
    throw new InputError("this row is no ray: it needs a frequencyMHz, a mode and a launchElevationDeg");
  const { transmitter } = link ?? {};
  const course = link && courseOf(earthOf(scene), link);
  const whole =
    transmitter && course
      ? { transmitter, hops: row.hops || 1, toleranceKm: scene.toleranceKm, reachKm: course.distanceKm }
      : fanOf(scene);
  const azimuthsDeg = [row.launchAzimuthDeg ?? course?.azimuthDeg ?? 0];
  return { ...whole, frequenciesMHz: [frequencyMHz], modes: [mode], elevationsDeg: [launchElevationDeg], azimuthsDeg };
}

function stepsOf(tracer: Tracer, points: Float64Array): RayStep[] {
  const anglesDeg = fieldAnglesDeg(tracer, points);
  return Array.from({ length: points.length / POINT.length }, (_, i) => {
    const point = points.subarray(i * POINT.length);
    const placeKm = point.slice(POINT.x, POINT.z + 1);
    const position = positionOf(tracer.medium.quiet.region, placeKm[0], placeKm[1], placeKm[2]);
    const plasmaMHz2 = position.heightKm > tracer.medium.floorKm ? tracer.probe(placeKm)[PROBE.plasmaMHz2] : 0;
    return {
      groupPathKm: point[POINT.groupPathKm],
      stepKm: point[POINT.groupPathKm] - (points[(i - 1) * POINT.length + POINT.groupPathKm] ?? 0),
      ...position,
      plasmaMHz: Math.sqrt(Math.max(0, plasmaMHz2)),
      refractiveIndex: Math.hypot(...point.subarray(POINT.nx, POINT.nz + 1)),
      fieldAngleDeg: anglesDeg[i],
    };
  });
}

/** Traces the ray of one row again, through the medium that its scene gave it. */
export async function replay(given: SceneInput, row: ReplayedRow, options: RunOptions = {}): Promise<ReplayResult> {
  const scene = checkedCall(given, options, {});
  if (!isRecord(row)) throw new InputError("the row must be an object");
  checkOptions(row, ROW);
  const { offsetS = 0 } = row;
  const link = row.link === undefined ? undefined : linkAt(findLink(requireLinks(scene), String(row.link)), offsetS);
  const fan = loneFan(scene, row, link);
  const sources = await loadSources(scene, options.resources);
  const lone = { fan, offsetS, first: 0, count: 1, withPaths: false };
  const inLink = async (own: Link): Promise<FanPart> => {
    const [{ media }] = await prepareLinks({ ...scene, links: [own], offsetsS: [offsetS] }, sources);
    return { ...lone, medium: await media.at(scene, offsetS) };
  };
  const inZone = async (zones: FanZones): Promise<FanPart> =>
    (await zones.followed(lone, zones.ringOf(fan.elevationsDeg[0], fan.hops))).part;
  const part = await (link ? inLink(link) : inZone(new FanZones(scene, sources, fanOf(scene))));
  options.signal?.throwIfAborted();

  const { tracer, options: how } = await fanTracer(part);
  const { originKm, launches } = link ? launchToward(tracer, part, link.receiver) : launchedBy(tracer, part);
  // An echo may be a stiff ray, which single precision cannot aim.
  const precision = link ? "double" : how.precision;
  tracer.evaluations = 0;
  const [ray] = raysOf(part, { outcomes: tracer.trace(originKm, launches, { ...how, precision }), evaluations: 0 });
  if (link?.receiver.heightKm && ray.fate === "landed") ray.heightKm = link.receiver.heightKm;
  const { evaluations } = tracer;
  const steps = stepsOf(tracer, tracer.paths(originKm, launches, precision, Infinity)[0]);

  const header = resultHeader("replay", scene, sources);
  addWarnings(header, part.medium.quiet.warnings);
  if (row.launchAzimuthDeg === undefined)
    addWarnings(header, ["the row has no azimuth, so the ray leaves along the link"]);
  const { latDeg, lonDeg = 0 } = ray;
  const missKm =
    link && latDeg !== undefined ? distanceBetween(earthOf(scene), link.receiver, { latDeg, lonDeg }) : undefined;
  options.onProgress?.({ done: 1, total: 1 });
  return { ...header, ray, missKm, evaluations, steps };
}
