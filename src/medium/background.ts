import type { ModelNotes } from "../base/run.js";
import type { LatLon } from "../geo/earth.js";

/** Between these heights a grid's plasma is faded out: lower down it would absorb every ray, and air has none. */
export const NEUTRAL_AIR_KM = { base: 40, top: 50 };

/** A source of electron density that the spline is fitted to: IRI, or a user's grid or profile. */
export interface Background {
  /** Ascending heights at which `columnM3` samples. */
  readonly heightsKm: Float64Array;
  /** Where heights were added for the D region: the grid's own, and what adds them to a column. */
  readonly given?: { heightsKm: Float64Array; shaped(column: Column): Column };
  /** The horizontal distance over which it has detail; Infinity if it is the same everywhere. */
  readonly spacingKm: number;
  /** For a grid: the widest spacing of a spline's nodes that keeps within a share of its density. */
  readonly detailKm?: (share: number) => number;
  /** True for a model whose jumps and kinks in height are artefacts, to be rounded off. */
  readonly hasSeams: boolean;
  readonly models: ModelNotes;
  readonly warnings: readonly string[];
  /** For a grid with several instants: all of them, ascending. */
  readonly timesMs?: readonly number[];
  /** The same grid a little later, if its file has that in place of times. */
  readonly later?: { afterMs: number; background: Background };
  /** Finite and never negative anywhere on Earth, and smooth for some way past the edge of a grid. */
  columnM3(place: LatLon): Float64Array;
  /** For a grid: the same from every second latitude and longitude. */
  readonly sparseColumnM3?: (place: LatLon) => Float64Array;
  /** The unsmoothed source at any heights, and its F2 peak. */
  rawProfile(place: LatLon, heightsKm: readonly number[]): { neM3: number[]; foF2MHz: number; hmF2Km: number };
  /** Absent if the source covers the whole Earth. */
  readonly covers?: (place: LatLon) => boolean;
}

export type Column = Record<"heightsKm" | "neM3", Float64Array>;
