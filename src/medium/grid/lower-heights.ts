// Between 80 and 100 km the density rises a hundredfold, in a shape that sets the absorption and that no curve through
// a coarse grid's values can know. There the grid takes the usual shape, scaled to pass through its own values.
import { bisectRight, range } from "d3-array";
import { power } from "../../base/power.js";
import { type LatLon, localAxes } from "../../geo/earth.js";
import { dot } from "../../geo/vector.js";
import type { Column } from "../background.js";
import { D_HEIGHTS_KM, D_STEP_KM, sunDirection, usualLowerM3 } from "../d-region.js";
import type { DensityGrid } from "./density-grid.js";

/** A longer step between these heights cannot hold the D region. */
const FINE = { stepKm: 6, fromKm: 75, toKm: 105 };
const HIGHEST_E_KM = 130;

/** Above the E peak it keeps its value there. */
function usualAt(usualM3: number[], heightKm: number): number {
  const position = Math.min((heightKm - D_HEIGHTS_KM[0]) / D_STEP_KM, usualM3.length - 1);
  const [k, share] = [Math.floor(position), position % 1];
  return k < 0 ? 0 : power(usualM3[k], 1 - share) * power(usualM3[k + 1] ?? 1, share);
}

/** `centre` stands for the place of a profile or a slice. */
export function withLowerHeights(grid: DensityGrid, timeMs: number, centre: LatLon): DensityGrid {
  const { latsDeg, lonsDeg, heightsKm: givenKm, neM3 } = grid;
  const isCoarse = givenKm.some(
    (km, k) => km > FINE.fromKm && givenKm[k - 1] < FINE.toKm && km - givenKm[k - 1] > FINE.stepKm,
  );
  if (!isCoarse) return grid;
  const isNew = (km: number): boolean =>
    km > givenKm[0] && km < givenKm[givenKm.length - 1] && givenKm.every((own) => Math.abs(own - km) > D_STEP_KM / 2);
  const heightsKm = Float64Array.from([...givenKm, ...D_HEIGHTS_KM.filter(isNew)]).sort();
  const cells = Array.from(heightsKm, (km) => bisectRight(givenKm, km) - 1);
  const sun = sunDirection(grid.timeMs ?? timeMs);
  const columns = neM3.length / givenKm.length;
  const refined = new Float64Array(columns * heightsKm.length);
  for (const column of range(columns)) {
    const own = { latDeg: latsDeg[Math.floor(column / lonsDeg.length)], lonDeg: lonsDeg[column % lonsDeg.length] };
    const usualM3 = usualLowerM3(dot(sun, localAxes(columns > 1 && !grid.track ? own : (grid.place ?? centre))[2]));
    const givenM3 = neM3.subarray(column * givenKm.length);
    const factorAt = (k: number): number => givenM3[k] / usualAt(usualM3, givenKm[k]);
    heightsKm.forEach((km, level) => {
      const k = cells[level];
      const share = (km - givenKm[k]) / (givenKm[k + 1] - givenKm[k]);
      const [below, above] = [factorAt(k), factorAt(k + 1)];
      // An empty height tells nothing of the scale, and neither does one in the F region.
      const isTold = below > 0 && below < Infinity && above < Infinity;
      const factor = isTold
        ? power(below, 1 - share) * power(above, share)
        : givenKm[k + 1] <= HIGHEST_E_KM && above < Infinity
          ? above
          : 0;
      refined[column * heightsKm.length + level] = km === givenKm[k] ? givenM3[k] : factor * usualAt(usualM3, km) || 0;
    });
  }
  return { ...grid, heightsKm, neM3: refined };
}

/** The same for one column of a grid, under the Sun of `centre`. */
export function columnShaper(grid: DensityGrid, timeMs: number, centre: LatLon): (column: Column) => Column {
  const axes = { latsDeg: grid.latsDeg.slice(0, 1), lonsDeg: grid.lonsDeg.slice(0, 1) };
  const { place, timeMs: ownMs = timeMs } = grid;
  return (column) => withLowerHeights({ ...axes, ...column }, ownMs, place ?? centre);
}
