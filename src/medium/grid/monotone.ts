// The curve through a row of densities. Where neighbours differ little it is the cubic of axis.ts. Where they differ
// much it is a monotone cubic in the logarithm (Fritsch and Butland 1984), which neither overshoots nor turns negative.
import { clamp } from "../../base/units.js";
import { type Stencil, cellOf, slopeStencils } from "./axis.js";

/** Between these ratios of neighbouring values, the one curve gives way to the other. */
export const SMOOTH_RATIO = 1.14;
const ROUGH_RATIO = 1.3;
/** Lets a well-sampled peak lie between two nodes, at most a quarter of this share above them. */
const PEAK_SLACK = 0.02;

/** 1 for values that differ little, and 0 for those that differ much or of which one is zero. */
function smoothness(a: number, b: number): number {
  if (a < SMOOTH_RATIO * b && b < SMOOTH_RATIO * a) return 1;
  const ratio = a > b ? a / b : b / a;
  return ratio < ROUGH_RATIO ? (ROUGH_RATIO - ratio) / (ROUGH_RATIO - SMOOTH_RATIO) : 0;
}

function hermite(from: number, fromSlope: number, to: number, toSlope: number, t: number): number {
  return from + t * t * (3 - 2 * t) * (to - from) + t * (1 - t) * ((1 - t) * fromSlope - t * toSlope);
}

/** Places along a curve, in order: the index of each cell's first, and each one's share of the way through its cell. */
export interface CurvePlaces {
  starts: Int32Array;
  shares: Float64Array;
}

/** Its loops write to arrays and return nothing, since a large grid runs them millions of times. */
export class MonotoneCurve {
  private readonly nodes: Float64Array;
  private readonly stencils: Stencil[];
  /** Of the values last read: each cell's smoothness and the logarithm of its ratio, and each node's slope. */
  private readonly smooth: Float64Array;
  private readonly growths: Float64Array;
  private readonly slopes: Float64Array;
  private readonly lone = { shares: new Float64Array(1), values: new Float64Array(1) };

  /** From a zero the curve rises over about `onset`, in the nodes' unit, or over its cell if that is shorter. */
  constructor(
    nodes: ArrayLike<number>,
    private readonly onset = Infinity,
  ) {
    this.nodes = Float64Array.from(nodes);
    this.stencils = slopeStencils(nodes);
    this.smooth = new Float64Array(nodes.length);
    this.growths = new Float64Array(nodes.length);
    this.slopes = new Float64Array(nodes.length);
  }

  /** `x` lies within the nodes. It reads the values of the six nearest. */
  at(values: Float64Array, x: number): number {
    const { nodes, lone } = this;
    const cell = cellOf(nodes, x);
    lone.shares[0] = (x - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
    this.findSlopes(values, cell, cell + 1);
    this.fillCell(values, cell, lone.shares, 0, 1, lone.values);
    return lone.values[0];
  }

  /** Writes the value at each place. */
  fill(values: Float64Array, { starts, shares }: CurvePlaces, into: Float64Array): void {
    const last = this.nodes.length - 1;
    this.findSlopes(values, 0, last);
    for (let cell = 0; cell < last; cell++) this.fillCell(values, cell, shares, starts[cell], starts[cell + 1], into);
  }

  private findSlopes(values: Float64Array, firstNode: number, lastNode: number): void {
    const { nodes, stencils, smooth, growths, slopes } = this;
    const lastRead = stencils[lastNode].first + stencils[lastNode].weights.length - 1;
    for (let cell = stencils[firstNode].first; cell < lastRead; cell++)
      smooth[cell] = smoothness(values[cell], values[cell + 1]);
    let lastGrown = -1;
    for (let node = firstNode; node <= lastNode; node++) {
      const own = values[node];
      slopes[node] = 0;
      if (own === 0) continue;
      const { first, weights } = stencils[node];
      let fine = weights[0] * values[first];
      let share = 1;
      for (let j = 1; j < weights.length; j++) {
        fine += weights[j] * values[first + j];
        if (smooth[first + j - 1] < share) share = smooth[first + j - 1];
      }
      const before = node > 0 ? node - 1 : node + 1;
      const after = node < nodes.length - 1 ? node + 1 : node - 1;
      const backStep = nodes[before] - nodes[node];
      const aheadStep = nodes[after] - nodes[node];
      const backWidth = Math.abs(backStep);
      const aheadWidth = Math.abs(aheadStep);
      if (share > 0) {
        // Hyman's (1983) limits for a monotone cubic.
        const back = (3 * (values[before] - own)) / backStep;
        const ahead = (3 * (values[after] - own)) / aheadStep;
        const slack = (PEAK_SLACK * own) / Math.max(backWidth, aheadWidth);
        fine = clamp(fine, Math.min(0, Math.max(back, ahead)) - slack, Math.max(0, Math.min(back, ahead)) + slack);
        slopes[node] = fine;
        if (share === 1) continue;
      }
      const backCell = Math.min(before, node);
      const aheadCell = Math.min(after, node);
      for (let cell = Math.max(lastGrown + 1, backCell); cell <= aheadCell; lastGrown = cell++)
        growths[cell] = Math.log(values[cell + 1] / values[cell]);
      // The logarithm's slopes toward the neighbours; toward a zero, that of the straight line.
      const back = values[before] > 0 ? growths[backCell] / backWidth : -1 / backStep;
      const ahead = values[after] > 0 ? growths[aheadCell] / aheadWidth : -1 / aheadStep;
      const backShare = (2 * aheadWidth + backWidth) / (3 * (aheadWidth + backWidth));
      const rough = back * ahead > 0 ? own / (backShare / back + (1 - backShare) / ahead) : 0;
      slopes[node] = rough + share * (fine - rough);
    }
  }

  private fillCell(
    values: Float64Array,
    cell: number,
    shares: Float64Array,
    start: number,
    end: number,
    into: Float64Array,
  ): void {
    const from = values[cell];
    const to = values[cell + 1];
    const width = this.nodes[cell + 1] - this.nodes[cell];
    const fromRise = width * this.slopes[cell];
    const toRise = width * this.slopes[cell + 1];
    const share = this.smooth[cell];
    // A rough cell makes its ends rough, so this has been found.
    const growth = this.growths[cell];
    for (let s = start; s < end; s++) {
      const t = shares[s];
      const plain = hermite(from, fromRise, to, toRise, t);
      if (t === 0 || t === 1) into[s] = t === 0 ? from : to;
      else if (share === 1) into[s] = plain;
      else if (from === 0 || to === 0)
        into[s] = plain > 0 ? plain * Math.exp(-(width / this.onset) * (from === 0 ? 1 - t : t) ** 2) : 0;
      else {
        const rough = from * Math.exp(hermite(0, fromRise / from, growth, toRise / to, t));
        into[s] = rough + share * (plain - rough);
      }
    }
  }
}

/** A zero row far under the first filled one does not spread plasma through the whole gap. */
const ONSET_KM = 1;

export const heightCurve = (heightsKm: ArrayLike<number>): MonotoneCurve => new MonotoneCurve(heightsKm, ONSET_KM);
