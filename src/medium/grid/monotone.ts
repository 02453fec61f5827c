// The curve through a row of densities. Where neighbours differ little it is the cubic of axis.ts. Where they differ
// much it is a monotone cubic in the logarithm (Fritsch and Butland 1984), which neither overshoots nor turns negative.
import { clamp } from "../../base/units.js";
import { type Stencil, cellOf, slopeStencil } from "./axis.js";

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

export class MonotoneCurve {
  private readonly stencils: (Stencil | undefined)[] = [];

  /** From a zero the curve rises over about `onset`, in the nodes' unit, or over its cell if that is shorter. */
  constructor(
    private readonly nodes: ArrayLike<number>,
    private readonly onset = Infinity,
  ) {}

  /** It reads the values of the five nearest nodes. */
  slopeAt(values: Float64Array, node: number): number {
    const { nodes } = this;
    const own = values[node];
    if (own === 0) return 0;
    const { first, weights } = (this.stencils[node] ??= slopeStencil(nodes, node));
    let fine = 0;
    let share = 1;
    for (let j = 0; j < weights.length; j++) {
      fine += weights[j] * values[first + j];
      if (j > 0) share = Math.min(share, smoothness(values[first + j - 1], values[first + j]));
    }
    const before = node > 0 ? node - 1 : node + 1;
    const after = node < nodes.length - 1 ? node + 1 : node - 1;
    const backWidth = Math.abs(nodes[node] - nodes[before]);
    const aheadWidth = Math.abs(nodes[after] - nodes[node]);
    if (share > 0) {
      // Hyman's (1983) limits for a monotone cubic.
      const back = (3 * (values[before] - own)) / (nodes[before] - nodes[node]);
      const ahead = (3 * (values[after] - own)) / (nodes[after] - nodes[node]);
      const slack = (PEAK_SLACK * own) / Math.max(backWidth, aheadWidth);
      fine = clamp(fine, Math.min(0, Math.max(back, ahead)) - slack, Math.max(0, Math.min(back, ahead)) + slack);
      if (share === 1) return fine;
    }
    const back = this.growth(values, node, before);
    const ahead = this.growth(values, node, after);
    const backShare = (2 * aheadWidth + backWidth) / (3 * (aheadWidth + backWidth));
    const rough = back * ahead > 0 ? own / (backShare / back + (1 - backShare) / ahead) : 0;
    return rough + share * (fine - rough);
  }

  /** A share `t` of the way through a cell, given the slopes at its ends. */
  valueIn(values: Float64Array, cell: number, t: number, fromSlope: number, toSlope: number): number {
    const from = values[cell];
    const to = values[cell + 1];
    if (t === 0 || t === 1) return t === 0 ? from : to;
    const width = this.nodes[cell + 1] - this.nodes[cell];
    const plain = hermite(from, width * fromSlope, to, width * toSlope, t);
    if (from === 0 || to === 0)
      return Math.max(0, plain) * Math.exp(-(width / this.onset) * (from === 0 ? 1 - t : t) ** 2);
    const share = smoothness(from, to);
    if (share === 1) return plain;
    const rough =
      from * Math.exp(hermite(0, (width * fromSlope) / from, Math.log(to / from), (width * toSlope) / to, t));
    return rough + share * (plain - rough);
  }

  /** `x` lies within the nodes. */
  at(values: Float64Array, x: number): number {
    const { nodes } = this;
    const cell = cellOf(nodes, x);
    const t = (x - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
    return this.valueIn(values, cell, t, this.slopeAt(values, cell), this.slopeAt(values, cell + 1));
  }

  /** The logarithm's slope toward a neighbour; toward a zero, that of the straight line. */
  private growth(values: Float64Array, node: number, other: number): number {
    const change = values[other] > 0 ? Math.log(values[other] / values[node]) : -1;
    return change / (this.nodes[other] - this.nodes[node]);
  }
}

/** A zero row far under the first filled one does not spread plasma through the whole gap. */
const ONSET_KM = 1;

export const heightCurve = (heightsKm: ArrayLike<number>): MonotoneCurve => new MonotoneCurve(heightsKm, ONSET_KM);
