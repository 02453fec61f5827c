// A log as a receiver leaves it, with zeros from a power cut, rows cut short and titles that look like headers.
// Whatever is left out becomes an empty line, so that the others keep their numbers.
import { InputError } from "../../base/errors.js";
import { foreignKind } from "../../formats/kinds.js";
import { type ColumnSpec, type Header, findHeader, givenHeader } from "../../tables/header.js";
import { cellsOf } from "../../tables/rows.js";
import { MAX_TIMED_ROWS } from "../../tables/table.js";
import { decodeText } from "../../text/decode.js";
import { counted } from "../../text/words.js";
import { isRecordsJson, jsonAsTable } from "./records-table.js";
import type { DopplerReading } from "./types.js";

type Specs = Record<string, ColumnSpec>;

/** Faulty rows are looked for among so many at a time. */
const BATCH_ROWS = 50;
/** More than both is a spelling that is not understood, and leaving those rows out would bias the rest. */
const FEW_FAULTS = { rows: 3, share: 0.2 };
const MOST_FAULTS = 5000;
/** Rows by which the usual number of decimals is known. */
const WITNESSES = { most: 50, fewest: 8 };
/** These are about the whole column, which a batch cannot settle. */
const AMBIGUOUS = /\bmay (?:mean|have)\b/;
const UNIX_AND_VALUE = /^\s*[1-3]\d{9}(?:\d{3}|[.,]\d+)?[\s,;|]+[-+]?\d+(?:[.,]\d+)?[\s,;|]*$/;

export interface Log {
  lines: string[];
  header: Header;
  title: string;
  /** The headings, if the text has none of its own or they are replaced. */
  headings?: readonly string[];
}

/** Zeros before a row cost nothing. Within one they stand for lost text, and spoil it. */
function withoutZeros({ bytes, warn }: DopplerReading): Uint8Array {
  const head = String.fromCharCode(...bytes.subarray(0, 64));

  if (!bytes.includes(0) || /^(?:\xff\xfe|\xfe\xff)|(?:[^\0]\0{1,3}){4}/.test(head)) return bytes;
  const kept = new Uint8Array(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] !== 0) kept[length++] = bytes[i];
    else if (bytes[i - 1] > 13) kept.fill("?".charCodeAt(0), length, ++length);
  }
  warn(`a stretch of zero bytes, as a power cut leaves, was passed over at byte ${bytes.indexOf(0)}`);
  return kept.subarray(0, length);
}

/** The header that stands over the rows, where a title has headings and a line of values of its own. */
function innerHeader(lines: string[], outer: Header, specs: Specs): Header | undefined {
  const below = lines.slice(outer.line, outer.line + 12);
  const [values, next] = [...below.keys()].filter((i) => /\w/.test(below[i]));
  if (next === undefined || !/\d/.test(below[values]) || /\d/.test(below[next])) return undefined;
  try {
    const inner = findHeader(`${"\n".repeat(outer.line + next)}${below[next]}\n`, specs);
    return inner.headings.size > 1 && inner.cells.join() !== outer.cells.join() ? inner : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export async function openLog(reading: DopplerReading, specs: Specs): Promise<Log> {
  const { file, options } = reading;
  const foreign = foreignKind(reading.bytes);
  if (foreign) throw new InputError(foreign, { file });
  const decoded = await decodeText(withoutZeros(reading), file);
  const text = isRecordsJson(decoded) ? jsonAsTable(decoded, file) : decoded;
  const lines = text.split("\n", MAX_TIMED_ROWS + 2);
  if (lines.length > MAX_TIMED_ROWS + 1)
    throw new InputError(`a table may have at most ${counted(MAX_TIMED_ROWS, "line")}: split it`, { file });
  const first = lines.find((line) => /^\s*[^\s#]/.test(line)) ?? "";
  const headings = options.columns ?? (UNIX_AND_VALUE.test(first) ? ["time", "frequency"] : undefined);
  const outer = headings ? givenHeader(text, headings, specs, file) : findHeader(text, specs, file);
  const header = (!headings && innerHeader(lines, outer, specs)) || outer;
  const titleLines = header.line - (headings ? 0 : 1);
  const title = lines.slice(0, titleLines).join("\n").slice(0, 10_000);
  if (header !== outer) lines.fill("", 0, titleLines);
  return { lines, header, title, headings };
}

/** The lines that stop within a number: they have too few cells or no end, and fewer decimals than those before. */
function cutLines({ lines, header }: Log): number[] {
  const decimalsOf = (cell = ""): number => /^\s*[-+]?\d+[.,](\d*)\s*$/.exec(cell)?.[1].length ?? 0;
  const cut: number[] = [];
  for (let at = header.line; at < lines.length; at++) {
    const cells = cellsOf(lines[at], header.separator);
    if (cells.length < 2 || (cells.length >= header.cells.length && at < lines.length - 1)) continue;
    const column = cells.length - 1;
    const before = lines.slice(Math.max(header.line, at - WITNESSES.most), at).filter((line) => /\d/.test(line));
    const isShorter = (line: string): boolean =>
      decimalsOf(cells[column]) < decimalsOf(cellsOf(line, header.separator)[column]);
    if (before.length >= WITNESSES.fewest && /\d/.test(cells[column]) && before.every(isShorter)) cut.push(at);
  }
  return cut;
}

/** The rows that `read` refuses, each with its error. Undefined if there are too many to be accidents. */
async function faultsIn(
  log: Log,
  read: (text: string) => Promise<unknown>,
): Promise<Map<number, InputError> | undefined> {
  const { lines, header, headings } = log;
  // A row of units belongs to the header. With no header, the first row shows where the table begins.
  const start = header.line + (headings || !/\d/.test(lines[header.line] ?? "0") ? 1 : 0);
  const opening = lines.slice(headings ? header.line : header.line - 1, start);
  const faults = new Map<number, InputError>();
  let rows = 0;
  for (let from = start; from < lines.length; from += BATCH_ROWS) {
    const batch = lines.slice(from, from + BATCH_ROWS);
    rows += batch.filter((line) => line.trim() !== "").length;
    for (;;) {
      const error = await read([...opening, ...batch, ""].join("\n")).then(
        () => undefined,
        (thrown: unknown) => (thrown instanceof InputError ? thrown : Promise.reject(thrown as Error)),
      );
      const at = (error?.place.line ?? 0) - 1 - opening.length;
      if (!error || !batch[at] || AMBIGUOUS.test(error.reason)) break;
      batch[at] = "";
      faults.set(from + at, error);
    }
    if (faults.size > Math.min(MOST_FAULTS, rows / 2)) return undefined;
  }
  return faults.size > Math.max(FEW_FAULTS.rows, FEW_FAULTS.share * rows) ? undefined : faults;
}

/** What `read` makes of the log without the rows that it refuses, and a word on those. */
export async function readSoundRows<Result>(
  log: Log,
  read: (text: string) => Promise<Result>,
  warn: (text: string) => void,
): Promise<Result> {
  const { lines } = log;
  const reasons = new Map(cutLines(log).map((at) => [at, "it is cut short"]));
  const attempt = (): Promise<Result> => {
    for (const at of reasons.keys()) lines[at] = "";
    return read(lines.join("\n"));
  };
  const result = await attempt().catch(async (error: unknown) => {
    const faults = error instanceof InputError ? await faultsIn(log, read) : undefined;
    if (!faults?.size) throw error;
    for (const [at, { reason }] of faults) reasons.set(at, reason);
    return attempt();
  });
  const [first] = [...reasons.keys()].sort((a, b) => a - b);
  if (reasons.size > 0)
    warn(
      `${counted(reasons.size, "faulty row")} left out${reasons.size > 1 ? ", first" : ""} at line ${first + 1}: ${reasons.get(first)}`,
    );
  return result;
}
