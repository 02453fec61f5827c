import { type DecimalMark, readNumber } from "../text/numbers.js";

const POINT = 46;
const NINE = 57;

/** Collects a column's numbers, and the evidence on whether 1,234 in it is about one or about a thousand. */
export class NumberColumn {
  readonly values: Float64Array;
  readonly proven = { ".": false, ",": false };
  private readonly doubtfulCommaRows: number[] = [];
  private firstDoubtfulPointRow?: number;
  private lastPlainCell = "0";
  private lastPlainValue = 0;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
  }

  /** False if the cell is not a number. */
  add(row: number, cell: string): boolean {
    // A grid's coordinates repeat from row to row.
    if (cell === this.lastPlainCell) {
      this.values[row] = this.lastPlainValue;
      return true;
    }
    const plain = Number(cell);
    const length = cell.length;
    // Number() also takes blanks and 0x10; those, and spellings such as 1.234, go the long way.
    const isPlain =
      Number.isFinite(plain) &&
      cell.charCodeAt(length - 1) > POINT &&
      cell.charCodeAt(length - 1) <= NINE &&
      cell.charCodeAt(0) > 32 &&
      (length < 2 || cell.charCodeAt(1) <= NINE) &&
      (length < 5 || cell.charCodeAt(length - 4) !== POINT);
    if (isPlain) {
      this.lastPlainCell = cell;
      this.values[row] = this.lastPlainValue = plain;
      this.proven["."] ||= cell.includes(".");
      return true;
    }
    const reading = readNumber(cell);
    if (!reading) return false;
    this.values[row] = reading.value;
    if (reading.proves) this.proven[reading.proves] = true;
    if (reading.doubtful === ",") this.doubtfulCommaRows.push(row);
    if (reading.doubtful === ".") this.firstDoubtfulPointRow ??= row;
    return true;
  }

  /** Reads doubtful cells by this column's own decimal mark, or else the table's. Returns one that stays in doubt. */
  settle(tableProven: Record<DecimalMark, boolean>): { row: number; mark: DecimalMark } | undefined {
    const { ".": point, ",": comma } = this.proven["."] || this.proven[","] ? this.proven : tableProven;
    if (comma && !point && this.firstDoubtfulPointRow !== undefined)
      return { row: this.firstDoubtfulPointRow, mark: "." };
    if (point === comma && this.doubtfulCommaRows.length > 0) return { row: this.doubtfulCommaRows[0], mark: "," };
    if (point) for (const row of this.doubtfulCommaRows) this.values[row] = Math.round(this.values[row] * 1000);
    return undefined;
  }
}
