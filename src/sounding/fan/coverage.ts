// The ground illumination as a result: both modes together, with the transmitter's antenna, at places on the Earth.
import { InputError } from "../../base/errors.js";
import { valuesOf } from "../../base/lists.js";
import type { RunOptions, Stats } from "../../base/run.js";
import { DEG_PER_RAD, clamp } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import { destination } from "../../geo/geodesic.js";
import { loadSources } from "../../medium/sources.js";
import { earthOf, fanHopsOf, frequenciesOf } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { between } from "../../validation/options.js";
import { type Backend, backendOption } from "../gpu-backend.js";
import { addWarnings, emptyStats, resultHeader } from "../header.js";
import type { ResultHeader } from "../results.js";
import { fanGain } from "../signal/antenna.js";
import { illuminate, surroundingsOf } from "./illumination.js";

export interface CoverageOptions extends RunOptions {
  /** Default: the scene's, which must then have only one. */
  frequencyMHz?: number;
  /** Default: the scene's first instant. */
  offsetS?: number;
  /** From the transmitter to the map's edges. Default: 2500 for each hop, up to 6000. */
  rangeKm?: number;
  /** Pixels along each edge. Default: 192. */
  side?: number;
  /** Default: "wasm". */
  backend?: Backend;
}

export interface CoveragePixel extends LatLon {
  /** On the azimuthal equidistant map about the transmitter. */
  eastKm: number;
  northKm: number;
  /** Received by an isotropic antenna, over the power that was sent. */
  powerDb: number;
}

export interface CoverageResult extends ResultHeader<"coverage"> {
  /** Those within `rangeKm` on which rays land, by rows from north to south. */
  pixels: CoveragePixel[];
  frequencyMHz: number;
  offsetS: number;
  rangeKm: number;
  side: number;
  stats: Stats;
}

const RANGE_KM = { aHop: 2500, most: 6000 };
const FAN = { elevations: 240, azimuths: 144 };

/** Where the scene's first transmitter is heard, over 1 to `maxHops` hops. Its modes share the power equally. */
export async function coverage(given: SceneInput, options: CoverageOptions = {}): Promise<CoverageResult> {
  const checks = {
    frequencyMHz: between(0.1, 1000),
    offsetS: between(),
    rangeKm: between(10, RANGE_KM.most),
    side: between(8, 1024),
  };
  const scene = checkedCall(given, options, { ...checks, backend: backendOption });
  const startMs = performance.now();
  const {
    offsetS = valuesOf(scene.offsetsS)[0],
    rangeKm = clamp(RANGE_KM.aHop * fanHopsOf(scene), 0, RANGE_KM.most),
    backend = "wasm",
  } = options;
  const side = Math.round(options.side ?? 192);
  if (options.frequencyMHz === undefined && frequenciesOf(scene).length > 1)
    throw new InputError("has several values, and a map is for one: choose it with --frequency, or frequencyMHz", {
      key: "frequenciesMHz",
    });
  const { frequencyMHz = frequenciesOf(scene)[0] } = options;

  const sources = await loadSources(scene, options.resources);
  const surroundings = await surroundingsOf(scene, sources, rangeKm, offsetS);
  const { transmitter, quiet } = surroundings;
  const gainDbOf = fanGain(scene.radio, transmitter);
  const header = resultHeader("coverage", scene, sources);
  addWarnings(header, quiet.warnings);
  if (quiet.cover?.includes(0))
    addWarnings(header, ["the grid does not cover the whole map, and rays that leave it are not followed"]);

  const stats = emptyStats();
  const powers = new Float64Array(side * side);
  for (const mode of scene.modes) {
    const own = { ...options, ...FAN, frequencyMHz, mode, offsetS, backend, side, surroundings };
    const { powerDb, rays } = await illuminate(scene, own, (launch, hops) => gainDbOf(frequencyMHz, launch, hops));
    powerDb.forEach((db, i) => (powers[i] += 10 ** (db / 10) / scene.modes.length));
    stats.rays += rays;
  }
  const centreKm = (index: number): number => ((2 * index + 1) / side - 1) * rangeKm;
  const pixels = [...powers].flatMap((power, i): CoveragePixel[] => {
    const [eastKm, northKm] = [centreKm(i % side), -centreKm(Math.floor(i / side))];
    const course = { distanceKm: Math.hypot(eastKm, northKm), azimuthDeg: Math.atan2(eastKm, northKm) * DEG_PER_RAD };
    if (power === 0 || course.distanceKm > rangeKm) return [];
    return [{ ...destination(earthOf(scene), transmitter, course), eastKm, northKm, powerDb: 10 * Math.log10(power) }];
  });
  if (pixels.length === 0)
    addWarnings(header, [`no ray lands within ${rangeKm} km: lower the frequency, or widen the range`]);
  stats.computeSeconds = (performance.now() - startMs) / 1000;
  return { ...header, pixels, frequencyMHz, offsetS, rangeKm, side, stats };
}
