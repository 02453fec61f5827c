// What the heading of a column of times says about its zone, unit and spelling.
import type { DateOrder } from "../text/times.js";

export interface TimeHeading {
  /** Hours ahead of UT. NaN if the heading speaks of a zone, such as local time, and does not settle it. */
  zoneHours?: number;
  /** Seconds in one unit, for times that are plain numbers. */
  unitS?: number;
  /** The digits are hours, minutes and perhaps seconds, run together. */
  digits?: 4 | 6;
  order?: DateOrder;
}

const table = <Value>(entries: Record<string, Value>): Map<string, Value> =>
  new Map(Object.entries(entries).flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)));

/** Only names that mean one thing: CST, IST and BST do not. */
const ZONE_HOURS = table({
  "ut utc gmt z zulu universal unix posix epoch всемирное": 0,
  "cet mez": 1,
  "cest mesz eet sast": 2,
  "msk мск moscow московское eest": 3,
  "jst kst": 9,
  aest: 10,
  edt: -4,
  est: -5,
  mdt: -6,
  "mst pdt": -7,
  pst: -8,
  "lt slt lst mlt local местное мест": NaN,
});
const UNIT_S = table({
  "s sec secs second seconds с сек": 1,
  "min mins minute minutes мин": 60,
  "h hr hrs hour hours ч час часы": 3600,
});
const TIME_WORD = /^(?:time|timestamp|datetime|clock|epoch|время|ut|utc|gmt|lt|msk|мск|jst)$/;
const DATE_WORD = /^(?:date|дата)$/;
const IDLE_WORD =
  /^(?:start|obs|observed|observation|sounding|of|in|day|and|stamp|iso|decimal|и|начала|сеанса|(?:yy|yyyy|mm|dd|hh|ss|гг|гггг|мм|дд|чч|сс)+)$/;
const OFFSET = /(?:utc?|gmt|[([ ])\s*([+\-−])\s*(\d\d?)(?::?(\d\d)|([.,]\d+))?(?!\d)/i;

function wordsOf(heading: string): string[] {
  return heading.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").match(/\p{L}+/gu) ?? [];
}

function isKnown(word: string): boolean {
  return [TIME_WORD, DATE_WORD, IDLE_WORD].some((kind) => kind.test(word)) || ZONE_HOURS.has(word) || UNIT_S.has(word);
}

/** Words in brackets or after a comma, and short ones in capitals, qualify a time. Others make it something else. */
function isAbout(subject: RegExp, heading: string): boolean {
  const words = wordsOf(heading.replace(/[([,].*/, ""));
  return (
    words.some((word) => subject.test(word.toLowerCase())) &&
    words.every((word) => isKnown(word.toLowerCase()) || /^[A-Z]{1,4}T$/.test(word))
  );
}

export const isTimeHeading = (heading: string): boolean => isAbout(TIME_WORD, heading);
export const isDateHeading = (heading: string): boolean => isAbout(DATE_WORD, heading);

export function readTimeHeading(heading: string): TimeHeading {
  const spelled = heading.replace(/h+:m+(?::s+)?/i, "");
  const words = wordsOf(spelled).map((word) => word.toLowerCase());
  const zones = words.flatMap((word) => ZONE_HOURS.get(word) ?? (isKnown(word) ? [] : NaN));
  const [, sign, hours, minutes = "0", fraction = "0"] = OFFSET.exec(heading) ?? [];
  const offset = (sign === "+" ? 1 : -1) * (Number(hours) + Number(minutes) / 60 + Number(fraction.replace(",", ".")));
  // "MSK+2" counts from Moscow, and "UTC 3" has lost its sign.
  const isUnclear = /\d/.test(heading.replace(/8601|1970/, "")) || new Set(zones).size > 1;
  return {
    zoneHours: sign && Math.abs(offset) <= 14 && !/msk|мск/i.test(heading) ? offset : isUnclear ? NaN : zones.at(0),
    unitS: words.map((word) => UNIT_S.get(word)).find(Boolean),
    digits: words.includes("hhmmss") ? 6 : words.includes("hhmm") ? 4 : undefined,
    order: /dd\W?mm|дд\W?мм/i.test(heading) ? "day-first" : /mm\W?dd\W?yy/i.test(heading) ? "month-first" : undefined,
  };
}

const ZONE_NAME = String.raw`(?:UTC?|GMT)(?: ?[+−-] ?\d\d?(?::?\d\d|[.,]\d+)?)?|(?:MSK|МСК)(?: ?[+-]\d)?|CES?T|MES?Z|EES?T|[SM]?LT|[A-Z]{1,2}[SD]T`;
const ZONE_WORDS = String.raw`[Mm]oscow [Tt]ime|[Ll]ocal (?:\w+ )?[Tt]ime|LOCAL TIME|[Мм]осковское|[Мм]естное|(?:Asia|Europe|America|Africa|Australia|Pacific)/\w+`;
const ZONE_IN_TEXT = new RegExp(String.raw`(?<![\p{L}\d])(?:${ZONE_WORDS}|${ZONE_NAME})(?![\p{L}\d])`, "gu");
/** Such as EAST, TEST or LIST, which only end like a zone. */
const NO_ZONE = /^(?!(?:[ABCEHIJKMP]|A[CEKW]|NZ|SA|WE|CE|EE)[SD]T$)[A-Z]{1,2}[SD]T$/;

/**
 * The zone that words about a table give its times. The hours are NaN where they speak of a zone and leave it open: by
 * local time, by two zones, or by a bare name or that of another instant, which may be a station's or the day of export's.
 */
export function zoneInTitle(title: string): { text: string; zoneHours: number } | undefined {
  const found = title.split("\n").flatMap((line) => {
    const isOfTimes = /time|zone|\btz\b|врем/i.test(line) && !/\d:\d\d(?::\d\d)? ?\(?\p{L}/u.test(line);
    const names = line.match(ZONE_IN_TEXT)?.filter((name) => !NO_ZONE.test(name)) ?? [];
    return names.map((text) => ({ text, isOfTimes, zoneHours: readTimeHeading(text).zoneHours ?? NaN }));
  });
  const [first] = found.filter(({ zoneHours }) => zoneHours !== 0);
  if (!first) return undefined;
  // "Local time (UTC+3)" is settled.
  const hours = new Set(found.map(({ zoneHours }) => zoneHours).filter((offset) => !Number.isNaN(offset)));
  const [only] = hours;
  const isPlain = hours.size === 1 && only !== 0 && found.some((zone) => zone.zoneHours === only && zone.isOfTimes);
  return { text: first.text, zoneHours: isPlain ? only : NaN };
}
