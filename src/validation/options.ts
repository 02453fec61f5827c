// Checks on the options of library functions, which a caller without types can get wrong in any way.
import { InputError } from "../base/errors.js";
import type { RunOptions } from "../base/run.js";
import { alternatives, quote } from "../text/words.js";
import { isRecord, meantName } from "./parts.js";

export interface Check {
  /** Completes "must be". */
  wanted: string;
  accepts(value: unknown): boolean;
}

export type Checks = Readonly<Record<string, Check>>;

export const anything = (wanted: string, accepts: Check["accepts"]): Check => ({ wanted, accepts });
export const flag = anything("true or false", (value) => typeof value === "boolean");
export const callback = anything("a function", (value) => typeof value === "function");
export const textual = anything("text", (value) => typeof value === "string");

export const among = (...words: string[]): Check =>
  anything(alternatives(words.map((word) => `"${word}"`)), (value) => words.includes(value as string));

export const between = (low = -Infinity, high = Infinity): Check =>
  anything(
    low === -Infinity ? "a number" : `a number from ${low} to ${high}`,
    (value) => typeof value === "number" && value >= low && value <= high,
  );

export const listOf = (item: Check): Check =>
  anything(
    `a list, each item ${item.wanted}`,
    (value) => Array.isArray(value) && value.every((own) => item.accepts(own)),
  );

const having = (wanted: string, method: string): Check =>
  anything(wanted, (value) => isRecord(value) && typeof value[method] === "function");

/** What every computation takes. */
const RUN_OPTIONS: Checks = {
  pool: having("a pool, such as createPool gives", "run"),
  signal: having("an AbortSignal", "throwIfAborted"),
  resources: anything("{readFile, readData}", isRecord),
  onProgress: callback,
};

/** A check for each option but those of every computation. */
export type ChecksOf<Options> = Readonly<Record<Exclude<keyof Options, keyof RunOptions>, Check>>;

/** For an option whose function checks it, with a message of its own. */
export const checkedLater = anything("", () => true);

/** Like `checkOptions`, and refuses any other option. */
export function checkAllOptions(options: unknown, checks: Checks = {}): void {
  checkOptions(options, checks);
  const valid = Object.keys({ ...checks, ...RUN_OPTIONS });
  const [unknown] =
    Object.entries(options as object).find(([name, value]) => value !== undefined && !valid.includes(name)) ?? [];
  if (unknown === undefined) return;
  const meant = meantName(unknown, valid);
  throw new InputError(
    `unknown option ${quote(unknown)}${meant ? `; did you mean "${meant}"?` : "."} Valid here: ${valid.join(", ")}`,
  );
}

/** Keys that are left out, or that have no check, pass. */
export function checkOptions(options: unknown, checks: Checks = {}): void {
  if (!isRecord(options)) throw new InputError("the options must be an object, such as {}");
  for (const [name, check] of Object.entries({ ...RUN_OPTIONS, ...checks })) {
    const value = options[name];
    if (value === undefined || value === null || check.accepts(value)) continue;
    const shown = typeof value === "number" ? String(value) : (JSON.stringify(value)?.slice(0, 40) ?? typeof value);
    throw new InputError(`${name} must be ${check.wanted}, not ${shown}`);
  }
}

/** For an argument that is a table's rows. */
export function checkRows(rows: unknown, what: string): void {
  if (!Array.isArray(rows) || !rows.every(isRecord)) throw new InputError(`the ${what} must be a list of objects`);
}

/** For an argument that is the result of the function `maker`, which always has `key`. */
export function checkResult(result: unknown, key: string, maker: string): void {
  if (!isRecord(result) || result[key] === undefined)
    throw new InputError(`this needs the result of ${maker}(), which is to be awaited first`);
}
