// A grid's column of densities over any place.
import type { LatLon } from "../../geo/earth.js";
import { type Stencil, cubicStencil, slopeStencils } from "./axis.js";
import type { DensityGrid } from "./density-grid.js";
import type { Meridians, Parallels } from "./globe.js";
import { MonotoneCurve, SMOOTH_RATIO } from "./monotone.js";

/** A place on an axis. */
interface Spot extends Stencil {
  x: number;
}

/** Interpolates one height along one axis. */
class Line {
  readonly values: Float64Array;
  private readonly curve: MonotoneCurve;
  private readonly slopes: Stencil[];

  constructor(private readonly nodes: readonly number[]) {
    this.curve = new MonotoneCurve(nodes);
    this.slopes = slopeStencils(nodes);
    this.values = new Float64Array(nodes.length);
  }

  spotAt(x: number): Spot {
    const { first, weights } = cubicStencil(this.nodes, this.slopes, x);
    return { first, weights, x };
  }

  /** From `values`, of which only the spot's own are read. */
  at({ x, first, weights }: Spot): number {
    const { nodes, values } = this;
    if (x > nodes[0] && x < nodes[nodes.length - 1]) return this.curve.at(values, x);
    let sum = 0;
    for (let j = 0; j < weights.length; j++) sum += weights[j] * values[first + j];
    return Math.max(0, sum);
  }
}

/** The most nodes that a spot reads. */
const WIDEST = 6;

/** Adds that many columns, which begin at `starts`, in one pass. */
function addColumns(sum: Float64Array, neM3: Float64Array, starts: Int32Array, weights: Float64Array): void {
  const a = starts[0],
    b = starts[1],
    c = starts[2],
    d = starts[3],
    e = starts[4],
    f = starts[5];
  const wa = weights[0],
    wb = weights[1],
    wc = weights[2],
    wd = weights[3],
    we = weights[4],
    wf = weights[5];
  for (let k = 0; k < sum.length; k++)
    sum[k] +=
      wa * neM3[a + k] + wb * neM3[b + k] + wc * neM3[c + k] + wd * neM3[d + k] + we * neM3[e + k] + wf * neM3[f + k];
}

function markRough(isRough: Uint8Array, neM3: Float64Array, start: number, other: number): void {
  for (let k = 0; k < isRough.length; k++) {
    if (neM3[start + k] > SMOOTH_RATIO * neM3[other + k] || neM3[other + k] > SMOOTH_RATIO * neM3[start + k])
      isRough[k] = 1;
  }
}

export function gridColumns(
  { lonsDeg, heightsKm, neM3 }: DensityGrid,
  meridians: Meridians,
  parallels: Parallels,
): (place: LatLon) => Float64Array {
  const [eastward, northward] = [new Line(meridians.nodesDeg), new Line(parallels.nodesDeg)];
  const startOf = (row: number, column: number): number =>
    (parallels.sources[row] * lonsDeg.length + meridians.sources[column]) * heightsKm.length;

  /** The heights at which any neighbours differ much. All others take the plain cubic, which is far quicker. */
  function findRoughLevels(): number[] {
    const isRough = new Uint8Array(heightsKm.length);
    for (let row = 0; row < parallels.sources.length; row++) {
      for (let column = 0; column < meridians.sources.length; column++) {
        if (row > 0) markRough(isRough, neM3, startOf(row, column), startOf(row - 1, column));
        if (column > 0) markRough(isRough, neM3, startOf(row, column), startOf(row, column - 1));
      }
    }
    return [...isRough.keys()].filter((level) => isRough[level]);
  }

  function roughValue(level: number, rows: Spot, sides: Spot[]): number {
    for (let i = 0; i < sides.length; i++) {
      const { first, weights } = sides[i];
      for (let j = first; j < first + weights.length; j++)
        eastward.values[j] = neM3[startOf(rows.first + i, j) + level];
      northward.values[rows.first + i] = eastward.at(sides[i]);
    }
    return northward.at(rows);
  }

  const [starts, shares] = [new Int32Array(WIDEST), new Float64Array(WIDEST)];
  let roughLevels: number[] | undefined;
  return ({ latDeg, lonDeg }) => {
    const column = new Float64Array(heightsKm.length);
    const rows = northward.spotAt(latDeg);
    const nearSide = eastward.spotAt(meridians.unwrap(lonDeg));
    const sides: Spot[] = [];
    for (let i = 0; i < rows.weights.length; i++) {
      const isPastPole = Math.abs(parallels.nodesDeg[rows.first + i]) > 90;
      sides.push(isPastPole ? eastward.spotAt(meridians.unwrap(lonDeg + 180)) : nearSide);
      const { first, weights } = sides[i];
      for (let j = 0; j < WIDEST; j++) {
        starts[j] = j < weights.length ? startOf(rows.first + i, first + j) : 0;
        shares[j] = j < weights.length ? rows.weights[i] * weights[j] : 0;
      }
      if (rows.weights[i] !== 0) addColumns(column, neM3, starts, shares);
    }
    for (let k = 0; k < column.length; k++) if (column[k] < 0) column[k] = 0;
    for (const level of (roughLevels ??= findRoughLevels())) column[level] = roughValue(level, rows, sides);
    return column;
  };
}
