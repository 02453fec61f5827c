// Echoes from amplitudes. Each kind of map has its own way to say how surprising a peak is; the ridges decide the rest.
import { extent, sum } from "d3-array";
import { power } from "../../base/power.js";
import { LIGHT_KM_PER_MS, clamp } from "../../base/units.js";
import { columnOf, quantileOf } from "../amplitude-map.js";
import { cellHeightPx } from "../picture/cells.js";
import type { Spectrogram } from "../spectrogram.js";
import type { AmplitudeMap, ObservedEcho, ReadOptions } from "../types.js";
import { withoutClutter } from "./clutter.js";
import { aboveFloor, eraseGridLines } from "./floor.js";
import { type Spot, withGlides } from "./glides.js";
import { type Maximum, type Peak, findPeaks } from "./peaks.js";
import { MOST_SURPRISE, type RidgeRules, peaksOnRidges } from "./ridges.js";

/** Of the colour scale. It keeps the ripples of JPEG out of a picture that has no noise. */
const LEAST_PICTURE_SIGMA = 0.035;
const SPECTRUM_DIP_DB = 3;
/** The median of noise power is ln 2 of its mean. */
const MEDIAN_DB = 10 * Math.log10(Math.LN2);
/** Specks often span two or three columns, so it takes five kept peaks in a row to make a ridge. */
const KEPT_SURPRISE = 5;
/** A column this full is interference. */
const STRIPE_FILL = 0.3;
/** Specks are narrower than this, and so stay within one column. */
const COARSE_STEP_MHZ = 0.045;
const FADING_ROWS = 20;
/** Two such peaks fall short of a ridge by the cost of joining them. */
const SHORT_RIDGE_SURPRISE = 8.5;

function ridgesOf(map: AmplitudeMap, peaks: Peak[][], rules: Omit<RidgeRules, "reachRows">): Peak[] {
  const reachRows = clamp(map.rows / 12, 12 * rules.cellRows, 43 * rules.cellRows);
  return peaksOnRidges(peaks, { ...rules, reachRows }).sort((a, b) => a.column - b.column || a.row - b.row);
}

function echoAt(map: AmplitudeMap, { column, row }: Spot): ObservedEcho {
  return {
    frequencyMHz: Number(map.frequenciesMHz[column].toFixed(6)),
    groupPathKm: Number((map.firstPathKm + row * map.stepKm).toFixed(3)),
  };
}

/** Scatter surrounds a strong trace with speckle. A faint trace of its own has a valley between it and the strong one. */
function isInGlow(peak: Maximum, strong: Maximum, values: Float32Array, sigma: number): boolean {
  if (peak.height > 0.6 * strong.height) return false;
  const [low, high] = [peak.row, strong.row].map(Math.round).sort((a, b) => a - b);
  return quantileOf(values.slice(low, high + 1).sort(), 0.15) > sigma;
}

type PickOptions = Pick<ReadOptions, "sensitivity" | "delayOffsetMs">;

/** For a colour scale's levels from 0 to 1. `cellRows` is the resolution in range. */
export function pickFromPicture(map: AmplitudeMap, cellRows: number, options: PickOptions): ObservedEcho[] {
  return pickAboveNoise(map, cellRows, LEAST_PICTURE_SIGMA, options);
}

/** For a sounder's own numbers, in dB or on any linear scale, with or without empty cells. */
export function pickFromLevels(map: AmplitudeMap, options: PickOptions): ObservedEcho[] {
  const known = map.values.filter((value) => !Number.isNaN(value)).sort();
  if (!(known[0] < known[known.length - 1]) && known.length === map.values.length) return [];
  const [weakest, middle, strongest] = [0, 0.5, 0.9995].map((fraction) => quantileOf(known, fraction));
  if (known.length < map.values.length / 2)
    return pickFromKeptCells(map, (strongest - weakest) / 10 || 1, options.sensitivity);
  // No scale in dB spans so much.
  const isLinear = weakest >= 0 && middle > 0 && strongest > 30 * middle;
  const levelOf = (value: number): number => (isLinear ? 10 * Math.log10(Math.max(value, middle / 100)) : value);
  const values = map.values.map((value) => levelOf(Number.isNaN(value) ? middle : value));
  const leastSigma = LEAST_PICTURE_SIGMA * (levelOf(strongest) - levelOf(middle) || known[known.length - 1] - weakest);
  const levels = { ...map, values };
  return pickAboveNoise(levels, Math.max(2, cellHeightPx(levels)), leastSigma, options);
}

/** The noise is taken as Gaussian. */
function pickAboveNoise(map: AmplitudeMap, cellRows: number, leastSigma: number, options: PickOptions): ObservedEcho[] {
  const { sensitivity = 1, delayOffsetMs = 0 } = options;
  const groundKm = -delayOffsetMs * LIGHT_KM_PER_MS;
  // Spread echoes may fill half of the window, so its lower third is the floor.
  const floor = { fraction: 1 / 3, reachRows: Math.max(14 * cellRows, map.rows / 7) };
  const excess = aboveFloor(withoutClutter(map, groundKm, leastSigma), {
    ...floor,
    smoothRows: cellRows / 2,
    leastSigma,
  });
  eraseGridLines(excess);
  const peaks = excess.sigmas.map((sigma, column) => {
    const values = columnOf(excess.map, column);
    const found = findPeaks(values, (2 * sigma) / sensitivity, sigma);
    return found
      .filter((peak) => !found.some((other) => isInGlow(peak, other, values, sigma)))
      .map((peak) => ({ ...peak, column, surprise: 0.5 * ((sensitivity * peak.height) / sigma) ** 2 + 1 }));
  });
  return ridgesOf(map, peaks, { cellRows, clearSurprise: MOST_SURPRISE }).map((peak) => echoAt(map, peak));
}

/** Hann's side lobes start 31 dB down and fall 18 dB an octave. A margin allows for noise riding on them. */
function sideLobeDb(cells: number): number {
  return 24 + (14 * Math.log(Math.max(1, cells / 3))) / Math.LN2;
}

/**
 * For Hann-windowed spectra in dB. Noise power is exponential, so a peak's surprise is its signal-to-noise ratio,
 * less an allowance for the error of the floor and for the search between cells.
 */
export function pickFromSpectra(spectra: Spectrogram, sensitivity = 1): ObservedEcho[] {
  const { map, cellRows } = spectra;
  const excess = aboveFloor(map, {
    fraction: 0.5,
    reachRows: 40 * cellRows,
    edgeStep: 1,
    smoothRows: 0,
    leastSigma: 0,
  }).map;
  const peaks = Array.from(map.frequenciesMHz, (_, column) => {
    const leastDb = 10 * Math.log10(3.5 / sensitivity) - MEDIAN_DB;
    const found = findPeaks(columnOf(excess, column), leastDb, SPECTRUM_DIP_DB);
    return found
      .filter(
        ({ row, height }) =>
          !found.some((other) => other.height - height > sideLobeDb(Math.abs(other.row - row) / cellRows)),
      )
      .map((peak) => ({
        ...peak,
        column,
        surprise: 0.8 * sensitivity * power(10, (peak.height + MEDIAN_DB) / 10) - 1.5,
      }));
  });
  const rules = { cellRows, clearSurprise: MOST_SURPRISE, certainSurprise: 1.5 * MOST_SURPRISE };
  return withGlides(spectra, ridgesOf(map, peaks, rules), sensitivity).map((peak) => ({
    ...echoAt(map, peak),
    snrDb: Number((peak.height + MEDIAN_DB).toFixed(1)),
  }));
}

/** Fading breaks one echo into several peaks. */
function groupCount(peaks: Peak[]): number {
  let [count, start] = [0, -Infinity];
  for (const row of peaks.map((peak) => peak.row).sort((a, b) => a - b))
    if (row > start + FADING_ROWS) [count, start] = [count + 1, row];
  return count;
}

/**
 * A second look where the frequencies are so far apart that a whole F2 trace may have only a few. What the first look
 * has left over shows how rare stray peaks are, thin and thick ones apart. In a quiet ionogram three or four in a row
 * are then beyond chance.
 */
function shortRidges(map: AmplitudeMap, peaks: Peak[][], taken: Set<Peak>, sensitivity: number): Peak[] {
  const { frequenciesMHz } = map;
  const isCoarse = (column: number): boolean =>
    Math.abs(frequenciesMHz[column] - frequenciesMHz[column > 0 ? column - 1 : 1]) >= COARSE_STEP_MHZ;
  const leftOver = peaks.map((columnPeaks, column) =>
    columnPeaks.filter((peak) => isCoarse(column) && !taken.has(peak)),
  );
  const isThick = ({ stretch: [low, high] }: Peak): boolean => high > low;
  // A column may hold an O and an X echo. More than that is its own noise.
  const crowds = leftOver.map((columnPeaks) => Math.max(0, groupCount(columnPeaks) - 2));
  const quiet = leftOver.filter((_, column) => isCoarse(column) && crowds[column] <= 2);
  const thickRate = (sum(quiet, (columnPeaks) => groupCount(columnPeaks.filter(isThick))) + 1) / (quiet.length + 1);
  // A sounder may use only a part of the map's rows.
  const [lowest = 0, highest = 0] = extent(peaks.flat(), (peak) => peak.row);
  const rows = Math.max(highest - lowest, map.rows / 4);
  const scored = leftOver.map((columnPeaks, column) =>
    columnPeaks.map((peak) => {
      const expected = (isThick(peak) ? thickRate : Math.max(1, thickRate)) + crowds[column];
      return { ...peak, surprise: sensitivity * Math.log(rows / expected) };
    }),
  );
  return ridgesOf(map, scored, { cellRows: 3, clearSurprise: Infinity, mostSurprise: SHORT_RIDGE_SURPRISE });
}

/**
 * For a sounder that keeps only the cells above its own threshold. With the noise gone, only rank tells how unusual a
 * peak is: a column's k-th strongest is one of k in all its rows. `dip` parts two echoes, in the map's unit.
 */
export function pickFromKeptCells(
  map: AmplitudeMap,
  dip: number,
  sensitivity = 1,
  { isSnr = false } = {},
): ObservedEcho[] {
  const peaks = Array.from(map.frequenciesMHz, (_, column) => {
    const values = columnOf(map, column);
    const kept = values.filter((value) => !Number.isNaN(value)).sort();
    const least = kept.length > STRIPE_FILL * map.rows ? quantileOf(kept, 0.5) + 3 * dip : -Infinity;
    return findPeaks(values, least, dip).map((peak, rank) => ({
      ...peak,
      column,
      surprise: sensitivity * Math.min(KEPT_SURPRISE, Math.log(map.rows / (rank + 2))),
    }));
  });
  const taken = new Set(ridgesOf(map, peaks, { cellRows: 2, clearSurprise: -Infinity }));
  return [...taken, ...shortRidges(map, peaks, taken, sensitivity)]
    .sort((a, b) => a.column - b.column || a.row - b.row)
    .map((peak) => ({ ...echoAt(map, peak), ...(isSnr && { snrDb: Number(peak.height.toFixed(1)) }) }));
}
