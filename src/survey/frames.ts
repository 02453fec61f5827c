// What a survey takes: ionograms, packed tightly since a month has millions of echoes, and ready profiles.
import { greatestIndex, groups, max, range } from "d3-array";
import { InputError } from "../base/errors.js";
import type { TimedProfile } from "../formats/profiles.js";
import { MODE_SIGN } from "../kernel/layout.js";
import { ionogramTime } from "../observations/frames.js";
import type { ObservedEcho } from "../observations/types.js";
import type { Bottomside } from "./types.js";

export interface Ionogram {
  offsetS: number;
  /** For each echo: its frequency, its group path, the sign of its mode or 0, and its place in LABELS. */
  echoes: Float32Array;
}

/** One instant. A ready profile that has no F layer has neither. */
export type Frame = Ionogram | { offsetS: number; profile?: Bottomside };

export const isIonogram = (frame: Frame): frame is Ionogram => "echoes" in frame;

/** All that is not the first hop off the F region counts as E. */
const LABELS = [undefined, "1F", "1E"];
/** More than this is noise, in which no trace can be followed. */
const MOST_ECHOES = 20_000;
/** A ready profile's F layer begins over this height, and this far over the densest plasma under it. */
const F_BASE = { km: 135, share: 1.1, leastMHz: 1 };

export const echoesOf = ({ echoes }: Ionogram): ObservedEcho[] =>
  range(0, echoes.length, 4).map((at) => ({
    frequencyMHz: echoes[at],
    groupPathKm: echoes[at + 1],
    mode: echoes[at + 2] === 0 ? undefined : echoes[at + 2] === MODE_SIGN.O ? "O" : "X",
    label: LABELS[echoes[at + 3]],
  }));

export function ionogramsOf(echoes: readonly ObservedEcho[], sceneMs: number): Ionogram[] {
  return groups(echoes, (echo) => ionogramTime(echo) ?? echo.offsetS).map(([when, own]) => {
    const offsetS = typeof when === "string" ? (Date.parse(when) - sceneMs) / 1000 : (when ?? NaN);
    if (!Number.isFinite(offsetS)) throw new InputError("a survey needs the time of each ionogram, in ISO 8601");
    if (
      !own.every(
        ({ frequencyMHz, groupPathKm }) => frequencyMHz > 0 && frequencyMHz < 1e3 && Number.isFinite(groupPathKm),
      )
    )
      throw new InputError(
        `each echo needs a frequencyMHz from 0 to 1000 and a groupPathKm, and one of ${when} has not`,
      );
    const cells = (own.length > MOST_ECHOES ? [] : own).flatMap(({ frequencyMHz, groupPathKm, mode, label }) => [
      ...[frequencyMHz, groupPathKm, mode ? MODE_SIGN[mode] : 0],
      label ? (/^1?F/i.test(label) ? 1 : 2) : 0,
    ]);
    return { offsetS, echoes: Float32Array.from(cells) };
  });
}

/** The part of a profile that a sounder saw: from the E region's shadow up to the peak, without valleys. */
export function readyFrame({ time, heightsKm, plasmaMHz }: TimedProfile, sceneMs: number): Frame {
  const offsetS = (Date.parse(time) - sceneMs) / 1000;
  if (
    !Number.isFinite(offsetS) ||
    heightsKm?.length !== plasmaMHz?.length ||
    !Number.isFinite(max(plasmaMHz ?? [NaN]) ?? 0)
  )
    throw new InputError("each profile needs an ISO 8601 time, and as many heightsKm as plasmaMHz");
  const isF = (i: number): boolean => heightsKm[i] > F_BASE.km;
  const peak = greatestIndex(plasmaMHz.map((mhz, i) => (isF(i) ? mhz : 0))) ?? 0;
  let densestMHz = Math.max(
    F_BASE.leastMHz,
    F_BASE.share * (max(plasmaMHz, (mhz, i) => (heightsKm[i] < 120 ? mhz : 0)) ?? 0),
  );
  const kept = range(peak + 1).filter((i) => isF(i) && plasmaMHz[i] > densestMHz && (densestMHz = plasmaMHz[i]));
  if (kept.length < 3) return { offsetS };
  const [own, ownKm] = [plasmaMHz, heightsKm].map((values) => kept.map((i) => values[i]));
  return {
    offsetS,
    profile: { offsetS, plasmaMHz: own, heightsKm: ownKm, foF2MHz: densestMHz, hasPeak: peak < plasmaMHz.length - 1 },
  };
}
