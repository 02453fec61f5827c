import type { Task } from "../../base/pool.js";
import { LIGHT_KM_PER_MS, RAD_PER_DEG } from "../../base/units.js";
import type { GpuTracer } from "../../engine/gpu/gpu-tracer.js";
import {
  dopplerOf,
  fieldAnglesDeg,
  highestApexKm,
  mediumForDrawing,
  mediumToItsTop,
  pathOf,
  tecuOf,
  vectorIn,
} from "../../engine/outcome.js";
import { leaveFrom, startAt } from "../../engine/start.js";
import { type TraceOptions, Tracer } from "../../engine/tracer.js";
import { type Site, directionVector } from "../../geo/earth.js";
import { localFrame, localPosition } from "../../geo/region.js";
import { type Vector, angleDeg, outOfAxes } from "../../geo/vector.js";
import { FATE, LAUNCH, MODE_SIGN, OUTCOME } from "../../kernel/layout.js";
import type { Medium } from "../../medium/medium.js";
import type { Mode } from "../../scene/types.js";
import type { Fate, Ray, StopReason } from "../results.js";
import { groundRangeKm } from "./ground-range.js";
import { Landing } from "./landing.js";
import { rotationsDeg } from "./rotation.js";

/** Every combination, with the frequency changing slowest and the azimuth fastest. */
export interface Fan {
  transmitter: Site;
  frequenciesMHz: number[];
  modes: Mode[];
  elevationsDeg: number[];
  azimuthsDeg: number[];
  hops: number;
  toleranceKm: number;
  /** How far its rays may go. */
  reachKm: number;
}

/** A run of a fan's rays at one instant. */
export interface FanPart {
  fan: Fan;
  medium: Medium;
  offsetS: number;
  first: number;
  count: number;
  withPaths: boolean;
  withFieldAngles?: boolean;
  withRotation?: boolean;
}

/** Rows of numbers, which cross between threads far faster than objects do. */
export interface FanOutcomes {
  outcomes: Float64Array;
  faradaysDeg?: Float64Array;
  paths?: Float64Array[];
  fieldAnglesDeg?: (number | undefined)[][];
  evaluations: number;
}

const ENDINGS: Record<number, [Fate, StopReason?]> = {
  [FATE.escaped]: ["escaped"],
  [FATE.leftGrid]: ["left-grid"],
  [FATE.belowGyrofrequency]: ["stopped", "below-gyrofrequency"],
  [FATE.singular]: ["stopped", "singular"],
  [FATE.ducted]: ["stopped", "ducted"],
};

export function fanSize(fan: Fan): number {
  return fan.frequenciesMHz.length * fan.modes.length * fan.elevationsDeg.length * fan.azimuthsDeg.length;
}

function launchAt(
  fan: Fan,
  index: number,
): { frequencyMHz: number; mode: Mode; elevationDeg: number; azimuthDeg: number } {
  const elevation = Math.floor(index / fan.azimuthsDeg.length);
  const mode = Math.floor(elevation / fan.elevationsDeg.length);
  return {
    frequencyMHz: fan.frequenciesMHz[Math.floor(mode / fan.modes.length)],
    mode: fan.modes[mode % fan.modes.length],
    elevationDeg: fan.elevationsDeg[elevation % fan.elevationsDeg.length],
    azimuthDeg: fan.azimuthsDeg[index % fan.azimuthsDeg.length],
  };
}

/** A part in runs of at most `most` rays. */
export function* partsOf(whole: FanPart, most: number): Generator<FanPart> {
  for (let done = 0; done < whole.count; done += most)
    yield { ...whole, first: whole.first + done, count: Math.min(most, whole.count - done) };
}

/** The part's LAUNCH rows. Each angle's sine and cosine are taken once. */
export function launchesOf({ fan, medium, first, count }: FanPart): Float64Array {
  const { frequenciesMHz, modes, elevationsDeg, azimuthsDeg } = fan;
  const frame = localFrame(medium.quiet.region, fan.transmitter);
  const up = frame[2];
  const levels: Vector[] = [];
  const launches = new Float64Array(count * LAUNCH.length);
  for (let i = first, row = 0; i < first + count;) {
    const ring = Math.floor(i / azimuthsDeg.length);
    const cone = Math.floor(ring / elevationsDeg.length);
    const frequencyMHz = frequenciesMHz[Math.floor(cone / modes.length)];
    const mode = MODE_SIGN[modes[cone % modes.length]];
    const elevation = elevationsDeg[ring % elevationsDeg.length] * RAD_PER_DEG;
    const cosine = Math.cos(elevation);
    const sine = Math.sin(elevation);
    for (const end = Math.min(first + count, (ring + 1) * azimuthsDeg.length); i < end; i++, row += LAUNCH.length) {
      const azimuthDeg = azimuthsDeg[i % azimuthsDeg.length];
      const level = (levels[(i - first) % azimuthsDeg.length] ??= outOfAxes(
        frame,
        directionVector({ elevationDeg: 0, azimuthDeg }),
      ));
      launches[row + LAUNCH.frequencyMHz] = frequencyMHz;
      launches[row + LAUNCH.mode] = mode;
      launches[row + LAUNCH.x] = cosine * level[0] + sine * up[0];
      launches[row + LAUNCH.y] = cosine * level[1] + sine * up[1];
      launches[row + LAUNCH.z] = cosine * level[2] + sine * up[2];
      launches[row + LAUNCH.toleranceKm] = fan.toleranceKm;
      launches[row + LAUNCH.hops] = fan.hops;
    }
  }
  return launches;
}

/** The launches from a transmitter at any height, and where it stands. */
export function launchedBy(tracer: Tracer, part: FanPart): { originKm: Vector; launches: Float64Array } {
  const start = startAt(tracer, part.fan.transmitter);
  const launches = launchesOf(part);
  for (let row = 0; start.heightKm > 0 && row < launches.length; row += LAUNCH.length) leaveFrom(start, launches, row);
  return { originKm: start.originKm, launches };
}

/** Where stations state their heights, rays gather the electron content up to the medium's top. */
export async function fanTracer({ fan, medium }: FanPart): Promise<{ tracer: Tracer; options: TraceOptions }> {
  const tracer = await Tracer.create(medium.raised ? mediumToItsTop(medium) : medium);
  const precision = medium.raised ? "double" : tracer.precisionFor(fan.toleranceKm, fan.reachKm / 2);
  return { tracer, options: { precision, withContent: medium.raised !== undefined } };
}

export const fanTask: Task<FanPart, FanOutcomes> = {
  name: "fan",
  isBrief: ({ fan, withPaths }) => !withPaths && fanSize(fan) * fan.hops < 10_000,
  async run(part) {
    const { tracer, options } = await fanTracer(part);
    const { originKm, launches } = launchedBy(tracer, part);
    const outcomes = tracer.trace(originKm, launches, options);
    const faradaysDeg = part.withRotation
      ? rotationsDeg(tracer, startAt(tracer, part.fan.transmitter), launchesOf(part))
      : undefined;
    const { evaluations } = tracer;
    if (!part.withPaths) return { outcomes, faradaysDeg, evaluations };
    const drawer = await Tracer.create(mediumForDrawing(tracer.medium));
    const paths = drawer.paths(originKm, launches, options.precision);
    return {
      outcomes,
      faradaysDeg,
      paths,
      evaluations,
      fieldAnglesDeg: part.withFieldAngles ? paths.map((points) => fieldAnglesDeg(drawer, points)) : undefined,
    };
  },
};

/** What `fanTask` gives, from a graphics device, which does not count its evaluations. */
export async function fanOnGpu(gpu: GpuTracer, part: FanPart, signal?: AbortSignal): Promise<FanOutcomes> {
  const { fan, medium } = part;
  const originKm = localPosition(medium.quiet.region, fan.transmitter);
  return { outcomes: await gpu.trace({ medium, originKm, launches: launchesOf(part), signal }), evaluations: 0 };
}

export function raysOf(
  { fan, medium, offsetS, first, count }: FanPart,
  { outcomes, faradaysDeg, paths, fieldAnglesDeg: angles }: FanOutcomes,
): Ray[] {
  const { region } = medium.quiet;
  const rays: Ray[] = [];
  const place = new Landing(region, fan.transmitter);
  for (let i = 0, row = 0; i < count; i++, row += OUTCOME.length) {
    const {
      frequencyMHz,
      mode,
      elevationDeg: launchElevationDeg,
      azimuthDeg: launchAzimuthDeg,
    } = launchAt(fan, first + i);
    const hops = outcomes[row + OUTCOME.hops];
    let ray: Ray;
    const isLanded = outcomes[row + OUTCOME.fate] === FATE.landed;
    if (isLanded || (medium.raised && outcomes[row + OUTCOME.fate] === FATE.escaped)) {
      place.read(outcomes, row);
      const groupPathKm = outcomes[row + OUTCOME.groupPathKm];
      const apexKm = highestApexKm(outcomes, row);
      // Spelt out, since spreading an object costs as much as a tenth of tracing the ray.
      ray = {
        offsetS,
        frequencyMHz,
        mode,
        launchElevationDeg,
        launchAzimuthDeg,
        fate: isLanded ? "landed" : "escaped",
        hops,
        latDeg: place.latDeg,
        lonDeg: place.lonDeg,
        groundRangeKm: groundRangeKm(region.earth, fan.transmitter, place, groupPathKm),
        groupPathKm,
        phasePathKm: outcomes[row + OUTCOME.phasePathKm],
        apexKm,
        arrivalElevationDeg: place.arrivalElevationDeg,
        arrivalAzimuthDeg: place.arrivalAzimuthDeg,
        dopplerHz: dopplerOf(outcomes, row, frequencyMHz),
      };
      if (medium.collisions.length > 0) ray.absorptionDb = outcomes[row + OUTCOME.absorptionDb];
      if (medium.raised) {
        const launch = outOfAxes(
          localFrame(region, fan.transmitter),
          directionVector({ elevationDeg: launchElevationDeg, azimuthDeg: launchAzimuthDeg }),
        );
        ray.tecTecu = tecuOf(outcomes, row);
        if (faradaysDeg && !Number.isNaN(faradaysDeg[i])) ray.faradayDeg = faradaysDeg[i];
        if (hops === Number(isLanded)) ray.bendingDeg = angleDeg(launch, vectorIn(outcomes, row + OUTCOME.nx));
        ray.heightKm = isLanded ? 0 : place.heightKm;
        ray.delayMs = groupPathKm / LIGHT_KM_PER_MS;
        ray.apexKm = Math.max(apexKm, ray.heightKm);
      }
    } else {
      const [fate, stopReason] = ENDINGS[outcomes[row + OUTCOME.fate]];
      ray = { offsetS, frequencyMHz, mode, launchElevationDeg, launchAzimuthDeg, fate, hops };
      if (stopReason) ray.stopReason = stopReason;
    }
    if (paths) ray.path = pathOf(region, paths[i]);
    if (angles) ray.path?.forEach((point, n) => (point.fieldAngleDeg = angles[i][n]));
    rays.push(ray);
  }
  return rays;
}
