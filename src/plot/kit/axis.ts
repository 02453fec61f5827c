import { extent, tickStep, ticks } from "d3-array";

/** The values at the left and right, or bottom and top, ends. */
export type Domain = [number, number];

export interface Tick {
  value: number;
  label: string;
}

export interface Ruling {
  label: string;
  /** Replaces the round numbers, as for times or categories. */
  ticks?: Tick[];
}

export interface Axis extends Ruling {
  domain: Domain;
  /** Draws the ticks alone, where a neighbouring panel carries the numbers and the label. */
  bare?: boolean;
}

/** The same direction in another unit, on the opposite side. Both conversions must be monotonic. */
export interface SecondAxis extends Ruling {
  fromMain: (value: number) => number;
  toMain: (value: number) => number;
}

/** The range of the finite values, widened by `margin` of itself at each end. Never empty. */
export function domainOf(values: Iterable<number>, margin = 0): Domain {
  const [low, high] = extent(values, (value) => (Number.isFinite(value) ? value : undefined));
  if (low === undefined) return [0, 1];
  const single = high - low <= 1e-9 * Math.abs(high);
  const padding = single ? Math.abs(low) * 0.05 || 1 : (high - low) * margin;
  return [low - padding, high + padding];
}

/** Widened to multiples of a round step, of which it holds about `count`. */
export function niceDomain([low, high]: Domain, count = 10): Domain {
  const step = tickStep(low, high, count);
  return [Math.floor(low / step + 1e-9) * step, Math.ceil(high / step - 1e-9) * step];
}

/** About `count` round values, all written with the same decimals. */
export function niceTicks([start, end]: Domain, count: number): Tick[] {
  let wanted = Math.max(2, count);
  if (ticks(start, end, wanted).length < 2) wanted *= 2;
  const decimals = Math.max(0, -Math.floor(Math.log10(Math.abs(tickStep(start, end, wanted))) + 1e-9));
  return ticks(start, end, wanted).map((value) => ({
    value,
    label: value.toFixed(Math.min(decimals, 20)).replace("-", "−"),
  }));
}

export function linearScale([start, end]: Domain, from: number, to: number): (value: number) => number {
  return (value) => from + ((value - start) / (end - start)) * (to - from);
}
