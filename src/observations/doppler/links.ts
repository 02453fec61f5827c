// Which of a scene's links a record belongs to, by the names and places in its file.
import { least } from "d3-array";
import type { Link } from "../../scene/types.js";
import { linkNamed } from "../../sounding/link-names.js";
import { quote } from "../../text/words.js";
import { linkInPath } from "../select.js";
import { describeStation } from "../station.js";
import { baseName } from "../times.js";
import { SAME_SITE_KM, apartKm, likelySender, namedSender, sendersOf, timeStationAt } from "./time-stations.js";
import type { DopplerReadOptions, DopplerStation } from "./types.js";

export const CALL_SIGN = /(?<![A-Z\d])(?:[A-Z]{1,2}|[A-Z]\d|\d[A-Z])\d[A-Z]{1,4}(?![A-Z\d])/g;

export interface Heard {
  file: string;
  frequencyMHz: number;
  station: DopplerStation;
  /** The link that the user gave the file to. */
  stated?: string;
}

/** Such as WWV-N0CALL. */
export function stationLinkName({
  station,
  frequencyMHz,
}: Pick<Heard, "station" | "frequencyMHz">): string | undefined {
  if (!station.name) return undefined;
  return [likelySender(station, frequencyMHz)?.name, station.name.replace(/[\s=/]+/g, "_")].filter(Boolean).join("-");
}

/** A file's name, if that is no date and so may tell its link from the others. */
export function linkInName(file: string): string | undefined {
  const stem = baseName(file).replace(/(?:\.\w{2,4})+$/, "");
  return /\d{4}|\d\d\D\d\d/.test(stem) ? undefined : stem;
}

/** A shift is the same both ways, so the file's station may be either end. */
function endsOf({ transmitter, receiver }: Link, { place }: DopplerStation): Record<"near" | "far", Link["receiver"]> {
  const isTurned = place && apartKm(place, transmitter) < Math.min(SAME_SITE_KM, apartKm(place, receiver));
  return isTurned ? { near: transmitter, far: receiver } : { near: receiver, far: transmitter };
}

/** Why the record cannot be of this link. */
function objection({ station, frequencyMHz }: Heard, link: Link): string | undefined {
  const { name, place } = station;
  const { near, far } = endsOf(link, station);
  if (place && apartKm(place, near) > SAME_SITE_KM)
    return `it was recorded at ${describeStation(station)}, ${Math.round(apartKm(place, near))} km from the receiver of ${quote(link.name)}`;
  const [callSign] = name?.toUpperCase().match(CALL_SIGN) ?? [];
  const others: string[] = `${link.name} ${near.name ?? ""}`.match(CALL_SIGN) ?? [];
  if (!place && callSign && !station.isNameLoose && others.length > 0 && !others.includes(callSign))
    return `it was recorded by ${callSign}, and ${quote(link.name)} ends at ${others.at(-1)}`;

  const [sender, senders] = [timeStationAt(far), sendersOf(frequencyMHz)];
  const named = namedSender(station, frequencyMHz);
  // A Grape says WWV for whichever station it hears on that carrier.
  if (sender ? senders.length > 0 && !senders.includes(sender) : named)
    return `it is of ${(named ?? senders[0]).name} on ${frequencyMHz} MHz, which is not the transmitter of ${quote(link.name)}`;
  return undefined;
}

/** The link's name, where there is one to be had, or else why the record belongs to none of the scene's. */
export function linkFor(heard: Heard, options: DopplerReadOptions): { link?: string; objection?: string } {
  const { file, station, frequencyMHz, stated } = heard;
  const { links = [], linkNames = links.map(({ name }) => name) } = options;
  const named = stated ?? linkInPath(file, linkNames) ?? linkInPath(stationLinkName(heard) ?? "", linkNames);
  if (links.length === 0 || !(station.name ?? station.place ?? station.transmitterNames?.at(0))) return { link: named };

  const chosen = named === undefined ? undefined : linkNamed(links, named);
  if (chosen ? !objection(heard, chosen) : stated) return { link: named };
  const { place } = station;
  const likely = likelySender(station, frequencyMHz);
  const cost = (link: Link): number => {
    const { near, far } = endsOf(link, station);
    const sender = timeStationAt(far);
    const isCalled = station.name !== undefined && linkInPath(`${link.name} ${near.name}`, [station.name]);
    const senderCost = sender === likely ? 0 : sender && sendersOf(frequencyMHz).includes(sender) ? 1 : 2;
    return (isCalled ? 0 : 1e6) + (place ? 10 * Math.round(apartKm(place, near) / 5) : 0) + senderCost;
  };
  const fitting = stated ? [] : links.filter((link) => !objection(heard, link));
  const best = least(fitting, cost);
  if (!best) return { objection: objection(heard, chosen ?? least(links, cost)!) };
  return fitting.filter((link) => cost(link) === cost(best)).length === 1 ? { link: best.name } : {};
}
