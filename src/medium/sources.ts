import { type Resources, defaultResources } from "../base/resources.js";
import type { ModelNotes } from "../base/run.js";
import type { LatLon } from "../geo/earth.js";
import { midpoint } from "../geo/geodesic.js";
import { earthOf, firstTransmitter, linksOf } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import type { Background } from "./background.js";
import { dipoleField } from "./field/dipole.js";
import type { FieldModel } from "./field/types.js";

/** The models and files behind a scene, read once and not yet fitted to a region. */
export interface Sources {
  /** Absent for analytic layers. */
  background?: Background;
  field?: FieldModel;
  models: ModelNotes;
  warnings: string[];
  /** Present if the background follows the instant. */
  renewedAt?: (offsetS: number) => Promise<Sources>;
}

/** The first link's midpoint, or the transmitter. */
export function sceneCentre(scene: Scene): LatLon {
  const link = linksOf(scene).at(0);
  return link ? midpoint(earthOf(scene), link.transmitter, link.receiver) : firstTransmitter(scene);
}

async function loadBackground(scene: Scene, resources: Resources): Promise<Background | undefined> {
  const { ionosphere } = scene;
  if (ionosphere.model === "layers") return undefined;
  if (ionosphere.model === "grid")
    return (await import("./grid/load.js")).gridBackground(ionosphere, resources, Date.parse(scene.time));
  const { iriBackground } = await import("./iri/background.js");
  return iriBackground(ionosphere, Date.parse(scene.time), sceneCentre(scene), resources);
}

async function loadField(scene: Scene, resources: Resources): Promise<FieldModel | undefined> {
  const { field } = scene;
  if (field.model === "none") return undefined;
  if (field.model === "dipole") return dipoleField(field.equatorialGyroMHz, earthOf(scene).equatorialRadiusKm);
  return (await import("./field/load.js")).loadFieldModel(Date.parse(scene.time), resources);
}

export async function loadSources(scene: Scene, resources: Resources = defaultResources()): Promise<Sources> {
  const background = await loadBackground(scene, resources);
  const field = await loadField(scene, resources);
  return {
    background,
    field,
    models: { ionosphere: scene.ionosphere.model, ...background?.models, field: field?.name ?? "none" },
    warnings: [...new Set([...(background?.warnings ?? []), ...(field?.warnings ?? [])])],
  };
}
