// The lines of a program's printed output, which may have been through a spreadsheet since.
import { readNumber } from "../text/numbers.js";

/** The words and numbers of a line that has no empty cells, whatever parts them, with decimal points. */
export function looseCells(line: string): string[] {
  const bare = line.replace(/"(-?\d+),(\d+(?:e[+-]?\d+)?)"/gi, "$1.$2").replaceAll('"', " ");
  const hasDecimalComma = /\d,\d/.test(bare) && !/\d\.\d/.test(bare) && /\d[\s;|]+[-+−]?\d/.test(bare);
  return (hasDecimalComma ? bare.replace(/(?<=\d),(?=\d)/g, ".") : bare).split(/[\s;,|]+/).filter(Boolean);
}

/** A line with single spaces for separators, and no mark of a comment before it. */
export function looseText(line: string): string {
  return line
    .replace(/[\s;,|"]+/g, " ")
    .replace(/^ ?[#%!]+/, "")
    .trim();
}

/** NaN if the cell is none. */
export function looseNumber(cell = ""): number {
  return /^-?\d+\.?\d*$/.test(cell) ? Number(cell) : (readNumber(cell)?.value ?? NaN);
}

/** The start of a file as Latin letters, without a byte-order mark or the zeros of UTF-16. */
export function sniffText(bytes: Uint8Array, length = 1024): string {
  return String.fromCharCode(...bytes.subarray(0, length))
    .replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, "")
    .replaceAll("\0", "");
}
