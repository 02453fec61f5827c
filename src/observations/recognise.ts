import { InputError } from "../base/errors.js";
import type { ObservationFormat, Reader } from "./types.js";

const SNIFFED_BYTES = 1024;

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
  const head = String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES));
  const foreign = FOREIGN.find(([signature]) => head.startsWith(signature));
  if (foreign) throw new InputError(foreign[1], { file, byte: 0 });
  // Byte-order marks and the zeros of UTF-16 are passed over.
  const text = head.replace(/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, "").replaceAll("\0", "");
  if (text.includes("[strDate]")) return "rostov";
  if (/^\s*(?:\{|\[\s*[{\]])/.test(text)) return "json";
  return "table";
}

/** Each is loaded when first needed, with its decoders. */
export const READERS: Partial<Record<ObservationFormat, () => Promise<Reader>>> = {
  table: async () => (await import("./formats/table.js")).readEchoTable,
  json: async () => (await import("./formats/json.js")).readEchoJson,
  rostov: async () => (await import("./formats/rostov.js")).readRostov,
};
