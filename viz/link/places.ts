// A place from what someone types: a town, a locator or coordinates.
import { InputError } from "../../src/base/errors.js";
import type { Site } from "../../src/geo/earth.js";
import { placeOfLocator } from "../../src/geo/locator.js";
import { nearest, quote } from "../../src/text/words.js";
import { roundedPlace } from "../state/stations.js";
import { parseCoordinate } from "../ui/typed.js";

/** As scripts/towns.ts lists them, the most populous first. */
export type Town = [name: string, region: string, country: string, latDeg: number, lonDeg: number];

export interface Found {
  site: Site;
  /** A town's full name, which finds that town again. */
  words?: string;
}

/** Without accents, capitals and punctuation. */
const plain = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/ø/g, "o")
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .replace(/\bsaint\b/, "st")
    .trim();

const COUNTRY_NAMES = new Map([
  ...["uk", "england", "scotland", "wales", "britain"].map((word) => [word, "united kingdom"] as const),
  ...["us", "usa"].map((word) => [word, "united states"] as const),
]);

function coordinatesIn(text: string): Site | undefined {
  // The two halves may part at any gap, so long as both can be read.
  const readings = new Map<string, Site>();
  for (const { index, 0: gap } of text.matchAll(/\s*[;,/]\s*|\s+|(?<=[nsew])(?=\d)/gi)) {
    const halves = [text.slice(0, index), text.slice(index + gap.length)];
    const [lat, lon] = /[ew]/i.test(halves[0]) ? halves.reverse() : halves;
    const [latDeg, lonDeg] = [parseCoordinate(lat, "NS"), parseCoordinate(lon, "EW")];
    if (latDeg !== undefined && lonDeg !== undefined) readings.set(`${latDeg} ${lonDeg}`, { latDeg, lonDeg });
  }
  if (readings.size > 1) throw new InputError(`${quote(text)} can be read in two ways: add N or S, and E or W`);
  const [site] = readings.values();
  if (site && !(Math.abs(site.latDeg) <= 90 && Math.abs(site.lonDeg) <= 360))
    throw new InputError(`there is no such place as ${quote(text)}: the latitude comes first, and is at most 90`);
  return site;
}

export class Gazetteer {
  private readonly keys: string[][];

  constructor(private readonly towns: readonly Town[]) {
    this.keys = towns.map(([name, region, country]) => [name, region, country].map(plain));
  }

  /** Full names of the towns that begin with what has been typed. */
  suggest(text: string, most = 8): string[] {
    return this.matching(text, false)
      .slice(0, most)
      .map((i) => this.fullName(i));
  }

  /** Of towns with one name the largest is taken. A country's name gives its largest town. */
  find(typed: string): Found {
    const text = typed.trim().slice(0, 200);
    if (text === "") throw new InputError("give a town, a locator such as IO91wm, or coordinates such as 51.5N 0.1W");
    const cell = placeOfLocator(text);
    if (cell)
      return { site: { name: text.slice(0, 4).toUpperCase() + text.slice(4).toLowerCase(), ...roundedPlace(cell) } };
    const site = coordinatesIn(text);
    if (site) return { site };
    const index = this.matching(text, true).at(0) ?? this.keys.findIndex(([, , country]) => country === plain(text));
    if (index >= 0) {
      const [name, , , latDeg, lonDeg] = this.towns[index];
      return { site: { name, latDeg, lonDeg }, words: this.fullName(index) };
    }
    if (/\d/.test(text))
      throw new InputError(`${quote(text)} is no locator such as IO91wm, nor coordinates such as 51.5N 0.1W`);
    const names = this.keys.map(([name]) => name);
    const guess =
      this.suggest(text, 1).at(0) ?? this.fullName(names.indexOf(nearest(plain(text.split(",")[0]), names)));
    throw new InputError(
      `the list has no town ${quote(text)}; did you mean ${guess}? Coordinates and locators work anywhere`,
    );
  }

  private matching(text: string, isWhole: boolean): number[] {
    const [name, ...within] = text.split(",").map(plain);
    const isIn = (places: string[]): boolean =>
      within.every((word) => places.some((place) => place.startsWith(COUNTRY_NAMES.get(word) ?? word)));
    const whole = plain(text);
    return this.keys.flatMap(([own, region, country], i) => {
      const isNamed = isWhole ? own === name : name !== "" && own.startsWith(name);
      const isSpelt =
        whole.startsWith(own) &&
        [own, `${own} ${country}`, `${own} ${region}`, `${own} ${region} ${country}`].includes(whole);
      return (isNamed && isIn([region, country])) || isSpelt ? i : [];
    });
  }

  private fullName(index: number): string {
    const [name, region, country] = this.towns[index];
    const hasNamesake = this.towns.some((other, i) => i !== index && other[0] === name && other[2] === country);
    return [name, hasNamesake && region, country].filter(Boolean).join(", ");
  }
}
