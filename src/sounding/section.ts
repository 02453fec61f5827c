import { max } from "d3-array";
import { InputError } from "../base/errors.js";
import { countOf, valuesOf } from "../base/lists.js";
import { type RunOptions, runOptionsOf } from "../base/run.js";
import { RAD_PER_DEG, clamp, wrap180 } from "../base/units.js";
import { Tracer } from "../engine/tracer.js";
import type { LatLon, Site } from "../geo/earth.js";
import { circuitKm, courseBetween, courseOf, destination, distanceBetween } from "../geo/geodesic.js";
import { localPosition } from "../geo/region.js";
import { PROBE } from "../kernel/layout.js";
import type { Medium } from "../medium/medium.js";
import { loadSources } from "../medium/sources.js";
import { earthOf, firstTransmitter, frequenciesOf, linksOf } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import { linkAt, requireStill, siteAt } from "../scene/stations.js";
import type { Scene } from "../scene/types.js";
import { among, between } from "../validation/options.js";
import { evenPick } from "./check/probes.js";
import type { Fan } from "./fan/fan.js";
import { fanOf, trace } from "./fan/trace.js";
import { fanMedia } from "./fan/zones.js";
import { ionogram } from "./ionogram/ionogram.js";
import { requireLinks } from "./links.js";
import type { Ray, RaySection, SectionRay } from "./results.js";

export interface SectionOptions extends RunOptions {
  /** The scene's fan along its first azimuth, or the rays that join the first link's ends. */
  rays: "fan" | "echoes";
  /** Default: a few of the fan's frequencies, or the one at which the link has most echoes. */
  frequencyMHz?: number;
  /** Default: the scene's first instant. */
  offsetS?: number;
}

type DrawnRay = Pick<Ray, "offsetS" | "frequencyMHz" | "mode" | "fate" | "path">;

const COLUMNS = 420;
const ROWS = 220;
/** A section reaches this many times as high as its stations. */
const ABOVE_STATION = 1.08;
/** Of the way round the Earth. */
const FAR_SHARE = 0.4;
/** More than these hide each other. */
const MOST_FREQUENCIES = 4;
const MOST_RAYS = 240;
const MOST_RAYS_IN_ALL = 10_000;
/** Paired rays are drawn if they leave within this angle of the first. */
const NEAR_DEG = 10;

function fanAlong(fan: Fan, most: number, { frequencyMHz }: SectionOptions): Partial<Scene> {
  const frequenciesMHz = frequencyMHz === undefined ? evenPick(fan.frequenciesMHz, MOST_FREQUENCIES) : [frequencyMHz];
  const elevationDeg = evenPick(fan.elevationsDeg, Math.floor(most / frequenciesMHz.length));
  return { frequenciesMHz, fan: { elevationDeg, azimuthDeg: [fan.azimuthsDeg[0]] } };
}

function pairsNear(fan: Fan, most: number, { frequencyMHz }: SectionOptions): Partial<Scene> {
  const { frequenciesMHz, elevationsDeg, azimuthsDeg } = fan;
  const near = [...azimuthsDeg.keys()].filter((i) => Math.abs(wrap180(azimuthsDeg[i] - azimuthsDeg[0])) <= NEAR_DEG);
  const drawnMHz =
    frequencyMHz === undefined
      ? evenPick([...new Set(near.map((i) => frequenciesMHz[i]))], MOST_FREQUENCIES)
      : [frequencyMHz];
  const drawn = evenPick(
    near.filter((i) => drawnMHz.includes(frequenciesMHz[i])),
    Math.floor(most),
  );
  if (drawn.length === 0)
    throw new InputError(`has no ray of ${frequencyMHz} MHz along the first ray's azimuth`, { key: "rays" });
  const of = (values: number[]): number[] => drawn.map((i) => values[i]);
  return { rays: { frequencyMHz: of(frequenciesMHz), elevationDeg: of(elevationsDeg), azimuthDeg: of(azimuthsDeg) } };
}

async function fanRays(scene: Scene, options: SectionOptions): Promise<{ azimuthDeg: number; rays: DrawnRay[] }> {
  const fan = fanOf(scene);
  const [azimuthDeg] = fan.azimuthsDeg;
  const most = Math.min(MOST_RAYS, MOST_RAYS_IN_ALL / countOf(scene.offsetsS)) / fan.modes.length;
  const slice = fan.isPaired ? pairsNear(fan, most, options) : fanAlong(fan, most, options);
  return { azimuthDeg, rays: (await trace({ ...scene, ...slice }, { ...runOptionsOf(options), paths: true })).rays };
}

async function echoRays(scene: Scene, options: SectionOptions): Promise<{ azimuthDeg: number; rays: DrawnRay[] }> {
  const [link] = requireLinks(scene);
  const frequenciesMHz = options.frequencyMHz === undefined ? frequenciesOf(scene) : [options.frequencyMHz];
  const one = { ...scene, frequenciesMHz, links: [link], transmitter: undefined, receiver: undefined };
  const { echoes } = await ionogram(one, {
    ...runOptionsOf(options),
    paths: frequenciesMHz.length === 1 || countOf(scene.offsetsS) === 1,
  });
  const power = new Map<number, number>();
  for (const { frequencyMHz, focusingDb } of echoes)
    power.set(frequencyMHz, (power.get(frequencyMHz) ?? 0) + (focusingDb > -15 ? 1 : 0));
  const richest = [...power]
    .filter(([, count]) => count === Math.max(...power.values()))
    .map(([frequencyMHz]) => frequencyMHz);
  const chosenMHz = richest.sort((a, b) => a - b)[richest.length >> 1];
  // A sequence's paths are many, so they are traced only once its frequency is known.
  if (echoes.length > 0 && !echoes[0].path) return echoRays(scene, { ...options, frequencyMHz: chosenMHz });
  return {
    azimuthDeg: courseOf(earthOf(scene), linkAt(link, valuesOf(scene.offsetsS)[0])).azimuthDeg,
    rays: echoes.filter((echo) => echo.frequencyMHz === chosenMHz).map((echo) => ({ ...echo, fate: "landed" })),
  };
}

const spaced = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** Plasma frequency with and without waves over a row of places, row by row from the lowest height. */
export async function sampleSlice(
  medium: Medium,
  places: readonly LatLon[],
  heightsKm: readonly number[],
): Promise<Pick<RaySection, "plasmaMHz" | "quietPlasmaMHz">> {
  const { region } = medium.quiet;
  const pointsKm = heightsKm.flatMap((heightKm) => places.flatMap((place) => localPosition(region, place, heightKm)));
  const rows = (await Tracer.create(medium)).probe(Float64Array.from(pointsKm));
  const column = (offset: number): Float32Array =>
    new Float32Array(pointsKm.length / 3).map((_, i) => Math.sqrt(Math.max(0, rows[i * PROBE.length + offset])));
  return { plasmaMHz: column(PROBE.plasmaMHz2), quietPlasmaMHz: column(PROBE.quietMHz2) };
}

/** A vertical slice through the medium with rays projected onto it: what the rays figure draws. */
export async function raySection(given: SceneInput, options: SectionOptions): Promise<RaySection> {
  const whole = checkedCall(given, options, {
    rays: among("fan", "echoes"),
    frequencyMHz: between(),
    offsetS: between(),
  });
  const { offsetS = valuesOf(whole.offsetsS)[0] } = options;
  return (await raySections(whole, [offsetS], options))[0];
}

export function sectionStation(
  { name, heightKm }: Site,
  role: string,
  distanceKm: number,
): RaySection["stations"][number] {
  return { name: name ?? role, distanceKm, ...(heightKm && { heightKm }) };
}

/** One for each instant, all of the same extent and frequencies. */
export async function raySections(whole: Scene, offsetsS: number[], options: SectionOptions): Promise<RaySection[]> {
  const scene = { ...whole, offsetsS };
  const earth = earthOf(scene);
  if (offsetsS.length > 1) requireStill(scene, "an animation of rays");
  const transmitter = siteAt(firstTransmitter(scene), offsetsS[0]);
  const { azimuthDeg, rays: drawn } = await (options.rays === "fan" ? fanRays : echoRays)(scene, options);

  const project = (place: LatLon): { alongKm: number; asideKm: number } => {
    const course = courseBetween(earth, transmitter, place);
    const turn = (course.azimuthDeg - azimuthDeg) * RAD_PER_DEG;
    return { alongKm: course.distanceKm * Math.cos(turn), asideKm: Math.abs(course.distanceKm * Math.sin(turn)) };
  };
  // Round the antipode every azimuth leads back, so there a path is followed by its own steps.
  const unrolled = (path: readonly LatLon[]): number[] => {
    let alongKm = 0;
    return path.map((point, i) => {
      const isFar = alongKm > FAR_SHARE * circuitKm(earth, transmitter, azimuthDeg);
      return (alongKm = isFar ? alongKm + distanceBetween(earth, path[i - 1], point) : project(point).alongKm);
    });
  };
  const rays = drawn.map(({ frequencyMHz, mode, fate, path = [] }): SectionRay => {
    const distancesKm = unrolled(path);
    return { frequencyMHz, mode, fate, distancesKm, heightsKm: path.map((point) => point.heightKm) };
  });
  const stations = [sectionStation(transmitter, "Transmitter", 0)];
  const link = linksOf(scene).at(0);
  if (link) {
    const receiver = siteAt(link.receiver, offsetsS[0]);
    const isLongWay = link.way === "long" && options.rays === "echoes";
    const { alongKm, asideKm } = isLongWay
      ? { alongKm: courseOf(earth, link).distanceKm, asideKm: 0 }
      : project(receiver);
    const isApart =
      Math.abs(alongKm) > 1
        ? asideKm < 0.1 * Math.abs(alongKm)
        : asideKm < 1 && receiver.heightKm !== transmitter.heightKm;
    if (isApart) stations.push(sectionStation(receiver, "Receiver", alongKm));
  }

  // Rays that land set the frame; where none does, the others do.
  const landed = rays.filter((ray) => ray.fate === "landed");
  const framing = landed.length > 0 ? landed : rays;
  const extremes = [
    ...stations.map((station) => station.distanceKm),
    ...framing.flatMap((ray) => [Math.min(...ray.distancesKm), Math.max(...ray.distancesKm)]),
  ];
  const marginKm = Math.max(80, 0.04 * Math.max(...extremes));
  const distancesKm = spaced(Math.min(...extremes) - marginKm, Math.max(...extremes) + marginKm, COLUMNS);

  const reachKm = Math.max(-distancesKm[0], distancesKm[COLUMNS - 1]);
  const azimuthsDeg = -distancesKm[0] > 400 ? [azimuthDeg, azimuthDeg + 180] : [azimuthDeg];
  const sources = await loadSources(scene, options.resources);
  const media = fanMedia(scene, sources, { transmitter, azimuthsDeg, reachKm });
  const { ceilingKm } = (await media.quietAt(scene, offsetsS[0])).outline;
  const apexKm = max(landed, (ray) => max(ray.heightsKm)) ?? 0;
  const topKm = Math.min(ceilingKm, clamp(50 * Math.ceil(apexKm / 50 + 1), 400, 1000));
  const heightsKm = spaced(0, Math.max(topKm, ...stations.map(({ heightKm = 0 }) => ABOVE_STATION * heightKm)), ROWS);
  const places = distancesKm.map((distanceKm) => destination(earth, transmitter, { azimuthDeg, distanceKm }));
  const sections: RaySection[] = [];
  for (const offsetS of offsetsS) {
    const densities = await sampleSlice(await media.at(scene, offsetS), places, heightsKm);
    const own = rays.filter((_, i) => drawn[i].offsetS === offsetS);
    sections.push({ scene: whole, offsetS, azimuthDeg, distancesKm, heightsKm, ...densities, stations, rays: own });
  }
  return sections;
}
