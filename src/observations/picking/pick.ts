import { columnOf, quantileOf } from "../amplitude-map.js";
import type { AmplitudeMap, ObservedEcho } from "../types.js";
import { aboveFloor, eraseGridLines } from "./floor.js";
import { findPeaks, type Peak } from "./peaks.js";
import { MOST_SURPRISE, peaksOnRidges } from "./ridges.js";

/** For a sounder that keeps only the cells above its own threshold. */
interface Thresholded {
  /** The least dip between two echoes, in the map's unit. */
  dip: number;
}

/** For a map with noise in every cell. */
interface Full {
  /** Rows in one cell of range resolution. */
  cellRows: number;
  /** The standard deviation of the smoothing along each column. */
  smoothRows: number;
  /** Stands in for the noise of a map that has none, in the map's unit. */
  leastSigma: number;
  mayHaveGridLines?: boolean;
  /** For a map in dB: how far below an echo its side lobes stay, so many cells away. */
  sideLobeDb?: (cells: number) => number;
}

export type PickOptions = (Thresholded | Full) & { sensitivity?: number };

const LEAST_SIGMAS = 2;
const DIP_SIGMAS = 1;
/** Specks often span two or three columns, so it takes five kept peaks in a row to make a ridge. */
const KEPT_SURPRISE = 5;
/** A column this full is interference. */
const STRIPE_FILL = 0.3;

/** The echoes in a map, by frequency and then by path. A map in dB also gives their signal-to-noise ratios. */
export function pickEchoes(map: AmplitudeMap, options: PickOptions): ObservedEcho[] {
  const { sensitivity = 1 } = options;
  const isFull = "cellRows" in options;
  const cellRows = isFull ? options.cellRows : 2;
  const peaks = isFull ? peaksAboveNoise(map, options, sensitivity) : keptPeaks(map, options, sensitivity);
  const clearSurprise = isFull ? MOST_SURPRISE : -Infinity;
  return peaksOnRidges(peaks, { cellRows, reachRows: Math.max(map.rows / 12, 12 * cellRows), clearSurprise })
    .sort((a, b) => a.column - b.column || a.row - b.row)
    .map(({ column, row, height }) => ({
      frequencyMHz: Number(map.frequenciesMHz[column].toFixed(6)),
      groupPathKm: Number((map.firstPathKm + row * map.stepKm).toFixed(3)),
      // The floor is the noise's median, ln 2 of its mean power.
      ...(isFull && options.sideLobeDb && { snrDb: Number((height + 10 * Math.log10(Math.LN2)).toFixed(1)) }),
    }));
}

function peaksAboveNoise(source: AmplitudeMap, options: Full, sensitivity: number): Peak[][] {
  const { cellRows, sideLobeDb } = options;
  const excess = aboveFloor(source, cellRows, options.smoothRows, options.leastSigma);
  if (options.mayHaveGridLines) eraseGridLines(excess);
  return excess.sigmas.map((sigma, column) => {
    const unit = sigma / sensitivity;
    const peaks = findPeaks(columnOf(excess.map, column), LEAST_SIGMAS * unit, DIP_SIGMAS * sigma);
    const isSideLobe = ({ row, height }: (typeof peaks)[number]): boolean =>
      !!sideLobeDb && peaks.some((other) => other.height - height > sideLobeDb(Math.abs(other.row - row) / cellRows));
    return peaks
      .filter((peak) => !isSideLobe(peak))
      .map((peak) => ({ ...peak, column, surprise: 0.5 * (peak.height / unit) ** 2 + 1 }));
  });
}

/** With the noise gone, only rank tells how unusual a peak is: a column's k-th strongest is one of k in all its rows. */
function keptPeaks(map: AmplitudeMap, { dip }: Thresholded, sensitivity: number): Peak[][] {
  return Array.from(map.frequenciesMHz, (_, column) => {
    const values = columnOf(map, column);
    const kept = values.filter((value) => !Number.isNaN(value)).sort();
    const least = kept.length > STRIPE_FILL * map.rows ? quantileOf(kept, 0.5) + 3 * dip : -Infinity;
    return findPeaks(values, least, dip).map((peak, rank) => ({
      ...peak,
      column,
      surprise: sensitivity * Math.min(KEPT_SURPRISE, Math.log(map.rows / (rank + 2))),
    }));
  });
}
