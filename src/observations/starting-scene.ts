// A first scene for a user's files, from the stations and times that they name.
import { extent, groups, mean, quantile } from "d3-array";
import { InputError } from "../base/errors.js";
import { RAD_PER_DEG } from "../base/units.js";
import { arrayContainer, printedKind } from "../formats/kinds.js";
import { isProfileText } from "../formats/profiles.js";
import { type LatLon, SPHERE, type Site } from "../geo/earth.js";
import { destination } from "../geo/geodesic.js";
import { readGrid } from "../medium/grid/load.js";
import { readPeakTable } from "../medium/iri/peak-table.js";
import type { Link } from "../scene/types.js";
import { startingLinks } from "./doppler/starting-links.js";
import type { RecordSummary } from "./doppler/types.js";
import { ionogramTime } from "./frames.js";
import { describeStation, placeOf } from "./station.js";
import type { EchoesResult, ObservedEcho, Station } from "./types.js";

/** A file that gives the ionosphere, and no echoes. */
export interface IonosphereFile {
  file: string;
  kind: "peaks" | "profile";
  timeMs?: number;
  site?: Site;
}

export interface Known {
  observed?: Pick<EchoesResult, "files" | "echoes">;
  records?: readonly RecordSummary[];
  ionosphere?: IonosphereFile;
  /** For files that do not say. */
  receiver?: LatLon;
  transmitter?: LatLon;
  time?: string;
}

export interface StartingScene {
  /** The keys of a scene file. */
  keys: Record<string, unknown>;
  /** The link of each observation file, if there are several links. */
  linkOf: Map<string, string>;
  warnings: string[];
}

const MOST_INSTANTS = 16;
const DAY_S = 86_400;
const MIRROR_KM = { E: 105, F: 230 };

/** Undefined for anything but a table of peaks, a listing of IRI, a sounder's profiles as text or an occultation profile. */
export async function ionosphereIn(bytes: Uint8Array, file: string): Promise<IonosphereFile | undefined> {
  const printed = printedKind(bytes);
  if (printed === "peaks") {
    const { peaks, place, name } = await readPeakTable(bytes, file);
    const first = peaks.find(({ foF2MHz, hmF2Km }) => foF2MHz ?? hmF2Km);
    return { file, kind: "peaks", timeMs: first?.timeMs, site: place && { name, ...place } };
  }
  if (
    printed !== "iri-listing" &&
    !isProfileText(bytes) &&
    !(arrayContainer(bytes) && (await holdsOccultation(bytes, file)))
  )
    return undefined;
  const { timeMs, place } = await readGrid(bytes, { model: "grid", file }, NaN);
  return { file, kind: "profile", timeMs, site: placeOf(place?.latDeg, place?.lonDeg) };
}

async function holdsOccultation(bytes: Uint8Array, file: string): Promise<boolean> {
  const source = await (await import("../medium/grid/array-file.js")).openArrayFile(bytes, file);
  source.close();
  return (await import("../medium/grid/cosmic.js")).isOccultation(source);
}

/** Along the mean bearing, as far as one hop from a mirror would give the shortest group path. */
function guessedTransmitter(receiver: LatLon, echoes: ObservedEcho[]): LatLon | undefined {
  const [east, north] = [Math.sin, Math.cos].map((part) =>
    mean(echoes, ({ arrivalAzimuthDeg = NaN }) => part(arrivalAzimuthDeg * RAD_PER_DEG)),
  );
  const pathKm = quantile(echoes, 0.05, (echo) => echo.groupPathKm);
  if (east === undefined || north === undefined || pathKm === undefined) return undefined;
  const radiusKm = SPHERE.equatorialRadiusKm;
  const topKm = radiusKm + MIRROR_KM[echoes.every(({ label }) => label?.includes("F")) ? "F" : "E"];
  const halfArc = Math.acos((radiusKm ** 2 + topKm ** 2 - (pathKm / 2) ** 2) / (2 * radiusKm * topKm));
  const course = { azimuthDeg: Math.atan2(east, north) / RAD_PER_DEG, distanceKm: 2 * radiusKm * halfArc };
  const { latDeg, lonDeg } = destination(SPHERE, receiver, course);
  return placeOf(Number(latDeg.toFixed(1)), Number(lonDeg.toFixed(1)));
}

interface Recorded {
  file: string;
  station: Station;
  echoes: ObservedEcho[];
}

/** Each file under each of its stations. One that gives only a code borrows the place from another with that code. */
function recordings({ files, echoes }: NonNullable<Known["observed"]>): Recorded[] {
  const placed = files.flatMap(({ stations = [] }) => stations.filter(({ code, place }) => code && place));
  let start = 0;
  return files.flatMap(({ name: file, stations = [{}], echoes: count }) => {
    const fileEchoes = echoes.slice(start, (start += count));
    return stations.map((station: Station) => {
      const place = station.place ?? placed.find(({ code }) => code === station.code)?.place;
      return { file, station: { ...station, place }, echoes: fileEchoes };
    });
  });
}

function linkFor(recordings: Recorded[], known: Known, warnings: string[]): Omit<Link, "name"> {
  const [{ file, station }] = recordings;
  const place = station.place ?? known.receiver;
  if (!place) {
    const who = describeStation(station) || "the station";
    throw new InputError(`does not say where ${who} is: give --at LAT,LON`, { file });
  }
  const receiver = { name: station.name ?? station.code, ...place };
  if (station.isVertical) return { transmitter: receiver, receiver };
  const name = station.transmitterName;
  if (known.transmitter) return { transmitter: { name, ...known.transmitter }, receiver };
  if (station.isVertical === undefined && !name) {
    warnings.push(`${file}: taken for a vertical sounding; for an oblique one give --transmitter LAT,LON`);
    return { transmitter: receiver, receiver };
  }
  const guess = guessedTransmitter(
    place,
    recordings.flatMap(({ echoes }) => echoes),
  );
  if (!guess) throw new InputError("does not say where the transmitter is: give --transmitter LAT,LON", { file });
  warnings.push(
    `${file}: the transmitter is a guess from bearings and delays, and may be 100 km or more out: give --transmitter LAT,LON`,
  );
  return { transmitter: { name: "guessed", ...guess }, receiver };
}

function timesOf({ observed, ionosphere, time }: Known): { time: string; offsetsS?: number[] } {
  const seen = observed?.echoes.flatMap((echo) => ionogramTime(echo) ?? []) ?? [];
  const seconds = [...new Set(seen.map((instant) => Math.floor(Date.parse(instant) / 1000)))].sort((a, b) => a - b);
  const startMs = seconds.length > 0 ? 1000 * seconds[0] : time ? Date.parse(time) : ionosphere?.timeMs;
  if (startMs === undefined) throw new InputError("the files name no time: give --time");
  const firstDay = seconds.map((s) => s - seconds[0]).filter((offsetS) => offsetS <= DAY_S);
  const offsetsS = firstDay.filter((_, i) => i % Math.ceil(firstDay.length / MOST_INSTANTS) === 0);
  return { time: new Date(startMs).toISOString().replace(".000", ""), ...(offsetsS.length > 1 && { offsetsS }) };
}

/** What a scene takes from its observations. */
interface Setting {
  links: (Omit<Link, "name"> & { name?: string })[];
  time: string;
  offsetsS?: unknown;
  frequenciesMHz: unknown;
  linkOf: Map<string, string>;
  warnings: string[];
}

/** With `isNamed`, even a lone link gets a name. */
function soundingSetting(known: Known, isNamed: boolean): Setting {
  const { observed, ionosphere } = known;
  const warnings: string[] = [];
  const site = ionosphere?.site;
  const station: Station = {
    name: known.receiver ? undefined : site?.name,
    place: known.receiver ?? (site && { latDeg: site.latDeg, lonDeg: site.lonDeg }),
    isVertical: !known.transmitter,
  };
  const all = observed ? recordings(observed) : [{ file: ionosphere?.file ?? "", station, echoes: [] }];
  const linkOf = new Map<string, string>();
  const links = groups(all, ({ station: { place, code, link, transmitterName } }) =>
    JSON.stringify([place ?? code, link, transmitterName]),
  ).map(([, recordings], i, { length }) => {
    const ends = linkFor(recordings, known, warnings);
    const name =
      recordings[0].station.link ??
      (length > 1 || isNamed ? `${ends.receiver.name ?? "link"}-${i + 1}`.replace(/[\s=]+/g, "-") : undefined);
    if (length > 1 || isNamed) for (const { file } of recordings) linkOf.set(file, name ?? "");
    return { name, ...ends };
  });
  // A table may name its link itself.
  const [named, ...others] = new Set(observed?.echoes.flatMap(({ link }) => link ?? []));
  if (links.length === 1 && others.length === 0) links[0].name ??= named;
  else if (links.length === 1)
    warnings.push("the files name several links and not their ends: add them to the scene under links");

  const [lowMHz = 1.5, highMHz = 13] = extent(observed?.echoes ?? [], (echo) => echo.frequencyMHz);
  const frequenciesMHz = { from: Math.max(1, Math.floor(lowMHz)), to: Math.ceil(highMHz + 0.5), step: 0.05 };
  return { links, ...timesOf(known), frequenciesMHz, linkOf, warnings };
}

/** Records set the times and frequencies, and ionograms beside them add their links. */
function settingOf(known: Known): Setting {
  if (!known.records) return soundingSetting(known, false);
  const heard = startingLinks(known.records, known);
  if (!known.observed) return heard;
  const { links, linkOf, warnings } = soundingSetting(known, true);
  return { ...heard, links: [...heard.links, ...links], linkOf, warnings: [...heard.warnings, ...warnings] };
}

export function startingScene(known: Known): StartingScene {
  const { ionosphere } = known;
  const { links, time, offsetsS, frequenciesMHz, linkOf, warnings } = settingOf(known);
  const [{ name, ...ends }] = links;
  const where = [...new Set(links.flatMap(({ receiver }) => receiver.name ?? []))].slice(0, 3);
  const keys = {
    version: 3,
    title: [...where, time.slice(0, 10)].join(", "),
    time,
    offsetsS,
    ...(name ? { links } : ends),
    ionosphere:
      ionosphere?.kind === "profile"
        ? { model: "grid", file: ionosphere.file }
        : { model: "iri", peaks: ionosphere?.file },
    frequenciesMHz,
  };
  return { keys: JSON.parse(JSON.stringify(keys)) as StartingScene["keys"], linkOf, warnings };
}
