// Lays a grid's axes on the globe, so that the date line and the poles are places like any other.
import { wrap180, wrap360 } from "../../base/units.js";

/** How many nodes a cubic stencil reaches past a cell's own. */
const OVERLAP = 3;

export interface Meridians {
  /** Ascending with no jump; a closed ring runs on for a few nodes at both ends. */
  nodesDeg: number[];
  /** The grid's longitude index for each node. */
  sources: number[];
  closed: boolean;
  /** The same meridian, numbered as the nodes are. */
  unwrap(lonDeg: number): number;
}

export interface Parallels {
  /** Ascending. They run on over a pole that the grid surrounds. */
  nodesDeg: number[];
  /** The grid's latitude index for each node. A node past ±90 is read at the opposite longitude. */
  sources: number[];
}

export function arrangeMeridians(lonsDeg: Float64Array): Meridians {
  const ring = Array.from(lonsDeg, (lonDeg, source) => ({ lonDeg: wrap360(lonDeg), source }))
    .sort((a, b) => a.lonDeg - b.lonDeg)
    .filter(({ lonDeg }, i, all) => i === 0 || lonDeg - all[i - 1].lonDeg > 1e-6);
  const count = ring.length;
  const nodeAt = (i: number): number => ring[(i + count) % count].lonDeg + 360 * Math.floor(i / count);
  const gapsDeg = ring.map((_, i) => nodeAt(i) - nodeAt(i - 1));
  const [widestDeg, nextDeg] = gapsDeg.toSorted((a, b) => b - a);
  // A regional grid begins after its one outstanding gap.
  const closed = count >= OVERLAP && widestDeg < 1.5 * nextDeg;
  const start = closed ? -OVERLAP : gapsDeg.indexOf(widestDeg);
  const indices = Array.from({ length: closed ? count + 2 * OVERLAP : count }, (_, i) => start + i);
  const nodesDeg = indices.map(nodeAt);
  const centreDeg = (nodesDeg[0] + nodesDeg[nodesDeg.length - 1]) / 2;
  return {
    nodesDeg,
    sources: indices.map((i) => ring[(i + count) % count].source),
    closed,
    unwrap: (lonDeg) => centreDeg + wrap180(lonDeg - centreDeg),
  };
}

export function arrangeParallels(latsDeg: Float64Array, closed: boolean): Parallels {
  const rows = Array.from(latsDeg, (latDeg, source) => ({ latDeg, source }));

  function beyond(poleDeg: number, nearestFirst: typeof rows): typeof rows {
    if (!closed || rows.length < 2) return [];
    const [edge, inner] = nearestFirst;
    if (Math.abs(poleDeg - edge.latDeg) > 1.01 * Math.abs(edge.latDeg - inner.latDeg)) return [];
    const offPole = nearestFirst.filter(({ latDeg }) => Math.abs(latDeg - poleDeg) > 1e-6).slice(0, OVERLAP);
    return offPole.map(({ latDeg, source }) => ({ latDeg: 2 * poleDeg - latDeg, source }));
  }

  const all = [...beyond(-90, rows).reverse(), ...rows, ...beyond(90, rows.toReversed())];
  return { nodesDeg: all.map(({ latDeg }) => latDeg), sources: all.map(({ source }) => source) };
}
