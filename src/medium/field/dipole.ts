import { GYRO_MHZ_PER_NT } from "../../base/units.js";
import { type LatLon, localAxes } from "../../geo/earth.js";
import { type Vector, dot, scale, subtract } from "../../geo/vector.js";
import type { FieldModel } from "./types.js";

/** Centred, and pointing toward its pole on its equator, where it has the given strength at `radiusKm`. */
export function dipoleField(equatorialGyroMHz: number, radiusKm: number, pole?: LatLon): FieldModel {
  const momentNtKm3 = (equatorialGyroMHz / GYRO_MHZ_PER_NT) * radiusKm ** 2 * radiusKm;
  const axis: Vector = pole ? localAxes(pole)[2] : [0, 0, 1];
  return {
    name: "dipole",
    warnings: [],
    vectorNt(placeKm) {
      const rSq = dot(placeKm, placeKm);
      const strength = momentNtKm3 / (rSq * rSq * Math.sqrt(rSq));
      return scale(subtract(scale(axis, rSq), scale(placeKm, 3 * dot(axis, placeKm))), strength);
    },
  };
}
