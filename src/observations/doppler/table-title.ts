// What a file's name and the lines above its table say of its station, carrier and day: a Grape's fields, fldigi's line,
// or two lines of headings and values.
import { looseNumber } from "../../formats/loose-lines.js";
import type { LatLon } from "../../geo/earth.js";
import { placeOfLocator } from "../../geo/locator.js";
import { cellsOf } from "../../tables/rows.js";
import { placeOf } from "../station.js";
import { baseName } from "../times.js";
import { CALL_SIGN } from "./links.js";
import { dayInName } from "./names.js";
import { beaconsIn } from "./time-stations.js";
import type { DopplerStation } from "./types.js";

export interface Title {
  station: DopplerStation;
  carrierMHz?: number;
  day?: string;
}

const LOCATOR = /(?<![A-Za-z\d])[A-R]{2}\d\d[a-xA-X]{2}(?![A-Za-z\d])/;
const DEGREES = String.raw`([-+−]?\d{1,3}(?:[.,]\d+)?)`;
const GRAPE_PLACE = new RegExp(
  String.raw`Lat\W+Long?\W+Elv[\s",;|]+${DEGREES}(?:[\s";|]|,\s|,(?=-|\d+\.))[\s",;|]*${DEGREES}`,
  "i",
);
const OPENING_DAY = /^[#", \t]*(\d{4}-\d\d-\d\d)/m;
const LOOSE_PLACE = /(?<![\d.])(-?\d{1,2}\.\d{2,})\s*,\s*(-?\d{1,3}\.\d{2,})/;

/** The middle of the first Maidenhead square of six letters. AA00aa is what programs write where there is none. */
export function locatedIn(text = ""): LatLon | undefined {
  const place = placeOfLocator(LOCATOR.exec(text)?.[0].replace(/^AA00aa$/i, "") ?? "");
  return placeOf(place?.latDeg, place?.lonDeg);
}

/** From a line of headings with a line of values under it. */
function fieldsOf(title: string): (pattern: RegExp) => string | undefined {
  const lines = title.split("\n").filter((line) => /\w/.test(line));
  const at = lines.findIndex((line) => /^[^#]*call ?sign/i.test(line) && !/\d/.test(line));
  const separator = [";", "\t", "|", ","].find((mark) => lines[at]?.includes(mark)) ?? " ";
  const [headings = [], values = []] = (at < 0 ? [] : lines.slice(at, at + 2)).map((line) => cellsOf(line, separator));
  return (pattern) => values[headings.findIndex((heading) => pattern.test(heading))];
}

export function readTitle(title: string, path: string): Title {
  const field = fieldsOf(title);
  const grapeField = (name: string): string[] =>
    Array.from(title.matchAll(new RegExp(String.raw`${name}[ \t",;|:]+([\w/.]+)`, "gi")), ([, value]) => value);
  const stated = field(/call ?sign/i) ?? grapeField("Callsign").at(0);
  const [, latitude, longitude] = GRAPE_PLACE.exec(title) ?? [];
  const [, looseLatitude, looseLongitude] = (OPENING_DAY.test(title) && LOOSE_PLACE.exec(title)) || [];
  const place =
    placeOf(looseNumber(field(/^lat/i) ?? latitude), looseNumber(field(/^lon/i) ?? longitude)) ??
    placeOf(looseNumber(looseLatitude), looseNumber(looseLongitude)) ??
    locatedIn(title);
  const decoded = grapeField(String.raw`Beacon(?:\W+\d)?\W+Now\W+Decoded`);
  const beacons = beaconsIn(decoded.length > 0 ? decoded.join(" ") : `${title} ${baseName(path)}`);
  const carriersMHz = [...new Set(beacons.flatMap(({ frequencyMHz }) => frequencyMHz ?? []))];
  return {
    station: {
      name: stated ?? title.replace(LOCATOR, "").match(CALL_SIGN)?.[0],
      isNameLoose: stated === undefined,
      place,
      transmitterNames: beacons.map(({ name }) => name),
    },
    carrierMHz: looseNumber(field(/^freq.*mhz/i)) || (carriersMHz.length === 1 ? carriersMHz[0] : undefined),
    // A log's own line begins with its day. A date elsewhere may be that of an export.
    day: field(/^date/i) ?? OPENING_DAY.exec(title)?.[1] ?? dayInName(path) ?? /\d{4}-\d\d-\d\d/.exec(title)?.[0],
  };
}
