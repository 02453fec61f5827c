// The JSON of `ionogram` and `echoes`, or a bare list of echoes.
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { forEachIndex } from "../../base/pool.js";
import { LIGHT_KM_PER_MS } from "../../base/units.js";
import { MAX_TIMED_ROWS } from "../../tables/table.js";
import { decodeText } from "../../text/decode.js";
import { parseTime } from "../../text/times.js";
import { counted } from "../../text/words.js";
import { framesOf, withoutGaps } from "../frames.js";
import { checkPlausible } from "../range.js";
import type { ObservedEcho, Reader } from "../types.js";
import { readDatasets } from "./digitised.js";

const optional = <Type extends z.ZodType>(type: Type): z.ZodType<z.output<Type> | undefined> =>
  type.nullish().transform((value) => value ?? undefined);
const [number, text] = [optional(z.number()), optional(z.string())];

const ECHO = z.object({
  time: text,
  frequencyMHz: z.number(),
  groupPathKm: number,
  delayMs: number,
  link: text,
  mode: optional(z.enum(["O", "X"])),
  arrivalElevationDeg: number,
  arrivalAzimuthDeg: number,
  dopplerHz: number,
  snrDb: number,
  label: text,
  sweepTime: text,
  offsetS: number,
});

const STATION = z.object({
  name: text,
  code: text,
  place: optional(z.object({ latDeg: z.number().min(-90).max(90), lonDeg: z.number() })),
  isVertical: optional(z.boolean()),
  transmitterName: text,
  link: text,
});
const FILES = z.object({ files: z.array(z.object({ stations: z.array(STATION).default([]) })) });

/** WebPlotDigitizer's project file. */
const PROJECT = z.object({
  datasetColl: z.array(z.object({ name: z.string(), data: z.array(z.object({ value: z.array(z.number()) })) })),
});

export const readEchoJson: Reader = async (reading) => {
  const { file, bytes, options } = reading;
  const content = parseJson(await decodeText(bytes, file), file);
  const datasets = PROJECT.safeParse(content).data?.datasetColl.filter(({ data }) => data.length > 0);
  if (datasets)
    return readDatasets(
      datasets.map(({ name, data }) => ({ name, text: data.map(({ value }) => value.join("\t")).join("\n") })),
      reading,
    );
  for (const { stations } of FILES.safeParse(content).data?.files ?? []) stations.forEach(reading.noteStation);
  const rows = Array.isArray(content) ? content : (content as { echoes?: unknown } | null)?.echoes;
  if (!Array.isArray(rows)) throw new InputError('is JSON with no list of "echoes"', { file });
  if (rows.length > MAX_TIMED_ROWS)
    throw new InputError(`may hold at most ${counted(MAX_TIMED_ROWS, "echo", "echoes")}: split it`, { file });
  const echoes: ObservedEcho[] = [];
  await forEachIndex(rows.length, (i) => {
    const place = { file: `${file}: echo ${i + 1}` };
    const { data, error } = ECHO.safeParse(rows[i]);
    if (!data) throw new InputError([...error.issues[0].path, error.issues[0].message].join(": "), place);
    const { delayMs, groupPathKm = (delayMs ?? NaN) * LIGHT_KM_PER_MS, time, sweepTime, offsetS, ...rest } = data;
    if (Number.isNaN(groupPathKm)) throw new InputError("has neither groupPathKm nor delayMs", place);
    const echo = withoutGaps({
      ...rest,
      groupPathKm,
      time: time ? parseTime(time, place) : offsetS === undefined ? options.time : undefined,
      sweepTime: sweepTime && parseTime(sweepTime, place),
      offsetS: time ? undefined : offsetS,
    });
    checkPlausible(echo, place);
    echoes.push(echo);
  });
  return framesOf(echoes);
};

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = Number(/position (\d+)/.exec(String(error))?.[1] ?? text.trimEnd().length);
    throw new InputError("is not valid JSON", { file, line: text.slice(0, position).split("\n").length });
  }
}
