import { InputError } from "../../base/errors.js";
import { PLASMA_MHZ2_PER_M3, RAD_PER_DEG } from "../../base/units.js";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import { type Background, NEUTRAL_AIR_KM } from "../background.js";
import { axisCovers, medianStep } from "./axis.js";
import { gridColumns } from "./columns.js";
import type { DensityGrid } from "./density-grid.js";
import { detailOf } from "./detail.js";
import { arrangeMeridians, arrangeParallels } from "./globe.js";
import { heightCurve } from "./monotone.js";
import { thinnedAxis } from "./thinned.js";

const KM_PER_DEG = SPHERE.equatorialRadiusKm * RAD_PER_DEG;
const MIN_HEIGHTS = 4;
const F_REGION_BASE_KM = 160;
/** Less than this in the lower air is not worth a warning. */
const NOTABLE_LOW_M3 = 1e6;

/** The background that a grid describes, whatever format it came in. `file` names it in messages. */
export function interpolateGrid(grid: DensityGrid, file: string): Background {
  const { latsDeg, lonsDeg, heightsKm } = grid;
  const warnings = [...(grid.warnings ?? []), ...checkPlausible(grid, file), ...groundWarnings(grid, file)];
  const meridians = arrangeMeridians(lonsDeg);
  const parallels = arrangeParallels(latsDeg, meridians.closed);

  const columnM3 = gridColumns(grid, meridians, parallels);
  const curve = heightCurve(heightsKm);
  const densityAt = (column: Float64Array, heightKm: number): number =>
    heightKm < heightsKm[0] || heightKm > heightsKm[column.length - 1] ? 0 : curve.at(column, heightKm);

  const middleLatDeg = (latsDeg[0] + latsDeg[latsDeg.length - 1]) / 2;
  const narrowing = Math.max(0.05, Math.cos(middleLatDeg * RAD_PER_DEG));
  const lonStepDeg = medianStep(meridians.nodesDeg) * narrowing;
  const spacingKm = KM_PER_DEG * Math.min(medianStep(parallels.nodesDeg), lonStepDeg);
  const covers = ({ latDeg, lonDeg }: LatLon): boolean =>
    axisCovers(parallels.nodesDeg, latDeg) && axisCovers(meridians.nodesDeg, meridians.unwrap(lonDeg));
  const isEverywhere =
    (meridians.closed || meridians.nodesDeg.length === 1) && [-90, 90].every((latDeg) => covers({ latDeg, lonDeg: 0 }));

  return {
    heightsKm,
    spacingKm,
    detailKm: detailOf(
      grid,
      { ...parallels, stride: lonsDeg.length, kmPerDeg: KM_PER_DEG },
      { ...meridians, stride: 1, kmPerDeg: KM_PER_DEG * narrowing },
    ),
    hasSeams: false,
    models: { ionosphere: spacingKm === Infinity ? "profile" : "grid" },
    warnings,
    timesMs: grid.timesMs,
    columnM3,
    ...(spacingKm < Infinity && { sparseColumnM3: gridColumns(grid, thinnedAxis(meridians), thinnedAxis(parallels)) }),
    rawProfile(place, wantedKm) {
      const column = columnM3(place);
      const at = (heightKm: number): number => densityAt(column, heightKm);
      return { neM3: wantedKm.map(at), ...peakOf(heightsKm, column, at) };
    },
    ...(isEverywhere ? {} : { covers }),
  };
}

/** Catches wrong units, which would otherwise give a confident and empty ionogram. Returns warnings. */
function checkPlausible({ heightsKm, neM3 }: DensityGrid, file: string): string[] {
  if (heightsKm.length < MIN_HEIGHTS)
    throw new InputError(`a profile needs at least ${MIN_HEIGHTS} heights, and this has ${heightsKm.length}`, { file });
  const topKm = heightsKm[heightsKm.length - 1];
  if (topKm < 50 || heightsKm[0] > 1000)
    throw new InputError(`heights of ${heightsKm[0]} to ${topKm} km miss the ionosphere: check their unit`, { file });
  let densest = 0;
  for (let i = 1; i < neM3.length; i++) if (neM3[i] > neM3[densest]) densest = i;
  const peakMHz = Math.sqrt(neM3[densest] * PLASMA_MHZ2_PER_M3);
  const unlikely = `the greatest density is a plasma frequency of ${Number(peakMHz.toPrecision(3))} MHz: check its unit`;
  if (peakMHz > 200) throw new InputError(unlikely, { file });
  if (peakMHz < 0.2) return [`${file}: ${unlikely}`];
  if ((densest + 1) % heightsKm.length !== 0) return [];
  return [`${file}: the density still rises at the top height, ${topKm} km, so echoes from above it are missing`];
}

function groundWarnings({ heightsKm, neM3 }: DensityGrid, file: string): string[] {
  let [densestM3, lowestKm] = [0, Infinity];
  for (let k = 0; heightsKm[k] < NEUTRAL_AIR_KM.top; k++) {
    for (let i = k; i < neM3.length; i += heightsKm.length) densestM3 = Math.max(densestM3, neM3[i]);
    if (densestM3 > NOTABLE_LOW_M3) lowestKm = Math.min(lowestKm, heightsKm[k]);
  }
  if (lowestKm === Infinity) return [];
  const found = `has plasma down to ${lowestKm > 0 ? `${lowestKm} km` : "the ground"}, up to ${densestM3.toPrecision(2)} m⁻³`;
  return [
    `${file}: ${found}; air has none, so it is faded out from ${NEUTRAL_AIR_KM.top} down to ${NEUTRAL_AIR_KM.base} km`,
  ];
}

/** The F region's greatest maximum, even under a denser sporadic E; failing that, the greatest value. */
function peakOf(
  heightsKm: Float64Array,
  column: Float64Array,
  densityAt: (heightKm: number) => number,
): { foF2MHz: number; hmF2Km: number } {
  const nodes = [...column.keys()];
  const maxima = nodes.filter(
    (k) => heightsKm[k] >= F_REGION_BASE_KM && column[k] > column[k - 1] && !(column[k] < column[k + 1]),
  );
  const top = (maxima.length > 0 ? maxima : nodes).reduce((best, k) => (column[k] > column[best] ? k : best));
  let lowKm = heightsKm[Math.max(top - 1, 0)];
  let highKm = heightsKm[Math.min(top + 1, column.length - 1)];
  while (highKm - lowKm > 1e-4) {
    const thirdKm = (highKm - lowKm) / 3;
    if (densityAt(lowKm + thirdKm) < densityAt(highKm - thirdKm)) lowKm += thirdKm;
    else highKm -= thirdKm;
  }
  return { foF2MHz: Math.sqrt(densityAt(lowKm) * PLASMA_MHZ2_PER_M3), hmF2Km: lowKm };
}
