// Which instants of a file stand for the scene's time.
import type { GridIonosphere } from "../../scene/types.js";
import { parseTime } from "../../text/times.js";
import { counted } from "../../text/words.js";
import { type Layout, refuse } from "./array-layout.js";
import { unitOf } from "./array-names.js";
import { type NamedArray, textAttribute } from "./arrays.js";

export interface Instants {
  /** One or two, with weights that add up to 1. Without a time axis there is no index. */
  blend: { index?: number; weight: number }[];
  /** Ascending, if there are several to choose from by time. */
  timesMs?: number[];
  warnings: string[];
}

const UNIT_MS: [RegExp, number][] = [
  [/^(nanoseconds?|ns)$/, 1e-6],
  [/^(microseconds?|us)$/, 1e-3],
  [/^(milliseconds?|ms)$/, 1],
  [/^(seconds?|secs?|s)$/, 1e3],
  [/^(minutes?|mins?)$/, 6e4],
  [/^(hours?|hrs?|h)$/, 36e5],
  [/^(days?|d)$/, 864e5],
];
/** A lone instant this far from the scene's time deserves a warning. */
const STALE_MS = 30 * 60_000;
/** Times in days or in single precision are not exact. */
const SLACK_MS = 1000;

/** From CF's "hours since 2015-03-10", in the everyday calendar. */
function timesMs(array: NamedArray | undefined, values: number[] = []): number[] | undefined {
  if (!array || !/^(standard|(proleptic_)?gregorian)$/i.test(textAttribute(array, "calendar") ?? "standard")) return;
  const [unit, epoch] = (unitOf(array) ?? "").toLowerCase().split(/\s+since\s+/);
  const unitMs = UNIT_MS.find(([pattern]) => pattern.test(unit))?.[1];
  if (!unitMs || !epoch) return undefined;
  try {
    const epochMs = Date.parse(parseTime(epoch.replace(/:(\d)(?!\d)/g, ":0$1")));
    const times = values.map((value) => epochMs + value * unitMs);
    return times.every((ms) => Math.abs(ms) < 1e14) ? times : undefined;
  } catch {
    return undefined;
  }
}

const shown = (ms: number): string => new Date(Math.round(ms / 1000) * 1000).toISOString().replace(".000", "");

export function instantsOf({ density, axes: { time } }: Layout, spec: GridIonosphere, sceneMs: number): Instants {
  const count = time ? density.shape[time.position] : 1;
  const only = (index: number, ...warnings: string[]): Instants => ({
    blend: [{ index: time && index, weight: 1 }],
    warnings,
  });
  if (spec.timeIndex !== undefined) {
    if (spec.timeIndex >= count) refuse(spec, `holds ${counted(count, "instant")}, counted from 0`, "timeIndex");
    return only(spec.timeIndex);
  }
  const times = timesMs(time?.array, time?.values);
  if (count === 1) {
    if (!times || Math.abs(times[0] - sceneMs) < STALE_MS) return only(0);
    return only(0, `${spec.file}: the grid is for ${shown(times[0])}, not the scene's time`);
  }
  const advice = `choose one with timeIndex: 0 to ${count - 1} in the scene`;
  if (!times) refuse(spec, `holds ${counted(count, "instant")} with no dates that can be read: ${advice}`);

  const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
  const exact = order.find((index) => Math.abs(times[index] - sceneMs) < SLACK_MS);
  const ascending = [...new Set(order.map((index) => Math.round(times[index])))];
  if (exact !== undefined) return { ...only(exact), timesMs: ascending };
  const next = order.findIndex((index) => times[index] > sceneMs);
  if (next < 1) {
    const span = `${shown(times[order[0]])} to ${shown(times[order[count - 1]])}`;
    refuse(spec, `runs from ${span}, which leaves out the scene's time: change that, or ${advice}`);
  }
  const [before, after] = [order[next - 1], order[next]];
  const weight = (sceneMs - times[before]) / (times[after] - times[before]);
  return {
    blend: [
      { index: before, weight: 1 - weight },
      { index: after, weight },
    ],
    timesMs: ascending,
    warnings: [],
  };
}
