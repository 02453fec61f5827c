import { type Region, placeAt } from "../../geo/region.js";
import type { Background } from "../background.js";
import { contrastOf } from "../steepness.js";
import type { HeightBasis } from "./basis.js";
import { fitHeights, fitOnFixedKnots } from "./height-fit.js";
import { type Nodes, donorsOf, mapOfNode, nodesOver } from "./nodes.js";
import { type ColumnSampler, columnSampler } from "./samples.js";
import { type Extent, isCloseEnough, spacingFor, spacingOver } from "./spacing.js";

/** Plasma frequency squared in MHz² as a tricubic B-spline. No coefficient is negative, so neither is the density. */
export interface Spline extends Nodes {
  basis: HeightBasis;
  /** Ordered row, column, height. */
  coefficients: Float32Array;
  /** Their change in a second, if the background follows the instant. */
  rates?: Float32Array;
  /** Of a grid: the greatest change of density in a km over the ground, as a share of the peak there. */
  steepnessPerKm?: number;
}

/** Where a spline is built: its region, the part of that which its nodes span, and the raster of where there are data. */
export interface Ground {
  region: Region;
  extent: Extent;
  cover?: Uint8Array;
}

/** A model's nodes are halved to no less than this, which only sharpens its jumps, and to no more than so many. */
const CLOSEST_SPACING_KM = 30;
const MOST_REFINED_NODES = 4000;
/** Knots in height are chosen on this many columns along each side, and on the densest of all at each height. */
const TYPICAL_SIDE = 3;

/** Fresh memory is slow to touch, so one spline's samples take the place of the last one's, unless they are more than this. */
const MOST_KEPT_SAMPLES = 6e6;
let room = new Float64Array();

function roomFor(count: number): Float64Array {
  if (count > MOST_KEPT_SAMPLES) return new Float64Array(count);
  if (count > room.length) room = new Float64Array(count);
  return room;
}

/** The nodes and the source's columns at them, which the next call overwrites. */
function sampled(
  background: Background,
  { region, extent, cover }: Ground,
  sampler: ColumnSampler,
): Nodes & { samples: Float64Array[]; donors: Int32Array } {
  const earthKm = region.earth.equatorialRadiusKm;
  const least = Math.max(CLOSEST_SPACING_KM / (2 * earthKm), spacingFor(extent, MOST_REFINED_NODES));
  for (let spacing = spacingOver(background, extent, earthKm); ; spacing /= 2) {
    const nodes = background.spacingKm === Infinity ? { columns: 1, rows: 1, spacing: 1 } : nodesOver(extent, spacing);
    const { columns } = nodes;
    const { length } = sampler.heightsKm;
    const donors = donorsOf(nodes, region, cover);
    const own = donors.filter((donor, node) => donor === node);
    const all = roomFor(own.length * length);
    const columnsAt = new Array<Float64Array>(donors.length);
    own.forEach((node, n) => {
      const place = placeAt(region, ...mapOfNode(nodes, node));
      columnsAt[node] = sampler.columnMHz2(place, all.subarray(n * length, (n + 1) * length));
    });
    const samples = Array.from(donors, (donor) => columnsAt[donor]);
    // A grid has no detail between its points. A model has, most of all at sunrise.
    const canRefine = background.hasSeams && columns > 1 && spacing / 2 >= least;
    if (!canRefine || isCloseEnough(samples, columns, sampler.heightsKm, earthKm)) return { ...nodes, samples, donors };
  }
}

/** c = s − δ²s/6 turns samples into B-spline coefficients to fourth order, and rings no farther than one node. */
function sharpen(values: Float32Array, stride: number, count: number): void {
  for (let start = 0; start < values.length; start += stride * count) {
    const before = values.slice(start, start + stride);
    for (let node = 1; node < count - 1; node++) sharpenNode(values, start + node * stride, before);
  }
}

// Loops of their own are optimised far sooner than those inside a long function.
function sharpenNode(values: Float32Array, start: number, before: Float32Array): void {
  for (let k = 0, stride = before.length; k < stride; k++) {
    const own = values[start + k];
    values[start + k] = own - (before[k] - 2 * own + values[start + stride + k]) / 6;
    before[k] = own;
  }
}

export function raiseTo(greatest: Float64Array | Float32Array, column: ArrayLike<number>): void {
  for (let s = 0; s < column.length; s++) if (column[s] > greatest[s]) greatest[s] = column[s];
}

function clearNegatives(coefficients: Float32Array): void {
  for (let i = 0; i < coefficients.length; i++) if (!(coefficients[i] > 1e-12)) coefficients[i] = 0;
}

function steepnessOf(
  { basis, columns, rows, spacing, coefficients }: Spline,
  donors: Int32Array,
  region: Region,
): number {
  const levels = basis.knotsKm.length + 2;
  const column = (node: number): Float32Array => coefficients.subarray(node * levels, (node + 1) * levels);
  const isOwn = (node: number): boolean => donors[node] === node;
  let greatest = 0;
  for (let node = 0; node < columns * (rows - 1); node++) {
    if ((node + 1) % columns === 0 || !(isOwn(node) && isOwn(node + 1) && isOwn(node + columns))) continue;
    const own = column(node);
    greatest = Math.max(
      greatest,
      Math.hypot(contrastOf(own, column(node + 1)), contrastOf(own, column(node + columns))),
    );
  }
  return greatest / (2 * region.earth.equatorialRadiusKm * spacing);
}

/** With `hasFixedKnots`, splines of one source at different times have the same knots, and can be blended. */
export function buildSpline(background: Background, ground: Ground, hasFixedKnots = false): Spline {
  const sampler = columnSampler(background);
  const { columns, rows, spacing, samples, donors } = sampled(background, ground, sampler);

  const densest = new Float64Array(sampler.heightsKm.length);
  donors.forEach((donor, node) => donor === node && raiseTo(densest, samples[node]));
  const spread = (count: number): number[] => [
    ...new Set(Array.from({ length: TYPICAL_SIDE }, (_, i) => Math.floor((count * (i + 1)) / (TYPICAL_SIDE + 1)))),
  ];
  const typical = spread(rows).flatMap((row) => spread(columns).map((column) => samples[row * columns + column]));
  const fit = (hasFixedKnots ? fitOnFixedKnots : fitHeights)(sampler, [...typical, densest]);

  const levels = fit.basis.knotsKm.length + 2;
  const coefficients = new Float32Array(samples.length * levels);
  donors.forEach((donor, node) => donor === node && coefficients.set(fit.coefficientsOf(samples[node]), node * levels));
  donors.forEach((donor, node) => coefficients.copyWithin(node * levels, donor * levels, (donor + 1) * levels));
  sharpen(coefficients, levels, columns);
  sharpen(coefficients, levels * columns, rows);
  clearNegatives(coefficients);
  const spline = { basis: fit.basis, columns, rows, spacing, coefficients };
  return background.hasSeams ? spline : { ...spline, steepnessPerKm: steepnessOf(spline, donors, ground.region) };
}
