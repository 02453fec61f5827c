// Rows as columns, and back.
import { isRecord } from "../../validation/parts.js";

type Row = Record<string, unknown>;

/** Rows that are to cross as columns. Those that are `named` come first, and are there even if no row has them. */
export class Table {
  constructor(
    readonly rows: readonly Row[],
    readonly named: readonly string[] = [],
  ) {}
}

/** A value that a row lacks is NaN, the empty word or null. Times are in ms since 1970. */
type Column =
  | { kind: "number" | "integer" | "flag" | "time"; values: Float64Array }
  | { kind: "text"; words: string[]; values: Int32Array }
  /** Each row has a table, such as its path. They are joined, and `values` says where each ends. */
  | { kind: "tables"; columns: Columns; values: Int32Array }
  | { kind: "any"; values: unknown[] };

export type Columns = Record<string, Column>;

const INTEGERS = new Set([
  "hops",
  "trace",
  "track",
  "point",
  "instant",
  "crescent",
  "echoes",
  "maxRays",
  "line",
  "crescents",
  "frames",
  "used",
]);
const TIMES = new Set(["time", "sweepTime", "from", "to"]);
/** For a column with no values, whose type nothing else tells. */
const TEXTS = new Set([
  "mode",
  "link",
  "label",
  "lufLabel",
  "fate",
  "stopReason",
  "role",
  "kind",
  "crescentKind",
  "error",
  "command",
]);

function textColumn(cells: unknown[]): Column {
  const codes = new Map<string, number>();
  const values = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const word = (cells[i] ?? "") as string;
    values[i] = codes.get(word) ?? codes.set(word, codes.size).size - 1;
  }
  return { kind: "text", words: [...codes.keys()], values };
}

function columnOf(name: string, rows: readonly Row[]): Column {
  const cells = rows.map((row) => row[name]);
  const first = cells.find((cell) => cell !== undefined && cell !== null);
  const type = first === undefined ? (TEXTS.has(name) || TIMES.has(name) ? "string" : "number") : typeof first;
  const isEven = cells.every((cell) => typeof cell === type || cell === undefined || cell === null);
  if (isEven && type === "string") {
    if (!TIMES.has(name)) return textColumn(cells);
    return { kind: "time", values: Float64Array.from(cells, (cell) => Date.parse(cell as string)) };
  }
  if (isEven && (type === "number" || type === "boolean")) {
    const values = new Float64Array(cells.length);
    for (let i = 0; i < cells.length; i++) values[i] = Number(cells[i] ?? NaN);
    if (type === "boolean" && !values.includes(NaN)) return { kind: "flag", values };
    if (type === "number") return { kind: INTEGERS.has(name) && !values.includes(NaN) ? "integer" : "number", values };
  }
  if (name === "path" && cells.every((cell) => Array.isArray(cell) && cell.every(isRecord))) {
    const paths = cells as Row[][];
    let end = 0;
    const values = Int32Array.from(paths, ({ length }) => (end += length));
    return { kind: "tables", columns: columnsOf(new Table(paths.flat())), values };
  }
  return { kind: "any", values: cells };
}

export function columnsOf({ rows, named }: Table): Columns {
  const names = new Set(named);
  for (const row of rows) for (const name in row) names.add(name);
  return Object.fromEntries([...names].map((name) => [name, columnOf(name, rows)]));
}

function cellsOf(column: Column): unknown[] {
  switch (column.kind) {
    case "any":
      return column.values;
    case "text":
      return Array.from(column.values, (code) => column.words[code] || undefined);
    case "tables": {
      const rows = rowsOf(column.columns);
      return Array.from(column.values, (end, i) => rows.slice(column.values[i - 1] ?? 0, end));
    }
    default:
      return Array.from(column.values, (value) => {
        if (Number.isNaN(value)) return undefined;
        if (column.kind === "time") return new Date(value).toISOString().replace(".000Z", "Z");
        return column.kind === "flag" ? value !== 0 : value;
      });
  }
}

export function rowsOf(columns: Columns): Row[] {
  const rows: Row[] = [];
  for (const [name, column] of Object.entries(columns)) {
    cellsOf(column).forEach((cell, i) => {
      const row = (rows[i] ??= {});
      if (cell !== undefined && cell !== null) row[name] = cell;
    });
  }
  return rows;
}
