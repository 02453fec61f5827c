import Papa, { type ParseResult, type Parser } from "papaparse";
import { InputError } from "../base/errors.js";
import { breathe } from "../base/pool.js";

/** A spreadsheet's #N/A or #REF! begins a faulty row, not a comment. Three backticks fence a table that was pasted. */
const MARK = String.raw`(?:#(?!N/A|[A-Z/0]{3,5}[!?])|[%!]|//|\x60{3})`;
/** A spreadsheet may put a comment in quotes, and pad it with empty cells. */
const COMMENTS = new RegExp(String.raw`^[ \t]*(?:${MARK}.*|"${MARK}(?:[^"\n]|""){0,999}"[,;|\t "]*)$`, "gm");
/** Rows are split this many characters at a time, so that memory stays small and signals get through. */
const CHUNK_LENGTH = 250_000;

/** The cells of one line, trimmed. A space stands for any run of blanks. */
export function cellsOf(line: string, separator: string): string[] {
  // A quotation mark counts only at the very start of a cell.
  const tidy = separator === " " ? line.replaceAll("\t", " ") : line.replace(/(^|[,;|\t]) +"/g, '$1"');
  const [cells = []] = Papa.parse<string[]>(tidy, { delimiter: separator, newline: "\n" }).data;
  return (separator === " " ? cells.filter(Boolean) : cells).map((cell) => cell.trim());
}

export function countBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

type Visit = (cells: string[], line: number) => void;

/** Visits the lines under the header of the first piece, cut into cells that are not yet trimmed. A comment is an empty row. */
export async function forEachRow(
  pieces: Iterable<string>,
  { end, line, separator }: { end: number; line: number; separator: string },
  file: string | undefined,
  visit: Visit,
): Promise<void> {
  for (const piece of pieces) {
    const text = piece.slice(end);
    await forEachRowOf(text, line + 1, separator, file, visit);
    [end, line] = [0, line + countBreaks(text)];
  }
}

async function forEachRowOf(
  text: string,
  firstLine: number,
  separator: string,
  file: string | undefined,
  visit: Visit,
): Promise<void> {
  let body = text.replace(COMMENTS, "");
  // A run of blanks gives empty cells, which are dropped. One that was written as "" must stay.
  if (separator === " ") body = body.replaceAll("\t", " ").replace(/(?<!\S)""(?!\S)/g, '" "');
  const hasQuotes = body.includes('"');
  let [line, read] = [firstLine, 0];

  function take({ data, errors }: ParseResult<string[]>): void {
    const isLast = (read += CHUNK_LENGTH) >= body.length;
    // The last row of a chunk is unfinished, and is judged with the next.
    const fault = errors.find(({ row = 0 }) => row < data.length);
    for (const cells of data.slice(0, fault?.row)) {
      visit(separator === " " ? cells.filter(Boolean) : cells, line);
      line += hasQuotes ? cells.join("").split("\n").length : 1;
    }
    if (fault || (data.length === 0 && !isLast))
      throw new InputError(hasQuotes ? "a quotation mark is not closed" : "this line is too long", { file, line });
  }

  await new Promise<void>((resolve, reject) => {
    Papa.parse<string[]>(body, {
      ...{ delimiter: separator, newline: "\n", chunkSize: CHUNK_LENGTH },
      chunk(results: ParseResult<string[]>, parser: Parser) {
        parser.pause();
        breathe()
          .then(() => take(results))
          .then(() => parser.resume(), reject);
      },
      complete: () => resolve(),
    });
  });
}
