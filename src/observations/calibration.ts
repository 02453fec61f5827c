import { color, rgb } from "d3-color";
import { LineCounter, parseDocument, stringify } from "yaml";
import * as z from "zod";
import { InputError } from "../base/errors.js";
import { decodeText } from "../text/decode.js";
import { parseNumber } from "../text/numbers.js";
import { alternatives, quote } from "../text/words.js";
import { meantName } from "../validation/parts.js";
import { RANGE_QUANTITIES } from "./range.js";
import type { Calibration } from "./types.js";

const number = z.preprocess(
  (value) => (typeof value === "string" ? (parseNumber(value) ?? value) : value),
  z.number("must be a number"),
);
const TWO_TICKS = "must be two ticks, such as [{pixel: 59, value: 0}, {pixel: 932, value: 35}]";
const tick = z.strictObject({ pixel: number, value: number }, TWO_TICKS);
const ticks = z
  .tuple([tick, tick], TWO_TICKS)
  .refine(([a, b]) => Math.abs(a.pixel - b.pixel) >= 1 && a.value !== b.value, "the two ticks must differ");
const point = z.tuple([number, number], "must be [x, y]");
const area = z
  .strictObject({ left: number, right: number, top: number, bottom: number })
  .refine(({ left, right, top, bottom }) => left < right && top < bottom, "needs left < right and top < bottom");
const A_COLOR = 'must be a colour or a list of them, such as "#ff0031" in quotes, red, or [255, 0, 49]';
const channel = z.number().min(0).max(255);
const oneColor = z.union([
  z.string().refine((name) => color(name)?.opacity === 1, A_COLOR),
  z.tuple([channel, channel, channel]).transform((channels) => rgb(...channels).formatHex()),
]);
const colorList = z.union([oneColor.transform((name) => [name]), z.array(oneColor).min(1).max(32)], A_COLOR);
const colors = z
  .strictObject({ O: colorList.optional(), X: colorList.optional() }, "must be such as {O: red, X: green}")
  .refine(({ O, X }) => O ?? X, "needs O, X or both")
  .refine(
    ({ O = [], X = [] }) => !O.some((a) => X.some((b) => color(a)?.formatHex() === color(b)?.formatHex())),
    "O and X must differ",
  );

const SCHEMA = z.strictObject(
  {
    version: z.literal(1, "must be 1: a later version needs a later ionoray").optional(),
    frequencyMHz: ticks,
    groupPathKm: ticks.optional(),
    delayMs: ticks.optional(),
    virtualHeightKm: ticks.optional(),
    frequencyScale: z.enum(["linear", "log"], "must be linear or log").optional(),
    colors: colors.optional(),
    area: area.optional(),
    colorBar: z.strictObject({ weak: point, strong: point }).optional(),
    link: z.string("must be text").optional(),
  },
  "is not a calibration, which gives two ticks under frequencyMHz and two under groupPathKm",
);
const KEYS = [
  ...Object.keys(SCHEMA.shape),
  "pixel",
  "value",
  "left",
  "right",
  "top",
  "bottom",
  "weak",
  "strong",
  "O",
  "X",
];

export function checkCalibration(
  value: unknown,
  file?: string,
  lineOf?: (path: PropertyKey[]) => number | undefined,
): Calibration {
  const { data, error } = SCHEMA.safeParse(value);
  if (!data) {
    const issue = error.issues.find(({ code }) => code === "unrecognized_keys") ?? error.issues[0];
    const key = issue.code === "unrecognized_keys" ? issue.keys[0] : undefined;
    const meant = key && meantName(key, KEYS);
    const reason = key
      ? `unknown key ${quote(key)}; ${meant ? `did you mean "${meant}"?` : `give ${alternatives(KEYS)}`}`
      : [issue.path.filter((part) => typeof part === "string").join("."), issue.message].filter(Boolean).join(": ");
    throw new InputError(reason, { file, line: lineOf?.(key ? [...issue.path, key] : issue.path) });
  }
  if (RANGE_QUANTITIES.filter((quantity) => data[quantity]).length !== 1)
    throw new InputError(`the upright axis needs exactly one of ${alternatives(RANGE_QUANTITIES)}`, { file });
  if (data.frequencyScale === "log" && data.frequencyMHz.some(({ value }) => value <= 0))
    throw new InputError("frequencyMHz: the ticks of a log axis must be above 0", {
      file,
      line: lineOf?.(["frequencyMHz"]),
    });
  return data;
}

/** Reads a calibration file, in YAML or JSON. */
export async function parseCalibration(input: string | Uint8Array, file?: string): Promise<Calibration> {
  const lineCounter = new LineCounter();
  const document = parseDocument(await decodeText(input, file), { lineCounter, prettyErrors: false });
  const [error] = document.errors;
  if (error) throw new InputError(error.message, { file, line: lineCounter.linePos(error.pos[0]).line });
  let value: unknown;
  try {
    value = document.toJS();
  } catch {
    throw new InputError("has an alias that cannot be resolved", { file });
  }
  return checkCalibration(value, file, (path) => {
    const range = (document.getIn(path, true) as { range?: number[] } | undefined)?.range;
    return range && lineCounter.linePos(range[0]).line;
  });
}

/** The text of a calibration file. */
export function formatCalibration(calibration: Calibration): string {
  const flow = (value: unknown): string => stringify(value, { collectionStyle: "flow", lineWidth: 0 });
  const entries = Object.entries({ version: 1, ...calibration }).filter(([, value]) => value !== undefined);
  return entries
    .map(([key, value]) => `${key}: ${typeof value === "string" ? JSON.stringify(value) + "\n" : flow(value)}`)
    .join("");
}
