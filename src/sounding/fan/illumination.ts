// The power received on the ground all round a transmitter, which shows the skip zone and a wave's focusing.
import { InputError } from "../../base/errors.js";
import { inlinePool, runInOrder } from "../../base/pool.js";
import type { RunOptions } from "../../base/run.js";
import { LIGHT_KM_PER_S } from "../../base/units.js";
import { FOOTPRINT } from "../../engine/gpu/footprint.js";
import type { Direction, Earth, Site } from "../../geo/earth.js";
import { hopRangeKm, localFrame, localPosition, positionOf } from "../../geo/region.js";
import { type Vector, dot, intoAxes, subtract } from "../../geo/vector.js";
import { FATE, OUTCOME } from "../../kernel/layout.js";
import { mediaFrom } from "../../medium/media.js";
import type { Medium } from "../../medium/medium.js";
import type { QuietMedium } from "../../medium/quiet.js";
import { type Sources, loadSources } from "../../medium/sources.js";
import { fanHopsOf, firstTransmitter } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireLow, transmitterAlone } from "../../scene/stations.js";
import type { Mode, Scene } from "../../scene/types.js";
import { among, between, checkedLater } from "../../validation/options.js";
import { type Backend, backendOption, openGpu } from "../gpu-backend.js";
import { type Fan, type FanPart, fanSize, fanTask, launchesOf, partsOf } from "./fan.js";
import { type Landings, addLandings } from "./illumination-raster.js";
import { fanMedia } from "./zones.js";

/** The quiet medium round the transmitter. It is costly, and serves any waves, instant, frequency and mode. */
export interface Surroundings {
  quiet: QuietMedium;
  transmitter: Site;
  rangeKm: number;
}

export interface IlluminationOptions extends RunOptions {
  frequencyMHz: number;
  mode: Mode;
  offsetS?: number;
  /** Default: "gpu". With "wasm" the rays go to `pool`. */
  backend?: Backend;
  /** From an earlier result with the same transmitter, background and field. */
  surroundings?: Surroundings;
  /** From the transmitter to the raster's edges, unless `surroundings` is given. Default: 1000. */
  rangeKm?: number;
  /** Pixels along each edge. Default: 192. */
  side?: number;
  /** The fan's size. Default: 120 × 120. */
  elevations?: number;
  azimuths?: number;
}

/**
 * An azimuthal equidistant raster about the transmitter, by rows from north to south, each from west to east.
 * A pixel's centre is ((column + ½)/side × 2 − 1) × rangeKm to the east, and likewise by its row to the south.
 */
export interface Illumination {
  side: number;
  rangeKm: number;
  /** Received over transmitted power between isotropic antennas, summed over paths; −Infinity where no ray lands. */
  powerDb: Float32Array;
  /** What traced the rays. */
  device: string;
  rays: number;
  surroundings: Surroundings;
}

const LOWEST_ELEVATION_DEG = 1;
/** Far less than a pixel, yet the errors of neighbouring rays must not pass for focusing. */
const TOLERANCE_KM = 0.5;
const MIRROR_KM = 300;
const MOST_STRETCH = 10;

function within(name: string, value: number, low: number, high: number): number {
  if (!(value >= low && value <= high)) throw new InputError(`${name} must be from ${low} to ${high}, not ${value}`);
  return value;
}

export async function surroundingsOf(
  scene: Scene,
  sources: Sources,
  rangeKm = 1000,
  offsetS = 0,
): Promise<Surroundings> {
  const transmitter = firstTransmitter(scene);
  requireLow(transmitterAlone(scene), "a map of the ground");
  const all = { transmitter, azimuthsDeg: [0, 90, 180, 270], reachKm: within("rangeKm", rangeKm, 10, 6000) };
  return { quiet: await fanMedia(scene, sources, all).quietAt(scene, offsetS), transmitter, rangeKm };
}

/** The FOOTPRINT rows of OUTCOME rows. */
function footprintsOf({ quiet: { region } }: Medium, outcomes: Float64Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < outcomes.length; row += OUTCOME.length) {
    const [x, y, z, nx, ny, nz] = outcomes.subarray(row + OUTCOME.x, row + OUTCOME.nz + 1);
    const isLanded = outcomes[row + OUTCOME.fate] === FATE.landed;
    const slant = isLanded ? Math.abs(dot([nx, ny, nz], localFrame(region, positionOf(region, x, y, z))[2])) : -1;
    rows.push(x, y, z, slant, outcomes[row + OUTCOME.absorptionDb]);
  }
  return rows;
}

async function traceFootprints(
  whole: FanPart,
  options: IlluminationOptions,
): Promise<{ footprints: ArrayLike<number>; device: string }> {
  const { fan, medium } = whole;
  const { backend = "gpu", pool = inlinePool, signal } = options;
  if (backend === "gpu") {
    const gpu = await openGpu(undefined, medium);
    const originKm = localPosition(medium.quiet.region, fan.transmitter);
    const batch = { medium, originKm, launches: launchesOf(whole), signal };
    const footprints = medium.dRegion ? footprintsOf(medium, await gpu.trace(batch)) : await gpu.footprints(batch);
    return { footprints, device: gpu.deviceName };
  }
  const parts: number[][] = [];
  for await (const { outcomes } of runInOrder(pool, fanTask, partsOf(whole, 4096), signal))
    parts.push(footprintsOf(medium, outcomes));
  return { footprints: parts.flat(), device: "WebAssembly on the processor" };
}

/**
 * A tube far wider than a mirror would make it is torn: its rays have gone different ways, and it says nothing of the
 * ground between them. Spread out, it would paint streaks across the skip zone.
 */
function longestSidesKm({ elevationsDeg, azimuthsDeg, hops }: Fan, earth: Earth): number[] {
  const rangesKm = elevationsDeg.map((elevationDeg) => hops * hopRangeKm(earth, elevationDeg, MIRROR_KM));
  const turnRad = (2 * Math.PI) / azimuthsDeg.length;
  return rangesKm.slice(1).map((innerKm, i) => MOST_STRETCH * Math.hypot(rangesKm[i] - innerKm, rangesKm[i] * turnRad));
}

function landingsOf(fan: Fan, footprints: ArrayLike<number>, { quiet, rangeKm }: Surroundings, side: number): Landings {
  const { region } = quiet;
  const radiusKm = region.earth.equatorialRadiusKm;
  const originKm = localPosition(region, fan.transmitter);
  const frame = localFrame(region, fan.transmitter);
  const [columns, rows, weights] = [0, 1, 2].map(() => new Float64Array(fanSize(fan)).fill(NaN));
  for (let i = 0, row = 0; i < weights.length; i++, row += FOOTPRINT.length) {
    const slant = footprints[row + FOOTPRINT.slant];
    if (!(slant > 0)) continue;
    const placeKm: Vector = [
      footprints[row + FOOTPRINT.x],
      footprints[row + FOOTPRINT.y],
      footprints[row + FOOTPRINT.z],
    ];
    const [eastKm, northKm, upKm] = intoAxes(frame, subtract(placeKm, originKm));
    const levelKm = Math.max(1e-9, Math.hypot(eastKm, northKm));
    const stretch = (radiusKm * Math.atan2(levelKm, radiusKm + upKm)) / levelKm;
    columns[i] = (side * (1 + (stretch * eastKm) / rangeKm) - 1) / 2;
    rows[i] = (side * (1 - (stretch * northKm) / rangeKm) - 1) / 2;
    // A pixel is larger than the ground that it shows by `stretch`. Grazing rays are held finite, as by diffraction.
    weights[i] = (stretch * 10 ** (-footprints[row + FOOTPRINT.absorptionDb] / 10)) / Math.max(slant, 0.01);
  }
  const longestSides = longestSidesKm(fan, region.earth).map((km) => (km * side) / (2 * rangeKm));
  return { elevationsDeg: fan.elevationsDeg, azimuths: fan.azimuthsDeg.length, longestSides, columns, rows, weights };
}

/** Traces a fan over the whole sky, for each hop count up to the scene's `maxHops`. The ground reflects without loss. */
export async function groundIllumination(given: SceneInput, options: IlluminationOptions): Promise<Illumination> {
  const scene = checkedCall(given, options, {
    ...{
      offsetS: between(),
      backend: backendOption,
      mode: among("O", "X"),
      frequencyMHz: checkedLater,
      side: checkedLater,
    },
    ...{ surroundings: checkedLater, rangeKm: checkedLater, elevations: checkedLater, azimuths: checkedLater },
  });
  return illuminate(scene, options);
}

/** `gainDb` is added to each ray, by its launch and its hops. */
export async function illuminate(
  scene: Scene,
  options: IlluminationOptions,
  gainDb?: (launch: Direction, hops: number) => number,
): Promise<Illumination> {
  const { mode, offsetS = 0 } = options;
  if (mode !== "O" && mode !== "X") throw new InputError(`mode must be "O" or "X", not ${JSON.stringify(mode)}`);
  const frequencyMHz = within("frequencyMHz", options.frequencyMHz, 0.1, 1000);
  const side = Math.round(within("side", options.side ?? 192, 8, 2048));
  const elevations = Math.round(within("elevations", options.elevations ?? 120, 4, 2000));
  const azimuths = Math.round(within("azimuths", options.azimuths ?? 120, 8, 2000));
  const surroundings =
    options.surroundings ??
    (await surroundingsOf(scene, await loadSources(scene, options.resources), options.rangeKm, offsetS));
  const { quiet, transmitter, rangeKm } = surroundings;
  const medium = await mediaFrom(quiet).at(scene, offsetS);
  const lowestDeg = Math.max(LOWEST_ELEVATION_DEG, transmitter.leastElevationDeg ?? 0);
  const stepDeg = (90 - lowestDeg) / (elevations - 1);

  const shares = new Float64Array(side * side);
  let device = "";
  for (let hops = 1; hops <= fanHopsOf(scene); hops++) {
    const fan: Fan = {
      ...{ transmitter, hops, frequenciesMHz: [frequencyMHz], modes: [mode] },
      elevationsDeg: Array.from({ length: elevations }, (_, i) => lowestDeg + i * stepDeg),
      azimuthsDeg: Array.from({ length: azimuths }, (_, i) => (360 * i) / azimuths),
      toleranceKm: TOLERANCE_KM,
      reachKm: rangeKm,
    };
    const whole = { fan, medium, offsetS, first: 0, count: fanSize(fan), withPaths: false };
    const traced = await traceFootprints(whole, options);
    device = traced.device;
    const landings = landingsOf(fan, traced.footprints, surroundings, side);
    for (let i = 0; gainDb && i < landings.weights.length; i++) {
      const launch = {
        elevationDeg: fan.elevationsDeg[Math.floor(i / azimuths)],
        azimuthDeg: fan.azimuthsDeg[i % azimuths],
      };
      if (landings.weights[i] > 0) landings.weights[i] *= 10 ** (gainDb(launch, hops) / 10);
    }
    addLandings(shares, side, landings);
    options.onProgress?.({ done: hops, total: fanHopsOf(scene) });
  }

  // An isotropic antenna gathers from an area of λ²/4π.
  const gathered = (LIGHT_KM_PER_S / (frequencyMHz * 1e6) / ((2 * rangeKm) / side)) ** 2 / (4 * Math.PI);
  const powerDb = Float32Array.from(shares, (share) => 10 * Math.log10(share * gathered));
  return { side, rangeKm, powerDb, device, rays: fanHopsOf(scene) * elevations * azimuths, surroundings };
}
