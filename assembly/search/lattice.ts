// The rays of a mesh at one frequency, on a lattice of whole numbers, each traced once.

import * as K from "../../src/kernel/constants";
import { Link } from "./link";
import { Vector } from "./vector";
import { Window, searchToleranceKm } from "./window";

/** In one batch, since the kernel's memory never shrinks. */
const MOST_RAYS = 16384;

/** A point of the lattice, or the cell that has it as its first corner. */
export class Cell {
  constructor(
    public i: i32,
    public j: i32,
  ) {}
}

export class Lattice {
  /** Two for each ray: its miss over its group path, in the window's axes. */
  private misses: f64[] = [];
  private leftGrid: bool[] = [];
  private indexOfNode: Map<i64, i32> = new Map<i64, i32>();

  constructor(
    private link: Link,
    private frequencyMHz: f64,
    private window: Window,
    private nodesPerCell: i32,
  ) {}

  aimAt(i: f64, j: f64): Vector {
    const window = this.window;
    return window.aimOf(
      window.firstAlongDeg + (i * window.cellAlongDeg) / this.nodesPerCell,
      window.firstAcrossDeg + (j * window.cellAcrossDeg) / this.nodesPerCell,
    );
  }

  /** Where an aim lies on the lattice, between its whole numbers. */
  placeOf(aim: Vector): Vector {
    const window = this.window;
    return new Vector(
      ((aim.x * window.cos + aim.y * window.sin - window.firstAlongDeg) * this.nodesPerCell) / window.cellAlongDeg,
      ((aim.y * window.cos - aim.x * window.sin - window.firstAcrossDeg) * this.nodesPerCell) / window.cellAcrossDeg,
      0,
    );
  }

  /** The indices of each cell's nine rays, tracing those that are new. */
  fill(cells: Cell[], half: i32, level: i32): StaticArray<i32> {
    const link = this.link,
      indexOfNode = this.indexOfNode;
    const nodes = new StaticArray<i32>(9 * cells.length);
    const aims = new Array<Vector>();
    for (let n = 0; n < nodes.length; n++) {
      const cell = cells[n / 9];
      const i = cell.i + (n % 3) * half,
        j = cell.j + ((n % 9) / 3) * half;
      const key = ((<i64>j) << 32) + i;
      if (!indexOfNode.has(key)) {
        indexOfNode.set(key, indexOfNode.size);
        aims.push(this.aimAt(i, j));
      }
      nodes[n] = indexOfNode.get(key);
    }
    for (let first = 0; first < aims.length; first += MOST_RAYS) {
      const end = min(aims.length, first + MOST_RAYS);
      link.begin(end - first);
      for (let n = first; n < end; n++) link.add(aims[n].x, aims[n].y, this.frequencyMHz, searchToleranceKm(level));
      link.send(searchToleranceKm(level) < link.finestSingleKm, K.ROUGH_CARE, false);
      for (let n = first; n < end; n++) this.keep(n - first);
    }
    return nodes;
  }

  /** Copies nine rays' misses into a patch, and returns how many of them left the grid. */
  gather(nodes: StaticArray<i32>, first: i32, patch: StaticArray<f64>): i32 {
    let strays = 0;
    for (let n = 0; n < 9; n++) {
      const ray = nodes[first + n];
      patch[2 * n] = this.misses[2 * ray];
      patch[2 * n + 1] = this.misses[2 * ray + 1];
      strays += i32(this.leftGrid[ray]);
    }
    return strays;
  }

  private keep(index: i32): void {
    const link = this.link,
      ray = link.outcome(index);
    const x = link.missKm(ray, link.missAlong) / ray.groupPathKm,
      y = link.missKm(ray, link.missAcross) / ray.groupPathKm;
    this.misses.push(x * this.window.cos + y * this.window.sin);
    this.misses.push(y * this.window.cos - x * this.window.sin);
    this.leftGrid.push(ray.fate == K.LEFT_GRID);
  }
}
