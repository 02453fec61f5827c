import type { Resources } from "../../base/resources.js";
import type { ModelNotes } from "../../base/run.js";
import type { LatLon } from "../../geo/earth.js";
import type { IriIonosphere } from "../../scene/types.js";
import { type IriColumn, blendedColumns, buildColumn } from "./column.js";
import { loadSettings } from "./conditions.js";
import { MIN_FOF2_MHZ, loadMappedPeak, scaledPeak, uniformPeak } from "./f2-peak.js";
import { loadActivity } from "./indices.js";
import { instantOf } from "./instant.js";

/** IRI-2016 at one instant. */
export interface IriModel {
  readonly models: ModelNotes;
  readonly warnings: readonly string[];
  columnAt(place: LatLon): IriColumn;
  /** With their shares. */
  blendAt(place: LatLon): [IriColumn, number][];
}

const rounded = (value: number): number => Math.round(1000 * value) / 1000;

/** The maps are scaled to any measured foF2 and hmF2 at `centre`. */
export async function loadIriModel(
  spec: IriIonosphere,
  timeMs: number,
  centre: LatLon,
  resources: Resources,
): Promise<IriModel> {
  const instant = instantOf(timeMs);
  const activity = await loadActivity(spec, instant, resources);
  const { indices } = activity;
  const { foF2Map } = spec;
  const { map, models } =
    foF2Map === "none"
      ? { map: uniformPeak(spec), models: { hmF2Model: "given" } }
      : await loadMappedPeak(foF2Map, instant, activity, resources);
  const { field, conditionsAt } = await loadSettings(instant, resources);
  const atCentre = map(conditionsAt(centre), indices);
  const peakAt = scaledPeak(map, atCentre, spec);

  const warnings = [...activity.warnings, ...field.warnings];
  if (foF2Map !== "none" && atCentre.foF2MHz <= MIN_FOF2_MHZ) {
    warnings.push(`At IG12 = ${rounded(indices.ig12)} the foF2 map has no F2 layer here: the index is too extreme`);
  }
  return {
    models: {
      ionosphere: "IRI-2016",
      foF2Map,
      ...models,
      bottomside: "Bil-2000",
      topside: "NeQuick",
      stormModel: "off",
      modipField: field.name,
      indices: activity.source,
      ig12: rounded(indices.ig12),
      rz12: rounded(indices.rz12),
      flux81Sfu: rounded(indices.flux81Sfu),
      flux365Sfu: rounded(indices.flux365Sfu),
    },
    warnings,
    columnAt(place) {
      const conditions = conditionsAt(place);
      return buildColumn(conditions, indices, peakAt(conditions, indices));
    },
    blendAt(place) {
      const conditions = conditionsAt(place);
      return blendedColumns(conditions, indices, peakAt(conditions, indices));
    },
  };
}
