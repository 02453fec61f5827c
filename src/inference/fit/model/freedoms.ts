// What the user holds, bounds or frees.
import { InputError } from "../../../base/errors.js";
import { formatPath, parsePath } from "../../../scene/key-path.js";
import { getValue, withValues } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";
import { OFFSETS, offsetPath } from "../data/soundings.js";
import type { Freedom } from "../types.js";
import { type Value, bounded, held } from "./value.js";

export type Freedoms = ReadonlyMap<string, Freedom>;

/** Under their proper paths, with those for all offsets given to each. */
export function freedomsOf(given: Readonly<Record<string, Freedom>>, links: number): Freedoms {
  const freedoms = new Map<string, Freedom>();
  if (Object.hasOwn(given, OFFSETS)) for (let i = 0; i < links; i++) freedoms.set(offsetPath(i), given[OFFSETS]);
  for (const [written, freedom] of Object.entries(given)) {
    if (written === OFFSETS) continue;
    const path = formatPath(parsePath(written));
    if (path.startsWith(OFFSETS) && !(Number(parsePath(path)[1]) < links))
      throw new InputError(`${path}: the scene has no such link; they are counted from 0`);
    freedoms.set(path, freedom);
  }
  return freedoms;
}

/** The index of the wave that a path belongs to. */
export function waveOf(path: string): number | undefined {
  const found = /^tids\[(\d+)\]/.exec(path);
  return found ? Number(found[1]) : undefined;
}

const SETTINGS = /^(version|offsetsS|frequenciesMHz|maxHops|toleranceKm|weakestDb|fan|rays|sweep|lesson|radio)\b/;

/** A value of the scene that is fitted only because the user names it. */
export function unusualValue(scene: Scene, path: string, freedom: Freedom): Value {
  const refuse = (reason: string): InputError => new InputError(`${path}: ${reason}`);
  if (SETTINGS.test(path)) throw refuse("is a setting of the run, which observations cannot decide");
  const now = getValue(scene, path);
  if (typeof freedom === "string" && typeof now !== "number") throw refuse("the scene has no such number");
  if (freedom === "free") throw refuse(`has no default bounds: give some, as in ${path}=LOW:HIGH`);
  const [low, high] = Array.isArray(freedom) ? freedom : [0, 1];
  return { ...bounded(typeof now === "number" ? now : (low + high) / 2, [low, high], (high - low) / 6), path };
}

/** The user's word replaces the prior. `scene` checks that the bounds are values that it can take. */
export function withFreedom(value: Value, freedom: Freedom | undefined, scene?: Scene): Value {
  if (freedom === undefined || freedom === "free") return value;
  const path = value.path!;
  const scaled = (number: number): number => (value.isLog ? Math.log(Math.max(1e-9, number)) : number);
  if (freedom === "fixed") return { ...held(value), group: undefined };
  if (scene) for (const bound of [freedom].flat()) withValues(scene, { [path]: bound });
  if (typeof freedom === "number") return { ...held(value, scaled(freedom)), group: undefined };
  const isTurn = /(azimuth|phase)Deg$/.test(path);
  const [low, high] = [freedom[0], isTurn && freedom[1] < freedom[0] ? freedom[1] + 360 : freedom[1]].map(scaled);
  if (!(low < high && Number.isFinite(low + high)))
    throw new InputError(`${path}: the bounds ${freedom[0]} and ${freedom[1]} must rise`);
  return {
    ...value,
    low,
    high,
    mean: Math.min(high, Math.max(low, value.mean)),
    spread: Infinity,
    doubt: undefined,
    group: undefined,
  };
}
