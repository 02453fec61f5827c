export const MAX_DEGREE = 13;
export const COEFFICIENT_COUNT = MAX_DEGREE * (MAX_DEGREE + 2);
export const EPOCH_STEP_YEARS = 5;

/** Schmidt semi-normalised Gauss coefficients, in the order g₁⁰, g₁¹, h₁¹, g₂⁰, …; those left off the end are 0. */
export interface GaussSeries {
  readonly name: string;
  readonly firstYear: number;
  /** One set every five years. */
  readonly epochsNt: readonly (readonly number[])[];
  /** The change over the five years that follow the last set. */
  readonly trendNtPerYear: readonly number[];
}

export function lastYear(series: GaussSeries): number {
  return series.firstYear + EPOCH_STEP_YEARS * series.epochsNt.length;
}

/** Linear in time, and held fixed past either end: an extrapolated trend soon does more harm than good. */
export function coefficientsNt(series: GaussSeries, year: number): Float64Array {
  const { epochsNt, trendNtPerYear, firstYear } = series;
  const steps = Math.max(0, Math.min(year, lastYear(series)) - firstYear) / EPOCH_STEP_YEARS;
  const epoch = Math.min(Math.floor(steps), epochsNt.length - 1);
  const next = epochsNt.at(epoch + 1);
  const values = new Float64Array(COEFFICIENT_COUNT);
  for (let i = 0; i < COEFFICIENT_COUNT; i++) {
    const start = epochsNt[epoch].at(i) ?? 0;
    const change = next ? (next.at(i) ?? 0) - start : EPOCH_STEP_YEARS * (trendNtPerYear.at(i) ?? 0);
    values[i] = start + (steps - epoch) * change;
  }
  return values;
}

export function decimalYear(timeMs: number): number {
  const start = new Date(timeMs);
  const year = start.getUTCFullYear();
  start.setUTCHours(0, 0, 0, 0);
  const startMs = start.setUTCMonth(0, 1);
  return year + (timeMs - startMs) / (start.setUTCFullYear(year + 1) - startMs);
}
