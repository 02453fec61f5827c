// What a passage amounts to: a travelling wave, a change at once, the dawn, or nothing.
import { max, mean, sum } from "d3-array";
import { DEG_PER_RAD, RAD_PER_DEG, wrap180 } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import type { Likelihood } from "./likelihood.js";
import type { Passage } from "./passage.js";

export type Kind = "travelling" | "unplaced" | "at-once" | "terminator" | "quiet" | "unclear";

/** Twice the logarithm of the evidence that counts as clear, after a search of thousands of geometries. */
const CLEAR = 25;
const CLEAR_OF_COMMON = 12;
const LEAST_CORRELATION = 0.35;
/** Faster than sound in the thermosphere, and than any gravity wave. */
const FASTEST_M_PER_S = 1500;
/** The Sun's speed over the equator, at the height of the layer. */
const SUN_M_PER_S = 480;
/** Fluctuations under this many times the noise's variance are none. */
const QUIET_RATIO = 0.5;
/** A period this long, or this share of the record, is not seen to repeat. */
const SLOW_S = 3000;
const SLOW_SHARE = 0.45;

/** How much of a channel counts: little, if it is mostly noise. */
const sayOf = ({ varianceHz2, channel }: Likelihood["terms"][number]): number =>
  varianceHz2 / (varianceHz2 + channel.noiseHz ** 2);

export const meanCorrelation = ({ terms }: Likelihood, { forecasts }: Passage): number =>
  sum(terms, (term, c) => sayOf(term) * forecasts[c].correlation) / sum(terms, sayOf);

/** Under this mean correlation, a velocity is doubted aloud. */
const FAIR_CORRELATION = 0.6;

export const agreementWarnings = (correlation: number): string[] =>
  correlation < FAIR_CORRELATION
    ? [
        `the links agree poorly (correlation ${correlation.toFixed(2)}): there may be several waves, or the velocity may be an alias`,
      ]
    : [];

export function kindOf(
  likelihood: Likelihood,
  passage: Passage,
  { place, isSpread }: { place: LatLon; isSpread: boolean },
): Kind {
  const { terms, records } = likelihood;
  const { geometry, overOwn, overCommon, periodS } = passage;
  const ratios = terms.map(({ varianceHz2, channel }) => varianceHz2 / channel.noiseHz ** 2);
  const isSlow = periodS > Math.min(SLOW_S, SLOW_SHARE * records.spanS);
  const isDawn = records.channels.some(({ isTwilit }) => isTwilit);
  const isLone = new Set(terms.map(({ channel }) => channel.link)).size === 1;
  if (isLone) return max(ratios)! < QUIET_RATIO ? "quiet" : isSlow && isDawn ? "unclear" : "unplaced";
  const isShared = overOwn > CLEAR && meanCorrelation(likelihood, passage) > LEAST_CORRELATION;
  if (!isSpread) return mean(ratios)! < QUIET_RATIO ? "quiet" : isSlow && isDawn ? "unclear" : "unplaced";
  if (!isShared) return mean(ratios)! < QUIET_RATIO ? "quiet" : "unclear";
  const [east, north] = geometry;
  if (1000 / Math.hypot(east, north) > FASTEST_M_PER_S || overCommon < CLEAR_OF_COMMON) return "at-once";
  const sunSlowness = 1000 / (SUN_M_PER_S * Math.cos(place.latDeg * RAD_PER_DEG));
  const followsSun =
    Math.abs(-east / sunSlowness - 1) < 0.5 && Math.abs(wrap180(Math.atan2(east, north) * DEG_PER_RAD - 270)) < 50;
  return isDawn && isSlow && followsSun ? "terminator" : "travelling";
}

/** For the kinds that are no wave. */
export const REASONS = {
  "at-once":
    "the change reaches all links at once, so it does not travel: an electric field or a flare may be its cause",
  terminator: "the change is slow and keeps pace with the Sun, so it is sunrise or sunset",
  quiet: "the records hold nothing but a slow drift and noise",
  unclear:
    "the records fluctuate, but no one travelling waveform foretells each link from the others. Try a shorter stretch, or a scene without the links that are far off or noisy",
} as const;
