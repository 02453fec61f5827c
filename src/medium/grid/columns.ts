// A grid's column of densities over any place.
import type { LatLon } from "../../geo/earth.js";
import { type Stencil, cubicStencil } from "./axis.js";
import type { DensityGrid } from "./density-grid.js";
import type { arrangeMeridians, arrangeParallels } from "./globe.js";
import { MonotoneCurve, SMOOTH_RATIO } from "./monotone.js";

/** Interpolates along one axis, at all heights. */
class Line {
  private readonly curve: MonotoneCurve;
  private readonly values: Float64Array;

  constructor(private readonly nodes: readonly number[]) {
    this.curve = new MonotoneCurve(nodes);
    this.values = new Float64Array(nodes.length);
  }

  at(x: number, columnOf: (node: number) => Float64Array): Float64Array {
    const { nodes, values, curve } = this;
    const { first, weights }: Stencil = cubicStencil(nodes, x);
    const columns = Array.from(weights, (_, j) => columnOf(first + j));
    const sum = new Float64Array(columns[0].length);
    const isRough = new Uint8Array(sum.length);
    columns.forEach((column, j) => addScaled(sum, column, weights[j]));
    if (x > nodes[0] && x < nodes[nodes.length - 1])
      for (let j = 1; j < columns.length; j++) markRough(isRough, columns[j - 1], columns[j]);
    for (let k = isRough.indexOf(1); k >= 0; k = isRough.indexOf(1, k + 1)) {
      for (let j = 0; j < columns.length; j++) values[first + j] = columns[j][k];
      sum[k] = curve.at(values, x);
    }
    for (let k = 0; k < sum.length; k++) if (sum[k] < 0) sum[k] = 0;
    return sum;
  }
}

function addScaled(sum: Float64Array, column: Float64Array, weight: number): void {
  if (weight !== 0) for (let k = 0; k < sum.length; k++) sum[k] += weight * column[k];
}

function markRough(isRough: Uint8Array, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < a.length; k++) if (a[k] > SMOOTH_RATIO * b[k] || b[k] > SMOOTH_RATIO * a[k]) isRough[k] = 1;
}

export function gridColumns(
  { lonsDeg, heightsKm, neM3 }: DensityGrid,
  meridians: ReturnType<typeof arrangeMeridians>,
  parallels: ReturnType<typeof arrangeParallels>,
): (place: LatLon) => Float64Array {
  const [eastward, northward] = [new Line(meridians.nodesDeg), new Line(parallels.nodesDeg)];
  return ({ latDeg, lonDeg }) =>
    northward.at(latDeg, (row) => {
      const isOverPole = Math.abs(parallels.nodesDeg[row]) > 90;
      return eastward.at(meridians.unwrap(isOverPole ? lonDeg + 180 : lonDeg), (column) => {
        const start = (parallels.sources[row] * lonsDeg.length + meridians.sources[column]) * heightsKm.length;
        return neM3.subarray(start, start + heightsKm.length);
      });
    });
}
