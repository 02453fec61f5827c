import { extent } from "d3-array";
import { scaleUtc } from "d3-scale";
import type { Axis, Domain } from "./axis.js";

const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;

/** An axis over instants in ms since 1970, with about `count` ticks at round times of day or dates. */
export function timeAxis(timesMs: readonly number[], count: number): Axis {
  const [first = 0, last = 0] = extent(timesMs);
  const marginMs = 0.03 * (last - first) || 30 * MINUTE_MS;
  const domain: Domain = [first - marginMs, last + marginMs];
  const values = scaleUtc().domain(domain).ticks(count).map(Number);
  const clockEnd = values.some((value) => value % MINUTE_MS !== 0) ? 19 : 16;
  const ticks = values.map((value) => {
    const iso = new Date(value).toISOString();
    return { value, label: value % DAY_MS === 0 && last - first > DAY_MS ? iso.slice(5, 10) : iso.slice(11, clockEnd) };
  });
  return { label: `Time (UT) from ${new Date(first).toISOString().slice(0, 10)}`, domain, ticks };
}
