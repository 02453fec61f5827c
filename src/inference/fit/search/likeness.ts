// A quick and rough distance between two ionograms, by Borgefors's chamfer matching, which lets one slide over the other.
import { clamp } from "../../../base/units.js";
import { type Trace, VERTEX } from "../data/plane.js";
import type { Interval } from "../types.js";

const CELL_KM = 4;
const CAP_KM = 32;
const SPACING_KM = 8;
/** A modelled echo counts from the first power, and in full from the second. */
const VISIBLE_DB = [-18, -8];
/** What a modelled echo costs against an observed one, past a slack for the gaps between the sounder's frequencies. */
const UNSEEN = { share: 0.7, slackKm: 6 };
/** The slides that are tried, in cells, and what a km of each costs. They stand for a background that is somewhat off. */
const SLIDES = { x: [-12, -9, -6, -3, 0, 3, 6, 9, 12], y: [-2, 0, 2], costX: 0.03, costY: 0.05 };
const MARGIN = 14;

export interface Sheet {
  xRange: Interval;
  yRange: Interval;
}

export interface Dot {
  x: number;
  y: number;
  weight: number;
}

/** Dots on a sheet, with the distance from each of its cells to the nearest. */
export class Dots {
  readonly columns: number;
  readonly cells: Int32Array;
  readonly weights: Float32Array;
  readonly distancesKm: Float32Array;

  constructor({ xRange, yRange }: Sheet, dots: readonly Dot[]) {
    const [columns, rows] = [xRange, yRange].map(([low, high]) => Math.ceil((high - low) / CELL_KM) + 2 * MARGIN + 1);
    const placed = dots
      .map(({ x, y, weight }) => ({
        column: MARGIN + Math.round((x - xRange[0]) / CELL_KM),
        row: MARGIN + Math.round((y - yRange[0]) / CELL_KM),
        weight,
      }))
      .filter(({ column, row }) => column >= 0 && column < columns && row >= 0 && row < rows);
    const inner = placed.filter(
      ({ column, row, weight }) =>
        weight > 0 && column >= MARGIN && column < columns - MARGIN && row >= MARGIN && row < rows - MARGIN,
    );
    this.columns = columns;
    this.cells = Int32Array.from(inner, ({ column, row }) => row * columns + column);
    this.weights = Float32Array.from(inner, ({ weight }) => weight);
    this.distancesKm = new Float32Array(columns * rows).fill(CAP_KM);
    for (const { column, row } of placed) this.distancesKm[row * columns + column] = 0;
    spread(this.distancesKm, columns, 1);
    spread(this.distancesKm, columns, -1);
  }
}

/** One sweep of the distance transform. It wraps round at the sides, within the margins. */
function spread(distancesKm: Float32Array, columns: number, sense: 1 | -1): void {
  const row = sense * columns;
  const count = distancesKm.length - columns - 1;
  for (let n = 0, i = sense > 0 ? columns + 1 : count - 1; n < count; n++, i += sense) {
    const straight = Math.min(distancesKm[i - sense], distancesKm[i - row]) + CELL_KM;
    const slanted = Math.min(distancesKm[i - row - 1], distancesKm[i - row + 1]) + Math.SQRT2 * CELL_KM;
    distancesKm[i] = Math.min(distancesKm[i], straight, slanted);
  }
}

/** Evenly along a trace, which is moved by a slide in the plane. */
export function dotsOn({ vertices }: Trace, slideX: number, slideY: number): Dot[] {
  const dots: Dot[] = [];
  for (let row = 0, next = VERTEX.length, aheadKm = 0; next < vertices.length; row = next, next += VERTEX.length) {
    const [runX, runY] = [vertices[next] - vertices[row], vertices[next + 1] - vertices[row + 1]];
    const lengthKm = Math.hypot(runX, runY);
    const weight = clamp((vertices[row + VERTEX.focusingDb] - VISIBLE_DB[0]) / (VISIBLE_DB[1] - VISIBLE_DB[0]), 0, 1);
    for (; aheadKm < lengthKm; aheadKm += SPACING_KM) {
      const share = aheadKm / lengthKm;
      dots.push({ x: vertices[row] + share * runX + slideX, y: vertices[row + 1] + share * runY + slideY, weight });
    }
    aheadKm -= lengthKm;
  }
  return dots;
}

/** The weighted mean distance from some dots, moved by a number of cells, to others. */
function meanKm({ cells, weights }: Dots, to: Dots, move: number, slackKm: number): number {
  let [sumKm, total] = [0, 0];
  for (let i = 0; i < cells.length; i++) {
    sumKm += weights[i] * Math.max(0, to.distancesKm[cells[i] + move] - slackKm);
    total += weights[i];
  }
  return total > 0 ? sumKm / total : CAP_KM;
}

/** The least cost over all slides of the model, and the slide in frequency that gives it. Both lie on one sheet. */
export function unlikeness(observed: Dots, modelled: Dots): { costKm: number; slideX: number } {
  const best = { costKm: Infinity, slideX: 0 };
  for (const y of SLIDES.y) {
    for (const x of SLIDES.x) {
      const move = y * observed.columns + x;
      const costKm =
        meanKm(observed, modelled, -move, 0) +
        UNSEEN.share * meanKm(modelled, observed, move, UNSEEN.slackKm) +
        CELL_KM * (SLIDES.costX * Math.abs(x) + SLIDES.costY * Math.abs(y));
      if (costKm < best.costKm) [best.costKm, best.slideX] = [costKm, CELL_KM * x];
    }
  }
  return best;
}
