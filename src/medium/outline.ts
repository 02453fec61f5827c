import { Recent } from "../base/recent.js";
import { layerProfiler } from "../kernel/layers.js";
import type { PackedLayer } from "../kernel/terms.js";
import { EMPTY_MHZ2 } from "./layers.js";
import { addTo, designAt, evaluateDesign } from "./spline/basis.js";
import { type Spline, raiseTo } from "./spline/build.js";

/** The vertical structure of a quiet medium, from which steps are limited, rays ended and echoes labelled. */
export interface Outline {
  /** Below it space is empty, unless a layer reaches the ground with `floorMHz2`. */
  floorKm: number;
  floorMHz2: number;
  /** The greatest height with data. */
  ceilingKm: number;
  /** Plasma frequency squared over the region's centre, at every km from the ground. */
  centreMHz2: Float32Array;
  /** The same for the densest plasma anywhere. A layer thinner than a km counts with its peak. */
  densestMHz2: Float32Array;
  /** At every km, the greatest share of its highest peak that any column still has at or above that height. */
  topsideShare: Float32Array;
  /** At every km, how far a step may rise, then how far it may fall. */
  reachesKm: Float32Array;
}

const HIGHEST_KM = 2000;
const LOWEST_FLOOR_KM = 0.01;
const PER_KM = 4;
/** Thin structure is looked for up to here; a layer above it still meets the stepper's error control. */
const DETAILED_KM = 700;
const LONGEST_REACH_KM = 128;
const LEAST_DIP = 0.97;

/** The thickness over which each km of a profile departs from a cubic by more than a few per cent. */
function noteDetail(profileMHz2: Float64Array, detailKm: Float32Array): void {
  const last = profileMHz2.length - 1;
  for (let gap = 1; gap <= 8 * PER_KM; gap *= 2) {
    const thicknessKm = (3 * gap) / PER_KM;
    for (let i = 0, step = Math.ceil(gap / 4); i <= last - 2 * gap; i += step) {
      const far = profileMHz2[i > 2 * gap ? i - 2 * gap : 0] + profileMHz2[i + 2 * gap];
      const near = profileMHz2[i > gap ? i - gap : 0] + profileMHz2[i + gap];
      if (!(Math.abs(far - 4 * near + 6 * profileMHz2[i]) > 0.1 * (profileMHz2[i] + 0.5))) continue;
      const km = Math.floor(i / PER_KM);
      detailKm[km] = Math.min(detailKm[km], thicknessKm);
    }
  }
}

/** A step may go as far as the next detail, and one thickness into it. */
function reachesFrom(detailKm: Float32Array): Float32Array {
  const reachesKm = new Float32Array(2 * detailKm.length);
  for (let km = detailKm.length - 1, reach = LONGEST_REACH_KM; km >= 0; km--) {
    reach = reachesKm[2 * km] = Math.min(reach + 1, detailKm[km], detailKm[km + 1] ?? Infinity);
  }
  for (let km = 0, reach = LONGEST_REACH_KM; km < detailKm.length; km++) {
    reach = reachesKm[2 * km + 1] = Math.min(reach + 1, detailKm[km], detailKm[km - 1] ?? Infinity);
  }
  return reachesKm;
}

/** Whether a value is above a dip of some depth under it, and so no ripple on a falling or level profile. */
function standsOut(values: ArrayLike<number>, peak: number): boolean {
  for (let i = peak - 1; i >= 0 && values[i] < values[peak]; i--) if (values[i] < LEAST_DIP * values[peak]) return true;
  return false;
}

/** Raises `shares` to each value over the highest notable peak, and to 1 at and below that peak. */
function noteTopside(values: ArrayLike<number>, shares: Float32Array): void {
  let greatest = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > greatest) greatest = values[i];
  let peak = values.length - 1;
  while (peak > 0 && (values[peak] < 0.02 * greatest || !standsOut(values, peak))) peak--;
  for (let i = 0; i < values.length; i++) {
    const share = i > peak ? values[i] / values[peak] : 1;
    if (share > shares[i]) shares[i] = share;
  }
}

/** Coefficients in height: of the middle column, of the densest plasma anywhere, and of `topsideShare`. */
function columnsOf({
  basis,
  columns,
  rows,
  coefficients,
}: Spline): Record<"centre" | "densest" | "topside", Float32Array> {
  const levels = basis.knotsKm.length + 2;
  const column = (node: number): Float32Array => coefficients.subarray(node * levels, (node + 1) * levels);
  const [densest, topside] = [new Float32Array(levels), new Float32Array(levels)];
  for (let node = 0; node < columns * rows; node++) {
    const values = column(node);
    raiseTo(densest, values);
    noteTopside(values, topside);
  }
  return { centre: column((columns * rows) >> 1), densest, topside };
}

const evenHeights = new Recent<string, Float64Array>(4);

export async function outlineOf(
  spline: Spline | undefined,
  layers: readonly PackedLayer[],
  radiusKm: number,
): Promise<Outline> {
  const profileOf = await layerProfiler(radiusKm);
  const ceilingKm = Math.min(HIGHEST_KM, spline?.basis.knotsKm.at(-1) ?? HIGHEST_KM);
  const wholeKm = Math.floor(ceilingKm) + 1;
  const columns = spline && columnsOf(spline);
  /** The layers at even heights, and the spline with them. */
  const sampler = (count: number, perKm: number): ((part: "centre" | "densest" | "topside") => Float64Array) => {
    const heightsKm = evenHeights.get(`${count} ${perKm}`, () => new Float64Array(count).map((_, i) => i / perKm));
    const layered = profileOf(layers, heightsKm);
    if (!spline || !columns) return (part) => (part === "topside" ? new Float64Array(count) : layered);
    const design = designAt(spline.basis, heightsKm);
    return (part) => {
      const values = evaluateDesign(design, columns[part]);
      return part === "topside" || layers.length === 0 ? values : addTo(values, layered);
    };
  };
  const [coarseOf, fineOf] = [sampler(wholeKm, 1), sampler(Math.min(wholeKm - 1, DETAILED_KM) * PER_KM, PER_KM)];
  const coarse = { centre: coarseOf("centre"), topside: coarseOf("topside") };
  const fine = { centre: fineOf("centre"), densest: fineOf("densest") };

  const detailKm = new Float32Array(wholeKm).fill(LONGEST_REACH_KM);
  noteDetail(fine.centre, detailKm);
  if (spline) noteDetail(fine.densest, detailKm);
  const topsideShare = new Float32Array(coarse.topside);
  noteTopside(coarse.centre, topsideShare);
  for (let km = wholeKm - 2; km >= 0; km--) topsideShare[km] = Math.max(topsideShare[km], topsideShare[km + 1]);

  const densestMHz2 = new Float32Array(Math.ceil(fine.densest.length / PER_KM));
  for (let i = 0; i < fine.densest.length; i++) {
    const km = Math.floor(i / PER_KM);
    densestMHz2[km] = Math.max(densestMHz2[km], fine.densest[i]);
  }

  const firstFilled = fine.densest.findIndex((valueMHz2) => valueMHz2 > EMPTY_MHZ2);
  const emptyKm = firstFilled < 0 ? (fine.densest.length - 1) / PER_KM : (firstFilled - 2) / PER_KM;
  return {
    floorKm: Math.max(emptyKm, LOWEST_FLOOR_KM),
    floorMHz2: emptyKm < LOWEST_FLOOR_KM ? fine.centre[0] : 0,
    ceilingKm,
    centreMHz2: new Float32Array(coarse.centre),
    densestMHz2,
    topsideShare,
    reachesKm: reachesFrom(detailKm),
  };
}
