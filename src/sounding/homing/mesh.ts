import { RAD_PER_DEG } from "../../base/units.js";
import { type Verdict, judgeQuarter } from "./cell.js";
import type { Seed } from "./newton.js";
import { type Aim, type Shooter, toneOf } from "./shooter.js";
import type { SearchWindow } from "./window.js";

export interface MeshOptions {
  window: SearchWindow;
  /** How many times a cell may be halved. */
  depth: number;
  /** How many doubtful cells go on to the next level, nearest first. */
  breadth: number;
  /** Roots at this frequency that need no seed. */
  known: readonly Aim[];
}

export interface MeshFindings {
  seeds: Seed[];
  /** Whether the map had folds or edges near the receiver, so that new rays may appear at nearby frequencies. */
  isTangled: boolean;
  /** Whether rays left the grid beside others that landed near the receiver. */
  leftGrid: boolean;
}

interface Cell {
  i: number;
  j: number;
}

/** A search needs to know only roughly where its rays land. */
const SEARCH_TOLERANCE_KM = 3;
const DOUBTFUL_SEEDS = 6;
/** A map that is still not plain after this many halvings is tangled. */
const TANGLED_LEVEL = 2;

/** The window's cells less its corners, which lie farther aside than any reflection. */
function firstCells({ columns, rows }: SearchWindow, size: number): Cell[] {
  const inner = (index: number, count: number): number => Math.max(0, Math.abs(2 * index + 1 - count) - 1) / count;
  const cells: Cell[] = [];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      if (inner(i, columns) ** 2 + inner(j, rows) ** 2 < 0.9) cells.push({ i: i * size, j: j * size });
    }
  }
  return cells;
}

/** Covers the window with rays at one frequency, and halves the cells that may hold the receiver. */
export function searchMesh(
  shooter: Shooter,
  frequencyMHz: number,
  { window, depth, breadth, known }: MeshOptions,
): MeshFindings {
  const firstSize = 2 << depth;
  const unitAlongDeg = window.cellAlongDeg / firstSize;
  const unitAcrossDeg = window.cellAcrossDeg / firstSize;
  const stride = window.columns * firstSize + 1;
  const alongAt = (i: number): number => window.firstAlongDeg + i * unitAlongDeg;
  const acrossAt = (j: number): number => window.firstAcrossDeg + j * unitAcrossDeg;

  const indexOfNode = new Map<number, number>();
  const values: number[] = [];
  const leftGrid: number[] = [];
  const findings: MeshFindings = { seeds: [], isTangled: false, leftGrid: false };
  const patch = new Float64Array(18);

  let cells = firstCells(window, firstSize);
  for (let level = 0, half = firstSize / 2; cells.length > 0; level++, half /= 2) {
    const aims: number[] = [];
    const nodes = new Int32Array(9 * cells.length);
    cells.forEach((cell, c) => {
      for (let n = 0; n < 9; n++) {
        const i = cell.i + (n % 3) * half;
        const j = cell.j + Math.floor(n / 3) * half;
        let index = indexOfNode.get(j * stride + i);
        if (index === undefined) {
          indexOfNode.set(j * stride + i, (index = indexOfNode.size));
          aims.push(alongAt(i), acrossAt(j));
        }
        nodes[9 * c + n] = index;
      }
    });
    const landings = shooter.scatter(aims, frequencyMHz, SEARCH_TOLERANCE_KM / 2 ** Math.max(0, level - 1));
    for (const value of landings.values) values.push(value);
    for (const flag of landings.leftGrid) leftGrid.push(flag);

    const sideDeg = half * Math.max(unitAlongDeg, unitAcrossDeg);
    const seedOf = ({ i, j, u, v }: Cell & Verdict): Seed => ({
      aim: [alongAt(i + u * half), acrossAt(j + v * half), toneOf(frequencyMHz)],
      stiffness: 1,
      trustDeg: Math.max(sideDeg, 0.5),
    });
    const holdsKnown = ({ i, j }: Cell, margin: number): boolean =>
      known.some(
        ([along, across]) =>
          Math.abs(along - alongAt(i + half / 2)) < (0.5 + margin) * half * unitAlongDeg &&
          Math.abs(across - acrossAt(j + half / 2)) < (0.5 + margin) * half * unitAcrossDeg,
      );

    const doubtful: (Cell & Verdict)[] = [];
    cells.forEach((cell, c) => {
      let groupPathKm = 0;
      let hasLeft = false;
      for (let n = 0; n < 9; n++) {
        const index = nodes[9 * c + n];
        patch[2 * n] = values[3 * index];
        patch[2 * n + 1] = values[3 * index + 1];
        groupPathKm = Math.max(groupPathKm, values[3 * index + 2] || 0);
        hasLeft ||= leftGrid[index] === 1;
      }
      for (let quarter = 0; quarter < 4; quarter++) {
        const first = 2 * (quarter & 1) + 6 * (quarter >> 1);
        const verdict = judgeQuarter(patch, first, groupPathKm * sideDeg * RAD_PER_DEG, shooter.distanceKm);
        if (!verdict) continue;
        const found = { i: cell.i + (quarter & 1) * half, j: cell.j + (quarter >> 1) * half, ...verdict };
        if (!verdict.isPlain) doubtful.push(found);
        else if (!holdsKnown(found, 0.25)) findings.seeds.push(seedOf(found));
        findings.leftGrid ||= hasLeft && level >= TANGLED_LEVEL && verdict.nearestKm < 100;
      }
    });
    findings.isTangled ||= level >= TANGLED_LEVEL && doubtful.length > 0;
    doubtful.sort((a, b) => a.nearestKm - b.nearestKm);
    cells = doubtful.splice(0, level === depth ? 0 : level === 0 ? Infinity : breadth);
    findings.seeds.push(
      ...doubtful
        .filter((cell) => !holdsKnown(cell, 1))
        .slice(0, DOUBTFUL_SEEDS)
        .map(seedOf),
    );
  }
  return findings;
}
