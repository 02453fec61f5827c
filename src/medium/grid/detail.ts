// How far apart a spline's nodes may lie and still hold a grid, from the greatest fourth derivative along the ground.
import type { DensityGrid } from "./density-grid.js";

/** Between nodes a spline is off by this share of the fourth derivative times the fourth power of their spacing. */
export const MIDWAY_SHARE = 35 / 1152;
/** Errors are reckoned as a share of the density plus this, so that all but empty heights do not count. */
const THIN_M3 = 3e10;
const SPAN = 5;

export interface GroundAxis {
  nodesDeg: number[];
  /** Of each node in the grid's own order. */
  sources: number[];
  /** From one of the grid's columns to the next along this axis. */
  stride: number;
  kmPerDeg: number;
}

function greatestShare(neM3: Float64Array, levels: number, starts: number[], weights: number[]): number {
  const [a, b, c, d, e] = starts;
  const [wa, wb, wc, wd, we] = weights;
  let greatest = 0;
  for (let k = 0; k < levels; k++) {
    const derivative = wa * neM3[a + k] + wb * neM3[b + k] + wc * neM3[c + k] + wd * neM3[d + k] + we * neM3[e + k];
    const share = Math.abs(derivative) / (neM3[c + k] + THIN_M3);
    if (share > greatest) greatest = share;
  }
  return greatest;
}

/** Per km⁴. An axis that is too short to tell counts as rough, unless it has one node. */
function roughnessAlong({ heightsKm, neM3 }: DensityGrid, along: GroundAxis, across: GroundAxis): number {
  const count = along.nodesDeg.length;
  if (count < SPAN) return count === 1 ? 0 : Infinity;
  let greatest = 0;
  for (let first = 0; first + SPAN <= count; first++) {
    // Nodes past a pole are read at another longitude.
    if (along.stride > 1 && Math.max(-along.nodesDeg[first], along.nodesDeg[first + SPAN - 1]) > 90) continue;
    const placesKm = along.nodesDeg.slice(first, first + SPAN).map((deg) => deg * along.kmPerDeg);
    // 4! times the divided difference.
    const weights = placesKm.map((own) => placesKm.reduce((all, km) => (km === own ? all : all / (own - km)), 24));
    const columns = along.sources.slice(first, first + SPAN).map((source) => source * along.stride);
    for (const source of across.sources) {
      const starts = columns.map((column) => (column + source * across.stride) * heightsKm.length);
      greatest = Math.max(greatest, greatestShare(neM3, heightsKm.length, starts, weights));
    }
  }
  return greatest;
}

/** The spacing at which a spline is within a share of the grid everywhere, however the two are turned to each other. */
export function detailOf(grid: DensityGrid, north: GroundAxis, east: GroundAxis): (share: number) => number {
  let root: number | undefined;
  return (share) => {
    root ??= Math.sqrt(roughnessAlong(grid, north, east)) + Math.sqrt(roughnessAlong(grid, east, north));
    return Math.sqrt(Math.sqrt(share / MIDWAY_SHARE) / root);
  };
}
