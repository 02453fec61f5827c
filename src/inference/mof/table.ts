import { InputError } from "../../base/errors.js";
import { decodeText } from "../../text/decode.js";
import { findHeader } from "../../tables/header.js";
import { TIME_COLUMNS, rowTimes } from "../../tables/row-times.js";
import { readTable } from "../../tables/table.js";
import type { MofObservation } from "./types.js";

const MOF = {
  kind: "number",
  names: ["mof", "maximum observed frequency", "max observed frequency", "observed mof", "мнч"],
  units: { MHz: 1, kHz: 1e-3, Hz: 1e-6, МГц: 1 },
  required: true,
  gaps: true,
} as const;

const COLUMNS = {
  link: { kind: "text", names: ["link", "link name", "circuit", "station", "трасса"] },
  mof: MOF,
  ...TIME_COLUMNS,
} as const;

/** A header comes within this many bytes. Even, so that UTF-16 is not cut inside a unit. */
const HEAD_BYTES = 65_536;

/** Whether a file is a table with a MOF column, as against an ionogram of any format. */
export async function isMofTable(bytes: Uint8Array): Promise<boolean> {
  try {
    const text = await decodeText(bytes.subarray(0, HEAD_BYTES), undefined, () => undefined);
    return findHeader(text, { mof: MOF }).headings.has("mof");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Two MOF columns are a fault of a MOF table, which its reader will explain.
    return error.reason.includes("name the same thing");
  }
}

/** Reads a table with columns `time`, `mofMHz` and, for several links, `link`. */
export async function readMofTable(
  input: string | Uint8Array,
  file?: string,
): Promise<{ observations: MofObservation[]; warnings: string[] }> {
  const table = await readTable(input, COLUMNS, file);
  const { columns, lines, headerLine } = table;
  const { times, warnings } = await rowTimes(table, { file });
  if (!times) throw new InputError("no column time, with dates and times", { file, line: headerLine });
  if (times.includes("")) throw new InputError("this row has no time", { file, line: lines[times.indexOf("")] });
  const observations = Array.from(lines, (line, row) => ({
    link: columns.link?.values[row],
    time: times[row],
    mofMHz: Number.isNaN(columns.mof.values[row]) ? undefined : columns.mof.values[row],
    file,
    line,
  }));
  return { observations, warnings: [...table.warnings, ...warnings] };
}
