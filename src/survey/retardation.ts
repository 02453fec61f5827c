// The Appleton–Hartree group index of a wave that goes straight up, integrated through plasma whose density is linear in height.
// With t² = 1 − N/N(reflection), the index grows as 1/t, so M(t) = ∫ 2t μ′ dt is smooth, and a slab between t₁ and t₂ has the
// mean index (M₁ − M₂) / (t₁² − t₂²). M is tabulated against t and Y, the gyrofrequency over the wave's.
import { RAD_PER_DEG } from "../base/units.js";

const CELLS = 256;
const SAMPLES = 4;
/** Rows are spaced in √Y, in which M is smooth down to no field. */
const ROW_STEP = 0.02;
/** Along the field itself the O wave has no reflection at X = 1. */
const STEEPEST_DIP_DEG = 88;

/** `sign` is 1 for O and −1 for X. */
function indexSquared(x: number, y: number, sine: number, sign: number): number {
  const [across, along] = [y * y * (1 - sine * sine), 2 * (y * sine) ** 2 * (1 - x)];
  const sum = across + Math.sqrt(across * across + 2 * along * (1 - x));
  return 1 - x / (1 + (sum === 0 ? 0 : sign > 0 ? along / sum : -sum / (2 * (1 - x))));
}

export class Retardation {
  private readonly rows = new Map<number, Float64Array>();
  private readonly sine: number;

  constructor(dipDeg: number) {
    this.sine = Math.sin(Math.min(Math.abs(dipDeg), STEEPEST_DIP_DEG) * RAD_PER_DEG);
  }

  private row(index: number, sign: number): Float64Array {
    let row = this.rows.get(sign * index);
    if (row) return row;
    this.rows.set(sign * index, (row = new Float64Array(CELLS + 2)));
    const y = (index * ROW_STEP) ** 2;
    for (let i = 0, sum = 0; i < CELLS * SAMPLES; i++) {
      const t = (i + 0.5) / (CELLS * SAMPLES);
      const [x, step] = [(1 - t * t) * (sign > 0 ? 1 : 1 - y), 1e-3 * t * t];
      const [lower, own, upper] = [1 - step, 1, 1 + step].map((f) => indexSquared(x / (f * f), y / f, this.sine, sign));
      sum += (2 * t * (own + (upper - lower) / (4 * step))) / Math.sqrt(own);
      row[Math.floor(i / SAMPLES) + 1] = sum / (CELLS * SAMPLES);
    }
    return row;
  }

  /** Fills `means` with the mean group index of each slab under node `top`, where the wave is reflected. */
  meanIndices(plasmaMHz2: Float64Array, top: number, y: number, sign: number, means: Float64Array): void {
    const place = Math.sqrt(y) / ROW_STEP;
    const share = place % 1;
    const [low, high] = [this.row(Math.floor(place), sign), this.row(Math.floor(place) + 1, sign)];
    let [lastT, lastM] = [0, 0];
    for (let i = top - 1; i >= 0; i--) {
      const t = Math.sqrt(Math.max(1e-9, 1 - plasmaMHz2[i] / plasmaMHz2[top]));
      const cell = Math.min(CELLS - 1, Math.floor(t * CELLS));
      const from = low[cell] + share * (high[cell] - low[cell]);
      const rise = low[cell + 1] + share * (high[cell + 1] - low[cell + 1]) - from;
      const m = from + (t * CELLS - cell) * rise;
      means[i] = (Math.abs(t - lastT) > 1e-9 ? (m - lastM) / (t - lastT) : rise * CELLS) / (t + lastT);
      lastT = t;
      lastM = m;
    }
  }
}
