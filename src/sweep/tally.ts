// Summary rows gathered into the cells of a figure, in memory that does not grow with the sweep.
import { clamp } from "../base/units.js";
import type { SweepAxis, SweepDesign, SweepValue } from "./design.js";
import type { Measures, SummaryRow } from "./format.js";

/** One direction of a figure. */
export interface Binning {
  /** A scene value's path, or a column of the summary. */
  name: string;
  /** What each cell stands for, ascending if they are numbers. */
  centres: SweepValue[];
  cellOf(row: Pick<SummaryRow, "point"> & Partial<SummaryRow>, values: Record<string, SweepValue>): number;
}

/** More cells than this along a side would be too thin to see. */
const MOST_CELLS = 100;

/** Neighbours share a cell where there are too many for one each. */
export function listBinning(name: string, all: SweepValue[], valueOf: Binning["cellOf"]): Binning {
  const stride = Math.ceil(all.length / MOST_CELLS);
  const centres = all.filter((_, i) => i % stride === 0);
  return { name, centres, cellOf: (row, values) => Math.floor(valueOf(row, values) / stride) };
}

/** A sampled range is cut into `slices` equal parts. */
export function axisBinning({ path, values, range }: SweepAxis, slices: number): Binning {
  if (values) {
    const sorted = values.every((value) => typeof value === "number") ? values.toSorted((a, b) => a - b) : values;
    const places = new Map(sorted.map((value, i) => [value, i]));
    return listBinning(path, sorted, (_, at) => places.get(at[path]) ?? 0);
  }
  const width = (range[1] - range[0]) / slices;
  return {
    name: path,
    centres: Array.from({ length: slices }, (_, i) => range[0] + (i + 0.5) * width),
    cellOf: (_, at) => clamp(Math.floor((Number(at[path]) - range[0]) / width), 0, slices - 1),
  };
}

/** In each cell, the greatest of each measure, and the share of ionograms that have a crescent. */
export class Tally {
  private readonly counts: Uint32Array;
  private readonly cells: Map<keyof Measures, Float64Array>;

  constructor(
    private readonly design: SweepDesign,
    readonly x: Binning,
    readonly y: Binning,
    measures: readonly (keyof Measures)[],
  ) {
    this.counts = new Uint32Array(x.centres.length * y.centres.length);
    this.cells = new Map(measures.map((measure) => [measure, new Float64Array(this.counts.length).fill(NaN)]));
  }

  add(row: SummaryRow): void {
    if (row.error !== undefined) return;
    const values = this.design.valuesAt(row.point);
    const at = this.y.cellOf(row, values) * this.x.centres.length + this.x.cellOf(row, values);
    const count = ++this.counts[at];
    for (const [measure, cells] of this.cells) {
      const value = row[measure];
      if (value === undefined) continue;
      if (Number.isNaN(cells[at])) cells[at] = value;
      else cells[at] = measure === "crescent" ? cells[at] + (value - cells[at]) / count : Math.max(cells[at], value);
    }
  }

  /** Row by row of y; NaN where nothing fell. */
  valuesOf(measure: keyof Measures): number[] {
    return Array.from(this.cells.get(measure) ?? []);
  }
}
