// Checks on the options of library functions, which a caller without types can get wrong in any way.
import * as z from "zod";
import { InputError } from "../base/errors.js";
import type { RunOptions } from "../base/run.js";
import { alternatives, quote } from "../text/words.js";
import { isRecord, unknownName } from "./parts.js";

/** The description of each schema completes "must be". */
type Checks = Readonly<Record<string, z.ZodType>>;

/** A check for each option but those of every computation. */
export type ChecksOf<Options> = Readonly<Record<Exclude<keyof Options, keyof RunOptions>, z.ZodType>>;

export const anything = (wanted: string, accepts: (value: unknown) => boolean): z.ZodType =>
  z.custom(accepts).describe(wanted);
export const flag = z.boolean().describe("true or false");
export const callback = z.function().describe("a function");
export const textual = z.string().describe("text");
/** For an option whose function checks it, with a message of its own. */
export const checkedLater = z.unknown();

export const among = (...words: string[]): z.ZodType =>
  z.enum(words).describe(alternatives(words.map((word) => quote(word))));

export function between(low = -Infinity, high = Infinity): z.ZodType {
  const ends = z.literal([low, high]); // To zod, infinity is no number.
  return ends
    .or(z.number().min(low).max(high))
    .describe(low > -Infinity ? `a number from ${low} to ${high}` : "a number");
}

export const listOf = (item: z.ZodType): z.ZodType => z.array(item).describe(`a list, each item ${item.description}`);

export const windowOf = (end: z.ZodType): z.ZodType =>
  z.array(end.nullish()).max(2).describe(`[from, to], each ${end.description} or undefined`);

const RUN_OPTIONS: Checks = {
  pool: z.object({ run: callback }).describe("a pool, such as createPool gives"),
  signal: z.object({ throwIfAborted: callback }).describe("an AbortSignal"),
  resources: z.object({}).describe("{readFile, readData}"),
  onProgress: callback,
};

/** Like `checkOptions`, and refuses any other option. */
export function checkAllOptions(options: unknown, checks: Checks = {}): void {
  checkOptions(options, checks);
  const valid = Object.keys({ ...checks, ...RUN_OPTIONS });
  for (const [name, value] of Object.entries(options as object))
    if (value !== undefined && !valid.includes(name))
      throw new InputError(unknownName(`option ${quote(name)}`, name, valid));
}

/** Keys that are left out, or that have no check, pass. */
export function checkOptions(options: unknown, checks: Checks = {}): void {
  if (!isRecord(options)) throw new InputError("the options must be an object, such as {}");
  for (const [name, check] of Object.entries({ ...RUN_OPTIONS, ...checks })) {
    const value = options[name];
    if (value === undefined || value === null || check.safeParse(value, { jitless: true }).success) continue;
    const shown = typeof value === "number" ? String(value) : (JSON.stringify(value)?.slice(0, 40) ?? typeof value);
    throw new InputError(`${name} must be ${check.description}, not ${shown}`);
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
