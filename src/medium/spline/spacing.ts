// How close a spline's nodes must be to follow its source from place to place. It depends on the source and the region
// alone, so no frequency or launch that is asked for moves a node.
import { cross, quantile, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import type { Region } from "../../geo/region.js";
import type { Background } from "../background.js";
import { MIDWAY_SHARE } from "../grid/detail.js";
import { groupPathKm } from "./level-ray.js";

/** The default tolerance. The rounding of a model's seams in height moves rays by more, so a tighter one would buy nothing. */
const WANTED_KM = 0.1;
/** Rays that graze a peak magnify any error without bound, and no spacing follows a jump. So this share must meet it. */
const SURE_SHARE = 0.85;
/** So many nodes are tested along each side of the region. */
const TEST_SIDE = 4;
/** Test rays, by their frequency as a share of a column's highest plasma frequency. */
const TEST_RAYS = range(0.2, 1, 0.055).map((share) => ({ share, elevationDeg: 75 }));

const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

/** Whether a spline through columns of plasma frequency squared, given row by row, keeps group paths within the tolerance. */
export function isCloseEnough(
  samples: Float64Array[],
  columns: number,
  heightsKm: Float64Array,
  earthKm: number,
): boolean {
  const spread = (count: number): number[] =>
    range(TEST_SIDE).map((i) => 2 + Math.floor(((count - 4) * (i + 0.5)) / TEST_SIDE));
  const errorsKm = cross(spread(samples.length / columns), spread(columns)).flatMap(([row, column]) => {
    const node = row * columns + column;
    const [given, held] = [samples[node], samples[node].slice()];
    for (const [k, weight] of FOURTH_DIFFERENCE.entries()) {
      const [along, across] = [samples[node + k - 2], samples[node + (k - 2) * columns]];
      for (let s = 0; s < held.length; s++) held[s] -= MIDWAY_SHARE * weight * (along[s] + across[s]);
    }
    const criticalMHz = Math.sqrt(Math.max(...given));
    return TEST_RAYS.map(({ share, elevationDeg }) => {
      const ray = { frequencyMHz: share * criticalMHz, elevationDeg };
      const [own, other] = [given, held].map((plasmaMHz2) => groupPathKm({ heightsKm, plasmaMHz2 }, ray, earthKm));
      return Math.abs(other - own) || 0;
    });
  });
  return quantile(errorsKm, SURE_SHARE)! < WANTED_KM;
}

export type Extent = Pick<Region, "halfU" | "halfV">;

const WIDEST_KM = 150;
/** A region has more than the first number of nodes only for a grid's detail, and never more than the second. */
const MOST_NODES = { usual: 20_000, forDetail: 100_000 };
/** Our nodes do not coincide with a grid's, so they must be closer to keep its detail. */
const GRID_OVERSAMPLING = 1.5;
/** They may be twice as far apart as that where the grid is smooth. More would show the bend at its edge. */
const WIDEST_GRID_STEPS = 1.4;
/** The share of a grid's density by which its spline should be off at most, and by which it may be in a vast region. */
const GRID_ERROR = { wanted: 1e-4, most: 3e-3 };

/** In units of the map. */
export const spacingFor = ({ halfU, halfV }: Extent, nodes: number): number => Math.sqrt((4 * halfU * halfV) / nodes);

/** In units of the map. A model's is only the first to be tried. Those of a grid's times are the same but for doubling. */
export function spacingOver({ spacingKm, detailKm }: Background, extent: Extent, earthKm: number): number {
  const [usualKm, leastKm] = Object.values(MOST_NODES).map((nodes) => 2 * earthKm * spacingFor(extent, nodes));
  if (!detailKm) return Math.max(Math.min(WIDEST_KM, spacingKm), usualKm) / (2 * earthKm);
  if (leastKm > Math.max(spacingKm, detailKm(GRID_ERROR.most))) {
    const [has, holds] = [spacingKm, leastKm].map((km) => Number(km.toPrecision(2)));
    const reason = `the grid has detail at its steps of ${has} km, and a region this large holds none under ${holds} km`;
    throw new InputError(`${reason}: crop the grid to where the rays go, or smooth it`, { key: "ionosphere.file" });
  }
  const widestKm = Math.max(Math.min(WIDEST_KM, WIDEST_GRID_STEPS * spacingKm), Math.SQRT2 * usualKm);
  let ownKm = Math.max(Math.min(spacingKm / GRID_OVERSAMPLING, Math.max(WIDEST_KM, usualKm)), leastKm);
  while (2 * ownKm <= widestKm && 2 * ownKm <= detailKm(GRID_ERROR.wanted)) ownKm *= 2;
  return ownKm / (2 * earthKm);
}
