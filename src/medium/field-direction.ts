import { clamp } from "../base/units.js";
import type { LatLon } from "../geo/earth.js";
import { type Region, localFrame, localPosition, placeAt } from "../geo/region.js";
import { type Vector, add, dot, intoAxes, norm, scale, subtract, unit } from "../geo/vector.js";
import type { PolynomialField } from "./field-fit.js";

export type PackedField = { kind: "none" } | { kind: "dipole"; equatorialMHz: number } | PolynomialField;

const F_REGION_KM = 250;

function polynomialAt(field: PolynomialField, u: number, v: number, rho: number): Vector {
  let next = 0;
  function sum(degree: number): number {
    let total = 0;
    for (let pv = degree; pv >= 0; pv--) {
      let line = 0;
      for (let pu = degree - pv; pu >= 0; pu--) line = line * u + field.coefficients[next++];
      total = total * v + line;
    }
    return total;
  }
  const component = (): number => sum(field.mainDegree) + (rho - field.middleRho) * sum(field.slopeDegree);
  return [component(), component(), component()];
}

/**
 * The field's unit vector in the F region over a place, and the vertical there, in the region's frame. A fitted field
 * is known inside the region alone, so a place outside is moved to the region's edge.
 */
export function fieldDirection(
  field: Exclude<PackedField, { kind: "none" }>,
  region: Region,
  place: LatLon,
): { along: Vector; up: Vector } {
  const radiusKm = region.earth.equatorialRadiusKm;
  const centralKm = add(localPosition(region, place, F_REGION_KM), [0, 0, radiusKm]);
  const radial = unit(centralKm);
  if (field.kind === "dipole") {
    const north = intoAxes(region.axes, [0, 0, 1]);
    return { along: unit(subtract(north, scale(radial, 3 * dot(north, radial)))), up: localFrame(region, place)[2] };
  }
  const u = clamp(radial[0] / (1 + radial[2]) / region.halfU || 0, -1, 1);
  const v = clamp(radial[1] / (1 + radial[2]) / region.halfV || 0, -1, 1);
  return {
    along: unit(polynomialAt(field, u, v, radiusKm / norm(centralKm))),
    up: localFrame(region, placeAt(region, u * region.halfU, v * region.halfV))[2],
  };
}
