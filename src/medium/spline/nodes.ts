// A spline's nodes on the map. Rays end where a grid has no data, so nodes far beyond it only repeat their neighbours.
import type { Region } from "../../geo/region.js";
import { coversNear } from "../cover.js";
import type { Extent } from "./spacing.js";

export interface Nodes {
  /** Along u and v, centred on the region. One of each is a profile that holds everywhere. */
  columns: number;
  rows: number;
  /** Between nodes, in units of the map. */
  spacing: number;
}

/** A place's value comes from the coefficients within two nodes of it, and each of those from its neighbours. */
const REACH_NODES = 3;

/** Centred on the region, with one node past each edge. */
export function nodesOver({ halfU, halfV }: Extent, spacing: number): Nodes {
  const count = (half: number): number => 2 * Math.ceil(half / spacing) + 3;
  return { columns: count(halfU), rows: count(halfV), spacing };
}

/** Where a node lies on the map. */
export function mapOfNode({ columns, rows, spacing }: Nodes, node: number): [u: number, v: number] {
  return [((node % columns) - (columns - 1) / 2) * spacing, (Math.floor(node / columns) - (rows - 1) / 2) * spacing];
}

/** For each node, the one whose column it takes: itself if a place with data depends on it, or else the nearest such. */
export function donorsOf(nodes: Nodes, region: Region, cover?: Uint8Array): Int32Array {
  const { columns, rows, spacing } = nodes;
  const donors = new Int32Array(columns * rows).map((_, node) => node);
  if (!cover || columns === 1) return donors;
  const reached = [...donors].filter((node) =>
    coversNear(cover, region, ...mapOfNode(nodes, node), REACH_NODES * spacing),
  );
  if (reached.length === 0) return donors;
  const squares = new Float64Array(donors.length).fill(Infinity);
  for (const node of reached) squares[node] = 0;
  // Each node offers its donor to its neighbours, and those that take it go on to do the same.
  for (const node of reached) {
    const [donor, column] = [donors[node], node % columns];
    for (const next of [
      node - columns,
      node + columns,
      column > 0 ? node - 1 : -1,
      column < columns - 1 ? node + 1 : -1,
    ]) {
      const square =
        ((next % columns) - (donor % columns)) ** 2 + (Math.floor(next / columns) - Math.floor(donor / columns)) ** 2;
      if (!(square < squares[next])) continue;
      [squares[next], donors[next]] = [square, donor];
      reached.push(next);
    }
  }
  return donors;
}
