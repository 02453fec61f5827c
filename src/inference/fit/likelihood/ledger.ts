// What a term of the likelihood adds to: minus its logarithm, the slope of that, and Gauss and Newton's curvature.
import { range } from "d3-array";
import { SEEN } from "../data/plane.js";
import type { Shooter, Vertex } from "../rays/shooter.js";
import type { Sky } from "../rays/sky.js";

/** A value of an instrument that adds to one of SEEN, times a factor. */
export type Shift = [value: number, key: number, factor: number];

/** How much is wanted besides the cost. */
export type Order = "cost" | "diagonal" | "curvature";

const LANES = 4;

export class Ledger {
  /** Of the present datum, whose curvature counts with `weight`. */
  readonly slope: Float64Array;
  weight = 1;
  private readonly stride: number;
  private readonly matrix: Float64Array;

  constructor(
    private readonly sky: Sky,
    private readonly size: number,
    readonly order: Order,
  ) {
    this.stride = order === "curvature" ? size + (size % 2) : 0;
    this.slope = sky.kernel.doubles(size);
    this.matrix = sky.kernel.doubles(size * Math.max(1, this.stride));
  }

  /** For values that no ray depends on. Adds `information` × v vᵀ, with v given by its parts that are not 0. */
  curve(information: number, parts: readonly [value: number, part: number][]): void {
    for (const [i, a] of parts)
      for (const [j, b] of parts)
        if (this.stride ? j <= i : j === i) this.matrix[i * this.stride + j] += this.weight * information * a * b;
  }

  /** `slope` is the cost's by each of SEEN, and the squares of `rows` sum to its curvature. */
  ray(shooter: Shooter, vertex: Vertex, slope: number[], rows: number[][], shifts: readonly Shift[]): void {
    const { exports, sums } = this.sky.kernel;
    const root = Math.sqrt(this.weight);
    const all = [slope, ...rows.map((row) => row.map((part) => root * part))];
    const moves = shooter
      .leverMoves(vertex)
      .flatMap(([value, change]) => change.map((part, key): Shift => [value, key, part]));
    const differentiate = shooter.derivatives(
      vertex,
      all.some((row) => row[SEEN.doppler] !== 0),
    );
    for (let first = 0; differentiate && first < all.length; first += LANES) {
      const lanes = all.slice(first, first + LANES);
      sums.fill(0, 0, LANES * this.size);
      differentiate(lanes);
      lanes.forEach((row, lane) => {
        for (const [value, key, factor] of [...shifts, ...moves]) sums[LANES * value + lane] += factor * row[key];
        if (first + lane === 0) exports.addLane(lane, this.size, this.slope.byteOffset, false);
        else this.square(lane);
      });
    }
  }

  /** The derivatives of one of SEEN by every value. */
  derivativesOf(shooter: Shooter, vertex: Vertex, key: number): Float64Array {
    const { sums } = this.sky.kernel;
    sums.fill(0, 0, LANES * this.size);
    shooter.derivatives(vertex, key === SEEN.doppler)?.([range(SEEN.length).map((index) => Number(index === key))]);
    return new Float64Array(this.size).map((_, i) => sums[LANES * i]);
  }

  /** For a number with these derivatives, by which the cost has that slope and curvature. */
  row(derivatives: Float64Array, slope: number, information: number): void {
    const { sums } = this.sky.kernel;
    const root = Math.sqrt(this.weight * information);
    for (let i = 0; i < this.size; i++) {
      this.slope[i] += slope * derivatives[i];
      sums[LANES * i] = root * derivatives[i];
    }
    this.square(0);
  }

  private square(lane: number): void {
    const { exports } = this.sky.kernel;
    if (this.stride) exports.addOuter(lane, this.size, this.stride, this.matrix.byteOffset);
    else exports.addLane(lane, this.size, this.matrix.byteOffset, true);
  }

  /** The diagonal, or a square whose lower triangle holds it. */
  curvature(): Float64Array {
    const { size, stride, matrix } = this;
    if (!stride) return matrix.slice();
    this.sky.kernel.exports.settle(size, stride, matrix.byteOffset);
    const square = new Float64Array(size * size);
    for (let i = 0; i < size; i++) square.set(matrix.subarray(i * stride, i * stride + i + 1), i * size);
    return square;
  }
}

/** What one datum adds up to. */
export interface Score {
  cost: number;
  /** The squares of its blocks' pulls, and what they would sum to if neighbours did not err alike. */
  scatter: [squares: number, expected: number];
}
