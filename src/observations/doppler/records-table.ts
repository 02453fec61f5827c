// The table that `records` writes, whose JSON can be read again as its CSV can.
import { InputError } from "../../base/errors.js";
import { csvHeader, csvRows } from "../../tables/csv.js";
import type { Layout } from "../../tables/result-tables.js";
import { isRecord } from "../../validation/parts.js";
import type { RecordRow } from "./types.js";

const ALWAYS = ["link", "time", "frequencyMHz", "dopplerHz"] as const;
const WHERE_HELD = [
  "snrDb",
  "powerFraction",
  "line",
  "levelDb",
  "label",
  "arrivalElevationDeg",
  "arrivalAzimuthDeg",
  "offsetS",
] as const;

export const recordsTableOf = (rows: readonly Partial<RecordRow>[]): Layout<RecordRow> => ({
  key: "samples",
  columns: [...ALWAYS, ...WHERE_HELD.filter((key) => rows.some((row) => row[key] !== undefined))],
});

export const isRecordsJson = (text: string): boolean => /^\s*\{\s*"samples"/.test(text);

export function jsonAsTable(text: string, file: string): string {
  let samples: unknown;
  try {
    ({ samples } = JSON.parse(text) as { samples: unknown });
  } catch {
    throw new InputError("the JSON is damaged or cut short", { file });
  }
  if (!Array.isArray(samples) || !samples.every(isRecord))
    throw new InputError("samples must be a list of readings", { file });
  const { columns } = recordsTableOf(samples);
  return csvHeader(columns) + csvRows(columns, samples as unknown as RecordRow[]);
}
