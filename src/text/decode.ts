import { InputError } from "../base/errors.js";

const SNIFFED_BYTES = 4096;

/** Text in whatever encoding an editor or spreadsheet chose, with no byte-order mark and `\n` ending its lines. */
export async function decodeText(input: string | Uint8Array, file?: string): Promise<string> {
  let text = typeof input === "string" ? input : (decodeUnicode(input, file) ?? (await decodeCodePage(input)));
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
async function decodeCodePage(bytes: Uint8Array): Promise<string> {
  const head = Array.from(bytes.subarray(0, 16 * SNIFFED_BYTES), (byte) => String.fromCharCode(byte)).join("");
  // Accents stand alone among Latin letters. Whole words of high bytes are another alphabet, and only they are evidence.
  const foreignWords = head.match(/[\x80-\xff]{3,}/g);
  if (foreignWords) {
    const { analyse } = await import("chardet");
    const guesses = analyse(Uint8Array.from(` ${foreignWords.join(" ")} `, (letter) => letter.charCodeAt(0)));
    const sure = guesses.filter(({ confidence }) => confidence > 20).map(({ name }) => name);
    for (const encoding of [...sure, "windows-1251"]) {
      try {
        return new TextDecoder(encoding, { fatal: true }).decode(bytes);
      } catch {
        continue; // Not that encoding after all, or not one that this runtime has.
      }
    }
  }
  return new TextDecoder("windows-1252").decode(bytes);
}
