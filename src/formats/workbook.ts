// The sheets of an .xlsx workbook, each as the text of a table.
import { unzipSync } from "fflate";
import { readXlsx } from "hucre/xlsx";
import Papa from "papaparse";
import { InputError } from "../base/errors.js";

export interface Sheet {
  name: string;
  /** Line n is the sheet's row n. */
  text: string;
}

const MAX_UNPACKED_MB = 100;
/** Such as #DIV/0!, which counts as an empty cell. */
const FAILED_FORMULA = /^#(?:[A-Z/0]+[!?]|N\/A)$/;

function cellText(cell: unknown): unknown {
  if (typeof cell === "string") return FAILED_FORMULA.test(cell) ? "" : cell.replace(/\s+/g, " ");
  if (!(cell instanceof Date)) return cell;
  // Days in a double are good to some microseconds.
  const [day, clock] = new Date(Math.round(cell.getTime() / 10) * 10).toISOString().slice(0, -1).split("T");
  // A time with no date lies on the spreadsheet's day zero.
  if (day < "1904-01-02") return clock;
  return clock === "00:00:00.000" ? day : `${day} ${clock}`;
}

/** Why the archive is not to be unpacked, by its directory. */
function objection(bytes: Uint8Array): string | undefined {
  const sizes = new Map<string, number>();
  unzipSync(bytes, { filter: ({ name, originalSize }) => !sizes.set(name, originalSize) });
  if (!sizes.has("xl/workbook.xml")) return "is a zip archive and no .xlsx workbook";
  const size = [...sizes.values()].reduce((a, b) => a + b);
  return size > MAX_UNPACKED_MB * 1e6 ? `unpacks to more than ${MAX_UNPACKED_MB} MB` : undefined;
}

export async function workbookSheets(bytes: Uint8Array, file?: string): Promise<Sheet[]> {
  try {
    const reason = objection(bytes);
    if (reason) throw new InputError(`${reason}: save the sheet as CSV`, { file });
    const { sheets } = await readXlsx(bytes);
    const textOf = (rows: unknown[][]): string =>
      Papa.unparse(
        rows.map((row) => row.map(cellText)),
        { delimiter: "\t", newline: "\n" },
      );
    return sheets.filter(({ rows }) => rows.length > 0).map(({ name, rows }) => ({ name, text: textOf(rows) }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = (error as Error).message.split(". ")[0].slice(0, 200);
    throw new InputError(`begins like a workbook, but is damaged, cut short or too large (${cause})`, {
      file,
      byte: 0,
    });
  }
}
