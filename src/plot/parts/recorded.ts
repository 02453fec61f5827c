// What a Doppler receiver recorded: its spectra, and its readings as dots.
import { bisectCenter, median, pairs } from "d3-array";
import type { CarrierSpectrogram } from "../../observations/doppler/types.js";
import { type Domain, domainOf } from "../kit/axis.js";
import { type ColorScale, RAMPS } from "../kit/colors.js";
import { type Grid, panelGrid } from "../kit/layout.js";
import { drawBarBeside } from "../kit/legend.js";
import type { MarkerStyle } from "../kit/marks.js";
import type { PanelFrame } from "../kit/panel.js";
import { drawRaster } from "../kit/raster.js";
import { INK } from "../kit/svg.js";

export const POWER: ColorScale = {
  label: "Power under the strongest (dB)",
  domain: [-30, 0],
  ramp: RAMPS.paleSequential,
};
export const OBSERVED: MarkerStyle = { shape: "circle", color: INK, radiusPx: 1 };
export const DOUBTED: MarkerStyle = { ...OBSERVED, color: "#9aa3ad" };
const DOUBTED_FRACTION = 0.3;

export const isDoubted = ({ powerFraction = 1 }: { powerFraction?: number }): boolean =>
  powerFraction < DOUBTED_FRACTION;

export const recordTitle = (link: string | undefined, frequencyMHz: number): string =>
  [link, `${Number(frequencyMHz.toFixed(3))} MHz`].filter(Boolean).join(" · ");

/** The least height of a panel: with dots alone, and with spectra, whose scatter is part of the picture. */
export const LEAST_HZ = { dots: 0.2, spectra: 1.5 };

/** Holds the values with a margin, and is at least `leastSpan` high about their middle. */
export function readingsDomain(values: number[], leastSpan: number): Domain {
  const middle = values.length > 0 ? (Math.min(...values) + Math.max(...values)) / 2 : 0;
  return domainOf([...values, middle - leastSpan / 2, middle + leastSpan / 2], 0.12);
}

/** A panel for each record, and their colour bar. */
export function recordGrid(count: number, right: number): Grid & { tickCount: number; bar: () => string } {
  const columns = count > 4 ? 2 : 1;
  const [panelWidth, panelHeight] = [columns > 1 ? 540 : 900, count > 2 ? 170 : 280];
  const grid = panelGrid({ count, columns, panelWidth, panelHeight, columnGap: 70, margin: { right } });
  return { ...grid, tickCount: panelWidth / 90, bar: () => drawBarBeside(grid.cells[columns - 1].box, POWER) };
}

/** A level for each pixel of a box, by rows from the bottom. Gaps in the recordings are NaN. */
export function recordedLevels(
  box: { width: number; height: number },
  spectrograms: readonly CarrierSpectrogram[],
  timesMs: Domain,
  shiftsHz: Domain,
): Float32Array {
  const values = new Float32Array(box.width * box.height).fill(NaN);
  const pixelMs = (timesMs[1] - timesMs[0]) / box.width;
  for (const { timesMs: spectraMs, firstHz, stepHz, rows, levelsDb } of spectrograms) {
    const reachMs = Math.max(pixelMs, median(pairs(spectraMs, (a, b) => b - a)) ?? 0) * 0.51;
    for (let column = 0; column < box.width; column++) {
      const timeMs = timesMs[0] + (column + 0.5) * pixelMs;
      const nearest = bisectCenter(spectraMs, timeMs);
      if (!(Math.abs(spectraMs[nearest] - timeMs) <= reachMs)) continue;
      for (let row = 0; row < box.height; row++) {
        const bin = (shiftsHz[0] + ((row + 0.5) * (shiftsHz[1] - shiftsHz[0])) / box.height - firstHz) / stepHz;
        const [below, share] = [nearest * rows + Math.floor(bin), bin - Math.floor(bin)];
        if (bin >= 0 && bin < rows - 1)
          values[row * box.width + column] = (1 - share) * levelsDb[below] + share * levelsDb[below + 1];
      }
    }
  }
  return values;
}

export function drawRecorded(
  { box }: PanelFrame,
  spectrograms: readonly CarrierSpectrogram[],
  timesMs: Domain,
  shiftsHz: Domain,
): string {
  const values = recordedLevels(box, spectrograms, timesMs, shiftsHz);
  return drawRaster(box, { columns: box.width, rows: box.height, values }, POWER);
}
