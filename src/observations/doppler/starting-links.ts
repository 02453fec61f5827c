// The links, times and carriers of a first scene, from what receivers' files say.
import { extent, groups, max, rollup } from "d3-array";
import { InputError } from "../../base/errors.js";
import { clamp } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import type { Link } from "../../scene/types.js";
import { alternatives } from "../../text/words.js";
import { apartKm, likelySender, sendersOf } from "./time-stations.js";
import type { RecordSummary } from "./types.js";

const STEPS_S = [60, 120, 300, 600, 900, 1800, 3600];
/** Every link is traced on every carrier, so the more pairs of them there are, the fewer the instants. */
const INSTANTS = { inAll: 150, fewest: 24, most: 96 };
/** Of the readings of its file's best carrier: one with fewer was hardly heard. */
const LEAST_SHARE = 0.2;
const DAY_S = 86_400;
/** As many as `doppler` takes. */
const MOST_CARRIERS = 24;

export interface StartingLinks {
  links: Link[];
  time: string;
  offsetsS: { from: number; to: number; step: number };
  frequenciesMHz: number[];
  /** The link of each file that would not find it by itself. */
  linkOf: Map<string, string>;
  warnings: string[];
}

function linkOf(record: RecordSummary, given: { receiver?: LatLon; transmitter?: LatLon }, warnings: string[]): Link {
  const { file, frequencyMHz, receiver: { name, place: statedPlace } = {} } = record;
  const place = statedPlace ?? given.receiver;
  if (!place) throw new InputError(`does not say where ${name ?? "the receiver"} is: give --at LAT,LON`, { file });
  const senders = sendersOf(frequencyMHz);
  const { transmitter: at } = given;
  const isNamed = record.transmitter?.isNamed;
  const sender = at
    ? senders.find((station) => apartKm(station.place, at) < 100)
    : isNamed
      ? record.transmitter
      : likelySender({ place }, frequencyMHz);
  const far = at ?? sender?.place;
  if (!far)
    throw new InputError(`no known time station sends ${frequencyMHz} MHz: give --transmitter LAT,LON`, { file });
  const rivals = senders.map((station) => station.name).filter((other) => other !== sender?.name);
  if (!at && !isNamed && rivals.length > 0)
    warnings.push(
      `${sender!.name} is taken for the transmitter, as the nearest on its carriers: for ${alternatives(rivals)} give --transmitter LAT,LON`,
    );
  return {
    name: (name ? undefined : record.link) ?? `${sender?.name ?? "TX"}-${name?.replace(/[\s=/]+/g, "_") ?? "RX"}`,
    transmitter: { name: sender?.name, ...far },
    receiver: { name, ...place },
  };
}

/** `given` has the ends for files that do not say. */
export function startingLinks(
  records: readonly RecordSummary[],
  given: { receiver?: LatLon; transmitter?: LatLon; time?: string },
): StartingLinks {
  const most = rollup(
    records,
    (linkRecords) => max(linkRecords, ({ readings }) => readings)!,
    ({ file }) => file,
  );
  const heard = records.filter(({ file, readings }) => readings > LEAST_SHARE * most.get(file)!);
  if (heard.length === 0) throw new InputError("no carrier stands above the noise in these files");
  const warnings: string[] = [];
  const files = new Map<string, string>();
  const links: Link[] = [];
  const linked = heard.map((record) => ({ record, link: linkOf(record, given, warnings) }));
  for (const [, linkRecords] of groups(linked, ({ link }) => JSON.stringify(link))) {
    const [{ link }] = linkRecords;
    // One call sign may have several receivers.
    const twins = links.filter(({ name }) => name.replace(/~\d+$/, "") === link.name);
    const same = twins.find(({ receiver }) => apartKm(receiver, link.receiver) < 5);
    if (!same) links.push({ ...link, name: twins.length > 0 ? `${link.name}~${twins.length + 1}` : link.name });
    for (const { record } of linkRecords)
      if (!record.receiver && !record.link) files.set(record.file, (same ?? links[links.length - 1]).name);
  }
  const unplaced = new Set(
    linked.filter(({ record }) => !record.receiver?.place).map(({ record }) => record.receiver?.name ?? record.link),
  );
  if (unplaced.size > 1)
    warnings.push("several receivers name no place, and all were put at --at: correct them in the scene");

  const [firstMs, lastMs] = extent(
    heard.flatMap(({ from, to }) => [from, to].flatMap((time) => (time ? Date.parse(time) : []))),
  );
  const startMs = firstMs === undefined ? Date.parse(given.time ?? "") : 60_000 * Math.floor(firstMs / 60_000);
  if (Number.isNaN(startMs)) throw new InputError("the files name no time: give --time");
  const spanS = Math.min(DAY_S, lastMs === undefined ? 3600 : (lastMs - startMs) / 1000);
  const frequenciesMHz = [...new Set(heard.map(({ frequencyMHz }) => frequencyMHz))]
    .sort((a, b) => a - b)
    .slice(0, MOST_CARRIERS);
  const instants = clamp(INSTANTS.inAll / (links.length * frequenciesMHz.length), INSTANTS.fewest, INSTANTS.most);
  const step = STEPS_S.find((stepS) => spanS / stepS <= instants)!;
  return {
    links,
    time: new Date(startMs).toISOString().replace(".000", ""),
    offsetsS: { from: 0, to: step * Math.max(1, Math.ceil(spanS / step)), step },
    frequenciesMHz,
    linkOf: links.length > 1 ? files : new Map<string, string>(),
    warnings: [...new Set(warnings)],
  };
}
