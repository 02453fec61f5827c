// The instant of each row of a table, from whichever columns hold its date and its time of day.
import { InputError, type Place } from "../base/errors.js";
import { forEachIndex } from "../base/pool.js";
import { readNumber } from "../text/numbers.js";
import { quote } from "../text/words.js";
import { type Column, type ColumnSpec, type Table, readTimes } from "./table.js";
import { type TimeHeading, isDateHeading, isTimeHeading, readTimeHeading, zoneInTitle } from "./time-heading.js";

const part = (words: string): ColumnSpec & { kind: "text" } => {
  const pattern = new RegExp(String.raw`^\W*(?:${words})(?:[ _]*\(?(?:utc?|lt)\)?)?\W*$`, "i");
  return { kind: "text", names: [], matches: (heading: string) => pattern.test(heading), gaps: true } as const;
};

/** Spread these after a table's own columns, and give the table to `rowTimes`. */
export const TIME_COLUMNS = {
  time: {
    kind: "text",
    names: "time|time UT|time UTC|UT|UTC|datetime|datetime UTC|timestamp|время|дата и время".split("|"),
    matches: isTimeHeading,
    gaps: true,
  },
  date: { kind: "text", names: ["date", "дата"], matches: isDateHeading, gaps: true },
  year: part("year|yyyy|yr|год"),
  month: part("month|mon|mo|месяц"),
  day: part("day|dd|dy|день|число"),
  dayOfYear: part("doy|ddd|day[ _]?of[ _]?year"),
  hour: part("hours?|hh|hr|часы?"),
  minute: part("minutes?|min|mi|минут[аы]|мин"),
  second: part("seconds?|sec|ss|секунд[аы]|сек"),
  zone: part("(?:time[ _]?)?zone|tz|utc?[ _]?offset(?:[ _]?\\(?h(?:ours)?\\)?)?|часовой пояс"),
} as const;

type Key = keyof typeof TIME_COLUMNS;
type TimeTable = Table<typeof TIME_COLUMNS>;

export interface TimeRules {
  file?: string;
  /** YYYY-MM-DD, for a table that has only clock times. */
  day?: string;
  /** The caller knows how far the clock is ahead of UT, and will move the times. */
  isZoneKnown?: boolean;
  /** What to do about a heading such as "time (LT)". */
  zoneAdvice?: string;
}

export interface RowTimes {
  /** ISO 8601, in UT as far as the table tells; "" for a row with none. Absent if the table has no times. */
  times?: string[];
  /** In place of `times`, where a column counts seconds or minutes from no stated instant. */
  offsetsS?: Float64Array;
  /** The zone that the table states, which has been allowed for. */
  zoneHours?: number;
  /** The headings of columns that hold parts of a time and were not needed. */
  unused: string[];
  warnings: string[];
}

const CLOCK = /(?<![\d:+-])\d\d?:\d\d|\d{8}[t_ -]?\d{4}|\d{4}-\d\d-\d\d[t_ -]\d{4}/i;
const CLOCK_ALONE = /^\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc?|gmt)? ?(?:[+-]\d\d?(?::?\d\d)?)?$/i;
const MIDNIGHT = /[t ]0?0:00(?::00(?:\.0+)?)?$/i;
const CELL_ZONE = /:\d\d(?:[.,]\d+)? ?(?:[ap]m)? ?(?:(?:z|utc?|gmt)|(?:utc?|gmt)? ?([+-])(\d\d?):?(\d\d)?)$/i;
/** Seconds since 1970 are more than this, and seconds of a day or a campaign are fewer. */
const LEAST_UNIX_S = 1e8;

/** Reads the cells of one row, and remembers which columns it needed. */
class RowReader {
  readonly used = new Set<Key>();
  row = 0;

  constructor(
    private readonly table: TimeTable,
    private readonly rules: TimeRules,
  ) {}

  get place(): Place {
    return { file: this.rules.file, line: this.table.lines[this.row] };
  }

  has(key: Key): boolean {
    return this.table.columns[key] !== undefined;
  }

  text(key: Key): string {
    this.used.add(key);
    return this.table.columns[key]?.values[this.row] ?? "";
  }

  number(key: Key, below = Infinity): number {
    const value = this.has(key) ? readNumber(this.text(key))?.value : 0;
    if (value !== undefined && value >= 0 && value < below) return value;
    const heading = this.table.columns[key]?.heading ?? key;
    throw new InputError(`${quote(this.text(key))} under ${quote(heading)} is no part of a time`, this.place);
  }

  date(): string {
    if (this.has("date")) return this.text("date");
    if (!this.has("year")) return this.text("day");
    const year = this.text("year");
    if (year === "") return "";
    if (!this.has("month")) return `${year}-${this.text(this.has("dayOfYear") ? "dayOfYear" : "day").padStart(3, "0")}`;
    const [month, day] = [this.text("month"), this.text("day")];
    return /^\d/.test(month) ? `${year}-${month}-${day}` : `${day} ${month} ${year}`;
  }
}

/** What is to be parsed as a date and time, and the seconds to add to it. A count from nowhere has no spelling. */
function spell(reader: RowReader, heading: TimeHeading, { day }: TimeRules): [spelling: string, plusS: number] {
  const dated = (clock: string): string => {
    const date = reader.date().replace(MIDNIGHT, "") || day;
    if (date) return date;
    throw new InputError(`${quote(clock)} has no date: add a date column, or give --time`, reader.place);
  };
  let clock = reader.text("time");
  if (heading.digits && /^\d+$/.test(clock)) clock = clock.padStart(heading.digits, "0").replace(/..(?=.)/g, "$&:");
  if (CLOCK_ALONE.test(clock)) return [`${dated(clock)} ${clock}`, 0];

  const count = /^(?:19|20)\d{6}(?:\d{4}|\d{6})?$/.test(clock) ? undefined : readNumber(clock)?.value;
  if (count !== undefined) {
    const { unitS = count > LEAST_UNIX_S ? 1 : undefined, zoneHours } = heading;
    if (!unitS || !(count * unitS < 1e10)) {
      const fix = 'write it as 10:34, or name its unit, as in "time (h)", "time (s)" or "time (hhmm)"';
      throw new InputError(`the time ${quote(clock)} is a plain number: ${fix}`, reader.place);
    }
    if (unitS === 1 && count > LEAST_UNIX_S) return ["1970-01-01 00:00Z", count];
    const isOfDay = zoneHours !== undefined || reader.date() !== "";
    return [isOfDay ? `${dated(clock)} 00:00` : "", count * unitS];
  }

  const date = clock || reader.date();
  if (CLOCK.test(date.replace(MIDNIGHT, "")) || !reader.has("hour") || reader.text("hour") === "") {
    if (clock === "" && date !== "" && !CLOCK.test(date) && (reader.has("time") || reader.has("hour")))
      throw new InputError("this row has a date and no time of day", reader.place);
    return [date, date === "" ? NaN : 0];
  }
  const hour = reader.text("hour");
  const start = clock.replace(MIDNIGHT, "") || dated(hour);
  if (CLOCK_ALONE.test(hour)) return [`${start} ${hour}`, 0];
  const plusS = 3600 * reader.number("hour", 24.001) + 60 * reader.number("minute", 60) + reader.number("second", 61);
  return [`${start} 00:00`, plusS];
}

function zoneOfCell(spelling: string): number | undefined {
  const [match, sign, hours = "0", minutes = "0"] = CELL_ZONE.exec(spelling) ?? [];
  return match === undefined ? undefined : (sign === "-" ? -1 : 1) * (Number(hours) + Number(minutes) / 60);
}

/** Hours ahead of UT, from a cell such as MSK, UTC+3, +03:00 or 3. NaN if it does not settle them. */
function zoneOfName(name: string): number {
  return readTimeHeading(/^[+-]?\d/.test(name) ? `UTC${name.replace(/^\d/, "+$&")}` : name).zoneHours ?? NaN;
}

export async function rowTimes(whole: TimeTable, rules: TimeRules = {}): Promise<RowTimes> {
  const filled = Object.entries(whole.columns).filter(
    ([key, column]) => key in TIME_COLUMNS && column?.values.some(Boolean),
  ) as [Key, Column<string[]>][];
  const table = { ...whole, columns: Object.fromEntries(filled) as TimeTable["columns"] };
  const { columns, lines, headerLine, passedOver, title } = table;
  if (filled.length === 0) return { unused: [], warnings: [] };
  const reader = new RowReader(table, rules);
  const heading = readTimeHeading(columns.time?.heading ?? "");
  const spellings: string[] = [];
  const plusS = new Float64Array(lines.length);
  await forEachIndex(lines.length, (row) => {
    reader.row = row;
    [spellings[row], plusS[row]] = spell(reader, heading, rules);
  });
  const unused = (): string[] => filled.filter(([key]) => !reader.used.has(key)).map(([, column]) => column.heading);
  if (plusS.every(Number.isNaN)) return { unused: unused(), warnings: [] };
  if (!spellings.some(Boolean)) return { offsetsS: plusS, unused: unused(), warnings: [] };

  const warnings: string[] = [];
  const place = { file: rules.file, line: headerLine };
  if (!spellings.some((spelling) => CLOCK.test(spelling))) {
    const suspect = passedOver.find(({ sample }) => CLOCK.test(sample));
    if (suspect)
      throw new InputError(`${quote(suspect.heading)} seems to hold the time of day: name it "time (UT)"`, place);
    warnings.push('the dates have no time of day, and were taken as midnight: add a column "time (UT)"');
  }

  // A time's own zone comes first, then its row's, its heading's and the title's.
  const headings = (["time", "hour", "date"] as const)
    .flatMap((key) => (reader.used.has(key) ? (columns[key]?.heading ?? []) : []))
    .map((text) => ({ text, ...readTimeHeading(text) }));
  const headed = headings.find(({ zoneHours }) => zoneHours !== undefined);
  const titled = zoneInTitle(title);
  const common = headed && !(Number.isNaN(headed.zoneHours) && titled) ? headed : titled;
  let zoneHours: number | undefined;
  await forEachIndex(lines.length, (row) => {
    if (spellings[row] === "") return;
    const cellHours = zoneOfCell(spellings[row]);
    zoneHours ??= cellHours;
    if (cellHours !== undefined) return;
    reader.row = row;
    const name = reader.text("zone");
    const hours = name ? zoneOfName(name) : common?.zoneHours;
    if (Number.isNaN(hours) && !rules.isZoneKnown) {
      const advice = rules.zoneAdvice ?? 'name it as in "time (UTC+3)"';
      const words =
        name || common === headed ? quote(name || (headed?.text ?? "")) : `the title's ${quote(titled?.text ?? "")}`;
      throw new InputError(
        `${words} does not say how far the clock is from UT: ${advice}`,
        name ? reader.place : place,
      );
    }
    if (hours === undefined || Number.isNaN(hours)) return;
    zoneHours ??= hours;
    plusS[row] -= 3600 * hours;
  });
  const times = await readTimes(spellings, lines, rules.file, headings.find((stated) => stated.order)?.order, plusS);
  return { times, zoneHours, unused: unused(), warnings };
}
