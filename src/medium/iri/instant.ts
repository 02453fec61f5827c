export const MS_PER_DAY = 86_400_000;

/** A UT date and hour, as IRI counts them. */
export interface Instant {
  year: number;
  /** Months since January of the year 0. */
  month: number;
  dayOfMonth: number;
  /** 1 on 1 January. */
  dayOfYear: number;
  midnightMs: number;
  utHours: number;
  /** Monthly values hold at mid-month. The date lies between that of this month and of the next… */
  earlierMonth: number;
  /** …at this fraction of the way, counted in whole days. */
  laterWeight: number;
}

function dayMs(month: number, dayOfMonth: number): number {
  return new Date(0).setUTCFullYear(0, month, dayOfMonth);
}

/** 0 for January. */
export function monthOfYear(month: number): number {
  return ((month % 12) + 12) % 12;
}

/** Such as "2015-03". */
export function monthLabel(month: number): string {
  return `${Math.floor(month / 12)}-${String(monthOfYear(month) + 1).padStart(2, "0")}`;
}

function midMonthMs(month: number): number {
  return dayMs(month, monthOfYear(month) === 1 ? 14 : 15);
}

export function instantOf(timeMs: number): Instant {
  const date = new Date(timeMs);
  const year = date.getUTCFullYear();
  const month = 12 * year + date.getUTCMonth();
  const midnightMs = Math.floor(timeMs / MS_PER_DAY) * MS_PER_DAY;
  const earlierMonth = midnightMs < midMonthMs(month) ? month - 1 : month;
  const earlierMs = midMonthMs(earlierMonth);
  return {
    year,
    month,
    dayOfMonth: date.getUTCDate(),
    dayOfYear: 1 + (midnightMs - dayMs(12 * year, 1)) / MS_PER_DAY,
    midnightMs,
    utHours: (24 * (timeMs - midnightMs)) / MS_PER_DAY,
    earlierMonth,
    laterWeight: (midnightMs - earlierMs) / (midMonthMs(earlierMonth + 1) - earlierMs),
  };
}
