// The passage of a disturbance over Doppler records, from lags alone: each link is taken to see it at its midpoint.
import { greatest, least, range } from "d3-array";
import { InputError } from "../../base/errors.js";
import { midpoint } from "../../geo/geodesic.js";
import { earthOf } from "../../scene/access.js";
import type { Link, Scene } from "../../scene/types.js";
import { type Records, showsRepeat } from "../records/channels.js";
import { readLags } from "../records/lags.js";
import { covarianceOf } from "../records/passage.js";
import { REASONS, agreementWarnings, meanCorrelation } from "../records/reading.js";
import { type Pair } from "./lags.js";
import { type Flat, along, type Front } from "./velocity.js";

/** How a disturbance passed the links, in every way that fits. */
export interface Passage {
  links: Link[];
  places: Flat[];
  heightKm: number;
  fronts: Front[];
  correlation?: number;
  pairs?: Pair[];
  warnings: string[];
}

/** A record has no delay to tell its height by, so the speed is reckoned at a usual one. */
const HEIGHT_KM = 250;
const LAG_STEPS = 40;

export function recordedPassage(scene: Scene, records: Records, placesOf: (links: Link[]) => Flat[]): Passage {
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
    return recordedPassage(scene, { ...records, channels, warnings: [...records.warnings, ...warnings] }, placesOf);

  // Each link's own time is the one that suits it best while the others keep the front's.
  const [slowness, ...rivals] = [passage.geometry, ...passage.rivals].map((values): Flat => [values[0], values[1]]);
  const timesOf = (of: Flat): number[] => places.map((place) => along(of, place));
  const fitted = timesOf(slowness);
  const timesS = fitted.map((timeS, link) => {
    const tried = range(2 * LAG_STEPS + 1).map((i) => timeS + ((i / LAG_STEPS - 1) * passage.periodS) / 6);
    return greatest(tried, (triedS) => likelihood.solve(delayed(fitted.with(link, triedS))).score)!;
  });
  const correlation = meanCorrelation(likelihood, passage);
  const covariance = covarianceOf(passage);
  const fronts = [slowness, ...rivals].map((of) => ({
    timesS: of === slowness ? timesS : timesOf(of),
    timeErrorS: passage.periodS / (6 * LAG_STEPS),
    periodS: showsRepeat(records, passage.periodS) ? passage.periodS : undefined,
    fitted: { slowness: of, covariance },
  }));
  const doubts = [...records.warnings, ...warnings, ...agreementWarnings(correlation)];
  return { links, places, heightKm: HEIGHT_KM, fronts, correlation, warnings: doubts };
}
