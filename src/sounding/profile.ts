import { pairs, sum } from "d3-array";
import { InputError } from "../base/errors.js";
import { countOf, valuesOf } from "../base/lists.js";
import type { RunOptions } from "../base/run.js";
import { PLASMA_MHZ2_PER_M3 } from "../base/units.js";
import { Tracer } from "../engine/tracer.js";
import { type LatLon, localAxes, toCartesian } from "../geo/earth.js";
import { linkRegion, localPosition, regionHolds } from "../geo/region.js";
import { intoAxes } from "../geo/vector.js";
import { layerProfiler } from "../kernel/layers.js";
import { PROBE } from "../kernel/layout.js";
import { EMPTY_MHZ2, packLayers } from "../medium/layers.js";
import { RegionMedia } from "../medium/media.js";
import type { Medium } from "../medium/medium.js";
import { type Sources, loadSources, sceneCentre } from "../medium/sources.js";
import { earthOf, linksOf, timeAt } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import type { Scene } from "../scene/types.js";
import { between, checkedLater, flag, listOf } from "../validation/options.js";
import { addWarnings, resultHeader } from "./header.js";
import { regionOfLink } from "./links.js";
import type { ProfileResult, ProfileSeriesResult, ResultHeader } from "./results.js";

export interface ProfileOptions extends RunOptions {
  /** Default: the first link's midpoint. */
  at?: LatLon;
  /** Default: 60 to 600 km by 2. */
  heightsKm?: number[];
  /** The model before smoothing and waves. */
  raw?: boolean;
}

type Column = Pick<ProfileResult, "foF2MHz" | "hmF2Km"> & { neM3: number[] };

const HIGHEST_KM = 2000;
const MOST_POINTS = 2_000_000;
const F_REGION_KM = 150;
/** Where the density is read for the electron content. */
const CONTENT_KM = [...valuesOf({ from: 0, to: 999, step: 1 }), ...valuesOf({ from: 1000, to: HIGHEST_KM, step: 5 })];
const TECU_PER_KM_M3 = 1e-13;

/** From densities that end with those at `CONTENT_KM`. */
function contentTecu(neM3: number[]): number {
  const own = neM3.slice(-CONTENT_KM.length);
  return TECU_PER_KM_M3 * sum(pairs(CONTENT_KM), ([low, high], i) => ((high - low) * (own[i] + own[i + 1])) / 2);
}

/** The greatest density above the E region, or the greatest of all where there is no peak up there. */
function findPeak(plasmaMHz2At: (heightsKm: number[]) => number[]): Omit<Column, "neM3"> {
  const heightsKm = valuesOf({ from: 0, to: 1000, step: 0.5 });
  const values = plasmaMHz2At(heightsKm);
  const upper = values.map((value, i) => (heightsKm[i] >= F_REGION_KM && value > values[i - 1] ? value : 0));
  const candidates = upper.some((value) => value > 0) ? upper : values;
  const nearKm = heightsKm[candidates.indexOf(Math.max(...candidates))];
  const closeKm = valuesOf({ from: nearKm - 0.5, to: nearKm + 0.5, step: 0.005 });
  const close = plasmaMHz2At(closeKm);
  const peakMHz2 = Math.max(...close);
  return { foF2MHz: Math.sqrt(peakMHz2), hmF2Km: closeKm[close.indexOf(peakMHz2)] };
}

function columnOf(plasmaMHz2At: (heightsKm: number[]) => number[], heightsKm: number[]): Column {
  return { ...findPeak(plasmaMHz2At), neM3: plasmaMHz2At(heightsKm).map((value) => value / PLASMA_MHZ2_PER_M3) };
}

export async function rawColumn(
  scene: Scene,
  { background, timeline }: Sources,
  at: LatLon,
  heightsKm: number[],
): Promise<Column> {
  const [offsetS] = valuesOf(scene.offsetsS);
  const instantMs = Date.parse(scene.time) + 1000 * offsetS;
  if (timeline && scene.background === "renewed") {
    timeline.timesAround(instantMs); // Refuses an instant that it does not cover.
    return (await timeline.at(instantMs)).rawProfile(at, heightsKm);
  }
  if (background) return background.rawProfile(at, heightsKm);
  const given = scene.ionosphere.model === "layers" ? scene.ionosphere.layers : [];
  const layers = packLayers(
    given.map((layer) => ({ ...layer, trend: undefined })),
    offsetS,
    [],
  );
  const profileOf = await layerProfiler(earthOf(scene).equatorialRadiusKm);
  return columnOf((heights) => [...profileOf(layers, heights)], heightsKm);
}

/** The first link's own, if they reach the place. */
function mediaOver(scene: Scene, sources: Sources, at: LatLon): RegionMedia {
  const earth = earthOf(scene);
  const link = linksOf(scene).at(0);
  const shared = link && regionOfLink(scene, sources, link);
  return new RegionMedia(sources, shared && regionHolds(shared, at) ? shared : linkRegion(earth, at, at));
}

/** Reads the plasma frequency squared over a place, as rays meet it. */
async function columnReader(medium: Medium, at: LatLon): Promise<(heightsKm: number[]) => number[]> {
  const tracer = await Tracer.create(medium);
  const { region, outline } = medium.quiet;
  return (heightsKm) => {
    const rows = tracer.probe(Float64Array.from(heightsKm.flatMap((heightKm) => localPosition(region, at, heightKm))));
    const isEmpty = (heightKm: number): boolean => heightKm < medium.floorKm || heightKm > outline.ceilingKm;
    return heightsKm.map((heightKm, i) =>
      isEmpty(heightKm) ? 0 : Math.max(0, rows[i * PROBE.length + PROBE.plasmaMHz2]),
    );
  };
}

function topWarnings({ ionosphere }: Scene, { background }: Sources, heightsKm: number[], isRaw: boolean): string[] {
  const topKm = background?.heightsKm.at(-1) ?? Infinity;
  if (heightsKm.every((heightKm) => heightKm <= topKm)) return [];
  if (ionosphere.model === "grid") return [`the grid ends at ${topKm} km: the density above it is given as 0`];
  const note = `rays are traced up to ${topKm} km: above that the density is the model's own, without adjustments or disturbances`;
  return isRaw ? [] : [note];
}

/** A model goes on above the spline's top. */
async function fillTopside(
  neM3: number[],
  { scene, sources, at, heightsKm }: { scene: Scene; sources: Sources; at: LatLon; heightsKm: number[] },
  { quiet: { outline } }: Medium,
): Promise<void> {
  if (scene.ionosphere.model !== "iri" || heightsKm.every((heightKm) => heightKm <= outline.ceilingKm)) return;
  const raw = await rawColumn(scene, sources, at, heightsKm);
  for (const [i, heightKm] of heightsKm.entries()) if (heightKm > outline.ceilingKm) neM3[i] = raw.neM3[i];
}

/** What both kinds of profile begin with. */
async function begin<Kind extends string>(
  kind: Kind,
  given: SceneInput,
  options: ProfileOptions,
): Promise<{ scene: Scene; sources: Sources; header: ResultHeader<Kind>; at: LatLon; heightsKm: number[] }> {
  const scene = checkedCall(given, options, { heightsKm: listOf(between()), raw: flag, at: checkedLater });
  options.signal?.throwIfAborted();
  const { at = sceneCentre(scene), heightsKm = valuesOf({ from: 60, to: 600, step: 2 }) } = options;
  if (!(Math.abs(at.latDeg) <= 90 && Number.isFinite(at.lonDeg))) {
    throw new InputError(`${at.latDeg}, ${at.lonDeg} is no place: give a latitude from -90 to 90, then a longitude`);
  }
  if (!heightsKm.every((heightKm) => heightKm >= 0 && heightKm <= HIGHEST_KM)) {
    throw new InputError(`heights must be from 0 to ${HIGHEST_KM} km`);
  }
  const sources = await loadSources(scene, options.resources);
  const header = resultHeader(kind, scene, sources);
  if (sources.background?.covers?.(at) === false)
    addWarnings(header, ["the place is outside the grid: its edge is continued"]);
  return { scene, sources, header, at, heightsKm };
}

/** The density over a place at each of the scene's instants, with and without its disturbances. */
export async function profileSeries(
  given: SceneInput,
  options: Omit<ProfileOptions, "raw"> = {},
): Promise<ProfileSeriesResult> {
  const { scene, sources, header, at, heightsKm } = await begin("profile-series", given, options);
  const total = countOf(scene.offsetsS);
  if (total * heightsKm.length > MOST_POINTS)
    throw new InputError(`instants × heights come to ${total * heightsKm.length}; the limit is ${MOST_POINTS}`, {
      key: "offsetsS",
    });
  addWarnings(header, topWarnings(scene, sources, heightsKm, false));
  const media = mediaOver(scene, sources, at);
  const allKm = [...heightsKm, ...CONTENT_KM];
  const points: ProfileSeriesResult["points"] = [];
  for (const [index, offsetS] of valuesOf(scene.offsetsS).entries()) {
    options.signal?.throwIfAborted();
    const medium = await media.at(scene, offsetS);
    addWarnings(header, medium.quiet.warnings);
    const valuesMHz2 = (await columnReader(medium, at))(allKm);
    const quiet = await media.at({ ...scene, tids: [], disturbances: [] }, offsetS);
    const quietMHz2 = (await columnReader(quiet, at))(heightsKm);
    const time = timeAt(scene, offsetS);
    const densitiesM3 = valuesMHz2.map((value) => value / PLASMA_MHZ2_PER_M3);
    await fillTopside(densitiesM3, { scene: { ...scene, offsetsS: [offsetS] }, sources, at, heightsKm: allKm }, medium);
    const tecTecu = contentTecu(densitiesM3);
    heightsKm.forEach((heightKm, i) => {
      const [neM3, plasmaMHz] = [densitiesM3[i], Math.sqrt(valuesMHz2[i] || densitiesM3[i] * PLASMA_MHZ2_PER_M3)];
      const change = quietMHz2[i] > EMPTY_MHZ2 ? valuesMHz2[i] / quietMHz2[i] - 1 : undefined;
      points.push({ offsetS, time, heightKm, neM3, plasmaMHz, change, tecTecu });
    });
    options.onProgress?.({ done: index + 1, total });
  }
  return { ...header, latDeg: at.latDeg, lonDeg: at.lonDeg, points };
}

/** Electron density and magnetic field over a place, at the scene's first instant. */
export async function profile(given: SceneInput, options: ProfileOptions = {}): Promise<ProfileResult> {
  const { scene, sources, header, at, heightsKm } = await begin("profile", given, options);
  const { raw = false } = options;
  const [offsetS] = valuesOf(scene.offsetsS);
  const medium = raw ? undefined : await mediaOver(scene, sources, at).at(scene, offsetS);
  addWarnings(header, medium?.quiet.warnings ?? []);
  const allKm = [...heightsKm, ...CONTENT_KM];
  const { neM3, ...peak } = medium
    ? columnOf(await columnReader(medium, at), allKm)
    : await rawColumn(scene, sources, at, allKm);
  addWarnings(header, topWarnings(scene, sources, heightsKm, raw));
  if (medium) await fillTopside(neM3, { scene, sources, at, heightsKm: allKm }, medium);
  const points = heightsKm.map((heightKm, i) => {
    const fieldNt = sources.field?.vectorNt(toCartesian(earthOf(scene), at, heightKm)) ?? [0, 0, 0];
    const [eastNt, northNt, upNt] = intoAxes(localAxes(at), fieldNt);
    return {
      heightKm,
      neM3: neM3[i],
      plasmaMHz: Math.sqrt(neM3[i] * PLASMA_MHZ2_PER_M3),
      northNt,
      eastNt,
      downNt: 0 - upNt,
    };
  });
  options.onProgress?.({ done: 1, total: 1 });
  return { ...header, latDeg: at.latDeg, lonDeg: at.lonDeg, raw, ...peak, tecTecu: contentTecu(neM3), profile: points };
}
