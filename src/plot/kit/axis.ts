import { extent } from "d3-array";
import { scaleLinear } from "d3-scale";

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
export function niceDomain(domain: Domain, count = 10): Domain {
  return scaleLinear().domain(domain).nice(count).domain() as Domain;
}

/** About `count` round values, and at least two, all written with the same decimals. */
export function niceTicks(domain: Domain, count: number): Tick[] {
  const scale = scaleLinear().domain(domain);
  const wanted = Math.max(2, count) * (scale.ticks(Math.max(2, count)).length < 2 ? 2 : 1);
  const format = scale.tickFormat(wanted, "f");
  return scale.ticks(wanted).map((value) => ({ value, label: format(value) }));
}

export function linearScale(domain: Domain, from: number, to: number): (value: number) => number {
  return scaleLinear(domain, [from, to]).unknown(NaN);
}
