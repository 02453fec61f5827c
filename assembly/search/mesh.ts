// Covers a window with rays at one frequency, and halves the cells that may hold the receiver.

import { RAD_PER_DEG } from "../../src/kernel/aims";
import { Verdict, judgeQuarter } from "./cell";
import { Cell, Lattice } from "./lattice";
import { Link } from "./link";
import { Vector } from "./vector";
import {
  DOUBTFUL_MARGIN,
  LEAST_TRUST_DEG,
  NEAR_MISS,
  PLAIN_MARGIN,
  TANGLED_LEVEL,
  TANGLED_MISS,
  TANGLE_MARGIN,
  Window,
} from "./window";

/** Of the doubtful cells that a level gives up, so many get a try by Newton's method, at some 20 rays each. */
const DOUBTFUL_SEEDS = 6;
/** Cells beyond this square of the window's inscribed ellipse are left out, which saves a fifth of the rays. */
const CORNER_RADIUS2 = 0.9;
/** By level. Off a far wall, the landing swings all the way back within the last degree before rays escape. */
const SKY_SWINGS: StaticArray<f64> = [1, 1, 1, 1, 0.8, 0.5];

class Candidate extends Cell {
  constructor(
    i: i32,
    j: i32,
    public verdict: Verdict,
  ) {
    super(i, j);
  }
}

/** How far a cell's nearer side lies from the window's middle, as a share of the way to its edge. */
function innerShare(index: i32, count: i32): f64 {
  return <f64>max(0, abs(2 * index + 1 - count) - 1) / count;
}

function isBeside(window: Window, live: Set<i32>, i: i32, j: i32): bool {
  if (j < 0 || j >= window.rows) return false;
  for (let own = max(0, i - 1); own < min(window.columns, i + 2); own++)
    if (live.has(j * window.columns + own)) return true;
  return false;
}

/** Beside a live cell; or with none given, outside the corners, which lie farther aside than any reflection. */
function isCovered(window: Window, live: Set<i32> | null, i: i32, j: i32): bool {
  if (live)
    return (
      isBeside(window, live, i, j) ||
      (window.isSky && (isBeside(window, live, i, j - 1) || isBeside(window, live, i, j + 1)))
    );
  const x = innerShare(i, window.columns),
    y = innerShare(j, window.rows);
  return x * x + y * y < (window.isSky ? 1 : CORNER_RADIUS2);
}

/** src/homing/mesh.ts says what its options and findings are. */
export class Mesh {
  /** Three numbers each: the aim along and across, and the trusted step. */
  seeds: f64[] = [];
  liveCells: f64[] = [];
  isTangled: bool = false;
  leftGrid: bool = false;
  private known: Vector[] = [];
  private patch: StaticArray<f64> = new StaticArray<f64>(18);
  private level: i32 = 0;
  /** A first cell's side and half a cell's side at this level, in steps of the lattice. */
  private firstSize: i32;
  private half: i32;
  private lattice: Lattice;

  constructor(
    link: Link,
    frequencyMHz: f64,
    private window: Window,
    private depth: i32,
    private breadth: i32,
  ) {
    this.firstSize = 2 << depth;
    this.half = 1 << depth;
    this.lattice = new Lattice(link, frequencyMHz, window, 2 << depth);
  }

  addKnown(aim: Vector): void {
    this.known.push(this.lattice.placeOf(aim));
  }

  run(near: Set<i32> | null): void {
    let cells = new Array<Cell>();
    for (let j = 0; j < this.window.rows; j++)
      for (let i = 0; i < this.window.columns; i++)
        if (isCovered(this.window, near, i, j)) cells.push(new Cell(i * this.firstSize, j * this.firstSize));
    for (; cells.length > 0; this.level++, this.half >>= 1) {
      const nodes = this.lattice.fill(cells, this.half, this.level);
      const doubtful = new Array<Candidate>();
      for (let c = 0; c < cells.length; c++)
        this.judge(cells[c], this.lattice.gather(nodes, 9 * c, this.patch), doubtful);
      cells = this.choose(doubtful);
    }
  }

  /** Sorts the quarters of the cell whose rays are in the patch. */
  private judge(cell: Cell, strays: i32, doubtful: Candidate[]): void {
    const window = this.window,
      half = this.half,
      level = this.level;
    const heightRad = (window.cellAcrossDeg * RAD_PER_DEG * half) / this.firstSize;
    const skySwing = window.isSky ? SKY_SWINGS[min(level, SKY_SWINGS.length - 1)] : 0;
    // Where the rows run across the link, y holds the link's length over the group path, and so moves with the delay.
    const drift = 0.5 * abs(window.sin);
    for (let quarter = 0; quarter < 4; quarter++) {
      const verdict = judgeQuarter(this.patch, 2 * (quarter & 1) + 6 * (quarter >> 1), heightRad, drift, skySwing);
      if (!verdict) continue;
      const found = new Candidate(cell.i + (quarter & 1) * half, cell.j + (quarter >> 1) * half, verdict);
      if (level == 0) this.liveCells.push((cell.j / this.firstSize) * window.columns + cell.i / this.firstSize);
      if (verdict.isPlain) this.offer(found, PLAIN_MARGIN);
      else doubtful.push(found);
      if (level == 1 && strays >= 3 && verdict.nearest < NEAR_MISS) this.leftGrid = true;
    }
  }

  /** The doubtful cells that go on to the next level. The likeliest of the rest become seeds. */
  private choose(doubtful: Candidate[]): Cell[] {
    doubtful.sort((a, b) => i32(a.verdict.nearest > b.verdict.nearest) - i32(a.verdict.nearest < b.verdict.nearest));
    const most = this.level == this.depth ? 0 : this.level == 0 ? doubtful.length : this.breadth;
    const chosen = new Array<Cell>();
    for (let n = 0, offers = 0; n < doubtful.length; n++) {
      const found = doubtful[n];
      if (this.level >= TANGLED_LEVEL && found.verdict.nearest < TANGLED_MISS && !this.holdsKnown(found, TANGLE_MARGIN))
        this.isTangled = true;
      if (n < most) chosen.push(found);
      else if (found.verdict.isLikely && offers++ < DOUBTFUL_SEEDS) this.offer(found, DOUBTFUL_MARGIN);
    }
    return chosen;
  }

  /** Whether a known root lies in a quarter, or within a share of its side around it. */
  private holdsKnown(quarter: Cell, margin: f64): bool {
    const reach = (0.5 + margin) * this.half,
      middle = 0.5 * this.half;
    for (let n = 0; n < this.known.length; n++) {
      const root = this.known[n];
      if (abs(root.x - quarter.i - middle) < reach && abs(root.y - quarter.j - middle) < reach) return true;
    }
    return false;
  }

  private offer(found: Candidate, margin: f64): void {
    if (this.holdsKnown(found, margin)) return;
    const aim = this.lattice.aimAt(found.i + found.verdict.u * this.half, found.j + found.verdict.v * this.half);
    const trustDeg = max(LEAST_TRUST_DEG, (this.window.cellAlongDeg * this.half) / this.firstSize);
    // Up to four quarters may offer the corner that they share.
    for (let n = 0; n < this.seeds.length; n += 3)
      if (this.seeds[n] == aim.x && this.seeds[n + 1] == aim.y && this.seeds[n + 2] == trustDeg) return;
    this.seeds.push(aim.x);
    this.seeds.push(aim.y);
    this.seeds.push(trustDeg);
  }
}
