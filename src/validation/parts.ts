// The pieces that the scene's schema is built from. Each forgives harmless spellings and words its own complaints.
import { distance } from "fastest-levenshtein";
import * as z from "zod";
import { type NumberList, countOf } from "../base/lists.js";
import type { LatLon, Site } from "../geo/earth.js";
import { placeOfLocator } from "../geo/locator.js";
import { parseNumber } from "../text/numbers.js";
import { alternatives, counted, nearest, quote } from "../text/words.js";

const MAX_LIST_LENGTH = 1_000_000;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A complaint about a value that says what was wanted and what was found. */
export function wants(wanted: string): (issue: { input?: unknown }) => string {
  return ({ input }) => (input === undefined ? `is missing: give ${wanted}` : `must be ${wanted}, not ${shown(input)}`);
}

function shown(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isRecord(value) ? "a set of keys" : String(value);
}

function toNumber(value: unknown): unknown {
  return typeof value === "string" ? (parseNumber(value) ?? value) : value;
}

export function number(low: number, high: number, description: string): z.ZodType<number> {
  const error = wants(`a number from ${low} to ${high}`);
  return z.preprocess(toNumber, z.number({ error }).min(low, { error }).max(high, { error })).describe(description);
}

export function integer(low: number, high: number, description: string): z.ZodType<number> {
  const error = wants(`a whole number from ${low} to ${high}`);
  return z.preprocess(toNumber, z.int({ error }).min(low, { error }).max(high, { error })).describe(description);
}

export const flag = (description: string): z.ZodType<boolean> =>
  z.boolean({ error: wants("true or false") }).describe(description);

export function text(maxLength: number, description: string): z.ZodType<string> {
  const error = wants(`text of 1 to ${maxLength} characters`);
  const tidy = (value: unknown): unknown => {
    if (typeof value === "number") return String(value);
    // Control characters would break a line of CSV or steer the terminal.
    return typeof value === "string" ? value.replace(/\p{Cc}+/gu, " ").trim() : value;
  };
  return z.preprocess(tidy, z.string({ error }).min(1, { error }).max(maxLength, { error })).describe(description);
}

function inProperCase(value: unknown, words: readonly string[]): unknown {
  return typeof value === "string"
    ? (words.find((word) => word.toLowerCase() === value.trim().toLowerCase()) ?? value)
    : value;
}

export function choice<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  return z.preprocess((value) => inProperCase(value, words), z.enum(words, { error: wants(alternatives(words)) }));
}

export function list<Item>(item: z.ZodType<Item>, fewest: number, most: number): z.ZodType<Item[]> {
  const error = wants(`a list of ${fewest} to ${counted(most, "item")}`);
  return z.array(item, { error }).min(fewest, { error }).max(most, { error });
}

/** Whether a name may be what was typed: but for a slip or two, or its unit, or a word that was left out or added. */
function isClose(typed: string, name: string): boolean {
  const plain = (word: string): string => word.slice(0, 100).replace(/[-_ ]/g, "").toLowerCase();
  const unitless = (word: string): string => word.replace(/(?<=[a-z\d])(MPerS|MHz|Km|Deg|Db|Hz|S|W)$/, "");
  return [typed, unitless(typed)].map(plain).some((given) =>
    [name, unitless(name)].map(plain).some((valid) => {
      const [short, long] = given.length < valid.length ? [given, valid] : [valid, given];
      const isPart = short.length >= 3 && (long.startsWith(short) || (short.length >= 4 && long.endsWith(short)));
      const isShuffled = [...given].sort().join() === [...valid].sort().join();
      return isPart || distance(given, valid) <= Math.max(Number(isShuffled) * 2, long.length / 3);
    }),
  );
}

/** The name that was probably meant, if any is close. */
export function meantName(typed: string, names: readonly string[]): string | undefined {
  const close = names.filter((name) => isClose(typed, name));
  return close.length > 0 ? nearest(typed, close) : undefined;
}

/** Such as `unknown key; did you mean "latDeg"? Valid here: ..`. */
export function unknownName(what: string, typed: string, valid: string[]): string {
  const meant = meantName(typed, valid);
  return `unknown ${what}${meant ? `; did you mean "${meant}"?` : "."} Valid here: ${valid.join(", ")}`;
}

function unknownKey(key: string, valid: string[]): string {
  if (/^\d+$/.test(key)) return "unknown key; inside { } a comma ends a value, so write decimals with a point";
  if (/:\S/.test(key)) return "unknown key; put a space after the colon";
  return unknownName("key", key, valid);
}

/** An object that refuses unknown keys. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const valid = Object.keys(shape).filter((key) => key !== "$schema");
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys" ? unknownKey(issue.keys[0], valid) : wants(`{${valid.join(", ")}}`)(issue),
  });
}

/**
 * Objects told apart by the word under `tag`, which each declares with `z.literal`; one that gives it a default is
 * taken when the word is left out. The word alone stands for an object with nothing else: `field: none`.
 */
export function variants<const Options extends readonly [z.ZodObject, ...z.ZodObject[]]>(
  tag: string,
  options: Options,
): z.ZodType<z.output<Options[number]>> {
  const tags = options.map((option) => option.shape[tag] as z.ZodLiteral<string> | z.ZodDefault<z.ZodLiteral<string>>);
  const words = tags.map((schema) => ("unwrap" in schema ? schema.unwrap() : schema).value);
  const fallback = words.find((_, i) => "unwrap" in tags[i]);
  const valid = [...new Set(options.flatMap((option) => Object.keys(option.shape)))];
  const union = z.discriminatedUnion(tag, options, {
    error: ({ input }) =>
      isRecord(input)
        ? wants(alternatives(words))({ input: input[tag] })
        : wants(`{${tag}: ${words.join(" | ")}, ..}`)({ input }),
  });
  return z.preprocess((value, context) => {
    const given = typeof value === "string" ? { [tag]: value } : value;
    if (!isRecord(given)) return given;
    const word = inProperCase(given[tag], words) ?? fallback;
    const stray = word === undefined ? Object.keys(given).find((key) => !valid.includes(key)) : undefined;
    if (stray) context.addIssue({ code: "custom", path: [stray], message: unknownKey(stray, valid) });
    return { ...given, [tag]: word };
  }, union);
}

export function numberList(low: number, high: number, description: string): z.ZodType<NumberList> {
  const range = keys({
    from: number(low, high, "The first value."),
    to: number(low, high, "The last value, included if a step lands on it."),
    step: number(1e-6, high - low, "The distance between values."),
  });
  const listed = list(number(low, high, "One value."), 1, MAX_LIST_LENGTH);
  const either = z.union([listed, range], { error: wants("a list such as [1, 2] or a range {from, to, step}") });
  const checked = either.superRefine((values, context) => {
    if (Array.isArray(values) || context.issues.length > 0) return;
    if (values.to < values.from)
      context.addIssue({ code: "custom", path: ["to"], message: `must not be below "from" (${values.from})` });
    if (countOf(values) <= MAX_LIST_LENGTH) return;
    const message = `gives ${counted(countOf(values), "value")}; the limit is ${counted(MAX_LIST_LENGTH, "value")}`;
    context.addIssue({ code: "custom", path: ["step"], message });
  });
  return z.preprocess((value) => (typeof value === "number" ? [value] : value), checked).describe(description);
}

export const SITE_KEYS = {
  name: text(200, "Shown in figures and in the link's name.").optional(),
  latDeg: number(-90, 90, "Latitude, north positive; geodetic on WGS84.").optional(),
  lonDeg: number(-360, 360, "Longitude, east positive.").optional(),
  locator: text(20, "A Maidenhead locator such as IO91wm, in place of latDeg and lonDeg.").optional(),
};

/** The site with its latitude and longitude, which take the place of a locator. */
export function placedByLocator<Given extends Partial<LatLon> & { locator?: string }>(
  { locator, ...given }: Given,
  context: z.RefinementCtx,
): Omit<Given, "locator"> & LatLon {
  const complain = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  const place = locator === undefined ? (given as Partial<LatLon>) : placeOfLocator(locator);
  if (!place)
    complain("locator", wants("a Maidenhead locator of 4, 6, 8 or 10 characters, such as IO91wm")({ input: locator }));
  else if (place.latDeg === undefined) complain("latDeg", wants("a number from -90 to 90")({}));
  else if (place.lonDeg === undefined) complain("lonDeg", wants("a number from -360 to 360")({}));
  else if (locator !== undefined && ("latDeg" in given || "lonDeg" in given))
    complain("locator", "cannot stand beside latDeg and lonDeg: keep one or the other");
  return { ...given, ...(place as LatLon) };
}

export const site: z.ZodType<Site> = keys(SITE_KEYS).transform(placedByLocator);

export const MAX_TABLE_ROWS = 4096;

/** A column of a table in a scene. */
export function column(low: number, high: number, description: string): z.ZodType<number[]> {
  return list(number(low, high, "One value."), 2, MAX_TABLE_ROWS).describe(description);
}

/** Complains unless a table's places ascend, and each of its columns has a value for each. */
export function checkTable(
  context: z.RefinementCtx,
  [key, places]: [string, NumberList | undefined],
  columns: [path: (string | number)[], values: number[] | undefined][],
): void {
  if (context.issues.length > 0) return;
  const complain = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: "custom", path, message });
  const back = Array.isArray(places) ? places.findIndex((place, i) => place <= places[i - 1]) : -1;
  if (back >= 0) return complain([key, back], "must be greater than the one before: a table runs forward");
  for (const [path, values] of columns) {
    if (!values) continue;
    if (!places) return complain([key], `is missing: give one for each of ${path.join(".")}`);
    if (values.length !== countOf(places))
      complain(path, `has ${counted(values.length, "value")}, and ${key} has ${countOf(places)}`);
  }
}

/** The name of a table's file, which `loadScene` replaces by its columns before a scene is checked. */
export const unreadFile = z
  .string()
  .pipe(z.never({ error: "a file is read only for a scene that is loaded from disk: give its columns here" }));
