import { least, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { countOf, valuesOf } from "../../base/lists.js";
import { inlinePool, runInOrder } from "../../base/pool.js";
import type { RunOptions } from "../../base/run.js";
import { Tracer } from "../../engine/tracer.js";
import { courseOf } from "../../geo/geodesic.js";
import { loadSources } from "../../medium/sources.js";
import { earthOf, fanHopsOf, firstTransmitter, frequenciesOf, linksOf } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { hasHeights, requireStill, stationsOf, transmitterAlone } from "../../scene/stations.js";
import type { Scene } from "../../scene/types.js";
import { flag } from "../../validation/options.js";
import { mediumWarnings } from "../check/medium-check.js";
import { fanProbes } from "../check/probes.js";
import { cutoffWarnings } from "../cutoff.js";
import { type Backend, FINEST_GPU_TOLERANCE_KM, backendOption, openGpu } from "../gpu-backend.js";
import { addWarnings, collectRows, emptyStats, resultHeader, timed } from "../header.js";
import type { Ray, ResultStream, TraceResult } from "../results.js";
import { type Fan, type FanOutcomes, type FanPart, fanOnGpu, fanSize, fanTask } from "./fan.js";
import { type Stretch, raysIn, stretchesOf } from "./stretch.js";
import { FanZones, reachKmOf } from "./zones.js";

export interface TraceOptions extends RunOptions {
  /** Keep the points of every ray's path. */
  paths?: boolean;
  /** Keep them, each with the angle between the ray and the magnetic field. */
  fieldAngles?: boolean;
  /** Give a row for each landing of a ray, and not only for its last. */
  eachHop?: boolean;
  /** Default: "wasm". With "gpu" the device is named in the result's `models`. */
  backend?: Backend;
}

const MOST_RAYS = 100_000_000;
const MOST_RAYS_WITH_PATHS = 20_000;
const RAYS_A_TASK = 2048;
const RAYS_A_GPU_TASK = 16_384;
/** Beyond this the terms of the field's polynomials cancel too much for f32. */
const MOST_GPU_FIELD_DEGREE = 14;
/** A picture of the whole fan allows for a mirror this high. */
const HIGH_MIRROR_KM = 600;

/** The scene's `fan`, or else its `rays`. */
export function fanOf(scene: Scene): Fan {
  const given = scene.fan ?? scene.rays;
  if (!given) {
    throw new InputError(
      "is missing: give the rays to trace, such as {elevationDeg: {from: 5, to: 85, step: 1}, azimuthDeg: [265]}",
      { key: "fan" },
    );
  }
  const link = linksOf(scene).at(0);
  const azimuths = given.azimuthDeg ?? (link && [courseOf(earthOf(scene), link).azimuthDeg]);
  const key = scene.fan ? "fan" : "rays";
  if (!azimuths) throw new InputError("needs azimuthDeg, since the scene has no receiver to aim at", { key });
  const pairs = scene.fan ? undefined : scene.rays;
  const lists = [pairs?.frequencyMHz ?? frequenciesOf(scene), given.elevationDeg, azimuths].map(valuesOf);
  const count = Math.max(...lists.map(({ length }) => length));
  const [frequenciesMHz, elevationsDeg, azimuthsDeg] = lists.map((values) =>
    pairs && values.length === 1 ? Array<number>(count).fill(values[0]) : values,
  );
  const lowestDeg = elevationsDeg.reduce((lowest, deg) => Math.min(lowest, Math.abs(deg)), 85);
  const transmitter = firstTransmitter(scene);
  requireStill(transmitterAlone(scene), "a fan");
  return {
    transmitter,
    frequenciesMHz,
    modes: scene.modes,
    elevationsDeg,
    azimuthsDeg,
    isPaired: pairs !== undefined,
    hops: fanHopsOf(scene),
    toleranceKm: scene.toleranceKm,
    reachKm: reachKmOf(scene, lowestDeg, fanHopsOf(scene), HIGH_MIRROR_KM),
  };
}

function checkForGpu({ toleranceKm, hops }: Fan, withPaths: boolean): void {
  if (withPaths) throw new InputError("the GPU back end keeps no paths; use the default back end for them");
  const finestKm = Number((FINEST_GPU_TOLERANCE_KM * hops).toPrecision(2));
  if (toleranceKm < finestKm) {
    const reason = `the GPU back end computes in single precision: give at least ${finestKm}, or use the default back end`;
    throw new InputError(reason, { key: "toleranceKm" });
  }
}

/** The scene's fan at each instant, in batches, so that any number of rays fits in memory. */
export async function traceStream(given: SceneInput, options: TraceOptions = {}): Promise<ResultStream<"trace", Ray>> {
  const scene = checkedCall(given, options, { paths: flag, fieldAngles: flag, eachHop: flag, backend: backendOption });
  return fanStream(scene, options, hasHeights(scene));
}

/** `withRotation` gives each ray its Faraday rotation, at five times the cost. */
export async function fanStream(
  scene: Scene,
  options: TraceOptions,
  withRotation = false,
): Promise<ResultStream<"trace", Ray>> {
  const { fieldAngles: withFieldAngles, signal, onProgress } = options;
  const withPaths = Boolean(options.paths || withFieldAngles);
  const hopCounts = range(options.eachHop ? 1 : fanHopsOf(scene), fanHopsOf(scene) + 1);
  const fan = fanOf(scene);
  const size = fanSize(fan);
  const total = size * hopCounts.length * countOf(scene.offsetsS);
  const most = withPaths ? MOST_RAYS_WITH_PATHS : MOST_RAYS;
  if (total > most) {
    const limit = `${most.toLocaleString("en")}${withPaths ? " with paths" : ""}`;
    throw new InputError(`${total.toLocaleString("en")} rays are more than the limit of ${limit}`, {
      key: fan.isPaired ? "rays" : "fan",
    });
  }
  const onGpu = options.backend === "gpu";
  if (onGpu) checkForGpu(fan, withPaths);
  const sources = await loadSources(scene, options.resources);
  const zones = new FanZones(scene, sources, fan);
  // The medium is checked in the zone of the first azimuth's lowest ray.
  const ring = zones.ringOf(
    least(fan.elevationsDeg, (deg) => Math.abs(deg))!,
    fan.hops,
  );
  const media = await zones.mediaOf(zones.zoneOf(ring, fan.azimuthsDeg[0]), valuesOf(scene.offsetsS)[0]);
  const quiet = await media.quietAt(scene, valuesOf(scene.offsetsS)[0]);
  const header = resultHeader("trace", scene, sources);
  addWarnings(header, quiet.warnings);
  addWarnings(header, await mediumWarnings(scene, sources, media, fanProbes(earthOf(scene), fan)));
  if (fan.transmitter.heightKm) {
    const tracer = await Tracer.create(await media.at(scene, valuesOf(scene.offsetsS)[0]));
    addWarnings(header, cutoffWarnings(tracer, stationsOf(scene)[0], fan.frequenciesMHz, fan.modes));
  }
  const gpu = onGpu ? await openGpu(header, await media.at(scene, valuesOf(scene.offsetsS)[0])) : undefined;
  if (gpu && quiet.field.kind === "polynomial" && quiet.field.mainDegree > MOST_GPU_FIELD_DEGREE)
    throw new InputError(
      "the fan reaches so far that the GPU would round the field too much: use the default back end",
    );
  const stats = emptyStats();
  const pool = options.pool ?? inlinePool;
  const leftWarning =
    scene.ionosphere.model === "grid"
      ? "some rays left the grid and were not followed"
      : "some rays went farther than a medium can reach, and were not followed";

  async function* batches(): AsyncGenerator<Ray[]> {
    const waiting: Stretch[] = [];
    async function* parts(): AsyncGenerator<FanPart> {
      for (const offsetS of valuesOf(scene.offsetsS)) {
        for (const hops of hopCounts) {
          const whole = { fan: { ...fan, hops }, offsetS, withPaths, withRotation, withFieldAngles };
          for await (const stretch of stretchesOf(zones, whole, gpu ? RAYS_A_GPU_TASK : RAYS_A_TASK)) {
            waiting.push(stretch);
            yield* stretch.parts.map(({ part }) => part);
          }
        }
      }
    }
    async function* traced(): AsyncGenerator<FanOutcomes> {
      if (gpu) for await (const part of parts()) yield await fanOnGpu(gpu, part, signal);
      else yield* runInOrder(pool, fanTask, parts(), signal);
    }
    const done: FanOutcomes[] = [];
    for await (const outcomes of traced()) {
      const { part } = waiting[0].parts[done.length];
      addWarnings(header, part.medium.quiet.warnings);
      stats.rays += part.count;
      stats.evaluations += outcomes.evaluations;
      onProgress?.({ done: stats.rays, total });
      if (done.push(outcomes) < waiting[0].parts.length) continue;
      for await (const rays of raysIn(zones, waiting.shift()!, done.splice(0))) {
        if (rays.some((ray) => ray.fate === "left-grid")) addWarnings(header, [leftWarning]);
        // A ray that ended on an earlier hop has had its row.
        yield options.eachHop ? rays.filter(({ hops }) => hops >= part.fan.hops - 1) : rays;
      }
    }
  }
  return { header, stats, batches: timed(batches(), stats) };
}

/** Traces the scene's fan (frequencies × modes × elevations × azimuths) or its `rays`, at each instant. */
export async function trace(scene: SceneInput, options: TraceOptions = {}): Promise<TraceResult> {
  const stream = await traceStream(scene, options);
  const rays = await collectRows(stream);
  return { ...stream.header, rays, stats: stream.stats };
}
