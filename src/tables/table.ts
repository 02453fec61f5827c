import { InputError } from "../base/errors.js";
import { forEachIndex } from "../base/pool.js";
import { foreignKind, isZip } from "../formats/kinds.js";
import { decodeInPieces, dependsOnEncoding } from "../text/decode.js";
import { type DateOrder, parseTime, provenDateOrder } from "../text/times.js";
import { counted, quote } from "../text/words.js";
import { unescapeFormula } from "./csv.js";
import {
  type ColumnSpec,
  type Header,
  SKIPPED,
  findHeader,
  givenHeader,
  takeTitleUnits,
  takeUnitsRow,
  withoutUnit,
} from "./header.js";
import { NumberColumn } from "./number-column.js";
import { countBreaks, forEachRow } from "./rows.js";
import { isSummaryRow } from "./summary-rows.js";

export type { ColumnSpec };

export interface Column<Values> {
  /** As the file has it. */
  heading: string;
  /** True if the file named a unit, whose factor has then been applied. */
  hasUnit: boolean;
  /** What the file's numbers were multiplied by. */
  factor: number;
  /** Times are in ISO 8601, UT. */
  values: Values;
}

type ColumnOf<Spec extends ColumnSpec> =
  | Column<Spec["kind"] extends "number" ? Float64Array : string[]>
  | (Spec extends { required: true } ? never : undefined);

export interface Table<Specs extends Record<string, ColumnSpec>> {
  headerLine: number;
  /** Whatever stands above the header. */
  title: string;
  warnings: string[];
  /** The columns that hold something and were not asked for, each with its first cell. Tell the user of them. */
  passedOver: { heading: string; sample: string }[];
  /** The line of the file that each row came from. */
  lines: Int32Array;
  columns: { [Key in keyof Specs]: ColumnOf<Specs[Key]> };
}

/** A full sheet of a spreadsheet. Each row of a table with times becomes an object. */
export const MAX_TIMED_ROWS = 2 ** 20;
const MAX_ROWS = 10_000_000;
const MISSING = /^(?:|-+|—|[+-]?nan|#?n\/?a|null|none)$/i;

/**
 * Reads the wanted columns of a table, however it was saved: as text, or on a sheet of an .xlsx workbook. `headings`
 * name its columns in order, in place of any header that it has.
 */
export async function readTable<const Specs extends Record<string, ColumnSpec>>(
  input: string | Uint8Array,
  specs: Specs,
  file?: string,
  headings?: readonly string[],
): Promise<Table<Specs>> {
  const headerOf = (text: string): Header =>
    headings ? givenHeader(text, headings, specs, file) : findHeader(text, specs, file);
  const foreign = typeof input === "string" ? undefined : foreignKind(input);
  if (foreign) throw new InputError(foreign, { file });
  const guesses: string[] = [];
  const warnings: string[] = [];
  const pieces =
    typeof input !== "string" && isZip(input)
      ? [await sheetText(input, headerOf, warnings, file)]
      : await decodeInPieces(input, file, (warning) => guesses.push(warning));
  const [text] = pieces;
  const header = headerOf(text);
  const lines = new Int32Array(countLines(pieces, "time" in specs ? MAX_TIMED_ROWS : MAX_ROWS, file));
  const readers = [...header.headings].map(([key, heading]) => {
    const spec = specs[key];
    const numbers = spec.kind === "number" ? new NumberColumn(lines.length) : undefined;
    return { key, heading, spec, numbers, texts: [] as string[] };
  });
  const { fewest, most } = rowWidths(header, specs);

  const keyAt = new Map(readers.map(({ key, heading }) => [heading.index, key]));
  const holdsNames = (index: number): boolean => {
    const spec = specs[keyAt.get(index) ?? ""] as ColumnSpec | undefined;
    return !spec || (spec.kind === "text" && !/^\d/.test(before[index] ?? ""));
  };
  const others = header.cells
    .map((heading, index) => ({ heading, index, sample: "" }))
    .filter(({ heading, index }) => heading !== "" && heading !== SKIPPED && !keyAt.has(index));
  const summaryLines: number[] = [];

  let count = 0;
  let before: string[] = [];
  await forEachRow(pieces, header, file, (cells, line) => {
    if (isFiller(cells, header) || (count === 0 && takeUnitsRow(header, specs, cells))) return;
    if (count > 0 && isSummaryRow(cells, before, holdsNames)) return void summaryLines.push(line);
    before = cells;
    for (const other of others) other.sample ||= cells[other.index]?.trim() ?? "";
    if (cells.length < fewest || (cells.length > most && cells.slice(most).some((cell) => cell.trim() !== ""))) {
      const hint =
        cells.length > most && header.separator === "," ? "; with decimal commas, separate by semicolons" : "";
      throw new InputError(`${counted(cells.length, "value")} under ${counted(most, "heading")}${hint}`, {
        file,
        line,
      });
    }
    for (let i = 0; i < readers.length; i++) {
      const { heading, spec, numbers, texts } = readers[i];
      const raw = cells[heading.index] ?? "";
      if (numbers?.add(count, raw) || numbers?.add(count, withoutUnit(raw, heading, spec, count === 0))) continue;
      const cell = raw.trim();
      const isMissing = spec.kind === "text" ? cell === "" : MISSING.test(cell);
      if (isMissing && !spec.gaps) throw new InputError(`${quote(heading.text)} has no value`, { file, line });
      // One string serves a run of equal cells.
      if (!numbers) texts.push(isMissing ? "" : cell === texts[count - 1] ? texts[count - 1] : unescapeFormula(cell));
      else if (isMissing) numbers.values[count] = NaN;
      else throw new InputError(`${quote(cell)} under ${quote(heading.text)} is not a number`, { file, line });
    }
    lines[count++] = line;
  });
  if (count === 0) throw new InputError("the table has no rows under its header", { file, line: header.line });

  const title = text.slice(0, text.lastIndexOf("\n", header.end - 2) + 1);
  takeTitleUnits(header, specs, title);
  const point = readers.some(({ numbers }) => numbers?.proven["."]);
  const comma = readers.some(({ numbers }) => numbers?.proven[","]);
  const proven = { ".": point, ",": comma };
  const columns: Record<string, Column<Float64Array | string[]>> = {};
  for (const { key, heading, spec, numbers, texts } of readers) {
    let doubt = numbers?.settle(proven);
    // Spreadsheets turn to semicolons where the comma is the decimal mark.
    if (doubt?.mark === "," && header.separator === ";" && !point) doubt = undefined;
    if (numbers && doubt) {
      const value = numbers.values[doubt.row];
      const spelling = value.toFixed(3).replace(".", doubt.mark);
      const reason = `${quote(spelling)} under ${quote(heading.text)} may mean ${value} or ${Math.round(value * 1000)}`;
      throw new InputError(`${reason}: use one decimal mark and no thousands separator`, {
        file,
        line: lines[doubt.row],
      });
    }
    const { factor = 1 } = heading;
    const values =
      numbers?.values.subarray(0, count) ?? (spec.kind === "time" ? await readTimes(texts, lines, file) : texts);
    if (numbers && factor !== 1) for (let row = 0; row < count; row++) numbers.values[row] *= factor;
    columns[key] = { heading: heading.text, hasUnit: heading.factor !== undefined, factor, values };
  }
  warnings.push(...guesses.filter(() => readers.some(({ texts }) => texts.some(dependsOnEncoding))));
  if (summaryLines.length > 0)
    warnings.push(
      about(file, `${counted(summaryLines.length, "row")} of totals or means left out, from line ${summaryLines[0]}`),
    );
  return {
    headerLine: header.line,
    title,
    warnings,
    passedOver: others.filter(({ sample }) => sample !== "").map(({ heading, sample }) => ({ heading, sample })),
    lines: lines.subarray(0, count),
    columns: columns as Table<Specs>["columns"],
  };
}

const about = (file: string | undefined, text: string): string => (file ? `${file}: ${text}` : text);

/** The first sheet that has the wanted columns. */
async function sheetText(
  bytes: Uint8Array,
  headerOf: (text: string) => Header,
  warnings: string[],
  file?: string,
): Promise<string> {
  const sheets = await (await import("../formats/workbook.js")).workbookSheets(bytes, file);
  const chosen = sheets.find(({ text }) => {
    try {
      return headerOf(text).headings.size > 1;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
  const others = sheets.filter((sheet) => sheet !== chosen).map(({ name }) => quote(name));
  if (chosen && others.length > 0)
    warnings.push(
      about(file, `only the sheet ${quote(chosen.name)} was read, and not ${others.slice(0, 12).join(", ")}`),
    );
  return (chosen ?? sheets.at(0))?.text ?? "";
}

/** A warning that names the columns which were not used, if there are any. */
export function passedOverWarning(headings: readonly string[]): string[] {
  const names = [...new Set(headings)].map((heading) => quote(heading, 30));
  const more = names.length > 40 ? ` and ${names.length - 40} more` : "";
  const [subject, verb] = names.length > 1 ? ["columns", "were"] : ["column", "was"];
  return names.length > 0 ? [`the ${subject} ${names.slice(0, 40).join(", ")}${more} ${verb} not used`] : [];
}

function countLines(pieces: Iterable<string>, most: number, file?: string): number {
  let count = 1;
  for (const piece of pieces)
    if ((count += countBreaks(piece)) > most + 1)
      throw new InputError(`this table may have at most ${counted(most, "line")}: split it`, { file });
  return count;
}

/** A row may stop short only of columns that can be empty, and only where separators keep the others in place. */
function rowWidths(
  { cells, headings, separator }: Header,
  specs: Record<string, ColumnSpec>,
): { fewest: number; most: number } {
  const most = cells.findLastIndex((cell) => cell !== "") + 1;
  const droppable = new Set([...headings].filter(([key]) => specs[key].gaps).map(([, { index }]) => index));
  let fewest = most;
  while (separator !== " " && (droppable.has(fewest - 1) || cells[fewest - 1] === SKIPPED)) fewest--;
  return { fewest, most };
}

/** A blank row, a rule of dashes, or the header again where files were joined. */
function isFiller(cells: string[], header: Header): boolean {
  const first = cells[0]?.charCodeAt(0);
  if (first >= 48 && first <= 57) return false;
  return cells.every((cell) => /^[\s=:-]*$/.test(cell)) || cells.every((cell, i) => cell.trim() === header.cells[i]);
}

/** Each is then moved by `plusS`. One date that proves the order of day and month settles it for all. */
export async function readTimes(
  texts: string[],
  lines: Int32Array,
  file?: string,
  stated?: DateOrder,
  plusS?: Float64Array,
): Promise<string[]> {
  const isRepeat = (row: number): boolean => texts[row] === texts[row - 1] && plusS?.[row] === plusS?.[row - 1];
  const orders = new Set<DateOrder | undefined>();
  await forEachIndex(texts.length, (row) => isRepeat(row) || orders.add(provenDateOrder(texts[row])));
  orders.delete(undefined);
  const [order = stated] = orders.size === 1 ? orders : [];
  const times: string[] = [];
  await forEachIndex(texts.length, (row) => {
    const place = { file, line: lines[row] };
    times[row] = isRepeat(row) ? times[row - 1] : texts[row] && parseTime(texts[row], place, order, plusS?.[row]);
  });
  return times;
}
