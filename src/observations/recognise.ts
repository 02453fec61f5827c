import { InputError } from "../base/errors.js";
import { arrayContainer, foreignKind, isPicture, isWav, isZip, printedKind } from "../formats/kinds.js";
import { sniffText } from "../formats/loose-lines.js";
import { isProfileText } from "../formats/profiles.js";
import { isSao } from "../formats/sao.js";
import { AXES_LINE, isMatrix } from "./text-layouts.js";
import type { ObservationFormat, ReadOptions, Reader, Recognised } from "./types.js";

const SIGNATURE_BYTES = 32;

/** Each is loaded when first needed, with its decoders. */
const READERS = {
  table: async () => (await import("./formats/table.js")).readEchoTable,
  digitised: async () => (await import("./formats/digitised.js")).readDigitised,
  json: async () => (await import("./formats/json.js")).readEchoJson,
  rostov: async () => (await import("./formats/rostov.js")).readRostov,
  istp: async () => (await import("./formats/istp.js")).readIstp,
  cadi: async () => (await import("./formats/cadi.js")).readCadi,
  sao: async () => (await import("./formats/sao.js")).readSao,
  digisonde: async () => (await import("./formats/digisonde.js")).readDigisonde,
  matrix: async () => (await import("./formats/matrix.js")).readMatrix,
  picture: async () => (await import("./formats/picture.js")).readPicture,
  wav: async () => (await import("./formats/beat.js")).readBeat,
} satisfies Partial<Record<ObservationFormat, () => Promise<Reader>>>;

/** The format, by content alone. Any other text is tried as a table. */
export async function recognise(bytes: Uint8Array, file: string, options: ReadOptions): Promise<Recognised> {
  if (bytes.length === 0) throw new InputError("the file is empty", { file });
  if (arrayContainer(bytes)) return (await import("./formats/arrays.js")).recogniseArrays(bytes, file);
  const format = formatOf(bytes, file, options);
  return { format, reader: await READERS[format]() };
}

function formatOf(bytes: Uint8Array, file: string, { columns }: ReadOptions): keyof typeof READERS {
  const head = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  if (isPicture(bytes)) return "picture";
  if (isWav(bytes)) return "wav";
  // "Дата:" in code page 866.
  if (head.startsWith("\x84\xa0\xe2\xa0:")) return "istp";
  if (/^.{3} [A-Za-z]{3} [ \d]\d [ \d]\d:\d\d:\d\d \d{4}\n[A-Z]/s.test(head) && !(bytes[27] >= 32)) return "cadi";
  const foreign = foreignKind(bytes);
  if (foreign) throw new InputError(foreign, { file, byte: 0 });
  if (isZip(bytes)) return "table";
  if (isSao(bytes)) return "sao";
  if (isProfileText(bytes))
    throw new InputError(
      'holds true heights and no echoes: "ionoray survey" takes it, and a scene does as its ionosphere',
      { file },
    );
  const text = sniffText(bytes, 4096);
  if (text.includes("[strDate]")) return "rostov";
  if (/^\s*(?:\{|\[\s*[{\]])/.test(text)) return "json";

  const printed = printedKind(bytes);
  if (printed === "digisonde") return printed;
  if (AXES_LINE.test(text)) return "digitised";
  return printed === "shigaraki" || (!columns && !printed && isMatrix(bytes)) ? "matrix" : "table";
}
