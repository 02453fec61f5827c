// The search in a medium that hardly changes across the window's rows. There a ray keeps its sideways wave number, so
// its miss aside says at once how far to turn it. The rays with no miss aside form one line through the window, and
// only that line is searched: a halving costs one ray, where the mesh needs five or more.
import { DEG_PER_RAD, RAD_PER_DEG } from "../base/units.js";
import { LAUNCH } from "../kernel/layout.js";
import { PLAIN_SLACK, SWING } from "./cell.js";
import {
  KNOWN_MARGIN,
  LEAST_TRUST_DEG,
  type MeshFindings,
  type MeshOptions,
  NEAR_MISS,
  TANGLED,
  searchToleranceKm,
} from "./mesh.js";
import { type Aim, EASY_STIFFNESS, type Shooter, logFrequencyOf } from "./shooter.js";
import type { SearchWindow } from "./window.js";

export interface LineOptions extends Pick<MeshOptions, "depth" | "breadth" | "near"> {
  frequencyMHz: number;
  /** Whether no curve can lead here from other frequencies, so that the line itself must hit every narrow band of rays. */
  isLone: boolean;
}

/** A ray of the line, in the window's axes. */
interface Knot {
  alongDeg: number;
  /** Where the line is thought to be. A traced ray corrects it. */
  acrossDeg: number;
  /** The miss along the rows over the group path; NaN if the ray is lost. */
  miss: number;
  /** How far from the line the ray was. */
  asideDeg: number;
  tries: number;
  leftGrid: boolean;
  /** The round in which it was last asked for. */
  round: number;
}

/** A stretch between two neighbouring knots that may hold a root. */
interface Gap {
  first: Knot;
  last: Knot;
  /** The smaller miss of its ends. */
  nearest: number;
  isPlain: boolean;
}

/** The miss may stray from the chord by this many second differences. It is more than a mesh's, which has other rows to see a ridge in. */
const BULGE = 1.1;
/** No echo is stiffer, so a gap whose miss would have to fall faster holds none. */
const STIFFEST = 1000;
/** Halvings beyond a mesh's. The line can run along the edge of the escaping rays, where its whole course is a hair wide. */
const EXTRA_DEPTH = 4;
/** A lone line halves every gap this many times, whatever its rays show. */
const LONE_LEVELS = 2;
/** A ray is aimed again if it lies farther from the line than this, and than half a gap. */
const CLOSE_DEG = 0.03;
/** One that is still this far off after so many tries shows that there is no one line. */
const BROKEN_DEG = 1.5;
const MOST_TRIES = 3;
const DOUBTFUL_SEEDS = 12;

const knotAt = (alongDeg: number, acrossDeg: number): Knot => ({
  alongDeg,
  acrossDeg,
  miss: NaN,
  asideDeg: 0,
  tries: 0,
  leftGrid: false,
  round: -1,
});

const bendOf = (a: Knot, b: Knot, c: Knot): number => Math.abs(a.miss - 2 * b.miss + c.miss);

/** Undefined if no root can lie between the two. `bend` is the second difference of the miss, NaN beside a lost ray. */
function gapOf(first: Knot, last: Knot, bend: number): Gap | undefined {
  const [a, b] = [first.miss, last.miss];
  if (Number.isNaN(a) && Number.isNaN(b)) return undefined;
  const change = Math.abs(b - a);
  const nearest = Number.isNaN(change) ? Math.abs(Number.isNaN(a) ? b : a) : Math.min(Math.abs(a), Math.abs(b));
  const margin = Number.isNaN(change) ? SWING : Number.isNaN(bend) ? 2 * change : BULGE * bend;
  const reach = STIFFEST * RAD_PER_DEG * (last.alongDeg - first.alongDeg);
  if (nearest > reach || (!(a * b <= 0) && nearest > margin)) return undefined;
  return { first, last, nearest, isPlain: margin < PLAIN_SLACK * change };
}

/** One frequency's search. It asks for rays round by round, so that several lines can share the kernel's lanes. */
export class Line {
  /** Whether the line could not be followed, so that the mesh must search instead. */
  isBroken = false;
  /** The rays that it waits for. With none it is finished. */
  wanted: Knot[] = [];
  level = 0;
  /** Three knots for each stretch that this level judges. */
  private triples: Knot[] = [];
  private readonly likely: Gap[] = [];
  private readonly tangles: Gap[] = [];
  private readonly liveCells: number[] = [];
  private readonly blindLevels: number;
  private round = 0;

  constructor(
    private readonly window: SearchWindow,
    readonly options: LineOptions,
  ) {
    const { columns, rows, firstAlongDeg, firstAcrossDeg, cellAlongDeg, cellAcrossDeg } = window;
    this.blindLevels = options.isLone ? LONE_LEVELS : 0;
    const live = options.near && new Set(options.near.map((cell) => cell % columns));
    const knots: Knot[] = [];
    for (let n = 0; n <= 2 * columns; n++)
      knots.push(knotAt(firstAlongDeg + (n * cellAlongDeg) / 2, firstAcrossDeg + (rows / 2 - 1 / 6) * cellAcrossDeg));
    for (let i = 0; i < columns; i++)
      if (!live || live.has(i - 1) || live.has(i) || live.has(i + 1))
        this.triples.push(knots[2 * i], knots[2 * i + 1], knots[2 * i + 2]);
    this.ask();
  }

  /** Goes on once the wanted rays are traced. */
  advance(): void {
    this.ask();
    while (this.wanted.length === 0 && this.triples.length > 0 && !this.isBroken) {
      this.halve(this.judge());
      this.level++;
      this.ask();
    }
  }

  findings(known: readonly Aim[]): MeshFindings {
    const [cos, sin] = [Math.cos(this.window.turnRad), Math.sin(this.window.turnRad)];
    const knownDeg = known.map((aim) => aim[0] * cos + aim[1] * sin);
    const isNew = ({ first, last }: Gap, margin: number): boolean => {
      const reachDeg = margin * (last.alongDeg - first.alongDeg);
      return !knownDeg.some((deg) => deg > first.alongDeg - reachDeg && deg < last.alongDeg + reachDeg);
    };
    const logFrequency = logFrequencyOf(this.options.frequencyMHz);
    const seeds = this.likely
      .filter((gap) => isNew(gap, gap.isPlain ? KNOWN_MARGIN.plain : KNOWN_MARGIN.doubtful))
      .map(({ first, last }) => {
        const share = first.miss / (first.miss - last.miss);
        const widthDeg = last.alongDeg - first.alongDeg;
        const alongDeg = first.alongDeg + share * widthDeg;
        const acrossDeg = first.acrossDeg + share * (last.acrossDeg - first.acrossDeg);
        const aim: Aim = [alongDeg * cos - acrossDeg * sin, alongDeg * sin + acrossDeg * cos, logFrequency];
        const stiffness = Math.max(1, (DEG_PER_RAD * Math.abs(last.miss - first.miss)) / widthDeg);
        return { aim, stiffness, isRough: stiffness > EASY_STIFFNESS, trustDeg: Math.max(LEAST_TRUST_DEG, widthDeg) };
      });
    const isTangled = this.tangles.some((gap) => isNew(gap, KNOWN_MARGIN.tangle));
    return { seeds, liveCells: this.liveCells, isTangled, leftGrid: false };
  }

  /** Wants the rays that are new, and those too far from the line for this level's gaps. */
  private ask(): void {
    const closeDeg = Math.max(CLOSE_DEG, this.window.cellAlongDeg / (4 << this.level));
    this.wanted = [];
    this.round++;
    for (const knot of this.triples) {
      if (knot.round === this.round || (knot.tries > 0 && !(knot.asideDeg > closeDeg))) continue;
      knot.round = this.round;
      if (knot.tries < MOST_TRIES) this.wanted.push(knot);
      else if (knot.asideDeg > BROKEN_DEG) this.isBroken = true;
    }
    if (this.isBroken) this.wanted = [];
  }

  /** Keeps this level's plain gaps, and returns the doubtful ones. */
  private judge(): Gap[] {
    const { triples, level } = this;
    const doubtful: Gap[] = [];
    for (let n = 0; n < triples.length; n += 3) {
      const bend = bendOf(triples[n], triples[n + 1], triples[n + 2]);
      for (let side = n; side < n + 2; side++) {
        const gap = gapOf(triples[side], triples[side + 1], Math.max(bend, this.bendPast(side === n ? n : n + 2)));
        if (gap && level === 0) this.liveCells.push(this.cellOf(triples[n + 1]));
        if (level < this.blindLevels)
          doubtful.push({ first: triples[side], last: triples[side + 1], nearest: 0, isPlain: false });
        if (!gap) continue;
        // Whether the edge of a grid hides rays is for the mesh to say.
        if (level === 1 && gap.nearest < NEAR_MISS && (gap.first.leftGrid || gap.last.leftGrid)) this.isBroken = true;
        if (level < this.blindLevels) continue;
        if (gap.isPlain) this.likely.push(gap);
        else doubtful.push(gap);
        if (!gap.isPlain && level >= TANGLED.level && gap.nearest < TANGLED.miss) this.tangles.push(gap);
      }
    }
    return doubtful;
  }

  /** The bend about a stretch's end, if another stretch adjoins it. Three rays alone can line up by chance across a ridge. */
  private bendPast(end: number): number {
    const { triples } = this;
    const twin = end % 3 === 0 ? end - 1 : end + 1;
    if (triples[twin] !== triples[end]) return 0;
    const left = Math.min(end, twin);
    return bendOf(triples[left - 1], triples[left], triples[left + 2]) || 0;
  }

  /** The nearest doubtful gaps get a knot in their middle. Of the rest, those in which the miss changes sign are kept. */
  private halve(doubtful: Gap[]): void {
    const { depth, breadth } = this.options;
    doubtful.sort((a, b) => a.nearest - b.nearest);
    const most = this.level < Math.max(1, this.blindLevels) ? doubtful.length : breadth;
    const chosen = doubtful.splice(0, this.level === depth + EXTRA_DEPTH ? 0 : most);
    this.likely.push(...doubtful.filter(({ first, last }) => first.miss * last.miss <= 0).slice(0, DOUBTFUL_SEEDS));
    this.triples = [];
    for (const { first, last } of chosen.sort((a, b) => a.first.alongDeg - b.first.alongDeg)) {
      const share = Number.isNaN(first.miss) ? 1 : Number.isNaN(last.miss) ? 0 : 0.5;
      const acrossDeg = first.acrossDeg + share * (last.acrossDeg - first.acrossDeg);
      this.triples.push(first, knotAt((first.alongDeg + last.alongDeg) / 2, acrossDeg), last);
    }
  }

  private cellOf({ alongDeg, acrossDeg }: Knot): number {
    const { columns, rows, firstAlongDeg, firstAcrossDeg, cellAlongDeg, cellAcrossDeg } = this.window;
    const row = Math.min(rows - 1, Math.max(0, Math.floor((acrossDeg - firstAcrossDeg) / cellAcrossDeg)));
    return row * columns + Math.floor((alongDeg - firstAlongDeg) / cellAlongDeg);
  }
}

function traceWanted(shooter: Shooter, { turnRad }: SearchWindow, lines: readonly Line[]): void {
  const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
  const launches = new Float64Array(LAUNCH.length * lines.reduce((sum, line) => sum + line.wanted.length, 0));
  let row = 0;
  for (const { wanted, level, options } of lines) {
    const toleranceKm = searchToleranceKm(level);
    for (const { alongDeg, acrossDeg } of wanted) {
      const [along, across] = [alongDeg * cos - acrossDeg * sin, alongDeg * sin + acrossDeg * cos];
      shooter.fill(launches, LAUNCH.length * row++, along, across, options.frequencyMHz, toleranceKm);
    }
  }
  const { values, leftGrid } = shooter.land(launches, searchToleranceKm(0), "rough");
  row = 0;
  for (const { wanted } of lines) {
    for (const knot of wanted) {
      const x = values[3 * row] / values[3 * row + 2];
      const y = values[3 * row + 1] / values[3 * row + 2];
      // Breit and Tuve: the miss aside over the group path is the sideways part of the launch direction.
      const zenith = RAD_PER_DEG * Math.sqrt(knot.alongDeg ** 2 + knot.acrossDeg ** 2) || 1e-6;
      const turnDeg = (DEG_PER_RAD * (y * cos - x * sin) * zenith) / Math.sin(zenith) || 0;
      knot.miss = x * cos + y * sin;
      knot.acrossDeg -= turnDeg;
      knot.asideDeg = Math.abs(turnDeg);
      knot.leftGrid = leftGrid[row++] === 1;
      knot.tries++;
    }
  }
}

/** A finished line for each set of options. */
export function searchLines(shooter: Shooter, window: SearchWindow, options: readonly LineOptions[]): Line[] {
  const lines = options.map((own) => new Line(window, own));
  for (let busy = lines; (busy = busy.filter(({ wanted }) => wanted.length > 0)).length > 0;) {
    traceWanted(shooter, window, busy);
    for (const line of busy) line.advance();
  }
  return lines;
}
