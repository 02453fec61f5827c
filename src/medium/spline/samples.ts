import { bisectLeft } from "d3-array";
import { PLASMA_MHZ2_PER_M3, clamp } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import { type Background, NEUTRAL_AIR_KM } from "../background.js";
import { medianStep } from "../grid/axis.js";
import { heightCurve } from "../grid/monotone.js";

/** A background's columns as plasma frequency squared, made ready for a least-squares fit in height. */
export interface ColumnSampler {
  heightsKm: Float64Array;
  /** The least spacing of knots at each height. */
  finestKm: Float64Array;
  /** Whether a grid's rows are among the even samples. Knots keep to those, and close up where the fit is grossly off. */
  hasRows: boolean;
  /** Of the misfit that is usually allowed. */
  misfitShare: number;
  /** In `into`, if that is given. */
  columnMHz2(place: LatLon, into?: Float64Array): Float64Array;
}

/** Standard deviation of the Gaussian that rounds a model's jumps and kinks, which a spline would ring on. */
const SEAM_SMOOTHING_KM = 1.5;
const SEAM_KNOT_KM = 2;
/** Knots are chosen on a few columns, and must serve the others, whose seams lie at other heights. */
const SEAM_MISFIT = 0.25;
/** Zeros put below the first sample, so that the density rises smoothly from nothing. */
const PADDING = 4;

function padded(heightsKm: Float64Array): Float64Array {
  const stepKm = Math.min(2, heightsKm[1] - heightsKm[0], Math.max(heightsKm[0], 0.1) / (PADDING + 1));
  const below = Array.from({ length: PADDING }, (_, i) => heightsKm[0] - (PADDING - i) * stepKm);
  return Float64Array.from([...below, ...heightsKm]);
}

function pad(densitiesM3: Float64Array, column: Float64Array): void {
  for (let i = 0; i < densitiesM3.length; i++) column[PADDING + i] = densitiesM3[i] * PLASMA_MHZ2_PER_M3;
  column[PADDING - 1] = column[PADDING] / 2;
}

/** Of the samples before `end`, but for those that the bell would reach past an end from. */
function smoothed(
  raw: Float64Array,
  bell: Float64Array,
  total: number,
  end: number,
  column: Float64Array,
): Float64Array {
  column.set(raw);
  const reach = bell.length - 1;
  for (let i = reach; i < end - reach; i++) {
    let sum = raw[i];
    for (let k = 1; k <= reach; k++) sum += bell[k] * (raw[i - k] + raw[i + k]);
    column[i] = sum / total;
  }
  return column;
}

/** For a model sampled finely and evenly wherever it has seams. */
function smoothingSampler(background: Background): ColumnSampler {
  const heightsKm = padded(background.heightsKm);
  const stepKm = heightsKm[1] - heightsKm[0];
  const reach = Math.round((3.4 * SEAM_SMOOTHING_KM) / stepKm);
  const bell = Float64Array.from({ length: reach + 1 }, (_, k) =>
    Math.exp(-(((k * stepKm) / SEAM_SMOOTHING_KM) ** 2) / 2),
  );
  const total = 2 * bell.reduce((sum, weight) => sum + weight) - 1;
  let even = 1;
  while (even < heightsKm.length && heightsKm[even] - heightsKm[even - 1] < 1.01 * stepKm) even++;
  const raw = new Float64Array(heightsKm.length);
  return {
    heightsKm,
    hasRows: false,
    misfitShare: SEAM_MISFIT,
    finestKm: heightsKm.map((h, i) => Math.max(SEAM_KNOT_KM, 2 * (h - heightsKm[Math.max(0, i - 1)]))),
    columnMHz2(place, into = new Float64Array(raw.length)) {
      pad(background.columnM3(place), raw);
      return smoothed(raw, bell, total, even, into);
    },
  };
}

/** Under a first row that is not empty, the density falls to nothing by these shares. */
const ONSET = [0.94, 0.72, 0.4, 0.13, 0.02];
/** The curve through coarse rows bends sharply at each, which the spline must be made to follow. */
const COARSE_MISFIT = 0.2;
/** Rows this close need no knots between them. */
const FINE_ROWS_KM = 2.5;
const MOST_KNOTS_A_GAP = 64;
/** However far apart a grid's rows are, knots may be this close. */
const KNOTS_KM = [
  { upToKm: 200, widestKm: 1.25 },
  { upToKm: 600, widestKm: 2.5 },
  { upToKm: 2000, widestKm: 25 },
  { upToKm: Infinity, widestKm: Infinity },
];
/** Layers as thin as the rows are apart occur here, and need knots between the rows. */
export const THIN_LAYERS_KM = { from: 80, to: 140, closestRows: 0.99 };

interface Sample {
  heightKm: number;
  cell: number;
  t: number;
  finestKm: number;
}

function samplesBetween(rowsKm: Float64Array, fineKm: number): Sample[] {
  const samples: Sample[] = [];
  for (let cell = 0; cell < rowsKm.length - 1; cell++) {
    const [lowKm, gapKm] = [rowsKm[cell], rowsKm[cell + 1] - rowsKm[cell]];
    const { widestKm } = KNOTS_KM.find(({ upToKm }) => lowKm < upToKm)!;
    const knots = gapKm <= fineKm ? 1 : clamp(Math.ceil(gapKm / widestKm), 1, MOST_KNOTS_A_GAP);
    const { from, to, closestRows } = THIN_LAYERS_KM;
    const count = knots === 1 && lowKm >= from && lowKm < to && gapKm > closestRows ? 4 : 2 * knots;
    for (let i = 0; i < count + Number(cell === rowsKm.length - 2); i++)
      samples.push({ heightKm: lowKm + (gapKm * i) / count, cell, t: i / count, finestKm: gapKm / knots });
  }
  const first = samples.findLastIndex(({ heightKm }) => heightKm <= NEUTRAL_AIR_KM.base);
  return samples.slice(Math.max(0, first - (first % 2)));
}

function airShare(heightKm: number): number {
  const t = clamp((heightKm - NEUTRAL_AIR_KM.base) / (NEUTRAL_AIR_KM.top - NEUTRAL_AIR_KM.base), 0, 1);
  return t * t * (3 - 2 * t);
}

/** For measured values, which are left as they are, with enough points between them for knots to follow their curve. */
function refiningSampler(background: Background): ColumnSampler {
  const rowsKm = background.heightsKm;
  const curve = heightCurve(rowsKm);
  // Rows added for the D region bend at the given ones as sharply as the coarse curve does.
  const samples = samplesBetween(rowsKm, background.given ? 0 : FINE_ROWS_KM);
  const factors = Float64Array.from(samples, ({ heightKm }) => PLASMA_MHZ2_PER_M3 * airShare(heightKm));
  const stepKm = Math.min(1, samples[1].heightKm - samples[0].heightKm);
  const padding = PADDING + ONSET.length + 1;
  const below = Array.from({ length: padding }, (_, i) => samples[0].heightKm - (padding - i) * stepKm);
  const cells = samples.map(({ cell }) => cell);
  const places = {
    starts: Int32Array.from(rowsKm, (_, cell) => bisectLeft(cells, cell)),
    shares: Float64Array.from(samples, ({ t }) => t),
  };
  const densitiesM3 = new Float64Array(samples.length);
  return {
    heightsKm: Float64Array.from([...below, ...samples.map(({ heightKm }) => heightKm)]),
    hasRows: true,
    misfitShare: medianStep([...(background.given?.heightsKm ?? rowsKm)]) > FINE_ROWS_KM ? COARSE_MISFIT : 1,
    finestKm: Float64Array.from([...below.map(() => 2 * stepKm), ...samples.map(({ finestKm }) => finestKm)]),
    columnMHz2(place, column = new Float64Array(padding + samples.length)) {
      curve.fill(background.columnM3(place), places, densitiesM3);
      for (let s = 0; s < factors.length; s++) column[padding + s] = factors[s] * densitiesM3[s];
      for (let i = 0; i < padding; i++) column[padding - 1 - i] = i < ONSET.length ? ONSET[i] * column[padding] : 0;
      return column;
    },
  };
}

export function columnSampler(background: Background): ColumnSampler {
  return background.hasSeams ? smoothingSampler(background) : refiningSampler(background);
}
