/** What a spreadsheet would run as a formula. Apostrophes before it count too, so that escaping can be undone. */
const FORMULA = /^'*[=+\-@\t\r]/;
const NEEDS_QUOTES = /[",;\n\r\t]|^[#%!/]/;

/** A billionth of a degree is a tenth of a millimetre on the ground. */
const RESOLUTION = 1e9;

function cell(value: unknown): string {
  if (typeof value === "number") {
    if (Math.abs(value) < 1e6) return String(Math.round(value * RESOLUTION) / RESOLUTION);
    return Number.isNaN(value) ? "" : String(value);
  }
  if (typeof value === "boolean") return String(value);
  if (typeof value !== "string") return "";
  const text = FORMULA.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Undoes the apostrophe that keeps a spreadsheet from running text as a formula. */
export function unescapeFormula(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

export function csvHeader(columns: readonly string[]): string {
  return `${columns.map(cell).join(",")}\n`;
}

/** One line a row; a value that a row lacks is an empty cell. Call it batch by batch to stream a table. */
export function csvRows<Row>(columns: readonly (keyof Row)[], rows: readonly Row[]): string {
  const cells = new Array<string>(columns.length);
  let text = "";
  for (const row of rows) {
    for (let i = 0; i < columns.length; i++) cells[i] = cell(row[columns[i]]);
    text += `${cells.join(",")}\n`;
  }
  return text;
}
