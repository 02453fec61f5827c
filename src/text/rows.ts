import { InputError } from "../base/errors.js";
import type { Header } from "./header.js";

/** A spreadsheet's #N/A or #REF! begins a faulty row, not a comment. */
const COMMENT = /^\s*(?:#(?!N\/A|[A-Z/0]{3,5}[!?])|[%!]|\/\/)/;

/** Visits the lines under the header, cut into cells that are not yet trimmed. Comments are left out. */
export async function forEachRow(
  text: string,
  { end, line: headerLine, separator }: Header,
  file: string | undefined,
  visit: (cells: string[], line: number) => void,
): Promise<void> {
  const parser = text.includes('"', end) ? (await import("papaparse")).default : undefined;
  const mayHaveComments = /[#%!/]/.test(text.slice(end));
  let line = headerLine;
  for (let start = end; start < text.length;) {
    let stop = lineEnd(text, start);
    let content = text.slice(start, stop);
    const firstLine = ++line;
    if (mayHaveComments && COMMENT.test(content)) {
      start = stop + 1;
      continue;
    }
    if (parser && content.includes('"')) {
      const config = { delimiter: separator, newline: "\n" } as const;
      const prepare = (row: string): string =>
        separator === " " ? row.trim().replace(/("[^"]*")|\s+/g, (_, quoted?: string) => quoted ?? " ") : row;
      let parsed = parser.parse<string[]>(prepare(content), config);
      // A quoted cell may run over a few lines.
      while (parsed.errors.length > 0 && stop < text.length && line - firstLine < 50) {
        stop = lineEnd(text, stop + 1);
        content = text.slice(start, stop);
        parsed = parser.parse<string[]>(prepare(content), config);
        line++;
      }
      if (parsed.errors.length > 0 || parsed.data.length > 1)
        throw new InputError("a quotation mark is not closed", { file, line: firstLine });
      const [cells] = parsed.data;
      const isComment = COMMENT.test(cells[0]) && cells.slice(1).every((cell) => cell === "");
      if (!isComment) visit(cells, firstLine);
    } else {
      visit(separator === " " ? content.trim().split(/[ \t]+/) : content.split(separator), firstLine);
    }
    start = stop + 1;
  }
}

function lineEnd(text: string, start: number): number {
  const end = text.indexOf("\n", start);
  return end < 0 ? text.length : end;
}
