// The times of a receiver's log, whose clock may run through midnight with no new date.
import { looseNumber } from "../../formats/loose-lines.js";
import { type RowTimes, rowTimes } from "../../tables/row-times.js";
import { readTimeHeading } from "../../tables/time-heading.js";
import type { DopplerTable } from "./table-columns.js";
import type { DopplerContext } from "./types.js";

/** Seconds or milliseconds since 1970, whatever the heading says. */
const UNIX_TIME = /^1\d{9}(?:\d{3}|[.,]\d+)?$/;
const DAY_MS = 86_400_000;
/** A logger changes its file a few rows after midnight, or before. */
const STRAGGLERS = 5;

/** `hasDates` is false if the rows hold only times of day. */
export async function timesOf(
  table: DopplerTable,
  { file, options }: DopplerContext,
  day?: string,
): Promise<RowTimes & { hasDates: boolean }> {
  const { columns } = table;
  let { time } = columns;
  const sample = time?.values.find(Boolean) ?? "";
  const { zoneHours, unitS, digits } = readTimeHeading(time?.heading ?? "");
  const isHour = (cell: string): boolean => cell === "" || looseNumber(cell) <= 24;
  if (time && UNIX_TIME.test(sample))
    time = { ...time, heading: "time", values: time.values.map((cell) => cell.replace(/^(\d{10})(\d{3})$/, "$1.$2")) };
  else if (
    time &&
    zoneHours === 0 &&
    !unitS &&
    !digits &&
    time.values.every(isHour) &&
    time.values.some((cell) => /[.,]\d{3}/.test(cell))
  )
    time = { ...time, heading: `${time.heading} (h)` };
  const timed = await rowTimes(
    { ...table, columns: { ...columns, time } },
    {
      file,
      day,
      isZoneKnown: options.utcOffsetHours !== undefined,
      zoneAdvice: 'give --utc-offset HOURS, or name it as in "time (UTC+3)"',
    },
  );
  const isClock = /^(?:\d\d?:\d\d.*|\d{1,6}(?:[.,]\d+)?|)$/.test(sample);
  return { ...timed, hasDates: !isClock || (columns.date ?? columns.year ?? columns.day) !== undefined };
}

/** The days to add to each time of one record, in the file's order. */
export function daysPastMidnight(timesMs: readonly number[], hasDates: boolean): number[] {
  const count = timesMs.length;
  const stepMs = (i: number): number => timesMs[i] - timesMs[i - 1];
  const days = new Array<number>(count).fill(0);
  for (let i = 1; i < count; i++) {
    // Where the file's date has been put before each clock, only its last rows can be of the next day.
    const isMidnight = hasDates
      ? i >= count - STRAGGLERS && count > 2 * STRAGGLERS && stepMs(i) < -0.95 * DAY_MS && stepMs(i) >= -DAY_MS
      : stepMs(i) < -DAY_MS / 2 &&
        !(timesMs[i + 1] - timesMs[i] > DAY_MS / 2) &&
        !(stepMs(i - 1) > DAY_MS / 2 && timesMs[i] >= timesMs[i - 2]);
    days[i] = days[i - 1] + (isMidnight ? 1 : 0);
  }
  // A day's file that opens with the last seconds of the day before.
  const opening = days.indexOf(1);
  const isEarly =
    opening > 0 &&
    opening <= STRAGGLERS &&
    timesMs[count - 1] + (days[count - 1] - 1) * DAY_MS - timesMs[opening] > DAY_MS / 2;
  return isEarly ? days.map((day) => day - 1) : days;
}
