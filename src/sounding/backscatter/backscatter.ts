// What a radar at the transmitter hears of the ground, against group range.
import { cross, extent, group, least, maxIndex, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { countOf, valuesOf } from "../../base/lists.js";
import type { RunOptions, Stats } from "../../base/run.js";
import { earthOf, fanHopsOf, firstTransmitter, timeAt } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { requireLow } from "../../scene/stations.js";
import type { Mode, Scene } from "../../scene/types.js";
import { between } from "../../validation/options.js";
import { fanOf, fanStream } from "../fan/trace.js";
import { addWarnings } from "../header.js";
import type { Ray, ResultHeader } from "../results.js";
import { fanGain } from "../signal/antenna.js";
import { type Beam, type Gate, type Landing, addScatter } from "./gates.js";

export interface BackscatterOptions extends RunOptions {
  /** The depth of a range gate. Default: 15. */
  gateKm?: number;
  /** The farthest group range. Default: 4500 for each hop. */
  rangeKm?: number;
  /** The beam's width in azimuth. Default: 3. */
  beamDeg?: number;
  /** The ground's radar cross section over its area. Default: −23. */
  scatterDb?: number;
}

interface Look {
  offsetS: number;
  frequencyMHz: number;
  azimuthDeg: number;
}

export interface BackscatterGate extends Look {
  time: string;
  /** Of the gate's middle: half the delay, times the speed of light. */
  groupRangeKm: number;
  /** Received over transmitted. */
  powerDb: number;
  /** These three are means, weighted by power. The Doppler shift is that of both ways. */
  elevationDeg: number;
  groundRangeKm: number;
  dopplerHz: number;
  /** Of the strongest part. */
  hops: number;
  /** The least group range of any echo of this instant, frequency and beam. */
  leadingEdgeKm: number;
}

/** The ray with the least group path. */
export interface LeadingEdge extends Look {
  mode: Mode;
  hops: number;
  groupRangeKm: number;
  groundRangeKm: number;
  elevationDeg: number;
}

export interface BackscatterResult extends ResultHeader<"backscatter"> {
  gates: BackscatterGate[];
  edges: LeadingEdge[];
  settings: Required<Pick<BackscatterOptions, "gateKm" | "rangeKm" | "beamDeg" | "scatterDb">>;
  stats: Stats;
}

/** The least group path is then within about 0.1 km of a ray's. */
const STEP_DEG = 0.1;
const USUAL_DEG = [1, 89];
const RANGE_A_HOP_KM = 4500;
const MOST_LOOKS = 20_000;

/** The scene with the fan that is traced: its own span of elevations, finely. */
function radarScene(scene: Scene): Scene {
  const given = scene.fan ? valuesOf(scene.fan.elevationDeg) : USUAL_DEG;
  const [lowDeg = 0, to = 0] = extent(given);
  const from = Math.max(lowDeg, STEP_DEG, firstTransmitter(scene).leastElevationDeg ?? 0);
  if (to - from < 1)
    throw new InputError("must span a degree or more above the radar's horizon", { key: "fan.elevationDeg" });
  return { ...scene, rays: undefined, fan: { ...scene.fan, elevationDeg: { from, to, step: STEP_DEG } } };
}

/** Each instant's rays, which come in several batches. */
async function* byInstant(batches: AsyncIterable<Ray[]>): AsyncGenerator<Ray[]> {
  let rays: Ray[] = [];
  for await (const batch of batches) {
    if (rays.length > 0 && batch.length > 0 && batch[0].offsetS !== rays[0].offsetS) {
      yield rays;
      rays = [];
    }
    rays.push(...batch.filter(({ fate }) => fate === "landed"));
  }
  if (rays.length > 0) yield rays;
}

/** Ground scatter along each azimuth of the scene's fan, at each frequency and instant, over 1 to `maxHops` hops. */
export async function backscatter(given: SceneInput, options: BackscatterOptions = {}): Promise<BackscatterResult> {
  const checks = {
    gateKm: between(1, 500),
    rangeKm: between(100, 50_000),
    beamDeg: between(0.1, 360),
    scatterDb: between(-100, 20),
  };
  const scene = checkedCall(given, options, checks);
  requireLow(scene, "backscatter");
  const { gateKm = 15, beamDeg = 3, scatterDb = -23, pool, signal, resources, onProgress } = options;
  const { rangeKm = RANGE_A_HOP_KM * fanHopsOf(scene) } = options;
  const unique = <Item>(items: Item[]): Item[] => [...new Set(items)];
  const radar = radarScene({ ...scene, offsetsS: unique(valuesOf(scene.offsetsS)) });
  const { transmitter, frequenciesMHz, azimuthsDeg, elevationsDeg, modes } = fanOf(radar);
  const looks = countOf(radar.offsetsS) * frequenciesMHz.length * azimuthsDeg.length;
  if (looks > MOST_LOOKS)
    throw new InputError(`instants × frequencies × azimuths come to ${looks}; the limit is ${MOST_LOOKS}`, {
      key: "offsetsS",
    });
  const gainDbOf = fanGain(scene.radio, transmitter);
  const radiusKm = earthOf(scene).equatorialRadiusKm;

  function landingOf(ray: Ray): Landing {
    const {
      frequencyMHz,
      hops,
      launchElevationDeg: elevationDeg,
      launchAzimuthDeg: azimuthDeg,
      absorptionDb = 0,
    } = ray;
    const gainDb = gainDbOf(frequencyMHz, { elevationDeg, azimuthDeg }, hops) - absorptionDb;
    return { ...(ray as Required<Ray>), gainDb };
  }

  const stream = await fanStream(radar, { pool, signal, resources, onProgress, eachHop: true });
  const [gates, edges]: [BackscatterGate[], LeadingEdge[]] = [[], []];
  for await (const rays of byInstant(stream.batches)) {
    const { offsetS } = rays[0];
    const grouped = group(rays, (ray) => `${ray.frequencyMHz} ${ray.launchAzimuthDeg} ${ray.mode} ${ray.hops}`);
    for (const [frequencyMHz, azimuthDeg] of cross(unique(frequenciesMHz), unique(azimuthsDeg))) {
      const look = { offsetS, frequencyMHz, azimuthDeg };
      const beam: Beam = { frequencyMHz, radiusKm, gateKm, beamDeg, scatter: 10 ** (scatterDb / 10) };
      const sums = new Map<number, Gate>();
      let leadingEdgeKm = Infinity;
      for (const [mode, hops] of cross(modes, range(1, fanHopsOf(scene) + 1))) {
        const own = (grouped.get(`${frequencyMHz} ${azimuthDeg} ${mode} ${hops}`) ?? [])
          .map(landingOf)
          .filter(({ groupPathKm }) => groupPathKm < rangeKm);
        const first = least(own, ({ groupPathKm }) => groupPathKm);
        if (!first) continue;
        edges.push({
          ...look,
          mode,
          hops,
          groupRangeKm: first.groupPathKm,
          groundRangeKm: first.groundRangeKm,
          elevationDeg: first.launchElevationDeg,
        });
        leadingEdgeKm = Math.min(leadingEdgeKm, first.groupPathKm);
        const byElevation = new Map(own.map((landing) => [landing.launchElevationDeg, landing]));
        addScatter(
          sums,
          beam,
          elevationsDeg.map((deg) => byElevation.get(deg)),
          1 / modes.length,
        );
      }
      for (const [index, { power, powers, ...weighted }] of [...sums].sort(([a], [b]) => a - b)) {
        gates.push({
          ...look,
          time: timeAt(scene, offsetS),
          groupRangeKm: (index + 0.5) * gateKm,
          powerDb: 10 * Math.log10(power),
          elevationDeg: weighted.elevationDeg / power,
          groundRangeKm: weighted.groundRangeKm / power,
          dopplerHz: weighted.dopplerHz / power,
          hops: maxIndex(powers),
          leadingEdgeKm,
        });
      }
    }
  }
  const header = { ...stream.header, format: "ionoray-backscatter" as const, scene };
  if (gates.length === 0)
    addWarnings(header, [
      `no ray comes back to the ground within ${rangeKm} km: the frequencies are too high for these elevations`,
    ]);
  const topDeg = elevationsDeg[elevationsDeg.length - 1];
  if (topDeg < USUAL_DEG[1] && edges.some(({ elevationDeg }) => elevationDeg === topDeg))
    addWarnings(header, [
      `some leading edges are those of the fan's highest ray, at ${topDeg}°: steeper rays would come back sooner`,
    ]);
  return { ...header, gates, edges, settings: { gateKm, rangeKm, beamDeg, scatterDb }, stats: stream.stats };
}
