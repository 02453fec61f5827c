import { InputError } from "../base/errors.js";
import { isSao, sniffText } from "../text/sao.js";
import type { ObservationFormat, Reader } from "./types.js";

const SIGNATURE_BYTES = 32;

/** Files that people mistake for something that can be read, by their first bytes. */
const FOREIGN: [string, string][] = [
  ["PK\x03\x04", "is a zip archive or a workbook: unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "is a workbook: save the sheet as CSV"],
  ["\x1f\x8b", "is compressed with gzip: unpack it"],
  ["GIF8", "is a GIF picture: save it as PNG"],
  ["II*\0", "is a TIFF picture: save it as PNG"],
  ["MM\0*", "is a TIFF picture: save it as PNG"],
  ["%PDF", "is a PDF document: save the ionogram as PNG"],
  ["\x89HDF", "is an HDF5 file: export its echoes as CSV"],
];

/** The format, by content alone. Any other text is tried as a table. */
export function recognise(bytes: Uint8Array, file: string): ObservationFormat {
  if (bytes.length === 0) throw new InputError("the file is empty", { file });
  const head = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  const foreign = FOREIGN.find(([signature]) => head.startsWith(signature));
  if (foreign) throw new InputError(foreign[1], { file, byte: 0 });
  if (head.startsWith("\x89PNG") || head.startsWith("\xff\xd8\xff")) return "picture";
  if (/^RIFF.{4}WAVE/s.test(head)) return "wav";
  // "Дата:" in code page 866.
  if (head.startsWith("\x84\xa0\xe2\xa0:")) return "istp";
  if (/^.{3} [A-Za-z]{3} [ \d]\d [ \d]\d:\d\d:\d\d \d{4}\n[A-Z]/s.test(head) && !(bytes[27] >= 32)) return "cadi";
  if (isSao(bytes)) return "sao";
  const text = sniffText(bytes);
  if (text.includes("[strDate]")) return "rostov";
  if (/^\s*(?:\{|\[\s*[{\]])/.test(text)) return "json";
  return "table";
}

/** Each is loaded when first needed, with its decoders. */
export const READERS: Record<ObservationFormat, () => Promise<Reader>> = {
  table: async () => (await import("./formats/table.js")).readEchoTable,
  json: async () => (await import("./formats/json.js")).readEchoJson,
  rostov: async () => (await import("./formats/rostov.js")).readRostov,
  istp: async () => (await import("./formats/istp.js")).readIstp,
  cadi: async () => (await import("./formats/cadi.js")).readCadi,
  sao: async () => (await import("./formats/sao.js")).readSao,
  picture: async () => (await import("./formats/picture.js")).readPicture,
  wav: async () => (await import("./formats/beat.js")).readBeat,
};
