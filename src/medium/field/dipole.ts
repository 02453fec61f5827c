import { GYRO_MHZ_PER_NT } from "../../base/units.js";
import type { FieldModel } from "./types.js";

/** Centred, along the rotation axis, and pointing north on the equator, where it has the given strength at `radiusKm`. */
export function dipoleField(equatorialGyroMHz: number, radiusKm: number): FieldModel {
  const momentNtKm3 = (equatorialGyroMHz / GYRO_MHZ_PER_NT) * radiusKm ** 3;
  return {
    name: "dipole",
    warnings: [],
    vectorNt([x, y, z]) {
      const rSq = x * x + y * y + z * z;
      const strength = momentNtKm3 / (rSq * rSq * Math.sqrt(rSq));
      return [-3 * z * x * strength, -3 * z * y * strength, (rSq - 3 * z * z) * strength];
    },
  };
}
