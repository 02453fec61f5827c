import type { Vector } from "../../geo/vector.js";

export interface FieldModel {
  /** Such as "IGRF-14" or "WMM2025". */
  readonly name: string;
  readonly warnings: readonly string[];
  /** The field in nT at a point in km, both in Earth-centred, Earth-fixed axes. */
  vectorNt(positionKm: Vector): Vector;
}
