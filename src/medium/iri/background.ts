import type { Resources } from "../../base/resources.js";
import type { LatLon } from "../../geo/earth.js";
import type { IriIonosphere } from "../../scene/types.js";
import type { Background } from "../background.js";
import { densityM3 } from "./column.js";
import { loadIriModel } from "./model.js";

function sampleHeightsKm(): Float64Array {
  const heightsKm = [];
  for (let km = 60; km <= 1000; km += km < 500 ? 1 : km < 600 ? 5 : 10) heightsKm.push(km);
  return Float64Array.from(heightsKm);
}

/** IRI-2016 as a source for the spline. The arguments are those of `loadIriModel`. */
export async function iriBackground(
  spec: IriIonosphere,
  timeMs: number,
  centre: LatLon,
  resources: Resources,
): Promise<Background> {
  const model = await loadIriModel(spec, timeMs, centre, resources);
  const heightsKm = sampleHeightsKm();
  return {
    heightsKm,
    spacingKm: 150,
    hasSeams: true,
    models: model.models,
    warnings: model.warnings,
    columnM3(place) {
      const neM3 = new Float64Array(heightsKm.length);
      for (const [column, share] of model.blendAt(place))
        for (let i = 0; i < neM3.length; i++) neM3[i] += share * densityM3(column, heightsKm[i]);
      return neM3;
    },
    rawProfile(place, atKm) {
      const column = model.columnAt(place);
      const { foF2MHz, hmF2Km } = column.f2;
      return { neM3: atKm.map((heightKm) => densityM3(column, heightKm)), foF2MHz, hmF2Km };
    },
  };
}
