import { DamagedData, type DataFile, linesOf, numberIn } from "../field/data-file.js";
import { MS_PER_DAY, monthLabel } from "./instant.js";

/** Months are counted as in `Instant`. */
export interface MonthlyIndices {
  issueMonth: number;
  issueDay: number;
  firstMonth: number;
  lastMonth: number;
  /** From the month before the first to the month after the last. */
  ig12: number[];
  /** Likewise, and all on the old sunspot scale. */
  rz12: number[];
}

/** A 12-month mean is final only six months after its middle. */
export function firstForecastMonth(file: MonthlyIndices): number {
  return file.issueMonth - 6;
}

const MONTHLY = "ig_rz.dat";
const HEADING_NUMBERS = 7;
const NEW_SCALE_FROM_MONTH = 12 * 2014;
/** Files issued before October 2016 have the old scale throughout. */
const FIRST_NEW_SCALE_ISSUE = 12 * 2016 + 9;
const OLD_PER_NEW_SUNSPOT = 0.7;

function parseMonthly(bytes: Uint8Array): MonthlyIndices {
  const lines = linesOf(bytes);
  const values: number[] = [];
  const lineOf: number[] = [];
  lines.forEach((text, i) => {
    for (const word of text.replace(/#.*/, "").match(/[^\s,]+/g) ?? []) {
      values.push(numberIn(word, MONTHLY, i + 1));
      lineOf.push(i + 1);
    }
  });
  const monthAt = (monthSlot: number, yearSlot: number): number => {
    const [month, year] = [values[monthSlot], values[yearSlot]];
    if (Number.isInteger(month) && Number.isInteger(year) && month >= 1 && month <= 12) return 12 * year + month - 1;
    throw new DamagedData(MONTHLY, lineOf.at(monthSlot) ?? lines.length, "expected a date, month first");
  };
  // The month comes first, but IRI's older code reads the day first, so that is taken where nothing else fits.
  const isDayFirst = values[0] > 12 && values[0] <= 31;
  const issueDay = values[isDayFirst ? 0 : 1];
  const [issueMonth, firstMonth, lastMonth] = [monthAt(isDayFirst ? 1 : 0, 2), monthAt(3, 4), monthAt(5, 6)];
  const count = lastMonth - firstMonth + 3;
  const found = values.length - HEADING_NUMBERS;
  if (count < 3 || found !== 2 * count) {
    const range = `${monthLabel(firstMonth)} to ${monthLabel(lastMonth)}`;
    throw new DamagedData(MONTHLY, lines.length, `has ${found} indices where its range, ${range}, needs ${2 * count}`);
  }
  const wild = values.findIndex((value, i) => i >= HEADING_NUMBERS && (value < -100 || value > 600));
  if (wild >= 0) throw new DamagedData(MONTHLY, lineOf[wild], `${values[wild]} cannot be a solar index`);
  const ig12 = values.slice(HEADING_NUMBERS, HEADING_NUMBERS + count);
  const newFromMonth = issueMonth >= FIRST_NEW_SCALE_ISSUE ? NEW_SCALE_FROM_MONTH : Infinity;
  const rz12 = values
    .slice(HEADING_NUMBERS + count)
    .map((value, i) => (firstMonth - 1 + i >= newFromMonth ? OLD_PER_NEW_SUNSPOT * value : value));
  return { issueMonth, issueDay, firstMonth, lastMonth, ig12, rz12 };
}

export const monthlyIndexFile: DataFile<MonthlyIndices> = { name: MONTHLY, parse: parseMonthly };

/** Means of the 10.7 cm flux, in solar flux units. */
export interface Flux {
  flux81Sfu: number;
  flux365Sfu: number;
}

export interface DailyFlux {
  /** Undefined for a date that the file does not reach. Reads and checks that day's line alone. */
  on(midnightMs: number): Flux | undefined;
  /** Checks every line, and gives the last date. */
  checkAll(): number;
}

const DAILY = "apf107.dat";
const FIRST_DAY_MS = Date.UTC(1958, 0, 1);
const DAILY_WIDTH = 54;
const LINE_FEED = 10;

/** The date as a line of the file starts with it. */
function dayStamp(day: number): string {
  const date = new Date(FIRST_DAY_MS + day * MS_PER_DAY);
  const parts = [date.getUTCFullYear() % 100, date.getUTCMonth() + 1, date.getUTCDate()];
  return parts.map((part) => String(part).padStart(3)).join("");
}

function isLineOf(day: number, text: string): boolean {
  return text.length >= DAILY_WIDTH && text.slice(0, 9).replace(/ 0(?=\d)/g, "  ") === dayStamp(day);
}

function fluxIn(text: string, day: number): Flux | undefined {
  if (!isLineOf(day, text)) {
    throw new DamagedData(
      DAILY,
      day + 1,
      `expected ${DAILY_WIDTH} characters that start with the date "${dayStamp(day)}"`,
    );
  }
  const [daily, ...means] = [39, 44, 49].map((start) => numberIn(text.slice(start, start + 5), DAILY, day + 1));
  const [flux81Sfu, flux365Sfu] = means.map((mean) => (mean < -4 ? daily : mean));
  return flux81Sfu > 0 && flux365Sfu > 0 ? { flux81Sfu, flux365Sfu } : undefined;
}

function parseDaily(bytes: Uint8Array): DailyFlux {
  let lines: string[] | undefined;
  const allLines = (): string[] => (lines ??= linesOf(bytes));
  // The lines of an untouched file are equally long, which spares decoding 25,000 of them.
  const stride = bytes.indexOf(LINE_FEED) + 1;
  const days = bytes.length / stride;
  const lineAt = (day: number): string => new TextDecoder().decode(bytes.subarray(day * stride, (day + 1) * stride));
  const isRegular = Number.isInteger(days) && isLineOf(days - 1, lineAt(days - 1));
  if (!isRegular) fluxIn(allLines()[0], 0);
  return {
    on(midnightMs) {
      const day = (midnightMs - FIRST_DAY_MS) / MS_PER_DAY;
      if (day < 0 || day >= (isRegular ? days : allLines().length)) return undefined;
      return fluxIn(isRegular ? lineAt(day) : allLines()[day], day);
    },
    checkAll() {
      allLines().forEach(fluxIn);
      return FIRST_DAY_MS + (allLines().length - 1) * MS_PER_DAY;
    },
  };
}

export const dailyFluxFile: DataFile<DailyFlux> = { name: DAILY, parse: parseDaily };
