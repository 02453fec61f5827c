import { RAD_PER_DEG } from "../base/units.js";
import { type Verdict, judgeQuarter } from "./cell.js";
import { type Cell, Lattice } from "./lattice.js";
import type { Seed } from "./newton.js";
import { type Aim, type Shooter, logFrequencyOf } from "./shooter.js";
import type { SearchWindow } from "./window.js";

export interface MeshOptions {
  window: SearchWindow;
  /** Searched as well, with its cells numbered after the window's. */
  sky?: SearchWindow;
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

interface Candidate extends Cell {
  verdict: Verdict;
}

/** As a share of the group path. */
export const NEAR_MISS = 0.03;
/** A search needs to know only roughly where its rays land. */
export const searchToleranceKm = (level: number): number => 3 / 2 ** Math.max(0, level - 2);
/** Of the doubtful cells that a level gives up, so many get a try by Newton's method, at some 20 rays each. */
const DOUBTFUL_SEEDS = 6;
/** A map that is still not plain after this many halvings is tangled, if it lands this near and no known ray explains it. */
export const TANGLED = { level: 2, miss: 0.08 };

/** Cells beyond this square of the window's inscribed ellipse are left out, which saves a fifth of the rays. */
const CORNER_RADIUS2 = 0.9;
/** Within these shares of a quarter's side, a known ray explains it: a plain one, a doubtful one, and a tangle. Wider saves seeds and can hide a pair. */
export const KNOWN_MARGIN = { plain: 0.6, doubtful: 0.2, tangle: 1.5 };
/** The sky has many more tangles than the usual window, and follows this many times the doubtful cells. */
const SKY_BREADTH = 5;
/** By level. Off a far wall, the landing swings all the way back within the last degree before rays escape. */
const SKY_SWINGS = [1, 1, 1, 1, 0.8, 0.5];
/** The least step that Newton's method may take from a seed. */
export const LEAST_TRUST_DEG = 0.3;

/** The window's cells less its corners, which lie farther aside than any reflection. */
function firstCells({ columns, rows, isSky }: SearchWindow, size: number, near?: readonly number[]): Cell[] {
  const inner = (index: number, count: number): number => Math.max(0, Math.abs(2 * index + 1 - count) - 1) / count;
  const live = new Set(near);
  const isBeside = (i: number, j: number): boolean =>
    [i - 1, i, i + 1].some((own) => own >= 0 && own < columns && j >= 0 && j < rows && live.has(j * columns + own));
  const cells: Cell[] = [];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      const isInside = inner(i, columns) ** 2 + inner(j, rows) ** 2 < (isSky ? 1 : CORNER_RADIUS2);
      if (near ? isBeside(i, j) || (isSky && (isBeside(i, j - 1) || isBeside(i, j + 1))) : isInside)
        cells.push({ i: i * size, j: j * size });
    }
  }
  return cells;
}

/** One search, level by level. Its steps are small functions, which the engine optimises far sooner than one long one. */
class Mesh {
  readonly findings: MeshFindings = { seeds: [], liveCells: [], isTangled: false, leftGrid: false };
  private readonly firstSize: number;
  private readonly lattice: Lattice;
  private readonly known: [number, number][];
  private readonly patch = new Float64Array(18);
  private readonly drift: number;
  private level = 0;
  /** Half a cell's side at this level, in steps of the lattice. */
  private half: number;

  constructor(
    shooter: Shooter,
    private readonly frequencyMHz: number,
    private readonly options: MeshOptions,
  ) {
    this.firstSize = 2 << options.depth;
    this.half = this.firstSize >> 1;
    this.lattice = new Lattice(shooter, frequencyMHz, options.window, this.firstSize);
    this.known = options.known.map((aim) => this.lattice.placeOf(aim));
    // Where the rows run across the link, y holds the link's length over the group path, and so moves with the delay.
    this.drift = 0.5 * Math.abs(Math.sin(options.window.turnRad));
  }

  run(): MeshFindings {
    let cells = firstCells(this.options.window, this.firstSize, this.options.near);
    for (; cells.length > 0; this.level++, this.half >>= 1) {
      const nodes = this.lattice.fill(cells, this.half, searchToleranceKm(this.level));
      const doubtful: Candidate[] = [];
      cells.forEach((cell, c) => this.judge(cell, this.lattice.gather(nodes, 9 * c, this.patch), doubtful));
      cells = this.choose(doubtful);
    }
    return this.findings;
  }

  /** Sorts the quarters of the cell whose rays are in the patch. */
  private judge(cell: Cell, strays: number, doubtful: Candidate[]): void {
    const { half, firstSize, level, findings } = this;
    const { window } = this.options;
    const heightRad = (window.cellAcrossDeg * RAD_PER_DEG * half) / firstSize;
    const skySwing = window.isSky ? (SKY_SWINGS[level] ?? SKY_SWINGS.at(-1)) : undefined;
    for (let quarter = 0; quarter < 4; quarter++) {
      const verdict = judgeQuarter(this.patch, 2 * (quarter & 1) + 6 * (quarter >> 1), heightRad, this.drift, skySwing);
      if (!verdict) continue;
      const found = { i: cell.i + (quarter & 1) * half, j: cell.j + (quarter >> 1) * half, verdict };
      if (level === 0) findings.liveCells.push((cell.j * window.columns + cell.i) / firstSize);
      if (verdict.isPlain) this.offer(found, KNOWN_MARGIN.plain);
      else doubtful.push(found);
      if (level === 1 && strays >= 3 && verdict.nearest < NEAR_MISS) findings.leftGrid = true;
    }
  }

  /** The doubtful cells that go on to the next level. The likeliest of the rest become seeds. */
  private choose(doubtful: Candidate[]): Cell[] {
    const { level, options } = this;
    const isUnexplained = (found: Candidate): boolean =>
      found.verdict.nearest < TANGLED.miss && !this.holdsKnown(found, KNOWN_MARGIN.tangle);
    this.findings.isTangled ||= level >= TANGLED.level && doubtful.some(isUnexplained);
    doubtful.sort((a, b) => a.verdict.nearest - b.verdict.nearest);
    const chosen = doubtful.splice(0, level === options.depth ? 0 : level === 0 ? doubtful.length : options.breadth);
    for (const found of doubtful.filter(({ verdict }) => verdict.isLikely).slice(0, DOUBTFUL_SEEDS))
      this.offer(found, KNOWN_MARGIN.doubtful);
    return chosen.map(({ i, j }) => ({ i, j }));
  }

  /** Whether a known root lies in a quarter, or within a share of its side around it. */
  private holdsKnown({ i, j }: Candidate, margin: number): boolean {
    const reach = (0.5 + margin) * this.half;
    return this.known.some(
      (root) => Math.abs(root[0] - i - this.half / 2) < reach && Math.abs(root[1] - j - this.half / 2) < reach,
    );
  }

  private offer(found: Candidate, margin: number): void {
    if (this.holdsKnown(found, margin)) return;
    const aim: number[] = [];
    this.lattice.pushAim(aim, found.i + found.verdict.u * this.half, found.j + found.verdict.v * this.half);
    const trustDeg = Math.max(LEAST_TRUST_DEG, (this.options.window.cellAlongDeg * this.half) / this.firstSize);
    this.findings.seeds.push({ aim: [aim[0], aim[1], logFrequencyOf(this.frequencyMHz)], stiffness: 1, trustDeg });
  }
}

/** Covers the window with rays at one frequency, and halves the cells that may hold the receiver. */
export function searchMesh(shooter: Shooter, frequencyMHz: number, options: MeshOptions): MeshFindings {
  const { window, sky } = options;
  const usual = new Mesh(shooter, frequencyMHz, options).run();
  if (!sky) return usual;
  const first = window.columns * window.rows;
  const near = options.near?.map((cell) => cell - first);
  const far = new Mesh(shooter, frequencyMHz, {
    ...options,
    window: sky,
    near,
    breadth: SKY_BREADTH * options.breadth,
  }).run();
  return {
    seeds: [...usual.seeds, ...far.seeds],
    liveCells: [...usual.liveCells, ...far.liveCells.map((cell) => cell + first)],
    isTangled: usual.isTangled || far.isTangled,
    leftGrid: usual.leftGrid || far.leftGrid,
  };
}
