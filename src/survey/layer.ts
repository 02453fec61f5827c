// A stratified ionosphere as a pile of slabs, and its vertical traces with their derivatives.
// The E region and valley are the scene's, scaled. Over them the height rises by y dz as z = √(2 ln(foF2/fN)) falls to 0 at the peak.
// The thickness y is about constant in a real layer, and its logarithm is a broken line through some thirty values.
import { bisectLeft, max, range } from "d3-array";
import { clamp } from "../base/units.js";
import { xOf } from "../inference/fit/data/plane.js";
import type { Retardation } from "./retardation.js";

/** Where the scene's ionosphere is sampled. */
export const COLUMN_KM = range(70, 700, 2);
const E_PEAK_KM = 110;
const E_KM = [70, 86, 94, 98, 102, 106, E_PEAK_KM];
const E_TOP_KM = 126;
const VALLEY_SLABS = 8;
const F_SLABS = 64;
/** The F layer's first node, and the peak's. */
export const BASE = E_KM.length - 1 + VALLEY_SLABS;
export const PEAK = BASE + F_SLABS;
/** Under this the plasma hardly delays any echo. */
const LEAST_BASE_MHZ = 0.4;
const THICKNESS_KM = [10, 400] as const;

/** Logarithms: of foF2, of factors on the E region's plasma frequency and the valley's width, and from `knots` on of factors on y. */
export const VALUE = { foF2: 0, foE: 1, valley: 2, knots: 3, length: 4 + F_SLABS / 2 } as const;

/** Each F node's z over that of the base. They crowd under the peak, where the trace bends. */
export const DEPTHS = range(F_SLABS + 1).map((i) => (1 - i / F_SLABS) ** 1.5);

export const depthOf = (plasmaMHz: number, foF2MHz: number): number =>
  Math.sqrt(2 * Math.max(0, Math.log(foF2MHz / plasmaMHz)));

/** Straight between the rows, and level beyond them. `xs` ascend. */
export function between(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  const i = clamp(bisectLeft(xs, x), 1, xs.length - 1);
  return ys[i - 1] + (clamp((x - xs[i - 1]) / (xs[i] - xs[i - 1]), 0, 1) || 0) * (ys[i] - ys[i - 1]);
}

/** What the scene expects of an instant. It stands for all that no echo shows. */
export interface Expected {
  /** Of the nodes up to the base. */
  underKm: number[];
  underMHz: number[];
  /** Of each F slab. */
  thicknessKm: number[];
}

/** From the plasma frequencies at `COLUMN_KM`. */
export function expectedOf(plasmaMHz: number[], foF2MHz: number, hmF2Km: number): Expected {
  const foEMHz = Math.max(LEAST_BASE_MHZ, max(plasmaMHz.slice(0, bisectLeft(COLUMN_KM, E_TOP_KM)))!);
  // From the peak down, passing over any valley.
  const [depths, heightsKm] = [[0], [Math.max(hmF2Km, E_TOP_KM + 50)]];
  const peakMHz = Math.max(foF2MHz, 1.2 * foEMHz);
  for (let i = bisectLeft(COLUMN_KM, heightsKm[0] - 1) - 1; i >= 0 && COLUMN_KM[i] > E_PEAK_KM + 4; i--) {
    depths.push(Math.max(depths[depths.length - 1] + 1e-6, depthOf(Math.max(1e-3, plasmaMHz[i]), peakMHz)));
    heightsKm.push(COLUMN_KM[i]);
  }
  const baseDepth = depthOf(1.002 * foEMHz, peakMHz);
  const nodesKm = DEPTHS.map((share) => between(depths, heightsKm, share * baseDepth));
  const valleyKm = range(1, VALLEY_SLABS + 1).map((i) => E_PEAK_KM + ((nodesKm[0] - E_PEAK_KM) * i) / VALLEY_SLABS);
  const underKm = [...E_KM, ...valleyKm];
  return {
    underKm,
    underMHz: underKm.map((km, i) => (i < BASE ? Math.min(foEMHz, between(COLUMN_KM, plasmaMHz, km)) : 1.002 * foEMHz)),
    // Smoothed, since a ledge is seldom just where the scene has it.
    thicknessKm: range(F_SLABS).map((i) => {
      const [from, to] = [Math.max(0, i - 3), Math.min(F_SLABS, i + 4)];
      return clamp((nodesKm[to] - nodesKm[from]) / (baseDepth * (DEPTHS[from] - DEPTHS[to])), ...THICKNESS_KM);
    }),
  };
}

export interface Slabs {
  plasmaMHz2: Float64Array;
  heightsKm: Float64Array;
}

export const baseMHzOf = ({ underMHz }: Expected, values: ArrayLike<number>): number =>
  underMHz[BASE] * Math.exp(values[VALUE.foE]);

export function slabsOf(expected: Expected, values: ArrayLike<number>): Slabs {
  const { underKm, underMHz, thicknessKm } = expected;
  const [plasmaMHz2, heightsKm] = [new Float64Array(PEAK + 1), new Float64Array(PEAK + 1)];
  const [foF2MHz, factor, widening] = [VALUE.foF2, VALUE.foE, VALUE.valley].map((i) => Math.exp(values[i]));
  for (let i = 0; i <= BASE; i++) {
    plasmaMHz2[i] = (factor * underMHz[i]) ** 2;
    heightsKm[i] = i < E_KM.length ? underKm[i] : heightsKm[i - 1] + widening * (underKm[i] - underKm[i - 1]);
  }
  const baseDepth = depthOf(baseMHzOf(expected, values), foF2MHz);
  for (let i = 0; i < F_SLABS; i++) {
    const [knot, share] = [VALUE.knots + (i >> 1), i % 2 ? 0.75 : 0.25];
    const yKm = thicknessKm[i] * Math.exp((1 - share) * values[knot] + share * values[knot + 1]);
    plasmaMHz2[BASE + i + 1] = foF2MHz * foF2MHz * Math.exp(-((baseDepth * DEPTHS[i + 1]) ** 2));
    heightsKm[BASE + i + 1] = heightsKm[BASE + i] + yKm * baseDepth * (DEPTHS[i] - DEPTHS[i + 1]);
  }
  return { plasmaMHz2, heightsKm };
}

/**
 * The slabs under node `top`, each times its factor, and in `row` the derivatives of that sum by the valley and the knots.
 * With factors of 1 that is the true height, and with the group indices the virtual one.
 */
export function piled({ heightsKm }: Slabs, top: number, factors: Float64Array, row?: Float64Array): number {
  let sumKm = heightsKm[0];
  for (let i = 0; i < top; i++) {
    const km = factors[i] * (heightsKm[i + 1] - heightsKm[i]);
    sumKm += km;
    if (!row || i < E_KM.length - 1) continue;
    if (i < BASE) row[VALUE.valley] += km;
    else {
      const share = (i - BASE) % 2 ? 0.75 : 0.25;
      row[VALUE.knots + ((i - BASE) >> 1)] += (1 - share) * km;
      row[VALUE.knots + ((i - BASE) >> 1) + 1] += share * km;
    }
  }
  return sumKm;
}

export interface Magnetism {
  /** At `GYRO_KM`. */
  gyroMHz: number;
  dipDeg: number;
}

export const GYRO_KM = 250;
const EARTH_KM = 6371;
/** Nearer the gyrofrequency the X wave is absorbed, and its delay depends on the field all the way up. */
const GREATEST_X_Y = 0.7;

/** A vertex for each F node, in the fit's plane of frequency and group path. Those before `first` are not heard. */
export interface Trace {
  first: number;
  xs: Float64Array;
  ys: Float64Array;
  /** Half the derivatives of each y by the valley and the knots. */
  rows?: Float64Array[];
}

/** `sign` is 1 for O and −1 for X. The field is taken at the height of reflection. */
export function traceOf(slabs: Slabs, sign: number, gyroMHz: number, table: Retardation, hasRows = false): Trace {
  const [xs, ys, means] = [new Float64Array(PEAK + 1), new Float64Array(PEAK + 1), new Float64Array(PEAK)];
  const all = hasRows ? new Float64Array((PEAK + 1) * VALUE.length) : undefined;
  const rows = all && Array.from(xs, (_, i) => all.subarray(i * VALUE.length, (i + 1) * VALUE.length));
  let first = BASE + 1;
  for (let top = first; top <= PEAK; top++) {
    const ratio = (EARTH_KM + GYRO_KM) / (EARTH_KM + slabs.heightsKm[top]);
    const ownMHz = gyroMHz * ratio * ratio * ratio;
    const half = sign > 0 ? 0 : ownMHz / 2;
    const frequencyMHz = half + Math.sqrt(half * half + slabs.plasmaMHz2[top]);
    if (sign < 0 && ownMHz > GREATEST_X_Y * frequencyMHz) first = top + 1;
    table.meanIndices(slabs.plasmaMHz2, top, Math.min(ownMHz / frequencyMHz, sign > 0 ? 4 : GREATEST_X_Y), sign, means);
    xs[top] = xOf(frequencyMHz);
    ys[top] = 2 * piled(slabs, top, means, rows?.[top]);
  }
  return { first, xs, ys, rows };
}
