// Files of many true-height profiles: SAO-4, and the text that SAO Explorer exports from GIRO's database.
import { maxIndex } from "d3-array";
import { InputError } from "../base/errors.js";
import { outliers } from "../base/series.js";
import { wrap180 } from "../base/units.js";
import { decodeText } from "../text/decode.js";
import { parseTime } from "../text/times.js";
import { quote } from "../text/words.js";
import { looseCells, looseNumber, looseText, sniffText } from "./loose-lines.js";
import { isSao, pairedGroups, saoRecords } from "./sao.js";

/** Plasma frequency against true height at one instant. Both lists are empty if the scaler gave up. */
export interface TimedProfile {
  /** ISO 8601, UT. */
  time: string;
  heightsKm: number[];
  plasmaMHz: number[];
}

export interface ProfileFile {
  /** In the file's order. */
  profiles: TimedProfile[];
  place?: { latDeg: number; lonDeg: number };
}

const [HEIGHT_GROUP, PLASMA_GROUP] = [51, 52];
const STAMP = /^(\d{4}\.\d\d\.\d\d) \(\d{3}\) (\d\d:\d\d:\d\d)(?:\.\d+)?$/;
const NO_DATA = /^NO\b.*\bDATA$/i;
const LOWEST_PEAK_KM = 150;
const LEAST_MISS = { share: 0.1, km: 30 };
const HIGHEST = { km: 40_000, mhz: 100 };

/** A time, then a line of numbers. An echo list has the same first line, and words under it. */
export function isProfileText(bytes: Uint8Array): boolean {
  const [first = "", second = ""] = sniffText(bytes, 4096)
    .split(/[\r\n]+/)
    .map(looseText)
    .filter(Boolean);
  return STAMP.test(first) && (/^\d+\.?\d* /.test(second) || NO_DATA.test(second));
}

export const holdsProfiles = (bytes: Uint8Array): boolean => isSao(bytes) || isProfileText(bytes);

/** NaN where there is none. */
export interface Peak {
  foF2MHz: number;
  hmF2Km: number;
}

export function peakOfProfile({ heightsKm, plasmaMHz }: TimedProfile): Peak {
  const i = maxIndex(plasmaMHz, (mhz, k) => (heightsKm[k] >= LOWEST_PEAK_KM ? mhz : undefined));
  return { foF2MHz: plasmaMHz[i] ?? NaN, hmF2Km: heightsKm[i] ?? NaN };
}

/** Whether each peak is far from those around it, as when a scaler has taken interference or a second hop. The times ascend. */
export function areBadlyScaled(peaks: readonly (Peak & { timeMs: number })[]): boolean[] {
  const timesMs = peaks.map(({ timeMs }) => timeMs);
  const byHeight = outliers(
    timesMs,
    peaks.map(({ hmF2Km }) => hmF2Km),
    LEAST_MISS.km,
  );
  return outliers(
    timesMs,
    peaks.map(({ foF2MHz }) => Math.log(foF2MHz)),
    LEAST_MISS.share,
  ).map((is, i) => is || byHeight[i]);
}

/** Each record is a line with the time, one of heights in km and one of plasma frequencies in MHz. */
async function textProfiles(bytes: Uint8Array, file: string): Promise<TimedProfile[]> {
  const lines = (await decodeText(bytes, file))
    .split("\n")
    .flatMap((text, i) => (looseText(text) ? { text, place: { file, line: i + 1 } } : []));
  const profiles: TimedProfile[] = [];
  for (let at = 0; at < lines.length; at += 3) {
    const [, date, clock] = STAMP.exec(looseText(lines[at].text)) ?? [];
    if (!date)
      throw new InputError("a profile must begin here, with a time such as 2018.02.09 (040) 00:00:05", lines[at].place);
    if (at + 2 >= lines.length) throw new InputError("the file is cut off in this profile", lines[at].place);
    const [heightsKm, plasmaMHz] = [HIGHEST.km, HIGHEST.mhz].map((highest, k) => {
      const { text, place } = lines[at + 1 + k];
      return (NO_DATA.test(looseText(text)) ? [] : looseCells(text)).map((cell) => {
        const value = looseNumber(cell);
        if (value >= 0 && value <= highest) return value;
        throw new InputError(`${quote(cell)} is no ${k ? "plasma frequency in MHz" : "height in km"}`, place);
      });
    });
    if (heightsKm.length !== plasmaMHz.length)
      throw new InputError(
        `has ${plasmaMHz.length} plasma frequencies for ${heightsKm.length} heights`,
        lines[at + 2].place,
      );
    profiles.push({ time: parseTime(`${date} ${clock}`, lines[at].place), heightsKm, plasmaMHz });
  }
  return profiles;
}

/** The true-height profiles of an SAO-4 file, or of the text that SAO Explorer exports. */
export async function readProfiles(bytes: Uint8Array, file: string): Promise<ProfileFile> {
  if (isProfileText(bytes)) return { profiles: await textProfiles(bytes, file) };
  if (!isSao(bytes))
    throw new InputError("holds no true-height profiles: it is neither SAO-4 nor SAO Explorer's text", { file });
  const read: ProfileFile = { profiles: [] };
  for await (const record of saoRecords(bytes, file)) {
    const points = pairedGroups(record, HEIGHT_GROUP, PLASMA_GROUP, file);
    read.profiles.push({
      time: record.time,
      heightsKm: points.map(([km]) => km),
      plasmaMHz: points.map(([, mhz]) => mhz),
    });
    const [, , latDeg, lonDeg] = record.group(1);
    if (Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360)
      read.place ??= { latDeg, lonDeg: Number(wrap180(lonDeg).toFixed(4)) };
  }
  return read;
}
