// Maidenhead locators, such as IO91wm. Each pair of characters cuts a cell into smaller ones, by longitude then latitude.
import { wrap360 } from "../base/units.js";
import type { LatLon } from "./earth.js";

const DIVISIONS = [18, 10, 24, 10, 24];
const LOCATOR = /^[a-r]{2}\d\d(?:[a-x]{2}(?:\d\d(?:[a-x]{2})?)?)?$/;

/** The middle of a locator's cell. Undefined unless the text is a locator of 4, 6, 8 or 10 characters. */
export function placeOfLocator(locator: string): LatLon | undefined {
  const text = locator.trim().toLowerCase();
  if (!LOCATOR.test(text)) return undefined;
  const shareOf = (axis: number): number =>
    DIVISIONS.slice(0, text.length / 2).reduceRight(
      (within, parts, i) => (parseInt(text[2 * i + axis], 36) - (i % 2 === 0 ? 10 : 0) + within) / parts,
      0.5,
    );
  return { latDeg: 180 * shareOf(1) - 90, lonDeg: 360 * shareOf(0) - 180 };
}

/** The six-character locator of the cell that holds a place. */
export function locatorOf({ latDeg, lonDeg }: LatLon): string {
  const cells = DIVISIONS[0] * DIVISIONS[1] * DIVISIONS[2];
  const [east, north] = [wrap360(lonDeg + 180) / 360, (latDeg + 90) / 180].map((share) =>
    Math.min(cells - 1, Math.floor(share * cells + 1e-9)),
  );
  const pair = (digitOf: (cell: number) => number): string => digitOf(east).toString(36) + digitOf(north).toString(36);
  const field = pair((cell) => 10 + Math.floor(cell / 240)).toUpperCase();
  return field + pair((cell) => Math.floor(cell / 24) % 10) + pair((cell) => 10 + (cell % 24));
}
