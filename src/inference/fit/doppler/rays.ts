// The quiet rays behind Doppler records, and how each answers to a travelling waveform.
import { greatest, group, least, max, mean, range, sum } from "d3-array";
import { curveThrough } from "../../../base/curves.js";
import { InputError } from "../../../base/errors.js";
import { addPhasors } from "../../../base/phasors.js";
import type { RunOptions, Stats } from "../../../base/run.js";
import { LIGHT_KM_PER_S } from "../../../base/units.js";
import { Tracer } from "../../../engine/tracer.js";
import { localAxes, toCartesian, toGeodetic } from "../../../geo/earth.js";
import { type Vector, add, intoAxes, norm, outOfAxes, scale, unit } from "../../../geo/vector.js";
import { Shooter } from "../../../homing/shooter.js";
import { BUNDLE, LAUNCH, NODE } from "../../../kernel/layout.js";
import { type Sources, anchorOf, loadSources } from "../../../medium/sources.js";
import { earthOf, firstTransmitter } from "../../../scene/access.js";
import { getValue, withValues } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import { ionogram } from "../../../sounding/ionogram/ionogram.js";
import { prepareLinks } from "../../../sounding/links.js";
import type { Echo } from "../../../sounding/results.js";
import { type Channel, type Records, nameOf } from "../../records/channels.js";
import { type Series, frequenciesOf } from "../../records/likelihood.js";
import type { Geometry, Network } from "../../records/passage.js";
import { peakPaths } from "../forward/parameters.js";
import type { Stage } from "../free/wave.js";

export interface QuietRays {
  /** With no wave, and dense enough to carry what was heard. */
  scene: Scene;
  sources: Sources;
  /** By how much its F peak's frequency was raised for that. */
  factor: number;
  /** Those that have a ray. */
  channels: Channel[];
  rays: Echo[];
  /** For each channel's bins, what the background's own change gives. */
  quietHz: number[][];
  /** For each channel: the Earth-fixed direction, the height and the weight in km of each piece of its ray. */
  lumps: { toward: Vector; heightKm: number; weightKm: number }[][];
  warnings: string[];
}

export interface RayNetwork extends Network {
  stage: Stage;
  /** Where each channel's ray feels the wave most, east and north of the centre. */
  placesKm: Vector[];
}

const FACTORS = [1, 1.07, 1.15, 1.25, 1.35, 1.5];
/** A carrier that is heard as a clean line lies this far under the MUF. */
const MUF_MARGIN = 1.08;
const HEARD_TRUST = 0.6;
const QUIET_STEP_S = 1200;
const LUMP_KM = 14;
const UPWARDS = [-0.003, -0.018, -0.04];
/** Midpoints spread less than this across their own line, against along it, say nothing of motion across it. */
const LEAST_ASPECT = 0.05;

/** The strongest low ray off the F region in the fewest hops. */
function lineOf(echoes: readonly Echo[]): Echo | undefined {
  const offF = echoes.filter(({ label }) => label.includes("F"));
  return least(
    offF,
    ({ hops, focusingDb, apexKm, mode }) =>
      1e4 * hops + apexKm + (focusingDb < -15 ? 1e3 : 0) + (mode === "X" ? 30 : 0),
  );
}

export async function quietRays(
  given: Scene,
  records: Records,
  isHeld: boolean,
  run: RunOptions,
  stats: Stats,
): Promise<QuietRays> {
  const { middleS, spanS } = records;
  const anchored = withValues(given, { tids: [], "ionosphere.anchor": anchorOf(given) });
  async function echoesOf(
    scene: Scene,
    offsetsS: number[],
    scales: readonly number[],
  ): Promise<(own: Channel, scale?: number) => Echo[]> {
    const found = new Map<string, Echo[]>();
    for (const [link, own] of group(records.channels, (channel) => channel.link)) {
      const frequenciesMHz = [
        ...new Set(own.flatMap(({ frequencyMHz }) => scales.map((one) => one * frequencyMHz))),
      ].sort((a, b) => a - b);
      const alone = {
        ...scene,
        transmitter: undefined,
        receiver: undefined,
        radio: undefined,
        links: [link],
        offsetsS,
        frequenciesMHz,
        search: "quick" as const,
      };
      const result = await ionogram(alone, { pool: run.pool, resources: run.resources });
      [stats.rays, stats.evaluations] = [stats.rays + result.stats.rays, stats.evaluations + result.stats.evaluations];
      // The fit follows sky waves alone, with no bounce beside a raised station.
      found.set(
        link.name,
        result.echoes.filter(({ hops, label }) => hops > 0 && !label.includes("G")),
      );
    }
    return ({ link, frequencyMHz }, scale = 1) =>
      found.get(link.name)!.filter((echo) => Math.abs(echo.frequencyMHz - scale * frequencyMHz) < 1e-6);
  }

  // A layer k times as dense in frequency carries f as this one carries f/k.
  const scales = FACTORS.map((factor) => MUF_MARGIN / factor);
  const probed = isHeld ? undefined : await echoesOf(anchored, [middleS], scales);
  const needs = records.channels.map((own) =>
    probed && mean(own.trust)! > HEARD_TRUST ? FACTORS.find((_, k) => lineOf(probed(own, scales[k]))) : 1,
  );
  const factor = max(needs, (need) => need) ?? 1;
  const [path] = peakPaths(anchored);
  const scene =
    factor === 1 ? anchored : withValues(anchored, { [path]: factor * Number(getValue(anchored, path) ?? 1) });

  const sources = await loadSources(scene, run.resources);
  const links = await prepareLinks({ ...scene, offsetsS: [middleS] }, sources);
  const steps = (await links[0].media.quietAt(scene, middleS)).isStill ? 0 : Math.ceil(spanS / 2 / QUIET_STEP_S);
  const offsetsS = range(-steps, steps + 1).map((i) => middleS + (i * spanS) / (2 * steps || 1));
  const traced = await echoesOf(scene, offsetsS, [1]);
  const rays: QuietRays = { scene, sources, factor, channels: [], rays: [], quietHz: [], lumps: [], warnings: [] };
  for (const channel of records.channels) {
    const lines = offsetsS.flatMap(
      (offsetS) => lineOf(traced(channel).filter((echo) => echo.offsetS === offsetS)) ?? [],
    );
    const ray = greatest(lines, ({ offsetS }) => -Math.abs(offsetS - middleS));
    if (!ray) {
      rays.warnings.push(`${nameOf(channel)} has no ray off the F region in ${scene.maxHops} hop(s), and was left out`);
      continue;
    }
    const curve = curveThrough(
      lines.map(({ offsetS }) => offsetS - middleS),
      lines.map(({ dopplerHz }) => dopplerHz),
    );
    const { link, media } = links.find((own) => own.link.name === channel.link.name)!;
    rays.channels.push(channel);
    rays.rays.push(ray);
    rays.quietHz.push(
      channel.timesS.map((timeS) => (lines.length === offsetsS.length && steps > 0 ? curve(timeS)[0] : 0)),
    );
    rays.lumps.push(
      lumpsOf(
        new Shooter(await Tracer.create(await media.at(scene, ray.offsetS)), {
          ...link,
          mode: ray.mode,
          hops: ray.hops,
        }),
        ray,
      ),
    );
  }
  if (rays.channels.length === 0)
    throw new InputError(
      "no record has a ray off the F region in this scene: check its time and sites, the records' clock zone, and maxHops",
    );
  return rays;
}

function lumpsOf(shooter: Shooter, ray: Echo): QuietRays["lumps"][number] {
  const { axes, earth } = shooter.tracer.medium.quiet.region;
  const launches = new Float64Array(BUNDLE * LAUNCH.length);
  const [along, across] = shooter.aimOf(ray, 0);
  for (const k of range(BUNDLE)) shooter.fill(launches, k * LAUNCH.length, along, across, ray.frequencyMHz, 0.01);
  const lumps: QuietRays["lumps"][number] = [];
  shooter.tracer.weigh(shooter.originKm, launches, { precision: "double", rays: 1, layer: -1 }, (_, __, nodes) => {
    let startKm: Vector = [Infinity, 0, 0];
    for (let row = 0; row < nodes.length; row += NODE.length) {
      const [weightKm, heightKm] = [nodes[row + NODE.weightKm], nodes[row + NODE.heightKm]];
      const placeKm = outOfAxes(axes, [
        nodes[row + NODE.x],
        nodes[row + NODE.y],
        nodes[row + NODE.z] + earth.equatorialRadiusKm,
      ]);
      if (!(weightKm > 1e-3)) continue;
      if (norm(add(placeKm, scale(startKm, -1))) > LUMP_KM)
        [startKm] = [placeKm, lumps.push({ toward: [0, 0, 0], heightKm: 0, weightKm: 0 })];
      const lump = lumps[lumps.length - 1];
      lump.toward = add(lump.toward, scale(unit(placeKm), weightKm));
      lump.heightKm += (heightKm - lump.heightKm) * (weightKm / (lump.weightKm += weightKm));
    }
  });
  const heaviestKm = max(lumps, ({ weightKm }) => weightKm) ?? 0;
  return lumps
    .filter(({ weightKm }) => weightKm > 0.01 * heaviestKm)
    .map((lump) => ({ ...lump, toward: unit(lump.toward) }));
}

/** Where the rays meet the waves, and their responses: Doppler = −(f/c) dP/dt, with δP = −Σ weight × δN/N. */
export function networkOf({ scene, channels, lumps }: QuietRays, records: Records, series: Series): RayNetwork {
  const earth = earthOf(scene);
  const middles = lumps.map((own) => unit(own.map(({ toward, weightKm }) => scale(toward, weightKm)).reduce(add)));
  const { latDeg, lonDeg } = toGeodetic(earth, scale(unit(middles.reduce(add)), earth.equatorialRadiusKm + 250));
  const place = { latDeg: Number(latDeg.toFixed(3)), lonDeg: Number(lonDeg.toFixed(3)) };
  const heightKm =
    10 *
    Math.round(
      mean(lumps, (own) => sum(own, (lump) => lump.heightKm * lump.weightKm) / sum(own, (lump) => lump.weightKm))! / 10,
    );
  const centreKm = toCartesian(earth, place, heightKm);
  const [axes, radiusKm] = [localAxes(place), norm(centreKm)];
  const level = (toward: Vector): Vector => intoAxes(axes, add(toward, scale(unit(centreKm), -1)));
  const places = middles.map((toward) => scale(level(toward), radiusKm));
  const [ee, en, nn] = [
    [0, 0],
    [0, 1],
    [1, 1],
  ].map(([a, b]) => mean(places, (own) => own[a] * own[b])!);
  const [longKm, shortKm] = [1, -1].map((sign) =>
    Math.sqrt(Math.max(0, (ee + nn) / 2 + sign * Math.hypot((ee - nn) / 2, en))),
  );
  const isSpread = new Set(channels.map(({ link }) => link)).size > 2 && shortKm > Math.max(1, LEAST_ASPECT * longKm);
  const pieces = lumps.map((own) =>
    Float64Array.from(
      own.flatMap((lump) => [...level(lump.toward).slice(0, 2), lump.heightKm - heightKm, lump.weightKm]),
    ),
  );
  const frequencies = frequenciesOf(series);

  const responsesTo = ([east, north, upward]: Geometry): Float64Array[] =>
    pieces.map((own, c) => {
      const slowness = Math.hypot(east, north) || 1e-9;
      const sums = new Float64Array(2 * series.count);
      for (let at = 0; at < own.length; at += 4) {
        const delayS = slowness * radiusKm * Math.asin((east * own[at] + north * own[at + 1]) / slowness);
        const phase = Math.PI / 2 - frequencies[0] * delayS - upward * own[at + 2];
        addPhasors(sums, own[at + 3], phase, -series.step * delayS);
      }
      const hzPerKmPerS = (1e6 * channels[c].frequencyMHz) / LIGHT_KM_PER_S;
      return sums.map((part, i) => hzPerKmPerS * frequencies[i >> 1] * part);
    });
  const reachKm = max(places, (own) => Math.hypot(own[0], own[1]))! + 100;
  const stage = {
    ...{
      earth,
      place,
      heightKm,
      centreKm,
      axes,
      reachKm,
      reachesKm: [reachKm, reachKm],
      middleS: records.middleS,
      halfS: records.spanS / 2,
    },
    ...{ shortestPeriodS: 3 * records.stepS, anchor: firstTransmitter(scene) },
  };
  return {
    responsesTo,
    reachKm,
    spreadKm: Math.hypot(longKm, shortKm, 50),
    upwards: isSpread ? UPWARDS : [0],
    isSpread,
    placesKm: places,
    stage,
  };
}
