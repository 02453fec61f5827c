/** What a spreadsheet would run as a formula. Apostrophes before it count too, so that escaping can be undone. */
const FORMULA = /^'*[=+\-@\t\r]/;
const NEEDS_QUOTES = /[",;\n\r\t]|^[#%!/]/;

/** A billionth of a degree is a tenth of a millimetre on the ground. */
const DECIMALS = 9;
const SCALE = 10 ** DECIMALS;
/** Greater numbers have fewer decimals than that, and are written in full. */
const FIXED_LIMIT = 1e6;
const [COMMA, NEWLINE, MINUS, POINT, ZERO] = new TextEncoder().encode(",\n-.0");

function cellText(value: unknown): string {
  if (typeof value === "boolean" || (typeof value === "number" && !Number.isNaN(value))) return String(value);
  if (typeof value !== "string") return "";
  const text = FORMULA.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Undoes the apostrophe that keeps a spreadsheet from running text as a formula. */
export function unescapeFormula(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

export function csvHeader(columns: readonly string[]): string {
  return `${columns.map(cellText).join(",")}\n`;
}

/** One line a row; a value that a row lacks is an empty cell. Call it batch by batch to stream a table. */
export function csvRows<Row>(columns: readonly (keyof Row)[], rows: readonly Row[]): string {
  const writer = new CellWriter(rows.length * columns.length);
  for (const row of rows)
    for (let i = 0; i < columns.length; i++) writer.add(row[columns[i]], i === columns.length - 1 ? NEWLINE : COMMA);
  return writer.text();
}

/** Puts digits straight into bytes: one thread writes what all the others trace, and String(number) would lag. */
class CellWriter {
  private bytes: Uint8Array;
  private length = 0;
  private readonly encoded = new Map<unknown, Uint8Array>();

  constructor(cellCount: number) {
    this.bytes = new Uint8Array(12 * cellCount);
  }

  add(value: unknown, ending: number): void {
    if (typeof value === "number" && Math.abs(value) < FIXED_LIMIT) this.addFixed(value);
    else this.addText(value);
    this.bytes[this.length++] = ending;
  }

  text(): string {
    return new TextDecoder().decode(this.bytes.subarray(0, this.length));
  }

  private addText(value: unknown): void {
    let text = this.encoded.get(value);
    if (!text) this.encoded.set(value, (text = new TextEncoder().encode(cellText(value))));
    this.reserve(text.length + 1);
    for (let i = 0; i < text.length; i++) this.bytes[this.length++] = text[i];
  }

  private addFixed(value: number): void {
    this.reserve(DECIMALS + 10);
    const scaled = Math.round(Math.abs(value) * SCALE);
    const whole = Math.floor(scaled / SCALE);
    const fraction = scaled - whole * SCALE;
    if (value < 0 && scaled > 0) this.bytes[this.length++] = MINUS;
    let digits = 1;
    for (let power = 10; power <= whole; power *= 10) digits++;
    this.addDigits(whole, digits);
    if (fraction === 0) return;
    this.bytes[this.length++] = POINT;
    this.addDigits(fraction, DECIMALS);
    while (this.bytes[this.length - 1] === ZERO) this.length--;
  }

  private addDigits(integer: number, count: number): void {
    for (let at = this.length + count - 1, rest = integer | 0; at >= this.length; at--, rest = (rest / 10) | 0)
      this.bytes[at] = ZERO + (rest % 10);
    this.length += count;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
