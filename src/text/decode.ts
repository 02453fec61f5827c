import { InputError } from "../base/errors.js";

const SNIFFED_BYTES = 16_384;

/** A long text is decoded so many bytes at a time. */
const PIECE_BYTES = 2 ** 22;

// A fixed pattern takes far less memory, so it goes first.
const tidied = (text: string): string =>
  text
    .replace(/\uFEFF/g, "")
    .replace(/\r\n/g, "\n")
    .replace(/\r+\n|\r/g, "\n");

/** The end of the last line that is not within quotation marks, or 0. */
function lastBreak(text: string): number {
  const end = text.lastIndexOf("\n") + 1 || text.slice(0, -1).lastIndexOf("\r") + 1;
  let isQuoted = false;
  for (let at = text.indexOf('"'); at >= 0 && at < end; at = text.indexOf('"', at + 1)) isQuoted = !isQuoted;
  return isQuoted ? 0 : end;
}

/**
 * Text in whatever encoding an editor or spreadsheet chose, with no byte-order mark and `\n` ending its lines. It comes in
 * pieces of whole lines, as often as it is asked for, so that a large table is never held twice.
 * A code page can only be guessed. `onGuess` then gets a warning, to be shown if any of the file's names are used.
 */
export async function decodeInPieces(
  input: string | Uint8Array,
  file?: string,
  onGuess?: (warning: string) => void,
): Promise<Iterable<string>> {
  const encoding = typeof input === "string" ? "utf-8" : await encodingOf(input);
  let isWarned = false;
  function checked(text: string): string {
    if (text.includes("\0")) throw new InputError("is not a text file", { file });
    if (!isWarned && (!encoding.startsWith("utf") || text.includes("\uFFFD"))) {
      const name = file ?? "the file";
      onGuess?.(`${name} is not valid UTF-8 and was read as ${encoding}: if names look wrong, save it as UTF-8`);
      isWarned = true;
    }
    return tidied(text);
  }
  function* pieces(): Generator<string> {
    const decoder = new TextDecoder(encoding);
    let [rest, size] = [typeof input === "string" ? input : "", PIECE_BYTES];
    for (let at = 0; typeof input !== "string" && at < input.length;) {
      rest += decoder.decode(input.subarray(at, (at += size)), { stream: at < input.length });
      const end = at < input.length ? lastBreak(rest) : 0;
      if (end > 0) yield checked(rest.slice(0, end));
      [rest, size] = [rest.slice(end), end > 0 ? PIECE_BYTES : 2 * size];
    }
    yield checked(rest.endsWith("\x1a") ? rest.slice(0, -1) : rest); // The end-of-file mark of DOS.
  }
  return { [Symbol.iterator]: pieces };
}

/** The same in one piece. */
export async function decodeText(...args: Parameters<typeof decodeInPieces>): Promise<string> {
  return [...(await decodeInPieces(...args))].join("");
}

/**
 * A table is mostly digits. Of 52 with a station's name or a unit in eight encodings, chardet alone reads 23 rightly, and
 * no Russian one; this reads 40. jschardet reads 34 to 42, but not all UTF-16, and adds 0.7 MB to the viewer and 85 ms to a
 * command. So chardet sees only whole words of another alphabet, and must be sure of them.
 */
async function encodingOf(bytes: Uint8Array): Promise<string> {
  const head = String.fromCharCode(...bytes.subarray(0, 4));
  if (/^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(head)) return "utf-16le";
  if (/^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(head)) return "utf-16be";
  let first = 0;
  while (bytes[first] < 128) first++;
  const sample = bytes.subarray(first, first + SNIFFED_BYTES);
  const letters = new TextDecoder().decode(sample).replace(/\p{ASCII}/gu, "");
  if (letters.replaceAll("\uFFFD", "").length >= 0.7 * letters.length) return "utf-8"; // But for a stray byte or two.
  const words = String.fromCharCode(...sample).match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){2,}/g);
  if (!words) return "windows-1252";
  const guesses = (await import("chardet")).analyse(
    Uint8Array.from(` ${words.join(" ")} `, (letter) => letter.charCodeAt(0)),
  );
  const sure = guesses.find(({ name, confidence }) => confidence > 20 && !/^(?:ISO|UTF)/.test(name));
  return sure?.name.toLowerCase() ?? "windows-1251";
}

/** Whether a wrong guess of the code page could have changed this text. */
export function dependsOnEncoding(text: string): boolean {
  return /\P{ASCII}/u.test(text);
}
