// The command line's way to write a sweep's `vary`.
import { InputError } from "../base/errors.js";
import { countOf, valuesOf } from "../base/lists.js";
import { timeAt } from "../scene/access.js";
import { formatPath, parsePath } from "../scene/key-path.js";
import type { SweepValues } from "../scene/types.js";
import { parseNumber } from "../text/numbers.js";
import { parseTime } from "../text/times.js";
import { counted, quote } from "../text/words.js";

const TIME_RANGE = /^(\d{4}-\d\d-\d\d.*?):(\d{4}-\d\d-\d\d.*):([^:]+)$/;
const MOST_TIMES = 10_000;

function timesOf([, first, last, stepText]: string[]): string[] {
  const [time, end] = [first, last].map((text) => parseTime(text, { key: "--vary" }));
  const range = { from: 0, to: (Date.parse(end) - Date.parse(time)) / 1000, step: parseNumber(stepText) ?? 0 };
  if (range.to < 0 || range.step <= 0 || countOf(range) > MOST_TIMES) {
    const reason = `times run forward, by a step in seconds that gives at most ${counted(MOST_TIMES, "time")}`;
    throw new InputError(reason, { key: "--vary" });
  }
  return valuesOf(range).map((offsetS) => timeAt({ time }, offsetS));
}

function parseValues(text: string): SweepValues {
  const times = TIME_RANGE.exec(text);
  if (times) return timesOf(times);
  const bounds = text.split(":").map(parseNumber);
  if (bounds.length > 1 && bounds[0] !== undefined) {
    const [from, to, step] = bounds;
    if (bounds.length <= 3 && !bounds.includes(undefined) && to !== undefined) return { from, to, step };
    throw new InputError(`${quote(text)} is not FROM:TO:STEP, such as 0:0.2:0.05`, { key: "--vary" });
  }
  // Where semicolons separate, commas are decimal marks.
  const words = text.replace(/^\[(.*)\]$/, "$1").split(text.includes(";") ? ";" : ",");
  return words.map((word) => parseNumber(word) ?? word.trim()).filter((value) => value !== "");
}

/** Each of `PATH=FROM:TO:STEP`, `PATH=FROM:TO` or `PATH=A,B,C`. Times take a step in seconds. */
export function parseVary(settings: readonly string[]): Record<string, SweepValues> {
  const vary = new Map<string, SweepValues>();
  for (const background of settings) {
    const [, spelling, text] = /^([^=]+)=(.*\S.*)$/s.exec(background) ?? [];
    if (!spelling) {
      const reason = `${quote(background)} is not PATH=FROM:TO:STEP, such as tids[0].amplitude=0:0.2:0.05`;
      throw new InputError(reason, { key: "--vary" });
    }
    const path = formatPath(parsePath(spelling.trim()));
    if (vary.has(path)) throw new InputError(`${path} is varied twice`, { key: "--vary" });
    vary.set(path, parseValues(text.trim()));
  }
  return Object.fromEntries(vary);
}
