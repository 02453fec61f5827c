import { InputError } from "../../base/errors.js";
import { PLASMA_MHZ2_PER_M3, RAD_PER_DEG } from "../../base/units.js";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import type { Background } from "../background.js";
import { axisCovers, cellOf, cubicStencil, medianStep } from "./axis.js";
import type { DensityGrid } from "./density-grid.js";
import { arrangeMeridians, arrangeParallels } from "./globe.js";

const KM_PER_DEG = SPHERE.equatorialRadiusKm * RAD_PER_DEG;
const MIN_HEIGHTS = 4;
const F_REGION_BASE_KM = 160;

/** The background that a grid describes, whatever format it came in. `file` names it in messages. */
export function interpolateGrid(grid: DensityGrid, file: string): Background {
  const { latsDeg, lonsDeg, heightsKm, neM3 } = grid;
  const warnings = [...(grid.warnings ?? []), ...checkPlausible(grid, file)];
  const meridians = arrangeMeridians(lonsDeg);
  const parallels = arrangeParallels(latsDeg, meridians.closed);

  function columnM3({ latDeg, lonDeg }: LatLon): Float64Array {
    const column = new Float64Array(heightsKm.length);
    const rows = cubicStencil(parallels.nodesDeg, latDeg);
    const nearSide = cubicStencil(meridians.nodesDeg, meridians.unwrap(lonDeg));
    rows.weights.forEach((rowWeight, i) => {
      const isOverPole = Math.abs(parallels.nodesDeg[rows.first + i]) > 90;
      const { first, weights } = isOverPole
        ? cubicStencil(meridians.nodesDeg, meridians.unwrap(lonDeg + 180))
        : nearSide;
      for (let j = 0; j < weights.length; j++) {
        const start =
          (parallels.sources[rows.first + i] * lonsDeg.length + meridians.sources[first + j]) * column.length;
        addScaled(column, neM3, start, rowWeight * weights[j]);
      }
    });
    for (let k = 0; k < column.length; k++) if (column[k] < 0) column[k] = 0;
    return column;
  }

  const middleLatDeg = (latsDeg[0] + latsDeg[latsDeg.length - 1]) / 2;
  const lonStepDeg = medianStep(meridians.nodesDeg) * Math.max(0.05, Math.cos(middleLatDeg * RAD_PER_DEG));
  const spacingKm = KM_PER_DEG * Math.min(medianStep(parallels.nodesDeg), lonStepDeg);
  const covers = ({ latDeg, lonDeg }: LatLon): boolean =>
    axisCovers(parallels.nodesDeg, latDeg) && axisCovers(meridians.nodesDeg, meridians.unwrap(lonDeg));
  const isEverywhere =
    (meridians.closed || meridians.nodesDeg.length === 1) && [-90, 90].every((latDeg) => covers({ latDeg, lonDeg: 0 }));

  return {
    heightsKm,
    spacingKm,
    hasSeams: false,
    models: { ionosphere: spacingKm === Infinity ? "profile" : "grid" },
    warnings,
    timesMs: grid.timesMs,
    columnM3,
    rawProfile(place, wantedKm) {
      const column = columnM3(place);
      return { neM3: wantedKm.map((heightKm) => densityAt(heightsKm, column, heightKm)), ...peakOf(heightsKm, column) };
    },
    ...(isEverywhere ? {} : { covers }),
  };
}

function addScaled(sum: Float64Array, source: Float64Array, start: number, weight: number): void {
  if (weight !== 0) for (let k = 0; k < sum.length; k++) sum[k] += weight * source[start + k];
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

/** Zero outside the file's heights, and between two of its zeros. */
function densityAt(heightsKm: Float64Array, column: Float64Array, heightKm: number): number {
  const cell = cellOf(heightsKm, heightKm);
  if (heightKm < heightsKm[0] || heightKm > heightsKm[column.length - 1] || column[cell] + column[cell + 1] === 0)
    return 0;
  const { first, weights } = cubicStencil(heightsKm, heightKm);
  return Math.max(
    0,
    weights.reduce((sum, weight, i) => sum + weight * column[first + i], 0),
  );
}

/** The F region's greatest maximum, even under a denser sporadic E; failing that, the greatest value. */
function peakOf(heightsKm: Float64Array, column: Float64Array): { foF2MHz: number; hmF2Km: number } {
  const nodes = [...column.keys()];
  const maxima = nodes.filter(
    (k) => heightsKm[k] >= F_REGION_BASE_KM && column[k] > column[k - 1] && !(column[k] < column[k + 1]),
  );
  const top = (maxima.length > 0 ? maxima : nodes).reduce((best, k) => (column[k] > column[best] ? k : best));
  let lowKm = heightsKm[Math.max(top - 1, 0)];
  let highKm = heightsKm[Math.min(top + 1, column.length - 1)];
  while (highKm - lowKm > 1e-4) {
    const thirdKm = (highKm - lowKm) / 3;
    if (densityAt(heightsKm, column, lowKm + thirdKm) < densityAt(heightsKm, column, highKm - thirdKm))
      lowKm += thirdKm;
    else highKm -= thirdKm;
  }
  return { foF2MHz: Math.sqrt(densityAt(heightsKm, column, lowKm) * PLASMA_MHZ2_PER_M3), hmF2Km: lowKm };
}
