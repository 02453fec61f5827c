import { color, rgb } from "d3-color";
import { stringify } from "yaml";
import * as z from "zod";
import { InputError } from "../base/errors.js";
import { readYaml } from "../scene/document.js";
import { splitPath } from "../scene/key-path.js";
import { explain } from "../scene/resolve.js";
import { decodeText } from "../text/decode.js";
import { alternatives } from "../text/words.js";
import { choice, isRecord, keys, number } from "../validation/parts.js";
import { RANGE_QUANTITIES } from "./range.js";
import type { Calibration } from "./types.js";

const pixel = number(-1e6, 1e6, "From the picture's top left corner.");
const TWO_TICKS = "must be two ticks, such as [{pixel: 59, value: 0}, {pixel: 932, value: 35}]";
const tick = keys({ pixel, value: number(-1e9, 1e9, "What the axis reads there.") });
const ticks = z
  .tuple([tick, tick], TWO_TICKS)
  .refine(([a, b]) => Math.abs(a.pixel - b.pixel) >= 1 && a.value !== b.value, "the two ticks must differ");
const point = z.tuple([pixel, pixel], "must be [x, y]");
const area = keys({ left: pixel, right: pixel, top: pixel, bottom: pixel }).refine(
  ({ left, right, top, bottom }) => left < right && top < bottom,
  "needs left < right and top < bottom",
);
const A_COLOR = 'must be a colour or a list of them, such as "#ff0031" in quotes, red, or [255, 0, 49]';
const channel = z.number().min(0).max(255);
const oneColor = z.union(
  [
    z.string().refine((name) => color(name)?.opacity === 1, A_COLOR),
    z.tuple([channel, channel, channel]).transform((channels) => rgb(...channels).formatHex()),
  ],
  A_COLOR,
);
const colorList = z.union([oneColor.transform((name) => [name]), z.array(oneColor).min(1).max(32)], A_COLOR);
const colors = keys({ O: colorList.optional(), X: colorList.optional() })
  .refine(({ O, X }) => O ?? X, "needs O, X or both")
  .refine(
    ({ O = [], X = [] }) => !O.some((a) => X.some((b) => color(a)?.formatHex() === color(b)?.formatHex())),
    "O and X must differ",
  );

const SCHEMA = keys({
  version: z.literal(1, "must be 1: a later version needs a later ionoray").optional(),
  frequencyMHz: ticks,
  groupPathKm: ticks.optional(),
  delayMs: ticks.optional(),
  virtualHeightKm: ticks.optional(),
  frequencyScale: choice(["linear", "log"]).optional(),
  colors: colors.optional(),
  area: area.optional(),
  colorBar: keys({ weak: point, strong: point }).optional(),
  link: z.string("must be text").optional(),
})
  .refine(
    (given) => RANGE_QUANTITIES.filter((quantity) => given[quantity]).length === 1,
    `the upright axis needs exactly one of ${alternatives(RANGE_QUANTITIES)}`,
  )
  .refine((given) => given.frequencyScale !== "log" || given.frequencyMHz.every(({ value }) => value > 0), {
    path: ["frequencyMHz"],
    message: "the ticks of a log axis must be above 0",
  });

export function checkCalibration(
  value: unknown,
  file?: string,
  lineOf?: (key: string) => number | undefined,
): Calibration {
  if (!isRecord(value))
    throw new InputError("is not a calibration, which gives two ticks under frequencyMHz and two under groupPathKm", {
      file,
    });
  const { data, error } = SCHEMA.safeParse(value);
  if (data) return data;
  const { reason, place } = explain(error.issues, []);
  throw new InputError(reason, { ...place, file, line: place.key ? lineOf?.(place.key) : undefined });
}

/** Reads a calibration file, in YAML or JSON. */
export async function parseCalibration(input: string | Uint8Array, file?: string): Promise<Calibration> {
  const source = readYaml(await decodeText(input, file), file);
  return checkCalibration(source.value, file, (key) => source.lineOf(splitPath(key)));
}

/** The text of a calibration file. */
export function formatCalibration(calibration: Calibration): string {
  const flow = (value: unknown): string => stringify(value, { collectionStyle: "flow", lineWidth: 0 });
  const entries = Object.entries({ version: 1, ...calibration }).filter(([, value]) => value !== undefined);
  return entries
    .map(([key, value]) => `${key}: ${typeof value === "string" ? JSON.stringify(value) + "\n" : flow(value)}`)
    .join("");
}
