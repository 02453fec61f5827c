// Which instants of a file stand for the scene's time.
import type { GridIonosphere } from "../../scene/types.js";
import { counted } from "../../text/words.js";
import { type Layout, refuse } from "./array-layout.js";
import { roleOf, roleOfName, unitOf } from "./array-names.js";
import { type ArrayFile, type NamedArray, sizeOf, textAttribute, unpacked } from "./arrays.js";
import { cfTimesMs } from "./cf-time.js";

export interface Instants {
  /** One or two, with weights that add up to 1. Without a time axis there is no index. */
  blend: { index?: number; weight: number }[];
  /** Ascending, if there are several to choose from by time. */
  timesMs?: number[];
  warnings: string[];
}

/** A lone instant this far from the scene's time deserves a warning. */
const STALE_MS = 30 * 60_000;
/** Times in days or in single precision are not exact. */
const SLACK_MS = 1000;

function timesMs(array: NamedArray | undefined, values: number[] = []): number[] | undefined {
  return array && cfTimesMs(values, unitOf(array), textAttribute(array, "calendar"));
}

/** Of a grid with no time axis: a scalar, as xarray leaves when one instant is selected, or PHaRLAP's UT. */
function loneTimeMs({ arrays }: ArrayFile, density: NamedArray, spec: GridIonosphere): number | undefined {
  const scalars = arrays.filter((array) => sizeOf(array.shape) === 1 && roleOf(array) === "time");
  const coordinates = textAttribute(density, "coordinates")?.split(/\s+/) ?? [];
  const scalar =
    arrays.find(({ name, shape }) => name === spec.variables?.time && sizeOf(shape) === 1) ??
    scalars.find(({ name }) => roleOfName(name) === "time") ??
    scalars.find(({ name }) => coordinates.includes(name));
  const stated = scalar && timesMs(scalar, [...unpacked(scalar)])?.[0];
  const ut = arrays.find(({ name, shape }) => /(^|\/)UT$/.test(name) && sizeOf(shape) === 5);
  if (stated !== undefined || !ut) return stated;
  const [year, month, day, hour, minute] = unpacked(ut);
  return Date.UTC(year, month - 1, day, hour, minute) || undefined;
}

const shown = (ms: number): string => new Date(Math.round(ms / 1000) * 1000).toISOString().replace(".000", "");

export function instantsOf(
  source: ArrayFile,
  { density, axes: { time } }: Layout,
  spec: GridIonosphere,
  sceneMs: number,
): Instants {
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
    const ownMs = times?.[0] ?? loneTimeMs(source, density, spec);
    if (ownMs === undefined || Math.abs(ownMs - sceneMs) < STALE_MS) return only(0);
    return only(0, `${spec.file}: the grid is for ${shown(ownMs)}, not the scene's time`);
  }
  const advice = `choose one with timeIndex: 0 to ${count - 1} in the scene`;
  if (!times) refuse(spec, `holds ${counted(count, "instant")} with no dates that can be read: ${advice}`);

  const order = [...times.keys()].filter((index) => !Number.isNaN(times[index])).sort((a, b) => times[a] - times[b]);
  const exact = order.find((index) => Math.abs(times[index] - sceneMs) < SLACK_MS);
  const ascending = [...new Set(order.map((index) => Math.round(times[index])))];
  if (exact !== undefined) return { ...only(exact), timesMs: ascending };
  const next = order.findIndex((index) => times[index] > sceneMs);
  if (next < 1) {
    const span = `${shown(times[order[0]])} to ${shown(times[order[order.length - 1]])}`;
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
