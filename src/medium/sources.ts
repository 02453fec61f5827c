import { valuesOf } from "../base/lists.js";
import { Recent } from "../base/recent.js";
import { type Resources, defaultResources } from "../base/resources.js";
import type { ModelNotes } from "../base/run.js";
import type { LatLon } from "../geo/earth.js";
import { placeAlong } from "../geo/geodesic.js";
import { loadKernels } from "../kernel/load.js";
import { earthOf, firstTransmitter, linksOf } from "../scene/access.js";
import { highestStationKm } from "../scene/stations.js";
import type { Scene } from "../scene/types.js";
import type { Background } from "./background.js";
import { wantsDRegion } from "./d-region.js";
import { dipoleField } from "./field/dipole.js";
import type { FieldModel } from "./field/types.js";
import { checkCovered } from "./time/span.js";
import type { Timeline } from "./time/timeline.js";
import { reaching } from "./topside.js";

/** The models and files behind a scene, read once and not yet fitted to a region. */
export interface Sources {
  /** Absent for analytic layers. */
  background?: Background;
  field?: FieldModel;
  models: ModelNotes;
  warnings: string[];
  /** Present if the background can follow the instant, whether or not the scene asks it to. */
  timeline?: Timeline;
  /** Under `keepSources`: the media made from them, which media.ts keeps here by region. */
  kept?: Recent<string, unknown>;
}

/** The first link's midpoint, or the transmitter. */
export function sceneCentre(scene: Scene): LatLon {
  const link = linksOf(scene).at(0);
  return link ? placeAlong(earthOf(scene), link, 0.5) : firstTransmitter(scene);
}

/** Where measured values hold, and tilts are reckoned from. */
export const anchorOf = (scene: Scene): LatLon => scene.ionosphere.anchor ?? sceneCentre(scene);

/** Any background is out of date after this long. */
const LONGEST_STILL_S = 3600;

function oneInstantWarnings({ background, offsetsS }: Scene): string[] {
  return background === "renewed" && valuesOf(offsetsS).some((offsetS) => Math.abs(offsetS) > LONGEST_STILL_S)
    ? ["the grid holds one instant, so it cannot follow offsetsS: write `background: fixed` if that is meant"]
    : [];
}

async function loadBackground(scene: Scene, resources: Resources): Promise<Pick<Sources, "background" | "timeline">> {
  const { ionosphere } = scene;
  const sceneMs = Date.parse(scene.time);
  if (ionosphere.model === "layers") return {};
  if (ionosphere.model === "grid") {
    const { gridBackground } = await import("./grid/load.js");
    const read = (timeMs: number): Promise<Background> =>
      gridBackground(ionosphere, resources, timeMs, sceneCentre(scene), wantsDRegion(scene));
    const background = await read(sceneMs);
    const { later, timesMs = later ? [sceneMs, sceneMs + later.afterMs] : [] } = background;
    const at = async (timeMs: number): Promise<Background> =>
      later && timeMs > sceneMs ? later.background : later || timeMs === sceneMs ? background : read(timeMs);
    const timesAround = (timeMs: number): readonly number[] => (
      checkCovered(ionosphere.file, timesMs, timeMs),
      timesMs
    );
    if (timesMs.length > 1) return { background, timeline: { at, timesAround, isSampled: true } };
    return { background: { ...background, warnings: [...background.warnings, ...oneInstantWarnings(scene)] } };
  }
  const [{ iriBackground }, { iriTimeline }] = await Promise.all([
    import("./iri/background.js"),
    import("./time/iri.js"),
  ]);
  const measured = ionosphere.peaks
    ? await (await import("./time/peaks.js")).loadPeaks(ionosphere.peaks, resources)
    : undefined;
  if (scene.background !== "renewed") measured?.check(sceneMs);
  const anchor = ionosphere.anchor ?? measured?.place ?? sceneCentre(scene);
  const background = await iriBackground({ ...ionosphere, ...measured?.at(sceneMs) }, sceneMs, anchor, resources);
  return {
    background: { ...background, warnings: [...background.warnings, ...(measured?.warnings ?? [])] },
    timeline: iriTimeline(ionosphere, sceneMs, anchor, resources, measured),
  };
}

async function loadReaching(scene: Scene, resources: Resources): Promise<Pick<Sources, "background" | "timeline">> {
  const { background, timeline } = await loadBackground(scene, resources);
  const highestKm = highestStationKm(scene);
  if (!background || !highestKm) return { background, timeline };
  return {
    background: reaching(background, highestKm),
    timeline: timeline && { ...timeline, at: async (timeMs) => reaching(await timeline.at(timeMs), highestKm) },
  };
}

async function loadField(scene: Scene, resources: Resources): Promise<FieldModel | undefined> {
  const { field } = scene;
  if (field.model === "none") return undefined;
  if (field.model === "dipole")
    return dipoleField(field.equatorialGyroMHz, earthOf(scene).equatorialRadiusKm, field.pole);
  return (await import("./field/load.js")).loadFieldModel(Date.parse(scene.time), resources);
}

async function readSources(scene: Scene, resources: Resources): Promise<Sources> {
  // The kernel compiles meanwhile, on another core. Whoever needs it hears of a failure.
  loadKernels().catch(() => undefined);
  const { background, timeline } = await loadReaching(scene, resources);
  const field = await loadField(scene, resources);
  return {
    background,
    timeline,
    field,
    models: {
      ionosphere: scene.ionosphere.model,
      ...background?.models,
      field: field?.name ?? "none",
      ...(timeline && scene.background === "renewed" && { background: "renewed" }),
    },
    warnings: [...new Set([...(background?.warnings ?? []), ...(field?.warnings ?? [])])],
  };
}

/** Enough for the zones of a fan that goes all round. */
const MOST_KEPT_REGIONS = 40;
const lastSources = new WeakMap<Resources, Recent<string, Promise<Sources>>>();

/** For resources whose files never change: a call that differs from the last only in its rays has its media ready. */
export function keepSources(resources: Resources): Resources {
  lastSources.set(resources, new Recent(1));
  return resources;
}

export async function loadSources(scene: Scene, resources: Resources = defaultResources()): Promise<Sources> {
  const last = lastSources.get(resources);
  if (!last) return readSources(scene, resources);
  const key = JSON.stringify({ ...scene, rays: 0, fan: 0, frequenciesMHz: 0, modes: 0, maxHops: 0 });
  const sources = await last.get(key, async () => ({
    ...(await readSources(scene, resources)),
    kept: new Recent(MOST_KEPT_REGIONS),
  }));
  // A result adds to its models.
  return { ...sources, models: { ...sources.models } };
}
