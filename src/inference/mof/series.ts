// Observations checked against a scene and sorted into a series for each link.
import { bisector, least } from "d3-array";
import { InputError, type Place } from "../../base/errors.js";
import type { Link } from "../../scene/types.js";
import { parseTime } from "../../text/times.js";
import { findLink } from "../../sounding/link-names.js";
import { counted } from "../../text/words.js";
import type { MofObservation } from "./types.js";

export interface Reading {
  timeMs: number;
  mofMHz: number;
}

export interface LinkSeries {
  link: Link;
  /** Ascending in time. */
  readings: Reading[];
  /** Instants listed without a value. */
  askedMs: number[];
}

const MOST_OBSERVATIONS = 20_000;
const MOF_RANGE_MHZ = [0.5, 150];

function linkOfRow(links: readonly Link[], name: string | undefined, place: Place): Link {
  if (name !== undefined) return findLink(links, name, place);
  if (links.length === 1) return links[0];
  throw new InputError(`the scene has ${counted(links.length, "link")}, so the table needs a link column`, {
    file: place.file,
  });
}

export function seriesOf(links: readonly Link[], observations: readonly MofObservation[]): LinkSeries[] {
  if (observations.length > MOST_OBSERVATIONS) {
    const reason = `has ${counted(observations.length, "row")}; the limit is ${MOST_OBSERVATIONS.toLocaleString("en")}`;
    throw new InputError(reason, { file: observations[0].file });
  }
  const values = links.map(() => new Map<number, number | undefined>());
  const [low, high] = MOF_RANGE_MHZ;
  for (const { link, time, mofMHz, file, line } of observations) {
    const place = { file, line };
    if (mofMHz !== undefined && !(mofMHz >= low && mofMHz <= high)) {
      const hint = mofMHz > high ? "for kHz, head the column mof_kHz" : "leave the cell empty where nothing was seen";
      throw new InputError(`a MOF of ${mofMHz} MHz is not from ${low} to ${high}: ${hint}`, place);
    }
    const byTime = values[links.indexOf(linkOfRow(links, link, place))];
    const timeMs = Date.parse(parseTime(time, place));
    const earlier = byTime.get(timeMs);
    if (earlier !== undefined && mofMHz !== undefined && earlier !== mofMHz)
      throw new InputError(`this link and time already have a MOF of ${earlier} MHz`, place);
    byTime.set(timeMs, mofMHz ?? earlier);
  }
  return links.map((link, i) => {
    const entries = [...values[i]].sort(([a], [b]) => a - b);
    return {
      link,
      readings: entries.flatMap(([timeMs, mofMHz]) => (mofMHz === undefined ? [] : [{ timeMs, mofMHz }])),
      askedMs: entries.flatMap(([timeMs, mofMHz]) => (mofMHz === undefined ? [timeMs] : [])),
    };
  });
}

/** The index of the last of the ascending items that is not after an instant, or −1. */
export function indexAt(items: readonly { timeMs: number }[], timeMs: number): number {
  return bisector((item: { timeMs: number }) => item.timeMs).right(items, timeMs) - 1;
}

/** The item nearest to an instant, if it is within reach. */
export function nearestTo<Item extends { timeMs: number }>(
  items: readonly Item[],
  timeMs: number,
  reachMs: number,
): Item | undefined {
  const index = indexAt(items, timeMs);
  const apartMs = (item: Item): number => Math.abs(item.timeMs - timeMs);
  const nearest = least(items.slice(Math.max(0, index), index + 2), apartMs);
  return nearest && apartMs(nearest) <= reachMs ? nearest : undefined;
}
