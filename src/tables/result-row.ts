// One row of a result that ionoray wrote, read back from its JSON or its CSV.
import { InputError } from "../base/errors.js";
import { decodeText } from "../text/decode.js";
import { counted } from "../text/words.js";
import { type ColumnSpec, readTable } from "./table.js";

type Row = Record<string, unknown>;

const NUMBERS = ["offsetS", "frequencyMHz", "mufMHz", "launchElevationDeg", "launchAzimuthDeg", "hops"];

function jsonRows(text: string, file: string): Row[] {
  let result: Row;
  try {
    result = JSON.parse(text) as Row;
  } catch {
    throw new InputError("is damaged: it is not JSON", { file });
  }
  const rows = result.echoes ?? result.rays ?? result.bands;
  if (!Array.isArray(rows))
    throw new InputError("holds no rays: give a result of trace, ionogram, chirp or muf", { file });
  return rows as Row[];
}

async function tableRows(bytes: Uint8Array, file: string): Promise<{ length: number; at(index: number): Row }> {
  const spec = (name: string, kind: "number" | "text"): [string, ColumnSpec] => [
    name,
    { kind, names: [name], gaps: true, required: name === "launchElevationDeg" },
  ];
  const specs = [...NUMBERS.map((name) => spec(name, "number")), spec("mode", "text"), spec("link", "text")];
  const { columns, lines } = await readTable(bytes, Object.fromEntries(specs), file);
  const cellsAt = (index: number): [string, unknown][] =>
    Object.entries(columns).map(([name, column]) => [name, column?.values[index]]);
  return {
    length: lines.length,
    at: (index) => Object.fromEntries(cellsAt(index).filter(([, cell]) => !Number.isNaN(cell))),
  };
}

/** `number` counts from 1. */
export async function resultRow(bytes: Uint8Array, file: string, number: number): Promise<Row> {
  const text = await decodeText(bytes, file);
  const rows = /^\s*\{/.test(text) ? jsonRows(text, file) : await tableRows(bytes, file);
  const row = Number.isInteger(number) && number <= rows.length ? rows.at(number - 1) : undefined;
  if (!row) throw new InputError(`has ${counted(rows.length, "row")}, counted from 1, and no row ${number}`, { file });
  return row;
}
