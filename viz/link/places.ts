// A place from what someone types: a town, a locator or coordinates.
import { InputError, type Site } from "../../src/index.js";
import { nearest, placeOfLocator, quote } from "../../src/inner.js";
import { roundedPlace } from "../state/stations.js";
import { parseCoordinate } from "../ui/typed.js";

/** As scripts/towns.ts lists them, the most populous first. `codes` are those of its region and its country. */
export type Town = [
  name: string,
  region: string,
  country: string,
  latDeg: number,
  lonDeg: number,
  codes: string,
  ...otherNames: string[],
];

export interface Found {
  site: Site;
  /** A town's full name, which finds that town again. */
  words?: string;
}

const LETTERS: Record<string, string> = { ø: "o", ł: "l", đ: "d", ı: "i", ß: "ss", æ: "ae" };

/** Without accents, capitals and punctuation. */
const plain = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/\p{M}|(?<=\b\p{L})\./gu, "")
    .toLowerCase()
    .replace(/[øłđıßæ]/g, (letter) => LETTERS[letter])
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .replace(/\bsaint\b/, "st")
    .trim();

/** With ä, ö and ü also as they are typed where a keyboard has none. */
const spellings = (name: string): string[] => [plain(name), plain(name.normalize("NFC").replace(/[äöüø]/gi, "$&e"))];

interface Key {
  names: string[];
  /** The region and the country. */
  places: string[];
  codes: string[];
}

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
  private readonly keys: Key[];

  constructor(private readonly towns: readonly Town[]) {
    this.keys = towns.map(([name, region, country, , , codes, ...others]) => ({
      names: [...new Set([name, ...others].flatMap(spellings))],
      places: [region, country].map(plain),
      codes: codes.toLowerCase().split(" "),
    }));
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
    const index = this.matching(text, true).at(0) ?? this.keys.findIndex(({ places }) => places[1] === plain(text));
    if (index >= 0) {
      const [name, , , latDeg, lonDeg] = this.towns[index];
      return { site: { name, latDeg, lonDeg }, words: this.fullName(index) };
    }
    if (/\d/.test(text))
      throw new InputError(`${quote(text)} is no locator such as IO91wm, nor coordinates such as 51.5N 0.1W`);
    const names = this.keys.map(({ names: [name] }) => name);
    const guess =
      this.suggest(text, 1).at(0) ?? this.fullName(names.indexOf(nearest(plain(text.split(",")[0]), names)));
    throw new InputError(
      `the list has no town ${quote(text)}; did you mean ${guess}? Coordinates and locators work anywhere`,
    );
  }

  /** A code goes before a name that begins alike: "ME" is Maine, and not Mexico. */
  private matching(text: string, isWhole: boolean): number[] {
    const [name, ...within] = text.split(",").map(plain);
    const whole = plain(text);
    const found = (isIn: (word: string, key: Key) => boolean): number[] =>
      this.keys.flatMap((key, i) => {
        const { names, places, codes } = key;
        const isNamed = names.some((spelling) =>
          isWhole ? spelling === name : name !== "" && spelling.startsWith(name),
        );
        const isSpelt = names.some(
          (spelling) =>
            whole.startsWith(spelling) &&
            ["", ...places, places.join(" "), ...codes].some((rest) => `${spelling} ${rest}`.trim() === whole),
        );
        return (isNamed && within.every((word) => isIn(word, key))) || isSpelt ? i : [];
      });
    const begins = (word: string, { places }: Key): boolean =>
      places.some((place) => place.startsWith(COUNTRY_NAMES.get(word) ?? word));
    const byCode = found((word, key) => key.codes.includes(word) || (word.length > 2 && begins(word, key)));
    return [...new Set([...byCode, ...found(begins)])];
  }

  private fullName(index: number): string {
    const [name, region, country] = this.towns[index];
    const hasNamesake = this.towns.some((other, i) => i !== index && other[0] === name && other[2] === country);
    return [name, hasNamesake && region, country].filter(Boolean).join(", ");
  }
}
