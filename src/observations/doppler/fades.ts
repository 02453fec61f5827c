// Which readings of a log are only noise. A frequency tracker goes on giving numbers when its signal has gone. A weak
// signal may still be clean, so the scatter of the shifts decides, and the level, where there is one, marks the edges.
import { greatest, mean, median, range } from "d3-array";

/** Rows are judged in bins of at least so many seconds and rows, each with two bins on either side. */
const BIN = { seconds: 60, rows: 6, beside: 2 };
/** Trackers smooth over a few seconds, so rows this far apart are compared. */
const LAG_S = 10;
const COARSEST_STEP_S = 120;
/** A Grape scatters by 0.4 to 0.55 Hz in noise, and by up to 0.2 Hz while several rays beat. */
const NOISE_HZ = 0.28;
/** Second differences over first: √3 for noise, and under this for a wave of five rows or more. */
const WHITE_RATIO = 1.3;
/** A few quiet bins amid noise are chance. */
const CHANCE_BINS = 10;
/** Under the strongest bin: what counts as faded if it also scatters thrice as much, and what is gone in any case. */
const DOWN_DB = { apart: 15, faded: 30, gone: 65 };
/** Above the noise's level: what is still noise, and what is signal even amid noise. */
const ABOVE_DB = { noise: 4, signal: 15 };

export interface Logged {
  timesS: number[];
  shiftsHz: number[];
  /** NaN where there is none. */
  levelsDb: number[];
}

interface Bin {
  scatterHz: number;
  isScattered: boolean;
  shiftHz: number;
  levelDb: number;
}

function binsOf({ shiftsHz, levelsDb }: Logged, size: number, lag: number): Bin[] {
  const count = shiftsHz.length;
  return range(0, count, size).map((start) => {
    const rows = range(
      Math.max(lag, start - BIN.beside * size),
      Math.min(count - lag, start + (BIN.beside + 1) * size),
      Math.ceil(lag / 3),
    );
    const bends = rows.map((i) => Math.abs(shiftsHz[i - lag] - 2 * shiftsHz[i] + shiftsHz[i + lag]));
    // A second difference has six times the variance, and its median size is 0.6745 deviations.
    const scatterHz = (median(bends) ?? 0) / 0.6745 / Math.sqrt(6);
    const isWhite = mean(bends)! > WHITE_RATIO * mean(rows, (i) => Math.abs(shiftsHz[i] - shiftsHz[i - lag]))!;
    const shiftHz = median(rows, (i) => shiftsHz[i]) ?? NaN;
    const levelDb = median(levelsDb.slice(start, start + size)) ?? NaN;
    return { scatterHz, isScattered: isWhite && scatterHz > NOISE_HZ, shiftHz, levelDb };
  });
}

/** With the short runs of false between and beside long runs of true filled in. */
function closed(marks: boolean[]): boolean[] {
  const filled = [...marks];
  for (let from = 0, to = 0; from < marks.length; from = ++to) {
    while (to < marks.length && !marks[to]) to++;
    const around = [...marks.slice(Math.max(0, from - CHANCE_BINS), from), ...marks.slice(to, to + CHANCE_BINS)];
    if (to - from < CHANCE_BINS && mean(around, Number)! > 0.5) filled.fill(true, from, to);
  }
  return filled;
}

const isNear = (marks: boolean[], bin: number): boolean =>
  marks.slice(Math.max(0, bin - BIN.beside - 1), bin + BIN.beside + 2).includes(true);

/** Of one ray's readings, in order of time. */
export function noiseIn(logged: Logged): boolean[] {
  const { timesS, levelsDb } = logged;
  const stepS = median(range(1, timesS.length), (i) => timesS[i] - timesS[i - 1]) ?? 0;
  if (!(stepS > 0 && stepS <= COARSEST_STEP_S) || timesS.length < 3 * BIN.rows)
    return levelsDb.map((levelDb) => levelDb === -Infinity);
  const size = Math.max(BIN.rows, Math.round(BIN.seconds / stepS));
  const bins = binsOf(logged, size, Math.max(1, Math.round(LAG_S / stepS)));

  const strongDb = greatest(bins, ({ levelDb }) => levelDb)?.levelDb ?? NaN;
  const steadyHz =
    median(bins, ({ levelDb, scatterHz }) => (levelDb > strongDb - DOWN_DB.apart ? scatterHz : NaN)) ?? 0;
  const isUnsteady = ({ scatterHz }: Bin): boolean => scatterHz > Math.max(0.02, 3 * steadyHz);
  const suspects = bins.filter((bin) => bin.isScattered || (isUnsteady(bin) && bin.levelDb < strongDb - DOWN_DB.faded));
  const floorDb = median(suspects, ({ levelDb }) => levelDb) ?? NaN;
  const isGone = (levelDb: number): boolean => levelDb === -Infinity || levelDb < strongDb - DOWN_DB.gone;

  if (floorDb < strongDb - DOWN_DB.apart) {
    const isFaded = closed(
      bins.map((bin) => bin.isScattered || (isUnsteady(bin) && bin.levelDb < floorDb + ABOVE_DB.noise)),
    );
    return levelsDb.map((levelDb, row) => {
      const bin = Math.floor(row / size);
      return (
        isGone(levelDb) ||
        (isNear(isFaded, bin) && !(levelDb > floorDb + (isFaded[bin] ? ABOVE_DB.signal : ABOVE_DB.noise)))
      );
    });
  }
  // A wave that swings by more than the scatter is still there to be fitted.
  const middleHz = median(suspects, ({ shiftHz }) => shiftHz) ?? 0;
  const swingHz = (median(suspects, ({ shiftHz }) => Math.abs(shiftHz - middleHz)) ?? 0) / 0.6745;
  const isHopeless = swingHz < median(suspects, ({ scatterHz }) => scatterHz)!;
  const isNoise = closed(bins.map(({ isScattered }) => isScattered && isHopeless)).map(
    (isMarked, bin) => isMarked && bins[bin].scatterHz > NOISE_HZ / 2,
  );
  return levelsDb.map((levelDb, row) => {
    const bin = Math.floor(row / size);
    const isAstray = Math.abs(logged.shiftsHz[row] - bins[bin].shiftHz) > NOISE_HZ;
    return isGone(levelDb) || isNoise[bin] || (isAstray && isNear(isNoise, bin));
  });
}
