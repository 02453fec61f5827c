// Numbers as people type them into a box.
import { parseNumber } from "../../src/inner.js";

const DEGREES = { "°": 1, deg: 1, degrees: 1 };

/** For each unit of a box, the endings that it takes, and what each multiplies the number by. */
const ENDINGS: Record<string, Record<string, number>> = {
  "": { "%": 0.01 },
  MHz: { mhz: 1, khz: 1e-3 },
  Hz: { hz: 1, khz: 1e3 },
  "kHz/s": { "khz/s": 1 },
  W: { w: 1, kw: 1e3 },
  "m/s": { "m/s": 1, "km/h": 1 / 3.6 },
  m: { m: 1, ft: 0.3048 },
  h: { h: 1 },
  km: { km: 1, m: 1e-3 },
  s: { s: 1, sec: 1, min: 60, h: 3600 },
  ms: { ms: 1, µs: 1e-3, us: 1e-3 },
  "h UT": { h: 1, ut: 1 },
  "×": { "×": 1, x: 1 },
  "°": DEGREES,
};

const ANGLE =
  /^([nsew])?\s*([-+−]?)(\d+(?:[.,]\d+)?)(?:[°º:\s]\s*(?:(\d+(?:[.,]\d+)?)(?:['′’:\s]\s*(?:(\d+(?:[.,]\d+)?)(?:["″”]|'')?)?)?)?)?\s*([nsew])?$/i;

/** A latitude or longitude, such as 54.2N, S 33,9 or 0° 7′ 39″ W. `letters` are those of its positive and negative side. */
export function parseCoordinate(text: string, letters: "NS" | "EW"): number | undefined {
  const [, before, sign, ...rest] = ANGLE.exec(text.trim()) ?? [];
  const [degrees, minutes, seconds] = rest.slice(0, 3).map((part = "0") => Number(part.replace(",", ".")));
  const letter = (before ?? rest[3] ?? "").toUpperCase();
  const isContrary = letter !== "" && (sign !== "" || !letters.includes(letter) || Boolean(before && rest[3]));
  if (sign === undefined || isContrary || minutes >= 60 || seconds >= 60) return undefined;
  const size = Number((degrees + minutes / 60 + seconds / 3600).toFixed(6));
  return letter === letters[1] || /[-−]/.test(sign) ? 0 - size : size;
}

/** The value in the box's own unit. Undefined if the text is no number, or its unit is of another kind. */
export function parseTyped(text: string, unit: string): number | undefined {
  if (unit === "°N" || unit === "°E") return parseCoordinate(text, unit === "°N" ? "NS" : "EW");
  const clock = unit === "h UT" ? /^\s*(\d\d?):([0-5]\d)\s*(?:ut)?\s*$/i.exec(text) : null;
  if (clock) return Number(clock[1]) + Number(clock[2]) / 60;
  const [, digits = "", ending = ""] = /^(.*[\d.])\s*(\D*)$/.exec(text.trim().toLowerCase()) ?? [];
  const value = parseNumber(digits);
  const factor = ending === "" ? 1 : new Map(Object.entries(ENDINGS[unit] ?? {})).get(ending);
  return value === undefined || factor === undefined ? undefined : Number((value * factor).toPrecision(14));
}
