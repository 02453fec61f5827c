// The sheets of an .xlsx workbook, each as the text of a table. Given a file as it comes, read-excel-file takes a damaged
// digit for true, fills the memory for one far cell, and unpacks in workers that the viewer's page may not start.
import { unzipSync, zipSync } from "fflate";
import readSheets from "read-excel-file/universal";
import { InputError } from "../base/errors.js";
import { counted } from "../text/words.js";

export interface Sheet {
  name: string;
  /** Line n is the sheet's row n. */
  text: string;
}

const MAX_UNPACKED_MB = 100;
/** Rows times columns, empty ones too: one stray cell in a far corner would fill the memory. */
const MAX_CELLS = 20_000_000;
const DIRECTORY_ENTRY = 0x02014b50;

/** The checksums in a zip file's directory, which fflate does not compare. */
function declaredChecksums(bytes: Uint8Array): Set<number> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const checksums = new Set<number>();
  for (let at = bytes.indexOf(0x50); at >= 0 && at + 20 <= bytes.length; at = bytes.indexOf(0x50, at + 1))
    if (view.getUint32(at, true) === DIRECTORY_ENTRY) checksums.add(view.getUint32(at + 16, true));
  return checksums;
}

function cellsSpanned(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters, digits] of xml.matchAll(/[ :]r(?:ef)?=["'](?:\w+:)?([A-Z]*)(\d+)/g)) {
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

/** The workbook again, without compression. */
function checked(bytes: Uint8Array, file?: string): Uint8Array {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/^xl\/.*\.(?:xml|rels)$/.test(name)) return false;
      if ((size += originalSize) <= MAX_UNPACKED_MB * 1e6) return true;
      throw new InputError(`unpacks to more than ${MAX_UNPACKED_MB} MB: save the sheet as CSV`, { file });
    },
  });
  if (!parts["xl/workbook.xml"])
    throw new InputError("is a zip archive and no .xlsx workbook: unpack it, or save the sheet as CSV", { file });
  const stored = zipSync(parts, { level: 0 });
  const declared = declaredChecksums(bytes);
  if ([...declaredChecksums(stored)].some((checksum) => !declared.has(checksum))) throw new Error("wrong checksum");
  const sheets = Object.keys(parts).filter((name) => name.startsWith("xl/worksheets/"));
  const cells = sheets.reduce((sum, name) => sum + cellsSpanned(new TextDecoder().decode(parts[name])), 0);
  if (cells > MAX_CELLS)
    throw new InputError(`its sheets span more than ${counted(MAX_CELLS, "cell")}: save the one as CSV`, { file });
  return stored;
}

function cellText(cell: unknown): string {
  if (!(cell instanceof Date)) return typeof cell === "string" ? cell.replace(/\s+/g, " ") : JSON.stringify(cell);
  // Days in a double are good to some microseconds, and the library cuts them off at the millisecond.
  const [day, clock] = new Date(Math.round(cell.getTime() / 10) * 10).toISOString().slice(0, -1).split("T");
  // A time with no date lies on the spreadsheet's day zero.
  if (day < "1904-01-02") return clock;
  return clock === "00:00:00.000" ? day : `${day} ${clock}`;
}

export async function workbookSheets(bytes: Uint8Array, file?: string): Promise<Sheet[]> {
  try {
    const sheets = await readSheets(checked(bytes, file).buffer as ArrayBuffer);
    return sheets
      .filter(({ data }) => data.length > 0)
      .map(({ sheet, data }) => ({
        name: sheet,
        text: data.map((row) => row.map((cell) => quoted(cell === null ? "" : cellText(cell))).join("\t")).join("\n"),
      }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("begins like a workbook or a zip archive, but is damaged or cut short", { file, byte: 0 });
  }
}

function quoted(text: string): string {
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}
