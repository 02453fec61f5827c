// Tells the first hop off the F region from all else on a whole ionogram, with no model of the ionosphere but a mirror.
import { bisectLeft, extent, greatest, group, median, pairs } from "d3-array";
import type { ObservedEcho } from "../../../observations/types.js";
import { xOf } from "./plane.js";

/** Paths off a mirror on one link, with its delay offset. */
export class Mirror {
  constructor(
    private readonly radiusKm: number,
    readonly distanceKm: number,
    readonly offsetKm = 0,
  ) {}

  pathKm(heightKm: number, hops = 1): number {
    const [level, sag] = this.legOf(hops);
    return 2 * hops * Math.hypot(level, sag + heightKm) + this.offsetKm;
  }

  heightKm(pathKm: number, hops = 1): number {
    const [level, sag] = this.legOf(hops);
    return Math.sqrt(Math.max(0, ((pathKm - this.offsetKm) / (2 * hops)) ** 2 - level ** 2)) - sag;
  }

  /** Of the angle of incidence: what turns a frequency into the vertical one that is reflected at the same height. */
  cosine(heightKm: number, hops = 1): number {
    const [level, sag] = this.legOf(hops);
    return (sag + heightKm) / Math.hypot(level, sag + heightKm);
  }

  elevationRad(heightKm: number, hops = 1): number {
    const [level, sag] = this.legOf(hops);
    return Math.atan2(sag + heightKm, level) - this.distanceKm / (2 * hops * this.radiusKm);
  }

  private legOf(hops: number): [levelKm: number, sagKm: number] {
    const angle = this.distanceKm / (2 * hops * this.radiusKm);
    return [this.radiusKm * Math.sin(angle), this.radiusKm * (1 - Math.cos(angle))];
  }
}

/** Echoes from below this belong to E or sporadic E, which lies between the next two heights and mostly at the last. */
export const E_TOP_KM = 140;
const ES_HEIGHTS_KM = [88, 135];
const USUAL_ES_KM = 105;
/** A line holds this share of a link's echoes, within so many km of path and over so many km of the plane. */
const LINE = { share: 0.12, widthKm: 5, lengthKm: 150 };
/** On a longer link, E's high rays reach up to the F trace, which is taken to begin at this share of its usual height. */
const LONG_LINK_KM = 900;
const F_BASE_SHARE = 0.85;
const MOST_HOPS = 5;
/** A further hop lies within this of where the first puts it, in the plane and as a share of the height. */
const HOP = { widthKm: 14, share: 0.03, gapKm: 40, lengthKm: 70, echoes: 6 };
/** Echoes this near are of one trace. Groups are strays if they are small, and farther than this from any large one. */
const JOINED_KM = 25;
const FAR_KM = 120;
const SMALL_SHARE = 0.03;
const FEWEST_IN_TRACE = 5;
const FEWEST_NEAR = 3;
/** Spread has so many separate echoes within this path at a frequency, and does so across this much of the plane. */
const SPREAD = { echoes: 7, depthKm: 40, apartKm: 4, widthKm: 30 };

/** The path about which most echoes lie, and those echoes. */
function busiest<Echo extends ObservedEcho>(echoes: readonly Echo[]): { pathKm: number; near: Echo[] } {
  const sorted = echoes.toSorted((a, b) => a.groupPathKm - b.groupPathKm);
  const pathsKm = sorted.map(({ groupPathKm }) => groupPathKm);
  const endOf = (i: number): number => bisectLeft(pathsKm, pathsKm[i] + 2 * LINE.widthKm);
  const first = greatest(pathsKm.keys(), (i) => endOf(i) - i) ?? 0;
  const near = sorted.slice(first, endOf(first));
  return { pathKm: median(near, ({ groupPathKm }) => groupPathKm) ?? 0, near };
}

/** The delay offset that a level line gives away by lying lower than sporadic E can, and how far off that may be. */
export function offsetFromLine(
  echoes: readonly ObservedEcho[],
  mirror: Mirror,
): { km: number; spreadKm: number } | undefined {
  const { pathKm, near } = busiest(echoes.filter(({ groupPathKm }) => groupPathKm < mirror.pathKm(E_TOP_KM)));
  const [low = 0, high = 0] = extent(near, ({ frequencyMHz }) => xOf(frequencyMHz));
  const isLine = near.length > LINE.share * echoes.length && high - low > LINE.lengthKm;
  if (!isLine || pathKm > mirror.pathKm(ES_HEIGHTS_KM[0]) - LINE.widthKm) return undefined;
  const spreadKm = (mirror.pathKm(ES_HEIGHTS_KM[1]) - mirror.pathKm(ES_HEIGHTS_KM[0])) / 5;
  return { km: pathKm - mirror.pathKm(USUAL_ES_KM), spreadKm };
}

/** The shortest path that an echo from the F region has, from all of a link's echoes. */
export function floorOf(echoes: readonly ObservedEcho[], mirror: Mirror): number {
  const floorKm = mirror.pathKm(E_TOP_KM);
  if (mirror.distanceKm < LONG_LINK_KM || echoes.every(({ groupPathKm }) => groupPathKm >= floorKm)) return floorKm;
  const { pathKm } = busiest(echoes.filter(({ groupPathKm }) => groupPathKm >= floorKm));
  return Math.max(floorKm, mirror.pathKm(F_BASE_SHARE * Math.min(250, mirror.heightKm(pathKm))));
}

interface Spot<Echo> {
  echo: Echo;
  x: number;
  y: number;
}

/** Those within a reach in x of some place. The spots ascend in x. */
function around<Echo>(spots: readonly Spot<Echo>[], xs: readonly number[], x: number, reachKm: number): Spot<Echo>[] {
  return spots.slice(bisectLeft(xs, x - reachKm), bisectLeft(xs, x + reachKm));
}

/** Echoes this near are of one trace, however coarse the steps of frequency. */
const joiningKm = (xs: readonly number[]): number =>
  Math.max(JOINED_KM, 2.5 * (median(pairs([...new Set(xs)], (a, b) => b - a)) ?? 0));

/** Those in runs that are too long for chance. */
function inRuns<Echo>(spots: readonly Spot<Echo>[]): Spot<Echo>[] {
  const runs: Spot<Echo>[][] = [];
  spots.forEach((spot, i) =>
    i === 0 || spot.x - spots[i - 1].x > HOP.gapKm ? runs.push([spot]) : runs[runs.length - 1].push(spot),
  );
  return runs.filter((run) => run.length >= HOP.echoes && run[run.length - 1].x - run[0].x > HOP.lengthKm).flat();
}

/** By Martyn's theorem. Once a second hop off the F region shows, all that lies above it goes too, since it spreads upward. */
function furtherHops<Echo extends ObservedEcho>(
  spots: readonly Spot<Echo>[],
  mirror: Mirror,
  firstHops: number,
): Spot<Echo>[] {
  const xs = spots.map(({ x }) => x);
  const heights = new Map(spots.map((spot) => [spot, mirror.heightKm(spot.y)]));
  // Only a trace has further hops. A stray under the nose would make that look like one.
  const reachKm = joiningKm(xs);
  const isOfTrace = (spot: Spot<Echo>): boolean =>
    around(spots, xs, spot.x, reachKm).filter(({ y }) => Math.abs(y - spot.y) < reachKm).length >= FEWEST_NEAR;
  const traced = new Set(spots.filter(isOfTrace));
  const sources = (spot: Spot<Echo>, hops: number, isSource: (heightKm: number, ownKm: number) => boolean): boolean => {
    const ownKm = mirror.heightKm(spot.y, hops);
    if (ownKm < ES_HEIGHTS_KM[0]) return false;
    const x = spot.x + xOf(mirror.cosine(ownKm, hops) / mirror.cosine(ownKm));
    return around(spots, xs, x, HOP.widthKm).some(
      (other) => other !== spot && traced.has(other) && isSource(heights.get(other)!, ownKm),
    );
  };
  const found: Spot<Echo>[] = [];
  for (let hops = firstHops + 1; hops <= MOST_HOPS; hops++) {
    const isEcho =
      (isF: boolean) =>
      (km: number, ownKm: number): boolean =>
        km > E_TOP_KM === isF && Math.abs(ownKm / km - 1) < HOP.share;
    const offF = inRuns(spots.filter((spot) => sources(spot, hops, isEcho(true))));
    const isAbove = (km: number, ownKm: number): boolean => km > E_TOP_KM && ownKm > (1 - HOP.share) * km;
    if (offF.length > 0) found.push(...spots.filter((spot) => sources(spot, hops, isAbove)));
    // The F trace may run along a multiple of sporadic E by chance, and is then the only trace there.
    const hasOther = (spot: Spot<Echo>): boolean =>
      around(spots, xs, spot.x, HOP.widthKm).some(
        (other) =>
          heights.get(other)! > E_TOP_KM &&
          Math.abs(other.y - spot.y) > JOINED_KM &&
          other.y < 1.15 * spot.y &&
          other.echo.mode === spot.echo.mode,
      );
    found.push(...inRuns(spots.filter((spot) => sources(spot, hops, isEcho(false)) && hasOther(spot))));
  }
  return found;
}

function spread<Echo>(spots: readonly Spot<Echo>[]): Spot<Echo>[] {
  const crowded = [...group(spots, ({ x }) => x).values()].flatMap((column) => {
    const ys = column.map(({ y }) => y).sort((a, b) => a - b);
    const apart = ys.filter((y, i) => i === 0 || y - ys[i - 1] > SPREAD.apartKm);
    return column.filter(
      ({ y }) => bisectLeft(apart, y + SPREAD.depthKm) - bisectLeft(apart, y - SPREAD.depthKm) >= SPREAD.echoes,
    );
  });
  const xs = crowded.map(({ x }) => x);
  const isSpread = (spot: Spot<Echo>): boolean => {
    const near = around(crowded, xs, spot.x, SPREAD.widthKm).filter(({ y }) => Math.abs(y - spot.y) < SPREAD.depthKm);
    return near[near.length - 1].x - near[0].x > SPREAD.widthKm && new Set(near.map(({ x }) => x)).size > 3;
  };
  // Spread rises from the trace, so its lower edge stays.
  const all = spots.map(({ x }) => x);
  const isEdge = (spot: Spot<Echo>): boolean =>
    !around(spots, all, spot.x, 1e-6).some(({ y }) => y < spot.y && y > spot.y - JOINED_KM);
  return crowded.filter((spot) => isSpread(spot) && !isEdge(spot));
}

function strays<Echo>(spots: readonly Spot<Echo>[]): Spot<Echo>[] {
  const xs = spots.map(({ x }) => x);
  const reachKm = joiningKm(xs);
  const within = (spot: Spot<Echo>, km: number): Spot<Echo>[] =>
    around(spots, xs, spot.x, km).filter(({ y }) => Math.abs(y - spot.y) < km);
  const seen = new Set<Spot<Echo>>();
  const groups: Spot<Echo>[][] = [];
  for (const spot of spots) {
    if (seen.has(spot)) continue;
    const cluster = new Set([spot]);
    for (const member of cluster) for (const other of within(member, reachKm)) cluster.add(other);
    for (const member of cluster) seen.add(member);
    groups.push([...cluster]);
  }
  const isLarge = ({ length }: Spot<Echo>[]): boolean =>
    length >= Math.max(FEWEST_IN_TRACE, SMALL_SHARE * spots.length);
  const large = new Set(groups.filter(isLarge).flat());
  if (large.size < spots.length / 3) return [];
  const isFar = (spot: Spot<Echo>): boolean =>
    !within(spot, Math.max(FAR_KM, 2 * reachKm)).some((other) => large.has(other));
  return groups.filter((cluster) => !isLarge(cluster) && cluster.every(isFar)).flat();
}

/** Of one sweep's echoes: further hops than the scene has, spread and strays. Echoes that name their path are trusted. */
export function clutterOf<Echo extends ObservedEcho>(
  sweep: readonly Echo[],
  mirror: Mirror,
  { floorKm, maxHops }: { floorKm: number; maxHops: number },
): Set<Echo> {
  const spots = sweep
    .map((echo) => ({ echo, x: xOf(echo.frequencyMHz), y: echo.groupPathKm }))
    .sort((a, b) => a.x - b.x);
  if (sweep.every(({ label }) => label)) return new Set();
  const clutter = new Set(spread(spots.filter(({ y }) => y >= floorKm)));
  const rest = (): Spot<Echo>[] => spots.filter((spot) => !clutter.has(spot));
  for (const spot of furtherHops(rest(), mirror, maxHops)) clutter.add(spot);
  for (const spot of strays(rest().filter(({ y }) => y >= floorKm))) clutter.add(spot);
  return new Set([...clutter].flatMap(({ echo }) => (echo.label ? [] : [echo])));
}
