// A traced curve between its echoes. Frequency is no coordinate where a trace turns back, but the launch direction is.
import { cumsum, least, max, mean, pairs, range, sum } from "d3-array";
import { DEG_PER_RAD, wrap360 } from "../base/units.js";
import { directionVector } from "../geo/earth.js";
import { type Vector, angleDeg } from "../geo/vector.js";
import { logFrequencyOf } from "../kernel/aims.js";
import type { Echo } from "../sounding/results.js";
import type { Spot } from "./types.js";

/** The echoes of one trace, in order along it. */
export type Curve = readonly Echo[];

export interface Turn {
  /** The last echo before it. */
  index: number;
  /** Whether the frequency is least there, so that both arms run to the right. */
  opensRight: boolean;
  groupPathKm: number;
}

const PIECES = 32;

/** Both arms cross the last frequency before a turn, so it lies between two echoes of one frequency, or at one. */
export function turnsOf(curve: Curve): Turn[] {
  const turns: Turn[] = [];
  let [heading, reached] = [0, 0];
  for (let i = 1; i < curve.length; i++) {
    const step = Math.sign(curve[i].frequencyMHz - curve[i - 1].frequencyMHz);
    if (step === 0) continue;
    const groupPathKm = (curve[reached].groupPathKm + curve[i - 1].groupPathKm) / 2;
    if (step === -heading) turns.push({ index: reached, opensRight: step > 0, groupPathKm });
    [heading, reached] = [step, i];
  }
  return turns;
}

const launchOf = (echo: Echo): Vector =>
  directionVector({ azimuthDeg: echo.launchAzimuthDeg, elevationDeg: echo.launchElevationDeg });

export const launchTurnDeg = (a: Echo, b: Echo): number => angleDeg(launchOf(a), launchOf(b));

/** Places from echo `index` to the next, on the polynomial through the echoes from `first` to `last`. */
function spotsAfter(curve: Curve, index: number, first: number, last: number): Spot[] {
  const near = curve.slice(first, last + 1);
  const chords = pairs(near, (a, b) =>
    Math.hypot(launchTurnDeg(a, b), logFrequencyOf(b.frequencyMHz) - logFrequencyOf(a.frequencyMHz)),
  );
  // Two arms can leave in nearly one direction, and a chord far shorter than the next would make the polynomial swing.
  const knots = [0, ...cumsum(chords, (chord) => Math.max(chord, mean(chords)! / 2, 1e-6))];
  const arrivals = near.map((echo) =>
    directionVector({ azimuthDeg: echo.arrivalAzimuthDeg, elevationDeg: echo.arrivalElevationDeg }),
  );
  const [from, to] = knots.slice(index - first);
  return range(1, PIECES).map((piece) => {
    const at = from + ((to - from) * piece) / PIECES;
    const weights = knots.map((knot, i) =>
      knots.reduce((weight, other, j) => (i === j ? weight : (weight * (at - other)) / (knot - other)), 1),
    );
    const blend = (valueAt: (i: number) => number): number => sum(weights, (weight, i) => weight * valueAt(i));
    const [east, north, up] = range(3).map((axis) => blend((i) => arrivals[i][axis]));
    return {
      frequencyMHz: blend((i) => near[i].frequencyMHz),
      groupPathKm: blend((i) => near[i].groupPathKm),
      arrivalElevationDeg: Math.atan2(up, Math.hypot(east, north)) * DEG_PER_RAD,
      arrivalAzimuthDeg: wrap360(Math.atan2(east, north) * DEG_PER_RAD),
      dopplerHz: blend((i) => near[i].dopplerHz),
    };
  });
}

/** Where a value is least at or between the chosen echoes of a curve, whatever the frequency step. */
export function leastAlong(curve: Curve, chosen: readonly number[], valueOf: (spot: Spot) => number): Spot {
  const best = least(chosen, (index) => valueOf(curve[index]))!;
  const mhzAt = (index: number): number | undefined => curve[index]?.frequencyMHz;
  const isTurn = (index: number): boolean => mhzAt(index) === mhzAt(index + 1);
  const isChosen = (index: number): boolean => chosen.includes(index) && chosen.includes(index + 1);
  // A turn takes an echo of each arm on either side. Elsewhere a fourth echo might lie round one, and far away.
  const between = [best - 1, best].flatMap((index) => {
    if (isTurn(index)) return spotsAfter(curve, index, Math.max(0, index - 1), index + 2);
    return isChosen(index) ? spotsAfter(curve, index, Math.max(0, best - 1), best + 1) : [];
  });
  // Had the curve reached the next frequency, it would have an echo there.
  const stepMHz = max([best - 1, best + 1], (index) => Math.abs(mhzAt(index)! - mhzAt(best)!)) ?? 0;
  const isNear = ({ frequencyMHz }: Spot): boolean => Math.abs(frequencyMHz - mhzAt(best)!) <= stepMHz;
  return least([curve[best], ...between.filter(isNear)], valueOf)!;
}

/** The greatest group path of the chosen echoes, carried on to where the curve fades to `weakestDb`. */
export function highestAlong(curve: Curve, chosen: readonly number[], weakestDb: number): number {
  let highestKm = 0;
  for (const index of chosen) {
    const { groupPathKm, focusingDb } = curve[index];
    highestKm = Math.max(highestKm, groupPathKm);
    for (const next of [curve[index - 1], curve[index + 1]]) {
      if (!(next?.focusingDb < weakestDb)) continue;
      const share = (focusingDb - weakestDb) / (focusingDb - next.focusingDb);
      highestKm = Math.max(highestKm, groupPathKm + share * (next.groupPathKm - groupPathKm));
    }
  }
  return highestKm;
}
