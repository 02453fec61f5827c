import { InputError } from "../base/errors.js";

const SNIFFED_BYTES = 16_384;

/**
 * Text in whatever encoding an editor or spreadsheet chose, with no byte-order mark and `\n` ending its lines.
 * A code page can only be guessed. `onGuess` then gets a warning, to be shown if any of the file's names are used.
 */
export async function decodeText(
  input: string | Uint8Array,
  file?: string,
  onGuess?: (warning: string) => void,
): Promise<string> {
  const encoding = typeof input === "string" ? "utf-8" : await encodingOf(input);
  const text = typeof input === "string" ? input : new TextDecoder(encoding).decode(input);
  if (text.includes("\0")) throw new InputError("is not a text file", { file });
  if (!encoding.startsWith("utf") || text.includes("\uFFFD"))
    onGuess?.(
      `${file ?? "the file"} is not valid UTF-8 and was read as ${encoding}: if names look wrong, save it as UTF-8`,
    );
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text; // The end-of-file mark of DOS.
  // A fixed pattern takes far less memory, so it goes first.
  return body
    .replace(/\uFEFF/g, "")
    .replace(/\r\n/g, "\n")
    .replace(/\r+\n|\r/g, "\n");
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
