// The text that IRI prints: from its own test program and CCMC's page, or from the older ModelWeb.
import { least } from "d3-array";
import { InputError, type Place } from "../../base/errors.js";
import { wrap180 } from "../../base/units.js";
import { looseCells, looseNumber, looseText } from "../../formats/loose-lines.js";
import { type LatLon, SPHERE } from "../../geo/earth.js";
import { distanceBetween } from "../../geo/geodesic.js";
import { decodeText } from "../../text/decode.js";
import { parseTime } from "../../text/times.js";
import { counted, quote } from "../../text/words.js";
import { densityConverter } from "./array-names.js";
import { type DensityGrid, profileGrid } from "./density-grid.js";

const MAX_LINES = 1_000_000;
const HOUR_MS = 3_600_000;
const NUMBER = String.raw` ?(-?\d+(?:[., ]\d+)?)\.? ?`;
const STAMP = new RegExp(
  String.raw`hh\.h\): ?(\d{4})/ ?(-?\d+)/${NUMBER}(UT|LT) (geo[gm])\w* Lat/Long/Alt=${NUMBER}/${NUMBER}/`,
  "i",
);

type Setting = Pick<DensityGrid, "timeMs" | "place">;

export interface Listing extends Setting {
  /** As listed, in m⁻³. IRI writes −1 where it has no value. */
  points: [heightKm: number, neM3: number][];
}

interface Columns {
  height: number;
  density: number;
  unit: string;
  /** The fewest that a whole row has. */
  count: number;
}

const decimal = (text = ""): number => (text === "" ? NaN : Number(text.replace(/[, ]/, ".")));

/** Local time and a place in magnetic coordinates leave the instant unknown. */
function settingOf(date: string, hours: number, isLocal: boolean, place: LatLon | undefined, where: Place): Setting {
  const isPlace = place && Math.abs(place.latDeg) <= 90 && Math.abs(place.lonDeg) <= 360;
  const known = isPlace ? { latDeg: place.latDeg, lonDeg: Number(wrap180(place.lonDeg).toFixed(4)) } : undefined;
  const utHours = hours - (isLocal ? (known?.lonDeg ?? NaN) / 15 : 0);
  const timeMs =
    Math.abs(utHours) < 48 ? Date.parse(parseTime(date, where)) + Math.round(utHours * HOUR_MS) : undefined;
  return { timeMs, place: known };
}

function stampIn(line: string, where: Place): Setting | undefined {
  const [, year, day, hours, zone, kind, lat, lon] = STAMP.exec(line) ?? [];
  if (!year) return undefined;
  const date = day.startsWith("-") ? `${year}-${day.slice(1).padStart(3, "0")}` : year + day.padStart(4, "0");
  const place = /geog/i.test(kind) ? { latDeg: decimal(lat), lonDeg: decimal(lon) } : undefined;
  return settingOf(date, decimal(hours), /LT/i.test(zone), place, where);
}

function modelWebSetting(title: string, where: Place): Setting {
  const value = (name: string): number => decimal(new RegExp(`\\b${name} ?=${NUMBER}`, "i").exec(title)?.[1]);
  const [year, month, day] = ["Year", "Month", "Day"].map(value);
  if (Number.isNaN(year + month + day)) return {};
  const place = /= ?Geomag/i.test(title) ? undefined : { latDeg: value("Latitude"), lonDeg: value("Longitude") };
  return settingOf(`${year}-${month}-${day}`, value("Hour"), /Time_type ?= ?Local/i.test(title), place, where);
}

/** The user chose the columns, and the lines from `at` on name them. The last is a row of their numbers. */
function modelWebColumns(lines: string[], at: number): { columns?: Columns; end: number } {
  const names: string[] = [];
  let end = at;
  for (; end < lines.length; end++) {
    const text = looseText(lines[end]);
    if (text === "") continue;
    if (/^1 2\b/.test(text) || !text.startsWith(`${names.length + 1} `)) break;
    names.push(text.replace(/^\d+ /, ""));
  }
  const density = names.findIndex((name) => /^(?:Electron.density|Ne\b)/i.test(name));
  if (!/^Height km/i.test(names[0] ?? "") || density < 0) return { end };
  return { columns: { height: 0, density, unit: names[density].split(" ").at(-1) ?? "", count: names.length }, end };
}

function rowsFrom(
  lines: string[],
  start: number,
  columns: Columns,
  file: string,
): { points: Listing["points"]; end: number } {
  const toM3 = densityConverter(columns.unit);
  if (!toM3) throw new InputError(`${quote(columns.unit)} is no unit of density`, { file, line: start });
  const points: Listing["points"] = [];
  let end = start;
  for (; end < lines.length; end++) {
    const [cells, place] = [looseCells(lines[end]), { file, line: end + 1 }];
    if (cells.length === 0 || /^[#%!]/.test(cells[0])) continue;
    if (!/^[-+]?\d/.test(cells[0])) break;
    // Further columns overflow and run together, so only these two are read.
    const [heightKm, density] = [columns.height, columns.density].map((index) => looseNumber(cells[index]));
    const isCut =
      end === lines.length - 1 && columns.density === cells.length - 1 && lines[end].length < lines[end - 1].length;
    if (cells.length < columns.count || isCut) throw new InputError("this row is cut short", place);
    if (Number.isNaN(heightKm + density)) throw new InputError("this row's height or density is not a number", place);
    const [first, last] = [points.at(0)?.[0] ?? NaN, points.at(-1)?.[0] ?? NaN];
    if (heightKm < 0 || heightKm > 40_000 || heightKm === last || (heightKm - last) * (last - first) < 0)
      throw new InputError("the heights must be in order, from 0 to 40,000 km", place);
    points.push([heightKm, density < 0 ? -1 : toM3(density)]);
  }
  return { points: points.sort(([a], [b]) => a - b), end };
}

/** The tables of density against height. Others, such as those of peak values or against latitude, are left out. */
export async function iriListings(bytes: Uint8Array, file: string): Promise<Listing[]> {
  const lines = (await decodeText(bytes, file)).split("\n");
  if (lines.length > MAX_LINES)
    throw new InputError(`a listing may have at most ${counted(MAX_LINES, "line")}`, { file });
  const listings: Listing[] = [];
  let [setting, titleAt]: [Setting, number] = [{}, 0];
  for (let at = 0; at < lines.length; at++) {
    const [text, where] = [looseText(lines[at].slice(0, 400)), { file, line: at + 1 }];
    setting = stampIn(text, where) ?? setting;
    const unit = /^km Ne\/(\S+) Ne\/NmF2/i.exec(text)?.[1];
    let columns: Columns | undefined = unit ? { height: 0, density: 1, unit, count: 3 } : undefined;
    if (/^Selected parameters are/i.test(text)) {
      setting = modelWebSetting(lines.slice(titleAt, at).map(looseText).join("\n"), where);
      ({ columns, end: titleAt } = modelWebColumns(lines, at + 1));
      at = titleAt;
    }
    if (!columns) continue;
    const { points, end } = rowsFrom(lines, at + 1, columns, file);
    if (points.some(([, neM3]) => neM3 > 0)) listings.push({ ...setting, points });
    // A remark between the rows may be the title of the next listing.
    at = Math.max(at, end - 1);
  }
  return listings;
}

function profileOf({ points, ...setting }: Listing, file: string): DensityGrid {
  const [first, last] = [points.findIndex(([, neM3]) => neM3 >= 0), points.findLastIndex(([, neM3]) => neM3 >= 0)];
  const gap = points.slice(first, last).find(([, neM3]) => neM3 < 0);
  if (gap) throw new InputError(`the listing has no density at ${gap[0]} km`, { file });
  return {
    ...profileGrid(points.slice(0, last + 1).map(([heightKm, neM3]) => [heightKm, Math.max(0, neM3)])),
    ...setting,
  };
}

/** Listings for one place and the same heights are a series in time. Of others, the nearest is taken. Undefined if there is none. */
export async function readIriListing(
  bytes: Uint8Array,
  file: string,
  timeMs: number,
  centre?: LatLon,
): Promise<DensityGrid | undefined> {
  const listings = await iriListings(bytes, file);
  const awayKm = ({ place }: Listing): number => (place && centre ? distanceBetween(SPHERE, place, centre) : 0);
  const nearest = least(listings, awayKm);
  if (!nearest) return undefined;
  const here = listings.filter(({ place }) => JSON.stringify(place) === JSON.stringify(nearest.place));
  const chosen = least(here, (listing) => Math.abs((listing.timeMs ?? NaN) - timeMs)) ?? nearest;
  const grid = profileOf(chosen, file);
  const series = here
    .map((listing) => profileOf(listing, file))
    .filter(({ heightsKm }) => heightsKm.join() === grid.heightsKm.join());
  const timesMs = [...new Set(series.flatMap((profile) => profile.timeMs ?? []))].sort((a, b) => a - b);
  const [beforeMs, afterMs] = [timesMs.findLast((ms) => ms < timeMs), timesMs.find((ms) => ms >= timeMs)];
  if (beforeMs !== undefined && afterMs !== undefined) {
    const [before, after] = [beforeMs, afterMs].map((ms) => (series.find((own) => own.timeMs === ms) ?? grid).neM3);
    const weight = (timeMs - beforeMs) / (afterMs - beforeMs);
    Object.assign(grid, { timeMs, neM3: before.map((neM3, i) => neM3 + weight * (after[i] - neM3)) });
  }
  const unused = listings.length - Math.max(1, timesMs.length);
  const which = chosen.place ? `, for ${chosen.place.latDeg}, ${chosen.place.lonDeg}` : "";
  return {
    ...grid,
    timesMs: timesMs.length > 1 ? timesMs : undefined,
    warnings:
      unused > 0
        ? [`${file}: of ${counted(listings.length, "profile")}, only ${listings.length - unused} could be used${which}`]
        : [],
  };
}
