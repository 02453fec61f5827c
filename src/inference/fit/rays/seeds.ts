// First rays of the traces, from a coarse fan in the plane in which the wave travels.
import { extent, range } from "d3-array";
import { RAD_PER_DEG, clamp } from "../../../base/units.js";
import type { Axes } from "../../../geo/vector.js";
import { Mirror } from "../data/screening.js";
import type { Interval } from "../types.js";
import type { Care } from "./care.js";
import type { Aim, Shooter, Vertex } from "./shooter.js";

export interface Fan {
  alphas: number[];
  /** The usual β, and its extent. */
  beta: number;
  betas: Interval;
}

/** Two angles between which the miss changes sides, or twice one at which it is least. */
export interface Lead {
  alphas: Interval;
  beta: number;
  isAhead: boolean;
}

const COARSENESS = 1.4;
const HALVINGS = 7;
/** A miss from which Newton's method is sure to land, and one from which it is worth a try. */
const MISSES_KM = { near: 30, far: 130 };
const NEWTON = { farthestKm: 90, tries: 6 };
/** The mirrors between which rays are sought. */
const MIRRORS_KM = [90, 650] as const;

export function fanOf(shooter: Shooter, [lowKm, highKm]: Interval, care: Care): Fan {
  const { path, steepnessPerKm } = shooter.view;
  const hops = path.spots.length;
  const mirror = new Mirror(shooter.earthKm, path.distanceKm);
  const [lowestKm, highestKm] = [lowKm, highKm].map((km) => clamp(mirror.heightKm(km, hops), ...MIRRORS_KM));
  const [low, usual, high] = [lowestKm, clamp(350, lowestKm, highestKm), highestKm].map((km) => {
    const elevation = Math.max(0.02, mirror.elevationRad(km, hops));
    const level = Math.cos(elevation);
    return { alpha: Math.atan2(level * shooter.cos, Math.sin(elevation)), beta: Math.asin(-level * shooter.sin) };
  });
  // Near the peak, a wave tilts the surfaces of equal density by about its steepness times the layer's thickness.
  const strength = Math.min(1, 200 * steepnessPerKm);
  const slack = RAD_PER_DEG * (2 + (10 + 22 * strength) * Math.cos(usual.alpha) ** 2);
  const [from, to] = [
    high.alpha - slack,
    Math.min(88 * RAD_PER_DEG, Math.max(usual.alpha + slack, low.alpha + slack / 3)),
  ];
  const count = Math.ceil(care.angles * (0.4 + 0.6 * strength));
  const alphas = range(count).map((i) => from + ((to - from) * i) / (count - 1));
  return { alphas, beta: usual.beta, betas: extent([low.beta, high.beta]) as Interval };
}

/** `third` is the third part of an aim. */
export function leadsAt(shooter: Shooter, { alphas, beta }: Fan, third: number, yRange: Interval): Lead[] {
  const { peakMHz, gyroMHz, steepnessPerKm } = shooter.view;
  const frequencyMHz = Math.exp(third + shooter.logSecant(beta));
  shooter.prepare(COARSENESS);
  const shots = alphas.map((alpha) => {
    const cosine = Math.sqrt(1 - shooter.flattening ** 2 * (1 - (Math.cos(alpha) * Math.cos(beta)) ** 2));
    const isHopeless =
      (frequencyMHz - (shooter.mode === "X" ? gyroMHz / 2 : 0)) * (cosine - 15 * steepnessPerKm) > 1.04 * peakMHz;
    return isHopeless
      ? { aheadKm: alpha * Infinity, asideKm: 0, groupPathKm: Infinity, isWanted: false }
      : shooter.shoot(alpha, beta, third);
  });
  shooter.prepare();
  const isSeen = (...tried: typeof shots): boolean =>
    tried.some(({ groupPathKm, isWanted }) => isWanted && groupPathKm < 1.5 * yRange[1]) &&
    tried.some(({ groupPathKm }) => groupPathKm > 0.8 * yRange[0]);
  return shots.flatMap((shot, i): Lead[] => {
    const [before = shot, after = shot] = [shots[i - 1], shots[i + 1]];
    const isAhead = shot.aheadKm > 0;
    if (isAhead !== after.aheadKm > 0)
      return isSeen(shot, after) ? [{ alphas: [alphas[i], alphas[i + 1]], beta, isAhead }] : [];
    const isLeast =
      Math.abs(shot.aheadKm) <= Math.min(Math.abs(before.aheadKm), Math.abs(after.aheadKm), MISSES_KM.far);
    if (!isLeast || isAhead !== before.aheadKm > 0 || !isSeen(shot)) return [];
    return [
      { alphas: [alphas[i], alphas[i]], beta: beta - (shot.asideKm * Math.cos(beta)) / shot.groupPathKm, isAhead },
    ];
  });
}

export const landedFrom = (shooter: Shooter, aim: Aim, care: Care, axes?: Axes): Vertex | undefined =>
  shooter.land(aim, care.toleranceKm / 2, NEWTON.farthestKm, NEWTON.tries, axes);

export function seedFrom(shooter: Shooter, lead: Lead, third: number, care: Care): Vertex | undefined {
  let [[from, to], beta] = [lead.alphas, lead.beta];
  const landed = (alpha: number): Vertex | undefined => landedFrom(shooter, [alpha, beta, third], care);
  if (from === to) return landed(from);
  for (let left = HALVINGS; left > 0; left--) {
    const alpha = (from + to) / 2;
    const { aheadKm, asideKm, groupPathKm } = shooter.shoot(alpha, beta, third);
    beta -= (asideKm * Math.cos(beta)) / groupPathKm;
    if (Math.abs(asideKm) > 3 * MISSES_KM.near) continue;
    if (Math.abs(aheadKm) < MISSES_KM.near) return landed(alpha);
    if (aheadKm > 0 === lead.isAhead) from = alpha;
    else to = alpha;
  }
  return undefined;
}
