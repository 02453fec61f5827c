// The passage of a disturbance over Doppler records, from lags alone: each link is taken to see it at its midpoint.
import { least, max } from "d3-array";
import { InputError } from "../../base/errors.js";
import { midpoint } from "../../geo/geodesic.js";
import { earthOf } from "../../scene/access.js";
import type { Link, Scene } from "../../scene/types.js";
import { type Records, showsRepeat } from "../records/channels.js";
import { readLags } from "../records/lags.js";
import { covarianceOf } from "../records/passage.js";
import { REASONS, agreementWarnings, meanCorrelation } from "../records/reading.js";
import { type Flat, along } from "./velocity.js";

export interface DopplerLags {
  links: Link[];
  places: Flat[];
  heightKm: number;
  timesS: number[];
  timeErrorS: number;
  /** From all links at once, each by its worth, with its covariance. */
  front: { slowness: Flat; covariance: number[][] };
  periodS?: number;
  correlation: number;
  aliases: Flat[];
  warnings: string[];
}

/** A record has no delay to tell its height by, so the speed is reckoned at a usual one. */
const HEIGHT_KM = 250;
const LAG_STEPS = 40;

export function dopplerLags(scene: Scene, records: Records, placesOf: (links: Link[]) => Flat[]): DopplerLags {
  const heard = [...new Set(records.channels.map(({ link }) => link))];
  const stretch = 1 + HEIGHT_KM / earthOf(scene).equatorialRadiusKm;
  const placed = new Map(
    placesOf(heard).map(([east, north], i) => [heard[i], [stretch * east, stretch * north] as Flat]),
  );
  const nearest = least(heard, (link) => Math.hypot(...placed.get(link)!))!;
  const { likelihood, delayed, passage, kind, channels, warnings } = readLags(
    records,
    ({ link }) => placed.get(link)!,
    midpoint(earthOf(scene), nearest.transmitter, nearest.receiver),
  );
  const links = channels.map(({ link }) => link);
  const places = links.map((link) => placed.get(link)!);
  if (kind !== "travelling" && kind !== "unplaced")
    throw new InputError(`no travelling wave is seen: ${REASONS[kind]}`);
  // North turns from place to place, so the links that see the wave are laid out about their own centre.
  if (links.length < heard.length)
    return dopplerLags(scene, { ...records, channels, warnings: [...records.warnings, ...warnings] }, placesOf);

  // Each link's own time is the one that suits it best while the others keep the front's.
  const fitted = places.map((place) => along([passage.geometry[0], passage.geometry[1]], place));
  const timesS = fitted.map((timeS, link) => {
    const scoreOf = (triedS: number): number => likelihood.solve(delayed(fitted.with(link, triedS))).score;
    const tried = Array.from(
      { length: 2 * LAG_STEPS + 1 },
      (_, i) => timeS + ((i / LAG_STEPS - 1) * passage.periodS) / 6,
    );
    const scores = tried.map(scoreOf);
    return tried[scores.indexOf(max(scores)!)];
  });
  const correlation = meanCorrelation(likelihood, passage);
  return {
    ...{ links, places, timesS, correlation, heightKm: HEIGHT_KM, timeErrorS: passage.periodS / (6 * LAG_STEPS) },
    front: { slowness: [passage.geometry[0], passage.geometry[1]], covariance: covarianceOf(passage) },
    periodS: showsRepeat(records, passage.periodS) ? passage.periodS : undefined,
    aliases: passage.rivals.map(([east, north]) => [east, north]),
    warnings: [...records.warnings, ...warnings, ...agreementWarnings(correlation)],
  };
}
