import { InputError } from "../base/errors.js";
import { timeAt } from "../scene/access.js";
import { parseTime } from "../text/times.js";
import type { Reading } from "./types.js";

export function addSeconds(time: string, offsetS: number): string {
  return timeAt({ time }, offsetS);
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

const CLOCK = String.raw`\D{0,3}(\d\d)[-_.:h]?(\d\d)(?:[-_.:m]?(\d\d))?(?!\d)`;
const YEAR_FIRST = new RegExp(String.raw`(?<!\d)((?:19|20)\d\d)([-_./\\]?)(\d\d)\2(\d\d)${CLOCK}`, "g");
const DAY_OF_YEAR = /(?<!\d)((?:19|20)\d\d)[-_]?(\d{3})[-_T]?(\d\d)(\d\d)(\d\d)(?!\d)/g;
const DAY_FIRST = new RegExp(String.raw`(?<!\d)(\d\d\.\d\d\.(?:19|20)\d\d)${CLOCK}`, "g");
/** Seconds since 1970, from 2001 to 2033. */
const UNIX = /(?<!\d)1\d{9}(?!\d)/;
/** Ten digits that may as well be YYMMDDhhmm. */
const SHORT_YEAR = /^\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:[01]\d|2[0-3])[0-5]\d$/;

/** Only spellings that can be read one way: the year first, a date with full stops, or seconds since 1970. */
export function timeInName(path: string): string | undefined {
  for (const text of [baseName(path), path]) {
    const spellings = [
      ...[...text.matchAll(YEAR_FIRST)].map((m) => `${m[1]}-${m[3]}-${m[4]} ${m[5]}:${m[6]}:${m[7] ?? "00"}`),
      ...[...text.matchAll(DAY_OF_YEAR)].map((m) => `${m[1]}-${m[2]} ${m[3]}:${m[4]}:${m[5]}`),
      ...[...text.matchAll(DAY_FIRST)].map((m) => `${m[1]} ${m[2]}:${m[3]}:${m[4] ?? "00"}`),
    ];
    for (const spelling of spellings) {
      try {
        return parseTime(spelling);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    const unix = text === baseName(path) ? UNIX.exec(text) : null;
    if (unix && !SHORT_YEAR.test(unix[0])) return addSeconds("1970-01-01T00:00:00Z", Number(unix[0]));
  }
  return undefined;
}

/** The time of a file that holds none: the option's, or else its name's. */
export function outsideTime({ file, options, warn }: Reading): string | undefined {
  const time = options.time ?? timeInName(file);
  if (!time) warn("no time is known: give --time, or put one such as 20150310_103400 in the name");
  return time;
}

export function warnOfNoZone({ options, warn }: Reading): void {
  if (options.utcOffsetHours === undefined) warn("the times name no zone and were taken as UT: --utc-offset sets it");
}
