// The costly part of a scene, which serves every frequency, wave and instant.
import { max, maxIndex, range } from "d3-array";
import { InputError, type ModelNotes, type Scene } from "../../src/index.js";
import {
  type Course,
  DEG_PER_RAD,
  type Fan,
  type PreparedLink,
  type QuietMedium,
  RAD_PER_DEG,
  type RegionMedia,
  type Sources,
  clamp,
  courseOf,
  destination,
  earthOf,
  fanMedia,
  fanOf,
  highestStationKm,
  hopRangeKm,
  loadSources,
  prepareLinks,
  requireStill,
  sceneCentre,
  thinEvenly,
  valuesOf,
  wantsDRegion,
} from "../../src/inner.js";
import { type State, backgroundMoves, instantsOver, linkOf, transmitterOf } from "../state/view.js";
import { keysOf } from "../work/keys.js";
import { Memo } from "../work/memo.js";
import type { JobContext } from "../work/protocol.js";
import { type Chart, chartAxes } from "./chart.js";

export interface Backdrop {
  link?: Omit<PreparedLink, "media"> & { quiet: QuietMedium };
  /** Only while the fan is shown. */
  fan?: Fan;
  /** The medium that covers the whole chart: the fan's, or else the link's. */
  quiet: QuietMedium;
  chart: Chart;
  /** The undisturbed layer's greatest plasma frequency, and its height. */
  criticalMHz: number;
  peakKm: number;
  /** The top of the scale of plasma frequency. */
  mostMHz: number;
  /** False where an end of the link lies outside the scene's grid. */
  isCovered: boolean;
  /** The direction in which the chart leaves the transmitter. */
  azimuthDeg: number;
  models: ModelNotes;
  warnings: string[];
}

const MOST_FAN_RAYS = 120;
const MOST_FAN_AZIMUTHS = 12;
/** A fan that the scene does not give is aimed for a mirror this high. */
const MIRROR_KM = 300;
const PEAK_SAMPLES = 8;

const sources = new Memo<Sources>(3);

/** Only IRI depends on where the link is, so a grid is not read again when a station moves. */
export function sourcesOf(scene: Scene, { shelf }: JobContext): Promise<Sources> {
  const { time, earth, ionosphere, field, background } = scene;
  const key = JSON.stringify([
    time,
    earth,
    ionosphere,
    field,
    background,
    ionosphere.model === "iri" && sceneCentre(scene),
    highestStationKm(scene),
    wantsDRegion(scene),
    shelf,
  ]);
  return sources.get(key, () => loadSources(scene));
}

/** The scene's fan, with no more rays than can be told apart; or one that reaches past the receiver. */
function shownFan(scene: Scene, course: Course): Fan {
  const lowestDeg = clamp(
    Math.round(Math.atan2(2 * MIRROR_KM, 1.5 * course.distanceKm + 300) * DEG_PER_RAD) - 8,
    3,
    60,
  );
  const usual = { elevationDeg: range(lowestDeg, Math.min(90.1, 2 * lowestDeg + 30), 1.5) };
  const fan = fanOf({ ...scene, fan: { azimuthDeg: [course.azimuthDeg], ...(scene.fan ?? usual) } });
  const azimuthsDeg = thinEvenly(fan.azimuthsDeg, MOST_FAN_AZIMUTHS);
  return { ...fan, azimuthsDeg, elevationsDeg: thinEvenly(fan.elevationsDeg, MOST_FAN_RAYS / azimuthsDeg.length) };
}

function chartOf(state: State, course: Course, fan: Fan | undefined, peakKm: number): Chart {
  const earth = earthOf(state.scene);
  const radiusKm = earth.equatorialRadiusKm;
  const fanKm = fan ? fan.hops * hopRangeKm(earth, Math.min(...fan.elevationsDeg), peakKm) : 0;
  const turns = (fan?.azimuthsDeg ?? []).map((deg) => (deg - course.azimuthDeg) * RAD_PER_DEG);
  const alongKm = [0, course.distanceKm, ...turns.map((turn) => Math.min(fanKm, 2.5 * radiusKm) * Math.cos(turn))];
  const [fromKm, toKm] = [Math.min(...alongKm), Math.max(...alongKm)];
  const halfLengthKm = (toKm - fromKm) / 2 + Math.max(fan ? 70 : 125, 0.05 * (toKm - fromKm));
  const at = (distanceKm: number): ReturnType<typeof destination> =>
    destination(earth, transmitterOf(state), { azimuthDeg: course.azimuthDeg, distanceKm });
  return {
    radiusKm,
    axes: chartAxes(at((fromKm + toKm) / 2), at((fromKm + toKm) / 2 + 100)),
    halfLengthKm,
    // A fan may be shown with its illumination, which lies all round the transmitter.
    groundKm: clamp((fan ? 3 : 1.6) * halfLengthKm, 520, 3 * radiusKm),
    halfWidthKm: clamp(0.5 * halfLengthKm, 100, 400),
    // Some rays of a fan go through the layer, so its top side is shown too.
    topKm: Math.max(
      200,
      50 * Math.ceil(Math.max(peakKm + (fan ? 120 : 50), (highestStationKm(state.scene) ?? 0) + 30) / 50),
    ),
  };
}

/** The peak at the scene's first instant and, where that costs little, through the instants of play. */
async function peaksOf(
  scene: Scene,
  { timeline }: Sources,
  media: RegionMedia,
): Promise<{ foF2MHz: number; hmF2Km: number }[]> {
  const traced = async (offsetS: number): Promise<{ foF2MHz: number; hmF2Km: number }> => {
    const { centreMHz2 } = (await media.quietAt(scene, offsetS)).outline;
    return { foF2MHz: Math.sqrt(max(centreMHz2) ?? 0), hmF2Km: maxIndex(centreMHz2) };
  };
  const { model } = scene.ionosphere;
  const others = (backgroundMoves(scene) && model !== "grid" ? instantsOver(scene, PEAK_SAMPLES) : []).map(
    async (offsetS) =>
      timeline
        ? (await timeline.at(Date.parse(scene.time) + 1000 * offsetS)).rawProfile(sceneCentre(scene), [])
        : traced(offsetS),
  );
  // An instant that fails says so when it is shown.
  const found = (await Promise.allSettled(others)).flatMap((one) => (one.status === "fulfilled" ? [one.value] : []));
  return [await traced(valuesOf(scene.offsetsS)[0]), ...found];
}

/** What serves every instant. The chart and the colours stand still in play. */
interface Stage extends Pick<Backdrop, "fan" | "chart" | "azimuthDeg" | "mostMHz"> {
  link?: PreparedLink<RegionMedia>;
  media: RegionMedia;
}

const stages = new Memo<Stage>(2);

async function stageOf(state: State, loaded: Sources): Promise<Stage> {
  const { scene, view } = state;
  requireStill(scene, "the viewer");
  const shown = linkOf(state);
  const alone = scene.links && shown ? { ...scene, links: [shown] } : scene;
  const link = shown && (await prepareLinks(alone, loaded))[0];

  // With no receiver, or one at the transmitter, the chart runs along the fan.
  const course =
    link && link.distanceKm > 0.01
      ? courseOf(earthOf(scene), link.link)
      : { distanceKm: 0, azimuthDeg: valuesOf(scene.fan?.azimuthDeg ?? [0])[0] };
  const fan = link && view.rays === "arriving" ? undefined : shownFan(alone, course);
  const media = fan ? fanMedia(scene, loaded, fan) : link!.media;
  const peaks = await peaksOf(scene, loaded, link?.media ?? media);
  const chart = chartOf(state, course, fan, Math.max(...peaks.map(({ hmF2Km }) => hmF2Km)));
  return {
    link,
    fan,
    media,
    chart,
    azimuthDeg: course.azimuthDeg,
    mostMHz: Math.max(...peaks.map(({ foF2MHz }) => foF2MHz)),
  };
}

async function keptStage(state: State, context: JobContext): Promise<Stage> {
  const loaded = await sourcesOf(state.scene, context);
  return stages.get(JSON.stringify([keysOf(state).media, context.shelf]), () => stageOf(state, loaded));
}

/** The link on show, with media for any instant. */
export async function preparedLinkOf(state: State, context: JobContext): Promise<PreparedLink> {
  const { link } = await keptStage({ ...state, view: { ...state.view, rays: "arriving" } }, context);
  if (!link) throw new InputError("the scene has no receiver");
  return link;
}

export async function prepareBackdrop(state: State, context: JobContext): Promise<Backdrop> {
  const { scene, view } = state;
  const loaded = await sourcesOf(scene, context);
  const { link: prepared, fan, media, chart, azimuthDeg, mostMHz } = await keptStage(state, context);
  const link = prepared && { ...prepared, media: undefined, quiet: await prepared.media.quietAt(scene, view.offsetS) };
  const quiet = link && !fan ? link.quiet : await media.quietAt(scene, view.offsetS);
  const { centreMHz2 } = (link?.quiet ?? quiet).outline;
  return {
    ...{ link, fan, quiet, chart, azimuthDeg, mostMHz, models: loaded.models },
    isCovered: [transmitterOf(state), linkOf(state)?.receiver].every(
      (end) => !end || (loaded.background?.covers?.(end) ?? true),
    ),
    criticalMHz: Math.sqrt(max(centreMHz2) ?? 0),
    peakKm: maxIndex(centreMHz2),
    warnings: [...new Set([...quiet.warnings, ...(link && !fan ? link.warnings : [])])],
  };
}
