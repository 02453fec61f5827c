// Which waves of a sweep draw a crescent like an observed one.
import { greatest } from "d3-array";
import { InputError } from "../base/errors.js";
import type { CrescentLife } from "../crescents/types.js";
import { parseNumber } from "../text/numbers.js";
import { alternatives, quote } from "../text/words.js";
import { WAVE_KINDS, WAVE_MEASURES, type WaveKind, type WaveMeasures, type WaveRow } from "./waves.js";

/** For each measure that counts, a range, or one value that may be a quarter off. */
export type WaveMatch = { kind?: WaveKind } & { [Name in keyof WaveMeasures]?: number | [number, number] };

const SLACK = 0.25;

export function rangeOf(wanted: number | [number, number]): [number, number] {
  return typeof wanted === "number" ? [wanted - SLACK * Math.abs(wanted), wanted + SLACK * Math.abs(wanted)] : wanted;
}

export function checkMatch(match: Record<string, unknown>): void {
  for (const [name, wanted] of Object.entries(match)) {
    const names: readonly string[] = ["kind", ...WAVE_MEASURES];
    if (!names.includes(name))
      throw new InputError(`${quote(name)} is no measure of a wave: choose ${alternatives(names)}`);
    if (name === "kind" && !WAVE_KINDS.includes(wanted as WaveKind))
      throw new InputError(`the kind to match must be ${alternatives(WAVE_KINDS)}`);
    const ends: unknown[] = Array.isArray(wanted) ? wanted : [wanted, wanted];
    if (name !== "kind" && !(ends.length === 2 && ends.every((end) => typeof end === "number") && ends[0] <= ends[1]))
      throw new InputError(`the ${name} to match must be a number, or a range from low to high`);
  }
}

export function isMatch(row: WaveRow, match: WaveMatch): boolean {
  if (row.error !== undefined || row.kind !== (match.kind ?? row.kind)) return false;
  return WAVE_MEASURES.every((name) => {
    const [value = NaN, wanted] = [row[name], match[name]];
    return wanted === undefined || (value >= rangeOf(wanted)[0] && value <= rangeOf(wanted)[1]);
  });
}

/** From NAME=VALUE or NAME=FROM:TO. */
export function parseMatch(text: string): WaveMatch {
  const [name, value] = text.split("=", 2).map((part) => part.trim());
  const ends = value.split(":").map(parseNumber);
  const match = { [name]: name === "kind" ? value : ends.length === 1 ? ends[0] : ends };
  checkMatch(match);
  return match;
}

/** What the longest of some observed lives asks of a wave. One that was cut short may have lived longer and grown wider. */
export function matchOfLives(
  lives: readonly Pick<CrescentLife, "lifetimeS" | "widestMHz" | "isWhole" | "descentKmPerS">[],
): WaveMatch | undefined {
  const life = greatest(lives, (a, b) => a.lifetimeS - b.lifetimeS || a.widestMHz - b.widestMHz);
  if (!life) return undefined;
  const asSeen = (value: number): number | [number, number] => (life.isWhole ? value : [rangeOf(value)[0], Infinity]);
  const { descentKmPerS, lifetimeS, widestMHz } = life;
  return {
    widestMHz: asSeen(widestMHz),
    ...(descentKmPerS !== undefined && { lifetimeS: asSeen(lifetimeS), descentKmPerS }),
  };
}
