import { InputError } from "../base/errors.js";

const SNIFFED_BYTES = 4096;

/**
 * Text in whatever encoding an editor or spreadsheet chose, with no byte-order mark and `\n` ending its lines.
 * A code page can only be guessed. `onGuess` then gets a warning, to be shown if any of the file's names are used.
 */
export async function decodeText(
  input: string | Uint8Array,
  file?: string,
  onGuess?: (warning: string) => void,
): Promise<string> {
  let text = typeof input === "string" ? input : decodeUnicode(input, file);
  if (text === undefined) {
    const decoder = await guessDecoder(input as Uint8Array);
    text = decoder.decode(input as Uint8Array);
    onGuess?.(
      `${file ?? "the file"} is not valid UTF-8 and was read as ${decoder.encoding}: if names look wrong, save it as UTF-8`,
    );
  }
  if (text.includes("\0")) throw new InputError("is not a text file", { file });
  if (text.includes("\uFEFF")) text = text.replaceAll("\uFEFF", "");
  if (text.includes("\r")) text = text.replace(/\r+\n|\r/g, "\n");
  return text.endsWith("\x1a") ? text.slice(0, -1) : text; // The end-of-file mark of DOS.
}

function decodeUnicode(bytes: Uint8Array, file?: string): string | undefined {
  const encoding = unicodeEncoding(bytes.subarray(0, SNIFFED_BYTES));
  if (encoding === "utf-32") throw new InputError("is in UTF-32: save it as UTF-8", { file });
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== "utf-8" || bytes.includes(0)) throw new InputError("is not a text file", { file });
    return undefined;
  }
}

function unicodeEncoding(head: Uint8Array): string {
  const mark = String.fromCharCode(...head.subarray(0, 4));
  if (mark === "\xff\xfe\0\0" || mark === "\0\0\xfe\xff") return "utf-32";
  if (mark.startsWith("\xff\xfe")) return "utf-16le";
  if (mark.startsWith("\xfe\xff")) return "utf-16be";
  // With no mark, UTF-16 shows as a zero beside every digit and Latin letter.
  const zeros = [0, 0];
  for (let i = head.indexOf(0); i >= 0; i = head.indexOf(0, i + 1)) zeros[i % 2]++;
  if (zeros[1] > head.length / 4 && zeros[0] === 0) return "utf-16le";
  if (zeros[0] > head.length / 4 && zeros[1] === 0) return "utf-16be";
  return "utf-8";
}

/** Code pages agree on digits and punctuation, so a wrong guess can garble a name but never a number. */
async function guessDecoder(bytes: Uint8Array): Promise<TextDecoder> {
  const start = bytes.subarray(0, 16 * SNIFFED_BYTES);
  const letters = new TextDecoder().decode(start).replace(/\p{ASCII}/gu, "");
  if (letters.replaceAll("\uFFFD", "").length > 0.7 * letters.length) return new TextDecoder(); // A stray byte or two.

  // Accents stand alone among Latin letters. Whole words of high bytes are another alphabet, and only they are evidence.
  const head = Array.from(start, (byte) => String.fromCharCode(byte)).join("");
  const foreignWords = head.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][\x40-\xfc]){2,}/g);
  if (!foreignWords) return new TextDecoder("windows-1252");
  const { analyse } = await import("chardet");
  // A name or two is thin evidence: short of a confident guess, take Cyrillic as Windows writes it.
  const guesses = analyse(Uint8Array.from(` ${foreignWords.join(" ")} `, (letter) => letter.charCodeAt(0)));
  for (const { name } of guesses.filter(({ name, confidence }) => confidence > 20 && !name.startsWith("ISO"))) {
    try {
      new TextDecoder(name, { fatal: true }).decode(bytes);
      return new TextDecoder(name);
    } catch {
      continue; // Not that encoding after all, or not one that this runtime has.
    }
  }
  return new TextDecoder("windows-1251");
}

/** Whether a wrong guess of the code page could have changed this text. */
export function dependsOnEncoding(text: string): boolean {
  return /\P{ASCII}/u.test(text);
}
