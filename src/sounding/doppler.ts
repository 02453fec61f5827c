// Rays at fixed frequencies, followed from instant to instant.
import { cross, group, pairs } from "d3-array";
import { InputError } from "../base/errors.js";
import { valuesOf } from "../base/lists.js";
import type { RunOptions, Stats } from "../base/run.js";
import { RAD_PER_DEG, wrap180 } from "../base/units.js";
import { frequenciesOf } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import { moves } from "../scene/stations.js";
import { ionogram } from "./ionogram/ionogram.js";
import type { Echo, ResultHeader } from "./results.js";

export interface TrackedEcho extends Echo {
  /** One number for each ray, for as long as it lasts. */
  track: number;
}

/** Two rays that begin together between two instants, or end together. They meet in a caustic. */
export interface PairEvent {
  kind: "birth" | "merging";
  /** The first instant that has the pair, or the last. */
  offsetS: number;
  tracks: [number, number];
}

export interface DopplerResult extends ResultHeader<"doppler"> {
  echoes: TrackedEcho[];
  pairs: PairEvent[];
  stats: Stats;
}

const MOST_FREQUENCIES = 24;
const MOST_INSTANTS = 20_000;
/** What counts as one unit of difference between rays. */
const UNIT = { angleDeg: 2, pathKm: 25, dopplerHz: 0.5 };
/** A ray moves by at most this many units in a minute, and a new pair is at most this many apart. */
const MOST_PER_MINUTE = 4;
const WIDEST_PAIR = 10;

function apart(a: Echo, b: Echo): number {
  const turnDeg = wrap180(a.launchAzimuthDeg - b.launchAzimuthDeg) * Math.cos(a.launchElevationDeg * RAD_PER_DEG);
  return Math.hypot(
    Math.hypot(a.launchElevationDeg - b.launchElevationDeg, turnDeg) / UNIT.angleDeg,
    (a.groupPathKm - b.groupPathKm) / UNIT.pathKm,
    (a.dopplerHz - b.dopplerHz) / UNIT.dopplerHz,
  );
}

/** The nearest first, each ray once. */
function matched<Ray extends Echo>(candidates: [Ray, Ray][], most: number): [Ray, Ray][] {
  const used = new Set<Ray>();
  return candidates
    .filter(([a, b]) => apart(a, b) < most)
    .sort(([a, b], [c, d]) => apart(a, b) - apart(c, d))
    .filter(([a, b]) => !used.has(a) && !used.has(b) && used.add(a).add(b));
}

/** Numbers the rays of one link, frequency, mode and hop count, which come by instant. */
function follow(
  instants: TrackedEcho[][],
  offsetsS: readonly number[],
  mostPerMinute: number,
  nextTrack: () => number,
): PairEvent[] {
  const events: PairEvent[] = [];
  const note = (kind: PairEvent["kind"], rays: TrackedEcho[]): void => {
    const couples = matched(
      cross(rays, rays).filter(([a, b]) => a.track < b.track),
      WIDEST_PAIR,
    );
    for (const [a, b] of couples) events.push({ kind, offsetS: a.offsetS, tracks: [a.track, b.track] });
  };
  for (const ray of instants[0]) ray.track = nextTrack();
  pairs(instants).forEach(([before, after], i) => {
    const links = matched(
      cross(before, after),
      mostPerMinute * Math.max(1, Math.abs(offsetsS[i + 1] - offsetsS[i]) / 60),
    );
    for (const [from, to] of links) to.track = from.track;
    const born = after.filter(({ track }) => track === 0);
    for (const ray of born) ray.track = nextTrack();
    note("birth", born);
    note(
      "merging",
      before.filter((ray) => !links.some(([from]) => from === ray)),
    );
  });
  return events;
}

/** Every ray of the scene's frequencies at each of its instants, as `ionogram` finds them, with each ray's course in time. */
export async function doppler(given: SceneInput, options: RunOptions = {}): Promise<DopplerResult> {
  const scene = checkedCall(given, options, {});
  const offsetsS = [...new Set(valuesOf(scene.offsetsS))].sort((a, b) => a - b);
  const { length } = frequenciesOf(scene);
  if (length > MOST_FREQUENCIES)
    throw new InputError(
      `has ${length} values, and a Doppler record takes at most ${MOST_FREQUENCIES}: list the carriers, as in [5, 10]`,
      { key: "frequenciesMHz" },
    );
  if (offsetsS.length < 2 || offsetsS.length > MOST_INSTANTS)
    throw new InputError(
      `needs 2 to ${MOST_INSTANTS} instants for a record in time, as in {from: 0, to: 3600, step: 30}`,
      { key: "offsetsS" },
    );
  const result = await ionogram(scene, options);
  requireDoppler(result.echoes);
  const echoes = result.echoes.map((echo) => ({ ...echo, track: 0 }));
  const isMoving = moves(scene);
  let count = 0;
  const events = [
    ...group(
      echoes,
      ({ link, frequencyMHz, mode, hops, label }) => `${frequencyMHz} ${mode} ${hops} ${link} ${isMoving && label}`,
    ).values(),
  ].flatMap((own) => {
    const byInstant = group(own, ({ offsetS }) => offsetS);
    return follow(
      offsetsS.map((offsetS) => byInstant.get(offsetS) ?? []),
      offsetsS,
      // A moving station carries its rays along at any rate.
      isMoving ? Infinity : MOST_PER_MINUTE,
      () => ++count,
    );
  });
  return { ...result, format: "ionoray-doppler", echoes, pairs: events };
}

export function requireDoppler(echoes: readonly Echo[]): void {
  const unknown = echoes.find(({ dopplerHz }) => Number.isNaN(dopplerHz));
  if (!unknown) return;
  const reason = `the grid's times are too few to give a Doppler shift at ${unknown.offsetS} s: store it more often`;
  throw new InputError(reason, { key: "ionosphere.file" });
}
