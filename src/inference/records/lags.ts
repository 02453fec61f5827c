// The plainest model of Doppler records: each link sees the same waveform, at the time when it passes the link's midpoint.
import { greatest, group, max, mean, sort } from "d3-array";
import type { LatLon } from "../../geo/earth.js";
import type { Link } from "../../scene/types.js";
import type { Channel, Records } from "./channels.js";
import { Likelihood, type Responses, frequenciesOf } from "./likelihood.js";
import { type Network, type Passage, findPassage } from "./passage.js";
import { type Kind, kindOf, meanCorrelation } from "./reading.js";

/** Frequencies of one link are reflected at different heights, and so out of step. The cleanest one stands for the link. */
const cleanest = (channels: readonly Channel[]): Channel[] =>
  [...group(channels, ({ link }) => link).values()].map((ofLink) =>
    greatest(ofLink, ({ cleanness, frequencyMHz }) => cleanness + 1e-6 * frequencyMHz)!,
  );

export interface LagModel {
  likelihood: Likelihood;
  network: Network;
  /** For a time of passing at each channel. */
  delayed: (timesS: readonly number[]) => Responses;
}

/** `placesKm` holds each channel's midpoint, east and north of their centre. */
function lagModel(records: Records, placesKm: readonly (readonly number[])[]): LagModel {
  const likelihood = new Likelihood(records);
  const frequencies = frequenciesOf(likelihood.series);
  const delayed = (timesS: readonly number[]): Responses =>
    likelihood.terms.map(({ varianceHz2 }, c) =>
      Float64Array.from(
        { length: 2 * frequencies.length },
        (_, i) => Math.sqrt(varianceHz2) * Math.cos(frequencies[i >> 1] * timesS[c] + ((i & 1) * Math.PI) / 2),
      ),
    );
  const network: Network = {
    responsesTo: ([east, north]) => delayed(placesKm.map(([x, y]) => east * x + north * y)),
    ...{ upwards: [0], isSpread: true, reachKm: max(placesKm, ([x, y]) => Math.hypot(x, y))! },
    spreadKm: Math.sqrt(mean(placesKm, ([x, y]) => x * x + y * y)!),
  };
  return { likelihood, network, delayed };
}

export interface LagReading extends LagModel {
  passage: Passage;
  kind: Kind;
  /** Those that took part, and a sentence on the others. */
  channels: Channel[];
  warnings: string[];
  /** A link whose shifts fit the others only with their sign turned, as they are in `channels`. */
  mirrored?: Link;
}

/** A link that the others foretell worse than this sees something else. At most this share of them is left out. */
const STRANGE_CORRELATION = 0.15;
const MOST_STRANGE = 1 / 3;
const FEWEST_LEFT = 4;

/** A mirrored spectrum looks much like a lag of half a period, so it must bring the links into close agreement. */
const MIRROR = { doubted: 0.97, correlation: 0.75, evidence: 8 };

const mirrorOf = (channel: Channel): Channel => ({ ...channel, valuesHz: channel.valuesHz.map((hz) => -hz) });
const mirrorWarning = ({ name }: Link): string =>
  `the spectrum of ${name} is taken to be mirrored, since its shifts fit the others only with their sign turned`;

/**
 * Parts of an unclear network, each with the number of like parts that might have been chosen: all but the links that
 * disagree most, and the links of each transmitter, whose midpoints lie close enough for a front to be straight.
 */
function subsetsOf({ channels, passage: { forecasts } }: LagReading): [channels: Channel[], choices: number][] {
  const { length } = channels;
  const strange = sort(channels.keys(), (c) => forecasts[c].correlation)
    .filter((c) => forecasts[c].correlation < STRANGE_CORRELATION)
    .slice(0, Math.max(0, Math.min(MOST_STRANGE * length, length - FEWEST_LEFT)));
  const choices = strange.reduce((count, _, i) => (count * (length - i)) / (i + 1), 1);
  const stars = [
    ...group(channels, ({ link: { transmitter } }) => `${transmitter.latDeg} ${transmitter.lonDeg}`).values(),
  ];
  const subsets: [Channel[], number][] = [
    [channels.filter((_, c) => !strange.includes(c)), choices],
    ...stars.map((star): [Channel[], number] => [star, stars.length]),
  ];
  return subsets.filter(([subset]) => subset.length >= FEWEST_LEFT && subset.length < length);
}

/** The passage that lags show, over each link's cleanest channel. If it is unclear, a part of the network may show it. */
export function readLags(
  records: Records,
  placeOf: (channel: Channel) => readonly number[],
  place: LatLon,
): LagReading {
  function over(channels: Channel[], choices: number): LagReading {
    const model = lagModel({ ...records, channels }, channels.map(placeOf));
    const found = findPassage(model.likelihood, model.network);
    // Choosing among the links is a search of its own, which the evidence pays for.
    const passage = { ...found, overOwn: found.overOwn - 2 * Math.log(choices) };
    return {
      ...model,
      passage,
      channels,
      kind: kindOf(model.likelihood, passage, { place, isSpread: true }),
      warnings: [],
    };
  }
  const all = over(cleanest(records.channels), 1);
  const { channels: given, likelihood, passage } = all;
  const isDoubted = given.length >= FEWEST_LEFT && meanCorrelation(likelihood, passage) < MIRROR.doubted;
  const suspects = sort(given.keys(), (c) => passage.forecasts[c].correlation).slice(0, isDoubted ? FEWEST_LEFT : 0);
  let turned: LagReading | undefined;
  for (const c of suspects) {
    const reading = over(given.with(c, mirrorOf(given[c])), given.length);
    const isClear = meanCorrelation(reading.likelihood, reading.passage) > MIRROR.correlation;
    if (isClear && reading.passage.overOwn > (turned?.passage.overOwn ?? passage.overOwn + MIRROR.evidence))
      turned = { ...reading, mirrored: given[c].link, warnings: [mirrorWarning(given[c].link)] };
  }
  if (turned) return turned;
  if (all.kind !== "unclear") return all;
  let best: LagReading | undefined;
  for (const [channels, choices] of subsetsOf(all)) {
    const reading = over(channels, choices);
    if (reading.kind === "travelling" && !(best && best.passage.overOwn > reading.passage.overOwn)) best = reading;
  }
  if (!best) return all;
  const { channels } = best;
  const names = all.channels.filter((channel) => !channels.includes(channel)).map(({ link }) => link.name);
  return { ...best, warnings: [`the wave is fitted without ${names.join(", ")}, where it is not seen`] };
}
