import { RAD_PER_DEG } from "../../base/units.js";
import { type Verdict, judgeQuarter } from "./cell.js";
import type { Seed } from "./newton.js";
import { type Aim, type Shooter, toneOf } from "./shooter.js";
import { type SearchWindow, unturned } from "./window.js";

export interface MeshOptions {
  window: SearchWindow;
  /** How many times a cell may be halved. */
  depth: number;
  /** How many doubtful cells go on to the next level, nearest first. */
  breadth: number;
  /** Roots at this frequency that need no seed. */
  known: readonly Aim[];
  /** The live cells of searches at close frequencies on both sides. Only they and their neighbours are covered. */
  near?: readonly number[];
}

export interface MeshFindings {
  seeds: Seed[];
  /** The window's cells, numbered row by row, that could not be ruled out at first sight. */
  liveCells: number[];
  /** Whether the map had folds or edges near the receiver, so that new rays may appear at nearby frequencies. */
  isTangled: boolean;
  /** Whether rays left the grid beside others that landed near the receiver. */
  leftGrid: boolean;
}

interface Cell {
  i: number;
  j: number;
}

interface Candidate extends Cell {
  verdict: Verdict;
}

/** As a share of the group path. */
const NEAR_MISS = 0.03;
/** A search needs to know only roughly where its rays land. */
const SEARCH_TOLERANCE_KM = 3;
const DOUBTFUL_SEEDS = 6;
/** A map that is still not plain after this many halvings is tangled, if it lands this near and no known ray explains it. */
const TANGLED_LEVEL = 2;
const TANGLED_MISS = 0.08;

/** The window's cells less its corners, which lie farther aside than any reflection. */
function firstCells({ columns, rows }: SearchWindow, size: number, near?: readonly number[]): Cell[] {
  const inner = (index: number, count: number): number => Math.max(0, Math.abs(2 * index + 1 - count) - 1) / count;
  const cells: Cell[] = [];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      const isNear = near?.some((live) => Math.floor(live / columns) === j && Math.abs((live % columns) - i) <= 1);
      if (isNear ?? inner(i, columns) ** 2 + inner(j, rows) ** 2 < 0.9) cells.push({ i: i * size, j: j * size });
    }
  }
  return cells;
}

/** The rays of a search at one frequency, on a lattice of whole numbers, each traced once. */
class Lattice {
  /** Two for each ray: its miss over its group path, in the window's axes. */
  readonly misses: number[] = [];
  readonly leftGrid: number[] = [];
  private readonly indexOfNode = new Map<number, number>();

  constructor(
    private readonly shooter: Shooter,
    private readonly frequencyMHz: number,
    private readonly window: SearchWindow,
    private readonly nodesPerCell: number,
  ) {}

  aimAt(i: number, j: number): [number, number] {
    const { window, nodesPerCell } = this;
    const alongDeg = window.firstAlongDeg + (i * window.cellAlongDeg) / nodesPerCell;
    return unturned(window, alongDeg, window.firstAcrossDeg + (j * window.cellAcrossDeg) / nodesPerCell);
  }

  nodeOf([along, across]: Aim): Cell {
    const { window, nodesPerCell } = this;
    const [cos, sin] = [Math.cos(window.turnRad), Math.sin(window.turnRad)];
    return {
      i: ((along * cos + across * sin - window.firstAlongDeg) * nodesPerCell) / window.cellAlongDeg,
      j: ((across * cos - along * sin - window.firstAcrossDeg) * nodesPerCell) / window.cellAcrossDeg,
    };
  }

  /** The indices of each cell's nine rays, tracing those that are new. */
  fill(cells: readonly Cell[], half: number, toleranceKm: number): Int32Array {
    const stride = this.window.columns * this.nodesPerCell + 1;
    const aims: number[] = [];
    const nodes = new Int32Array(9 * cells.length);
    for (let n = 0; n < nodes.length; n++) {
      const cell = cells[Math.floor(n / 9)];
      const i = cell.i + (n % 3) * half;
      const j = cell.j + (Math.floor(n / 3) % 3) * half;
      let index = this.indexOfNode.get(j * stride + i);
      if (index === undefined) {
        this.indexOfNode.set(j * stride + i, (index = this.indexOfNode.size));
        const aim = this.aimAt(i, j);
        aims.push(aim[0], aim[1]);
      }
      nodes[n] = index;
    }
    const { values, leftGrid } = this.shooter.scatter(aims, this.frequencyMHz, toleranceKm);
    const [cos, sin] = [Math.cos(this.window.turnRad), Math.sin(this.window.turnRad)];
    for (let ray = 0; ray < leftGrid.length; ray++) {
      const x = values[3 * ray] / values[3 * ray + 2];
      const y = values[3 * ray + 1] / values[3 * ray + 2];
      this.misses.push(x * cos + y * sin, y * cos - x * sin);
      this.leftGrid.push(leftGrid[ray]);
    }
    return nodes;
  }
}

/** Covers the window with rays at one frequency, and halves the cells that may hold the receiver. */
export function searchMesh(shooter: Shooter, frequencyMHz: number, options: MeshOptions): MeshFindings {
  const { window, depth, breadth } = options;
  const firstSize = 2 << depth;
  const lattice = new Lattice(shooter, frequencyMHz, window, firstSize);
  const known = options.known.map((aim) => lattice.nodeOf(aim));
  const findings: MeshFindings = { seeds: [], liveCells: [], isTangled: false, leftGrid: false };
  // Where the rows run across the link, y holds the link's length over the group path, and so moves with the delay.
  const drift = 0.5 * Math.abs(Math.sin(window.turnRad));
  const patch = new Float64Array(18);

  let cells = firstCells(window, firstSize, options.near);
  for (let level = 0, half = firstSize / 2; cells.length > 0; level++, half /= 2) {
    const nodes = lattice.fill(cells, half, SEARCH_TOLERANCE_KM / 2 ** Math.max(0, level - 2));
    const heightDeg = (window.cellAcrossDeg * half) / firstSize;
    const holdsKnown = ({ i, j }: Cell, margin: number): boolean => {
      const reach = (0.5 + margin) * half;
      return known.some((root) => Math.abs(root.i - i - half / 2) < reach && Math.abs(root.j - j - half / 2) < reach);
    };
    const offer = (found: Candidate, margin: number): void => {
      if (holdsKnown(found, margin)) return;
      const {
        i,
        j,
        verdict: { u, v },
      } = found;
      const trustDeg = Math.max(0.3, (window.cellAlongDeg * half) / firstSize);
      findings.seeds.push({
        aim: [...lattice.aimAt(i + u * half, j + v * half), toneOf(frequencyMHz)],
        stiffness: 1,
        trustDeg,
      });
    };

    const doubtful: Candidate[] = [];
    for (let c = 0; c < cells.length; c++) {
      let strays = 0;
      for (let n = 0; n < 9; n++) {
        patch[2 * n] = lattice.misses[2 * nodes[9 * c + n]];
        patch[2 * n + 1] = lattice.misses[2 * nodes[9 * c + n] + 1];
        strays += lattice.leftGrid[nodes[9 * c + n]];
      }
      for (let quarter = 0; quarter < 4; quarter++) {
        const verdict = judgeQuarter(patch, 2 * (quarter & 1) + 6 * (quarter >> 1), heightDeg * RAD_PER_DEG, drift);
        if (!verdict) continue;
        const found = { i: cells[c].i + (quarter & 1) * half, j: cells[c].j + (quarter >> 1) * half, verdict };
        if (level === 0) findings.liveCells.push((cells[c].j * window.columns + cells[c].i) / firstSize);
        if (verdict.isPlain) offer(found, 0.6);
        else doubtful.push(found);
        findings.leftGrid ||= level === 1 && strays >= 3 && verdict.nearest < NEAR_MISS;
      }
    }
    findings.isTangled ||=
      level >= TANGLED_LEVEL &&
      doubtful.some((found) => found.verdict.nearest < TANGLED_MISS && !holdsKnown(found, 1.5));
    doubtful.sort((a, b) => a.verdict.nearest - b.verdict.nearest);
    cells = doubtful.splice(0, level === depth ? 0 : level === 0 ? Infinity : breadth);
    for (const found of doubtful.filter(({ verdict }) => verdict.isLikely).slice(0, DOUBTFUL_SEEDS)) offer(found, 0.2);
  }
  return findings;
}
