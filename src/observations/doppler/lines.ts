// The lines of a carrier's spectra: the strongest smooth course through them, and every other line that lasts.
import { median, quickselect } from "d3-array";
import { power } from "../../base/power.js";
import { HOP_S, type Spectrum } from "./spectra.js";

const LINE_HZ = 0.1;
/** Power is shared out over this much on either side of the main line. */
const BAND_HZ = 2.5;
/** What it costs the main line, in dB, to move by 0.1 Hz between spectra, and the most that any jump costs. */
const MOVE_DB = 1.5;
const JUMP_DB = 12;
/** The course is settled for the older spectra of so many, once the newer ones have been seen. */
const HELD = { spectra: 120, newer: 40 };
/** Above the median of the spectrum. A course through noise alone gathers about 7 dB. */
const MAIN = { singleDb: 9, lastingDb: 11, neighbours: 3 };
/** A further line stands above the noise, its surroundings and its valleys, and Hann's side lobes lie 31 dB down. */
const FURTHER = { snrDb: 12, aboveNearDb: 11, nearHz: 0.3, valleyDb: 4, underStrongestDb: 25, most: 5 };
/** It also goes on through so many spectra, moving no more than this from each to the next. */
const LASTING = { spectra: 5, moveHz: 0.06 };
/** Second ticks put sidebands at whole Hz from a line, and unequal I and Q an image opposite it. */
const GHOST = { withinHz: 0.03, underDb: 12 };

/** A stretch of the course that is weak and stays this far off is some oscillator near the receiver. */
const STRAY = { offHz: 2, underSnrDb: 25, jumpHz: 0.5 };

export interface Line {
  /** From the middle of the spectrum. */
  shiftHz: number;
  snrDb: number;
  levelDb: number;
  powerFraction: number;
}

export interface Lines {
  timeMs: number;
  lines: Line[];
}

interface Held extends Spectrum {
  noise: number;
  /** For each row, the row of the spectrum before from which the best course comes. */
  from: Int16Array;
}

const decibels = (ratio: number): number => 10 * Math.log10(ratio);
const ratioOf = (db: number): number => power(10, db / 10);

function strongestRow(values: ArrayLike<number>): number {
  let best = 0;
  for (let row = 1; row < values.length; row++) if (values[row] > values[best]) best = row;
  return best;
}

export class LineFinder {
  private readonly scores: Float64Array;
  private readonly scratch: Float32Array;
  private readonly held: Held[] = [];
  /** Their arrays serve again. */
  private readonly spare: Held[] = [];
  /** The main line of each comes first. */
  private readonly found: Lines[] = [];

  constructor(
    rows: number,
    private readonly stepHz: number,
  ) {
    this.scores = new Float64Array(rows);
    this.scratch = new Float32Array(rows);
  }

  /** One step of Viterbi's method. Returns the spectrum's noise. */
  add({ timeMs, powers }: Spectrum): number {
    const { scores } = this;
    const rows = scores.length;
    const costDb = (MOVE_DB * this.stepHz) / LINE_HZ;
    const best = strongestRow(scores);
    const topDb = scores[best];
    const { from, powers: copy } = this.spare.pop() ?? { from: new Int16Array(rows), powers: new Float32Array(rows) };
    copy.set(powers);
    for (let row = 0; row < rows; row++) {
      from[row] = scores[row] > topDb - JUMP_DB ? row : best;
      scores[row] = Math.max(scores[row] - topDb, -JUMP_DB);
    }
    for (let side = -1; side <= 1; side += 2)
      for (let row = side < 0 ? 1 : rows - 2; row >= 0 && row < rows; row -= side) {
        if (scores[row + side] - costDb <= scores[row]) continue;
        scores[row] = scores[row + side] - costDb;
        from[row] = from[row + side];
      }
    for (let row = 0; row < rows; row++) scores[row] += (10 / Math.LN10) * Math.log(powers[row]);
    const noise = this.quantileIn(powers, 0, rows, 0.5);
    this.held.push({ timeMs, powers: copy, noise, from });
    if (this.held.length === HELD.spectra) this.settle(HELD.spectra - HELD.newer);
    return noise;
  }

  /** Each spectrum that has lines above the noise. */
  finish(): Lines[] {
    this.settle(this.held.length);
    const found = this.found.splice(0);
    const lengths = trackSums(found, ({ snrDb }) => (snrDb >= FURTHER.snrDb ? 1 : undefined));
    // A ray may pass where a ghost would be, but does not stay there.
    const ghostliness = trackSums(found, (line, lines) =>
      line === lines[0] ? undefined : seemsGhost(line, lines) ? 1 : -1,
    );
    const heard = found.filter(({ lines }, i) => {
      const near = found.slice(Math.max(0, i - MAIN.neighbours), i + MAIN.neighbours + 1);
      return lines[0].snrDb >= MAIN.singleDb && median(near, (other) => other.lines[0].snrDb)! >= MAIN.lastingDb;
    });
    const mains = new Set(withoutStrays(heard.map(({ lines }) => lines[0])));
    return found.flatMap(({ timeMs, lines }, i) => {
      const isNear = ({ shiftHz }: Line): boolean => mains.has(lines[0]) || Math.abs(shiftHz) < STRAY.offHz;
      const kept = lines.filter((line, k) =>
        k === 0 ? mains.has(line) : isNear(line) && lengths[i][k] >= LASTING.spectra && ghostliness[i][k] < 0,
      );
      return kept.length > 0 ? { timeMs, lines: kept } : [];
    });
  }

  private quantileIn(powers: Float32Array, from: number, to: number, share: number): number {
    const part = powers.subarray(Math.max(0, from), to);
    const rank = Math.floor(share * part.length);
    this.scratch.set(part);
    quickselect(this.scratch as unknown as number[], rank, 0, part.length - 1);
    return this.scratch[rank];
  }

  private settle(count: number): void {
    const rows: number[] = [];
    for (let i = this.held.length - 1, row = strongestRow(this.scores); i >= 0; row = this.held[i--].from[row])
      rows[i] = row;
    for (const [i, spectrum] of this.held.slice(0, count).entries())
      this.found.push({ timeMs: spectrum.timeMs, lines: this.linesOf(spectrum, rows[i]) });
    this.spare.push(...this.held.splice(0, count));
  }

  private linesOf({ powers, noise }: Held, course: number): Line[] {
    const rowsIn = (hertz: number): number => Math.round(hertz / this.stepHz);
    let main = course;
    while (powers[main + 1] > powers[main]) main++;
    while (powers[main - 1] > powers[main]) main--;
    const [first, last] = [Math.max(0, main - rowsIn(BAND_HZ)), Math.min(powers.length - 1, main + rowsIn(BAND_HZ))];
    let total = 0;
    for (let row = first; row <= last; row++) total += powers[row];

    const peaks = [main, ...this.furtherPeaks(powers, noise, main, [first, last])];
    return peaks.map((peak) => {
      let [low, high] = [Math.max(first, peak - rowsIn(LINE_HZ)), Math.min(last, peak + rowsIn(LINE_HZ))];
      for (const other of peaks) {
        if (other < peak) low = Math.max(low, Math.floor((other + peak) / 2) + 1);
        if (other > peak) high = Math.min(high, Math.floor((other + peak) / 2));
      }
      let [power, weight, moment] = [0, 0, 0];
      for (let row = low; row <= high; row++) {
        power += powers[row];
        weight += powers[row] ** 2;
        moment += row * powers[row] ** 2;
      }
      return {
        shiftHz: this.stepHz * (moment / weight - (powers.length - 1) / 2),
        snrDb: decibels(powers[peak] / noise),
        levelDb: decibels(powers[peak]),
        powerFraction: power / total,
      };
    });
  }

  /** By falling power. */
  private furtherPeaks(powers: Float32Array, noise: number, main: number, [first, last]: number[]): number[] {
    const near = Math.round(FURTHER.nearHz / this.stepHz);
    const least = Math.max(
      noise * ratioOf(FURTHER.snrDb),
      powers[strongestRow(powers)] / ratioOf(FURTHER.underStrongestDb),
    );
    const isApart = (peak: number, side: number): boolean => {
      for (let row = peak + side; powers[row] <= powers[peak] && row !== main; row += side)
        if (powers[row] * ratioOf(FURTHER.valleyDb) < powers[peak]) return true;
      return false;
    };
    const peaks: number[] = [];
    for (let row = first + 1; row < last; row++)
      if (
        powers[row] > least &&
        row !== main &&
        isApart(row, -1) &&
        isApart(row, 1) &&
        powers[row] > ratioOf(FURTHER.aboveNearDb) * this.quantileIn(powers, row - near, row + near + 1, 0.25)
      )
        peaks.push(row);
    return peaks.sort((a, b) => powers[b] - powers[a]).slice(0, FURTHER.most);
  }
}

function withoutStrays(course: Line[]): Line[] {
  const stretches: Line[][] = [];
  for (const [i, line] of course.entries())
    if (i > 0 && Math.abs(line.shiftHz - course[i - 1].shiftHz) < STRAY.jumpHz)
      stretches[stretches.length - 1].push(line);
    else stretches.push([line]);
  return stretches
    .filter(
      (stretch) =>
        Math.abs(median(stretch, (line) => line.shiftHz)!) < STRAY.offHz ||
        median(stretch, (line) => line.snrDb)! >= STRAY.underSnrDb,
    )
    .flat();
}

function seemsGhost(line: Line, lines: Line[]): boolean {
  return lines.some(({ shiftHz, snrDb }) => {
    const apartHz = Math.abs(line.shiftHz - shiftHz);
    const missHz = Math.min(Math.abs(line.shiftHz + shiftHz), Math.abs(apartHz - Math.max(1, Math.round(apartHz))));
    return missHz < GHOST.withinHz && line.snrDb + GHOST.underDb < snrDb;
  });
}

/** For each line, the sum of some value along its whole track. A line with no value is part of none. */
function trackSums(found: Lines[], valueOf: (line: Line, lines: Line[]) => number | undefined): number[][] {
  const values = found.map(({ lines }) => lines.map((line) => valueOf(line, lines)));
  const [before, after] = [-1, 1].map((side) => {
    const sums = new Array<number[]>(found.length);
    for (let i = side < 0 ? 0 : found.length - 1; i >= 0 && i < found.length; i -= side) {
      const isJoined = Math.abs(found[i + side]?.timeMs - found[i].timeMs) <= 1000 * HOP_S;
      sums[i] = found[i].lines.map(({ shiftHz }) => {
        let [sum, leastHz] = [0, LASTING.moveHz];
        for (const [k, other] of isJoined ? found[i + side].lines.entries() : []) {
          const [value, moveHz] = [values[i + side][k], Math.abs(other.shiftHz - shiftHz)];
          if (value !== undefined && moveHz <= leastHz) [sum, leastHz] = [sums[i + side][k] + value, moveHz];
        }
        return sum;
      });
    }
    return sums;
  });
  return values.map((terms, i) => terms.map((value = 0, k) => before[i][k] + value + after[i][k]));
}
