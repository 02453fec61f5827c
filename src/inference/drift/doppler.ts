// The passage of a disturbance over Doppler records, from lags alone: each link is taken to see it at its midpoint.
import { max } from "d3-array";
import { InputError } from "../../base/errors.js";
import { midpoint } from "../../geo/geodesic.js";
import type { DopplerSample } from "../../observations/doppler/types.js";
import { earthOf } from "../../scene/access.js";
import type { Link, Scene } from "../../scene/types.js";
import { recordsOf } from "../records/channels.js";
import { cleanest, lagModel } from "../records/lags.js";
import { covarianceOf, findPassage } from "../records/passage.js";
import { REASONS, kindOf, meanCorrelation } from "../records/reading.js";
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

export function dopplerLags(
  scene: Scene,
  samples: readonly DopplerSample[],
  placesOf: (links: Link[]) => Flat[],
): DopplerLags {
  const all = recordsOf(scene, samples);
  const records = { ...all, channels: cleanest(all.channels) };
  const links = records.channels.map(({ link }) => link);
  const stretch = 1 + HEIGHT_KM / earthOf(scene).equatorialRadiusKm;
  const places = placesOf(links).map(([east, north]): Flat => [stretch * east, stretch * north]);
  const { likelihood, network, delayed } = lagModel(records, places);
  const search = findPassage(likelihood, network);
  let state = search.next();
  while (!state.done) state = search.next();
  const passage = state.value;
  const nearest =
    links[places.findIndex((place) => Math.hypot(...place) === Math.min(...places.map((own) => Math.hypot(...own))))];
  const place = midpoint(earthOf(scene), nearest.transmitter, nearest.receiver);
  const kind = kindOf(likelihood, passage, {
    place,
    isSpread: true,
  });
  if (kind !== "travelling" && kind !== "unplaced")
    throw new InputError(`no travelling wave is seen: ${REASONS[kind]}`);

  // Each link's own time is the one that suits it best while the others keep the front's.
  const fitted = places.map((place) => along([passage.geometry[0], passage.geometry[1]], place));
  const timesS = fitted.map((timeS, link) => {
    const scoreOf = (ownS: number): number => likelihood.solve(delayed(fitted.with(link, ownS))).score;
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
    periodS: passage.periodS < records.spanS / 1.5 ? passage.periodS : undefined,
    aliases: passage.rivals.map(([east, north]) => [east, north]),
    warnings: [
      ...records.warnings,
      ...(correlation < 0.6
        ? [`the links agree poorly (correlation ${correlation.toFixed(2)}): there may be several waves`]
        : []),
    ],
  };
}
