// Times by the CF conventions: a unit, an epoch and a calendar.

const DAY_MS = 864e5;
const UNIT_MS: [RegExp, number][] = [
  [/^(nanoseconds?|ns)$/, 1e-6],
  [/^(microseconds?|us)$/, 1e-3],
  [/^(milliseconds?|msecs?|ms)$/, 1],
  [/^(seconds?|secs?|s)$/, 1e3],
  [/^(minutes?|mins?)$/, 6e4],
  [/^(hours?|hrs?|h)$/, 36e5],
  [/^(days?|d)$/, DAY_MS],
  [/^weeks?$/, 7 * DAY_MS],
];
const UNITS =
  /^(\w+)\s+(?:since|after|from)\s+(\d{1,4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?(?:(?:[t_]|\s+)(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:z|utc?|gmt)?\s*(?:([+-]?)(\d\d?)(?::?(\d\d))?)?$/;

const COMMON_YEAR = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** Models' calendars, in which all years are alike. */
const MONTH_DAYS: [RegExp, number[]][] = [
  [/^(no_?leap|365_day)$/, COMMON_YEAR],
  [/^(all_leap|366_day)$/, COMMON_YEAR.with(1, 29)],
  [/^360_day$/, COMMON_YEAR.map(() => 30)],
];

/** NaN for a day that there is not. */
function gregorianMs(year: number, month: number, day: number): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 ? date.getTime() : NaN;
}

function julianMs(year: number, month: number, day: number): number {
  // Years that begin in March have their leap day last.
  const [years, months] = month < 3 ? [year - 1, month + 9] : [year, month - 3];
  return DAY_MS * (365 * years + Math.floor(years / 4) + Math.floor((153 * months + 2) / 5) + day - 719_471);
}

/** The instant that has the same date and clock as a model's calendar shows. */
function modelMs(monthDays: number[], [year, month, day]: number[], sinceMidnightMs: number): number {
  const sum = (days: number[]): number => days.reduce((a, b) => a + b, 0);
  const elapsedDays = Math.floor(Math.round(sinceMidnightMs) / DAY_MS);
  const days = sum(monthDays.slice(0, month - 1)) + day - 1 + elapsedDays;
  const years = Math.floor(days / sum(monthDays));
  const dayOfYear = days - years * sum(monthDays);
  const index = monthDays.findIndex((_, i) => sum(monthDays.slice(0, i + 1)) > dayOfYear);
  const midnightMs = gregorianMs(year + years, index + 1, dayOfYear - sum(monthDays.slice(0, index)) + 1);
  return midnightMs + sinceMidnightMs - elapsedDays * DAY_MS;
}

function converter(units: string, calendar: string): ((value: number) => number) | undefined {
  if (/^days? as %y%m%d(\.%f)?$/.test(units))
    return (value) =>
      gregorianMs(Math.floor(value / 1e4), Math.floor(value / 100) % 100, Math.floor(value) % 100) +
      (value % 1) * DAY_MS;
  const [
    ,
    unit = "",
    year,
    month = "1",
    day = "1",
    hour = "0",
    minute = "0",
    second = "0",
    sign,
    zoneH = "0",
    zoneMin = "0",
  ] = UNITS.exec(units) ?? [];
  const monthMs = calendar === "360_day" && /^months?$/.test(unit) ? 30 * DAY_MS : undefined;
  const unitMs = UNIT_MS.find(([pattern]) => pattern.test(unit))?.[1] ?? monthMs;
  const [y, m, d] = [year, month, day].map(Number);
  if (!unitMs || !(m >= 1 && m <= 12 && d >= 1 && d <= 31 && Number(zoneH) <= 14)) return undefined;
  const zoneMinutes = (sign === "-" ? -1 : 1) * (60 * Number(zoneH) + Number(zoneMin));
  const clockMs = 1000 * (60 * (60 * Number(hour) + Number(minute) - zoneMinutes) + Number(second));

  const monthDays = MONTH_DAYS.find(([pattern]) => pattern.test(calendar))?.[1];
  if (monthDays) return (value) => modelMs(monthDays, [y, m, d], clockMs + value * unitMs);
  if (!/^(standard|(proleptic_)?gregorian|julian|utc)$/.test(calendar)) return undefined;
  // The standard calendar is the Julian one until October 1582.
  const isJulian = calendar === "julian" || (calendar !== "proleptic_gregorian" && 1e4 * y + 100 * m + d < 15821015);
  const epochMs = (isJulian ? julianMs : gregorianMs)(y, m, d) + clockMs;
  return (value) => epochMs + value * unitMs;
}

/** Milliseconds since 1970, NaN for a date such as 30 February. Undefined for units or a calendar that give no dates. */
export function cfTimesMs(values: readonly number[], units = "", calendar = "standard"): number[] | undefined {
  const toMs = converter(units.trim().toLowerCase(), calendar.toLowerCase());
  const times = toMs && values.map(toMs);
  return times?.some((ms) => Math.abs(ms) < 1e14) && !times.some((ms) => Math.abs(ms) >= 1e14) ? times : undefined;
}
