import type { Aim, Shooter } from "./shooter.js";
import type { SearchWindow } from "./window.js";

/** A point of the lattice, or the cell that has it as its first corner. */
export interface Cell {
  i: number;
  j: number;
}

/** The rays of a search at one frequency, on a lattice of whole numbers, each traced once. */
export class Lattice {
  /** Two for each ray: its miss over its group path, in the window's axes. */
  private misses = new Float64Array(2048);
  private leftGrid = new Uint8Array(1024);
  private readonly indexOfNode = new Map<number, number>();
  private readonly cos: number;
  private readonly sin: number;

  constructor(
    private readonly shooter: Shooter,
    private readonly frequencyMHz: number,
    private readonly window: SearchWindow,
    private readonly nodesPerCell: number,
  ) {
    this.cos = Math.cos(window.turnRad);
    this.sin = Math.sin(window.turnRad);
  }

  /** Adds a point's aim, along and across the link, to a list. */
  pushAim(aims: number[], i: number, j: number): void {
    const { window, nodesPerCell, cos, sin } = this;
    const alongDeg = window.firstAlongDeg + (i * window.cellAlongDeg) / nodesPerCell;
    const acrossDeg = window.firstAcrossDeg + (j * window.cellAcrossDeg) / nodesPerCell;
    aims.push(alongDeg * cos - acrossDeg * sin, alongDeg * sin + acrossDeg * cos);
  }

  /** Where an aim lies on the lattice, between its whole numbers. */
  placeOf(aim: Aim): [number, number] {
    const { window, nodesPerCell, cos, sin } = this;
    return [
      ((aim[0] * cos + aim[1] * sin - window.firstAlongDeg) * nodesPerCell) / window.cellAlongDeg,
      ((aim[1] * cos - aim[0] * sin - window.firstAcrossDeg) * nodesPerCell) / window.cellAcrossDeg,
    ];
  }

  /** The indices of each cell's nine rays, tracing those that are new. */
  fill(cells: readonly Cell[], half: number, toleranceKm: number): Int32Array {
    const first = this.indexOfNode.size;
    const aims: number[] = [];
    const nodes = new Int32Array(9 * cells.length);
    cells.forEach((cell, c) => this.number(cell, half, nodes, 9 * c, aims));
    const { values, leftGrid } = this.shooter.scatter(aims, this.frequencyMHz, toleranceKm, "rough");
    this.keep(first, values, leftGrid);
    return nodes;
  }

  /** Copies nine rays' misses into a patch, and returns how many of them left the grid. */
  gather(nodes: Int32Array, first: number, patch: Float64Array): number {
    let strays = 0;
    for (let n = 0; n < 9; n++) {
      const ray = nodes[first + n];
      patch[2 * n] = this.misses[2 * ray];
      patch[2 * n + 1] = this.misses[2 * ray + 1];
      strays += this.leftGrid[ray];
    }
    return strays;
  }

  private number(cell: Cell, half: number, nodes: Int32Array, first: number, aims: number[]): void {
    const stride = this.window.columns * this.nodesPerCell + 1;
    for (let n = 0; n < 9; n++) {
      const i = cell.i + (n % 3) * half;
      const j = cell.j + Math.floor(n / 3) * half;
      let index = this.indexOfNode.get(j * stride + i);
      if (index === undefined) {
        this.indexOfNode.set(j * stride + i, (index = this.indexOfNode.size));
        this.pushAim(aims, i, j);
      }
      nodes[first + n] = index;
    }
  }

  private keep(first: number, values: Float64Array, leftGrid: Uint8Array): void {
    const count = first + leftGrid.length;
    if (count > this.leftGrid.length) this.grow(2 * count);
    this.leftGrid.set(leftGrid, first);
    for (let ray = 0; ray < leftGrid.length; ray++) {
      const x = values[3 * ray] / values[3 * ray + 2];
      const y = values[3 * ray + 1] / values[3 * ray + 2];
      this.misses[2 * (first + ray)] = x * this.cos + y * this.sin;
      this.misses[2 * (first + ray) + 1] = y * this.cos - x * this.sin;
    }
  }

  private grow(rays: number): void {
    const { misses, leftGrid } = this;
    (this.misses = new Float64Array(2 * rays)).set(misses);
    (this.leftGrid = new Uint8Array(rays)).set(leftGrid);
  }
}
