import type { Axis } from "./axis.js";

const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;
const STEPS_MS = [1 / 60, 1 / 6, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440].map((minutes) =>
  Math.round(minutes * MINUTE_MS),
);

/** An axis over instants in ms since 1970, with about `count` ticks at round times of day or dates. */
export function timeAxis(timesMs: readonly number[], count: number): Axis {
  const first = timesMs.reduce((a, b) => Math.min(a, b));
  const last = timesMs.reduce((a, b) => Math.max(a, b));
  const marginMs = 0.03 * (last - first) || 30 * MINUTE_MS;
  const [from, to] = [first - marginMs, last + marginMs];
  const wantedMs = (to - from) / count;
  const stepMs = STEPS_MS.find((step) => step >= wantedMs) ?? DAY_MS * Math.ceil(wantedMs / DAY_MS);
  const ticks = [];
  for (let value = Math.ceil(from / stepMs) * stepMs; value <= to; value += stepMs) {
    const iso = new Date(value).toISOString();
    const isDate = value % DAY_MS === 0 && last - first > DAY_MS;
    ticks.push({ value, label: isDate ? iso.slice(5, 10) : iso.slice(11, stepMs < MINUTE_MS ? 19 : 16) });
  }
  return { label: `Time (UT) from ${new Date(first).toISOString().slice(0, 10)}`, domain: [from, to], ticks };
}
