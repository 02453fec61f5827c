// Echoes as a point process. Each piece j of a trace sheds aⱼ echoes, which scatter about it by a kernel K, over clutter:
//   −log L = Σⱼ aⱼ − Σₑ log(clutter + Σⱼ aⱼ K(e − j)).
// Nothing is matched, so nothing jumps. A trace that nobody saw costs its echoes, and one that has faded costs nothing.
import { bisectLeft, greatest, range } from "d3-array";
import { clamp } from "../../../base/units.js";
import { MODE_SIGN } from "../../../kernel/layout.js";
import { SEEN } from "../data/plane.js";
import type { Sounding } from "../data/soundings.js";
import type { Vertex } from "../rays/shooter.js";
import type { Sky } from "../rays/sky.js";
import { type Care, SHARP_KM } from "../rays/care.js";
import type { Ledger, Score } from "./ledger.js";
import { type End, tipAt } from "./tips.js";
import { FADE_DB, type Hint, type Piece, type Trace, shiftsOf, tracesOn } from "./pieces.js";

/** K is Student's of two degrees in x and y, and Cauchy's in each mark. What one echo then tells of a place, of a sharp turn, and of a width. */
const INFORMATION = { place: 0.6, turn: 0.6, width: 0.8, markWidth: 0.5 };
/** In widths: K is nothing beyond. */
const REACH = 20;
/** Rounds the corner of |dx| at a nose. */
const ROUNDING = 0.1;
/** Neighbouring echoes are summed in blocks of so many, to see whether they err alike. */
const BLOCK_ECHOES = 14;
const BIN_KM = 3;
const PLANE = [SEEN.x, SEEN.y];

/** A piece with what it sheds. */
interface Source extends Piece {
  sign: number;
  /** For each frequency in a km of x that was listened to. */
  mass: number;
  /** Of its logarithm. */
  byThreshold: number;
  flatKm: number;
  lengthKm: number;
  /** The echoes that it should give, and their change with its x and y. */
  expected: number;
  byX: number;
  byY: number;
  /** The echoes within its reach. */
  first: number;
  end: number;
}

const endOf = <Item>(items: readonly Item[], way: number): Item => items[way > 0 ? items.length - 1 : 0];
const logistic = (x: number): number => 1 / (1 + Math.exp(-x));

/** The chance that a ray is heard, so far over the threshold, and the slope of its logarithm by the threshold. */
function hearing(overDb: number): [chance: number, byThreshold: number] {
  const t = clamp((1 + overDb / FADE_DB) / 2, 0, 1);
  return [t * t * (3 - 2 * t), t > 0 ? (-3 * (1 - t)) / (Math.max(t, 0.03) * (3 - 2 * t) * FADE_DB) : 0];
}

/** The frequencies in a km of x, smoothed, and the slope of that. */
function listening(
  { heardAt, heardStepKm }: Sounding,
  lowestX: number,
  widthKm: number,
): (x: number) => [number, number] {
  const smoothKm = Math.max(widthKm, 0.6 * heardStepKm, BIN_KM);
  const firstX = heardAt[0] - 4 * smoothKm;
  const table = new Float64Array(Math.ceil((heardAt[heardAt.length - 1] + 4 * smoothKm - firstX) / BIN_KM) + 2);
  for (const x of heardAt) {
    if (x < lowestX - 2) continue;
    for (let i = Math.ceil((x - 3.5 * smoothKm - firstX) / BIN_KM); firstX + i * BIN_KM < x + 3.5 * smoothKm; i++)
      table[i] += Math.exp(-(((firstX + i * BIN_KM - x) / smoothKm) ** 2) / 2) / smoothKm / Math.sqrt(2 * Math.PI);
  }
  return (x) => {
    const place = (x - firstX) / BIN_KM;
    const i = Math.floor(place);
    if (!(i >= 0 && i < table.length - 1)) return [0, 0];
    return [table[i] + (place - i) * (table[i + 1] - table[i]), (table[i + 1] - table[i]) / BIN_KM];
  };
}

function widthsOf({ sounder }: Sounding, base: readonly number[]): number[] {
  const widths = range(SEEN.length).map(() => Infinity);
  widths[SEEN.y] = Math.exp(base[sounder.width] + base[sounder.linkWidth]);
  widths[SEEN.x] = widths[SEEN.y] * Math.exp(base[sounder.aspect]);
  for (const { key, width, byDelay } of sounder.marks)
    widths[key] = Math.hypot(Math.exp(base[width]), byDelay * widths[SEEN.y]);
  return widths;
}

/** Rows, in widths, whose squares sum to the curvature of one echo: it tells of any move but one along the trace. */
function rowsAcross({ seenRate }: Vertex, widths: readonly number[], measured: readonly number[]): number[][] {
  const tangent = widths.map((width, key) => (seenRate[key] ?? 0) / width);
  const length = Math.hypot(...tangent) || 1;
  const pivot = greatest(measured, (key) => Math.abs(tangent[key]))!;
  // Householder's reflection of the pivot's axis onto the tangent takes the other axes across it.
  const normal = tangent.map((part, key) => part / length + (key === pivot ? Math.sign(part) || 1 : 0));
  return measured.flatMap((axis) =>
    axis === pivot
      ? []
      : [normal.map((part, key) => Number(key === axis) - (part * normal[axis]) / Math.abs(normal[pivot]))],
  );
}

class Process {
  readonly widths: number[];
  readonly score: Score = { cost: 0, scatter: [0, 0] };
  /** The rate of echoes at each one's place. */
  readonly totals: Float64Array;
  private readonly clutter: number;
  private readonly sources = new Map<Trace, Source[]>();
  /** What `kernel` leaves: the gaps in widths, and for each the slope of −log K over that gap. */
  private readonly gaps = new Float64Array(SEEN.length);
  private readonly stiffness = new Float64Array(SEEN.length);

  constructor(
    private readonly sounding: Sounding,
    private readonly base: readonly number[],
  ) {
    this.widths = widthsOf(sounding, base);
    this.clutter = Math.exp(base[sounding.sounder.clutter]);
    this.totals = Float64Array.from(sounding.signs, (sign) => this.clutter * (sign ? 1 : sounding.modes.length));
  }

  private kernel({ seen, sign }: Source, echo: number): number {
    const { sounding, widths, gaps, stiffness } = this;
    if (sounding.signs[echo] === -sign) return 0;
    const x = (gaps[SEEN.x] = (sounding.xs[echo] - seen[SEEN.x]) / widths[SEEN.x]);
    const y = (gaps[SEEN.y] = (sounding.ys[echo] - seen[SEEN.y]) / widths[SEEN.y]);
    if (y * y > 9 * REACH * REACH) return 0;
    const inverse = 1 / (1 + (x * x + y * y) / 2);
    stiffness[SEEN.x] = stiffness[SEEN.y] = 2 * inverse;
    let kernel = (inverse * inverse) / (2 * Math.PI * widths[SEEN.x] * widths[SEEN.y]);
    for (let m = 0; m < sounding.marks.length; m++) {
      const { key, extent } = sounding.sounder.marks[m];
      const gap = (sounding.marks[m][echo] - seen[key]) / widths[key];
      const isKnown = !Number.isNaN(gap);
      gaps[key] = isKnown ? gap : 0;
      stiffness[key] = isKnown ? 2 / (1 + gap * gap) : 0;
      if (isKnown) kernel *= (extent * stiffness[key]) / (2 * Math.PI * widths[key]);
    }
    return kernel;
  }

  add(traces: readonly Trace[]): void {
    const { sounding, base, widths, totals } = this;
    const { sounder, xs, yRange, lowestX } = sounding;
    const densities = new Map(sounding.modes.map((mode) => [mode, listening(sounding, lowestX[mode], widths[SEEN.x])]));
    const edgeKm = Math.max(3, widths[SEEN.y]);
    for (const trace of traces) {
      const sign = MODE_SIGN[trace.mode];
      const [rate, steep] = [base[sounder.rate] - (sign * base[sounder.modeRatio]) / 2, base[sounder.steep]].map(
        Math.exp,
      );
      const densityAt = densities.get(trace.mode)!;
      const sources = trace.pieces.map(({ seen, run, focusingDb, vertex, place, share }): Source => {
        const [heard, byThreshold] = hearing(focusingDb - base[sounder.threshold]);
        const flatKm = Math.sqrt(run[SEEN.x] ** 2 + (ROUNDING * run[SEEN.y]) ** 2 + 1e-6);
        const lengthKm = Math.sqrt(run[SEEN.x] ** 2 + run[SEEN.y] ** 2 + 1e-6);
        const mass = rate * heard * (flatKm + steep * lengthKm);
        const [density, slope] = densityAt(seen[SEEN.x]);
        const over = logistic((seen[SEEN.y] - yRange[0]) / edgeKm);
        const under = logistic((yRange[1] - seen[SEEN.y]) / edgeKm);
        const expected = mass * density * over * under;
        const first = bisectLeft(xs, seen[SEEN.x] - REACH * widths[SEEN.x]);
        const end = bisectLeft(xs, seen[SEEN.x] + REACH * widths[SEEN.x], first);
        const [byX, byY] = [mass * slope * over * under, (expected * (under - over)) / edgeKm];
        return {
          seen,
          run,
          focusingDb,
          vertex,
          place,
          share,
          sign,
          mass,
          byThreshold,
          flatKm,
          lengthKm,
          expected,
          byX,
          byY,
          first,
          end,
        };
      });
      for (const source of sources) {
        this.score.cost += source.expected;
        for (let e = source.first; e < source.end; e++) totals[e] += source.mass * this.kernel(source, e);
      }
      this.sources.set(trace, sources);
    }
  }

  /** Once all traces are added. */
  close(ledger: Ledger): void {
    const { heardAt, lowestX, yRange, modes, signs, sounder } = this.sounding;
    let [expected, strays] = [0, 0];
    for (const mode of modes)
      expected += this.clutter * (yRange[1] - yRange[0]) * (heardAt.length - bisectLeft(heardAt, lowestX[mode] - 2));
    this.totals.forEach((total, e) => {
      this.score.cost -= Math.log(total);
      strays += (this.clutter * (signs[e] ? 1 : modes.length)) / total;
    });
    this.score.cost += expected;
    ledger.slope[sounder.clutter] += expected - strays;
    ledger.curve((expected + strays) / 2, [[sounder.clutter, 1]]);
  }

  /** The echoes that a piece accounts for, and the cost's slope by its place and by the logarithm of each width, in widths. */
  private claimsOf(source: Source, pulls: Float64Array, spreads: Float64Array): number {
    const { gaps, stiffness, totals } = this;
    let claimed = 0;
    pulls.fill(0);
    for (let e = source.first; e < source.end; e++) {
      const share = (source.mass * this.kernel(source, e)) / totals[e];
      if (share < 1e-7) continue;
      claimed += share;
      for (let key = 0; key < SEEN.length; key++) {
        if (stiffness[key] === 0) continue;
        pulls[key] -= share * stiffness[key] * gaps[key];
        spreads[key] += share * (1 - stiffness[key] * gaps[key] * gaps[key]);
      }
    }
    return claimed;
  }

  /** Those of a trace's first and last piece. Once all traces are added. */
  private endsOf(trace: Trace): End[] {
    const sources = this.sources.get(trace)!;
    const [pulls, spreads] = range(2).map(() => new Float64Array(SEEN.length));
    return [-1, 1].map((way): End => {
      const [source, { seen, seenRate }] = [endOf(sources, way), endOf(trace.vertices, way)];
      const rate = way * Math.hypot(seenRate[SEEN.x], seenRate[SEEN.y]);
      return {
        placeKm: [seen[SEEN.x], seen[SEEN.y]],
        outward: [seenRate[SEEN.x] / rate, seenRate[SEEN.y] / rate],
        perKm: (source.expected - this.claimsOf(source, pulls, spreads)) / source.lengthKm,
      };
    });
  }

  /** The kernel must hold the trace's medium. */
  differentiate(trace: Trace, ledger: Ledger): void {
    const { widths, base, sounding } = this;
    const { sounder } = sounding;
    const size = SEEN.length;
    const measured = range(size).filter((key) => widths[key] < Infinity);
    const vertices = trace.vertices.map(() => ({ slope: new Float64Array(size), echoes: 0 }));
    const [pulls, spreads, stretch] = range(3).map(() => new Float64Array(size));
    const steep = Math.exp(base[sounder.steep]);
    const block = { pull: 0, echoes: 0 };
    const closeBlock = (): void => {
      this.score.scatter[0] += (block.pull * Math.min(1, widths[SEEN.y] / SHARP_KM)) ** 2;
      this.score.scatter[1] += INFORMATION.place * block.echoes;
      block.pull = block.echoes = 0;
    };
    const sources = this.sources.get(trace)!;
    let all = 0;
    for (const [i, source] of sources.entries()) {
      const { run, vertex, place, share, expected, flatKm, lengthKm } = source;
      const claimed = this.claimsOf(source, pulls, spreads);
      const [excess, echoes] = [expected - claimed, (expected + claimed) / 2];
      const [runX, runY] = [run[SEEN.x] / widths[SEEN.x], run[SEEN.y] / widths[SEEN.y]];
      const planeLength = Math.sqrt(runX * runX + runY * runY) + 1e-12;
      block.pull += (pulls[SEEN.y] * runX - pulls[SEEN.x] * runY) / planeLength;
      if ((block.echoes += claimed) > BLOCK_ECHOES) closeBlock();
      if (ledger.order === "cost") continue;

      all += claimed;
      const massKm = flatKm + steep * lengthKm;
      const shedding: [number, number][] = [
        [sounder.rate, 1],
        [sounder.modeRatio, -source.sign / 2],
        [sounder.steep, (steep * lengthKm) / massKm],
        [sounder.threshold, source.byThreshold],
      ];
      for (const [value, part] of shedding) ledger.slope[value] += excess * part;
      ledger.curve(echoes, shedding);
      ledger.curve(INFORMATION.width * claimed, [[sounder.width, 1], [sounder.linkWidth, 1], [sounder.aspect, (runY / planeLength) ** 2]]); // prettier-ignore

      pulls[SEEN.x] += source.byX * widths[SEEN.x];
      pulls[SEEN.y] += source.byY * widths[SEEN.y];
      // A piece sheds more as it is stretched, which is what pulls a tip out to the echoes beyond it.
      stretch[SEEN.x] = (share / massKm) * run[SEEN.x] * (1 / flatKm + steep / lengthKm) * widths[SEEN.x];
      stretch[SEEN.y] = (share / massKm) * run[SEEN.y] * (ROUNDING ** 2 / flatKm + steep / lengthKm) * widths[SEEN.y];
      // Within a width of a sharp turn, all echoes tell where it is.
      const [before, after] = [sources[i - 1] ?? source, sources[i + 1] ?? source].map((neighbour) => neighbour.run);
      const turn =
        Math.abs(Math.atan2(before[0] * after[1] - before[1] * after[0], before[0] * after[0] + before[1] * after[1])) /
        2;
      const sharpness = (turn * widths[SEEN.y]) / lengthKm;
      for (let end = 0; end < 2; end++) {
        const moved = vertices[vertex + end];
        const weight = end ? place : 1 - place;
        for (const i of PLANE) moved.slope[i] += (end ? excess : -excess) * stretch[i];
        moved.echoes += weight * echoes * (1 + INFORMATION.turn * sharpness * Math.min(1, sharpness));
        for (const i of measured) moved.slope[i] += weight * pulls[i];
      }
    }
    closeBlock();
    if (ledger.order === "cost") return;

    const ends = new Map(
      [...this.sources.keys()].flatMap((sibling) =>
        sibling.mode === trace.mode && sibling.path === trace.path ? [[sibling, this.endsOf(sibling)]] : [],
      ),
    );
    ends.get(trace)!.forEach((end, k) => {
      const [tip, total, { expected, lengthKm }] = [
        tipAt(end, [...ends.values()].flat()),
        endOf(vertices, k),
        endOf(sources, k),
      ];
      if (!tip) return;
      for (const key of PLANE) total.slope[key] += tip.slope[key] * widths[key];
      total.echoes += (INFORMATION.turn * 2 * tip.leverage * widths[SEEN.y] * expected) / lengthKm;
    });
    for (const value of [sounder.width, sounder.linkWidth]) ledger.slope[value] += spreads[SEEN.x] + spreads[SEEN.y];
    ledger.slope[sounder.aspect] += spreads[SEEN.x];
    for (const { key, width } of sounder.marks) {
      const share = (Math.exp(base[width]) / widths[key]) ** 2;
      ledger.slope[width] += share * spreads[key];
      ledger.curve(INFORMATION.markWidth * all, [[width, share]]);
    }
    const inUnits = (row: ArrayLike<number>): number[] => widths.map((width, key) => row[key] / width);
    trace.shooter.prepare();
    vertices.forEach(({ slope, echoes }, i) => {
      if (echoes < 0.005) return;
      const [vertex, root] = [trace.vertices[i], Math.sqrt(INFORMATION.place * echoes)];
      const rows = rowsAcross(vertex, widths, measured).map((row) => inUnits(row.map((part) => root * part)));
      ledger.ray(trace.shooter, vertex, inUnits(slope), rows, shiftsOf(sounding, vertex.seen[SEEN.x]));
    });
  }
}

export async function scoreSounding(
  sky: Sky,
  sounding: Sounding,
  base: readonly number[],
  care: Care,
  ledger: Ledger,
  hints: readonly Hint[],
): Promise<Score & { traces: Trace[]; rates: Float64Array }> {
  const process = new Process(sounding, base);
  const byPath: Trace[][] = [];
  for (const path of sounding.paths)
    byPath.push(await tracesOn(sky, path, sounding, base, process.widths, care, hints));
  process.add(byPath.flat());
  process.close(ledger);
  for (const [i, path] of sounding.paths.entries()) {
    if (byPath.length > 1 && ledger.order !== "cost") await sky.over(sky.world.paths[path], sounding.offsetS);
    for (const trace of byPath[i]) process.differentiate(trace, ledger);
  }
  return { ...process.score, traces: byPath.flat(), rates: process.totals };
}
