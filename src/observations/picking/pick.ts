// Echoes from amplitudes. Each kind of map has its own way to say how surprising a peak is; the ridges decide the rest.
import { clamp } from "../../base/units.js";
import { columnOf, quantileOf } from "../amplitude-map.js";
import type { AmplitudeMap, ObservedEcho } from "../types.js";
import { aboveFloor, eraseGridLines } from "./floor.js";
import { findPeaks, type Maximum, type Peak } from "./peaks.js";
import { MOST_SURPRISE, peaksOnRidges, type RidgeRules } from "./ridges.js";

/** Of the colour scale. It keeps the ripples of JPEG out of a picture that has no noise. */
const LEAST_PICTURE_SIGMA = 0.035;
const SPECTRUM_DIP_DB = 3;
/** The median of noise power is ln 2 of its mean. */
const MEDIAN_DB = 10 * Math.log10(Math.LN2);
/** Specks often span two or three columns, so it takes five kept peaks in a row to make a ridge. */
const KEPT_SURPRISE = 5;
/** A column this full is interference. */
const STRIPE_FILL = 0.3;

function ridgesOf(map: AmplitudeMap, peaks: Peak[][], rules: Omit<RidgeRules, "reachRows">): Peak[] {
  const reachRows = clamp(map.rows / 12, 12 * rules.cellRows, 43 * rules.cellRows);
  return peaksOnRidges(peaks, { ...rules, reachRows }).sort((a, b) => a.column - b.column || a.row - b.row);
}

function echoAt(map: AmplitudeMap, { column, row }: Peak): ObservedEcho {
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

/** For levels on an unknown scale, whose noise is taken as Gaussian. `cellRows` is the resolution in range. */
export function pickFromPicture(map: AmplitudeMap, cellRows: number, sensitivity = 1): ObservedEcho[] {
  // Spread echoes may fill half of the window, so its lower third is the floor.
  const floor = { fraction: 1 / 3, reachRows: Math.max(14 * cellRows, map.rows / 7) };
  const excess = aboveFloor(map, { ...floor, smoothRows: cellRows / 2, leastSigma: LEAST_PICTURE_SIGMA });
  eraseGridLines(excess);
  const peaks = excess.sigmas.map((sigma, column) => {
    const values = columnOf(excess.map, column);
    const own = findPeaks(values, (2 * sigma) / sensitivity, sigma);
    return own
      .filter((peak) => !own.some((other) => isInGlow(peak, other, values, sigma)))
      .map((peak) => ({ ...peak, column, surprise: 0.5 * ((sensitivity * peak.height) / sigma) ** 2 + 1 }));
  });
  return ridgesOf(map, peaks, { cellRows, clearSurprise: MOST_SURPRISE }).map((peak) => echoAt(map, peak));
}

/** Hann's side lobes start 31 dB down and fall 18 dB an octave. A margin allows for noise riding on them. */
function sideLobeDb(cells: number): number {
  return 24 + 14 * Math.log2(Math.max(1, cells / 3));
}

/**
 * For Hann-windowed spectra in dB. Noise power is exponential, so a peak's surprise is its signal-to-noise ratio,
 * less an allowance for the error of the floor and for the search between cells.
 */
export function pickFromSpectra(map: AmplitudeMap, cellRows: number, sensitivity = 1): ObservedEcho[] {
  const excess = aboveFloor(map, {
    fraction: 0.5,
    reachRows: 40 * cellRows,
    edgeStep: 1,
    smoothRows: 0,
    leastSigma: 0,
  }).map;
  const peaks = Array.from(map.frequenciesMHz, (_, column) => {
    const leastDb = 10 * Math.log10(3.5 / sensitivity) - MEDIAN_DB;
    const own = findPeaks(columnOf(excess, column), leastDb, SPECTRUM_DIP_DB);
    return own
      .filter(
        ({ row, height }) =>
          !own.some((other) => other.height - height > sideLobeDb(Math.abs(other.row - row) / cellRows)),
      )
      .map((peak) => ({ ...peak, column, surprise: 0.8 * sensitivity * 10 ** ((peak.height + MEDIAN_DB) / 10) - 1.5 }));
  });
  return ridgesOf(map, peaks, { cellRows, clearSurprise: MOST_SURPRISE, certainSurprise: 1.5 * MOST_SURPRISE }).map(
    (peak) => ({
      ...echoAt(map, peak),
      snrDb: Number((peak.height + MEDIAN_DB).toFixed(1)),
    }),
  );
}

/**
 * For a sounder that keeps only the cells above its own threshold. With the noise gone, only rank tells how unusual a
 * peak is: a column's k-th strongest is one of k in all its rows. `dip` parts two echoes, in the map's unit.
 */
export function pickFromKeptCells(map: AmplitudeMap, dip: number, sensitivity = 1): ObservedEcho[] {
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
  return ridgesOf(map, peaks, { cellRows: 2, clearSurprise: -Infinity }).map((peak) => echoAt(map, peak));
}
