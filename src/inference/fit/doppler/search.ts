// The velocity of a wave in Doppler records.
import type { Channel, Records } from "../../records/channels.js";
import { readLags } from "../../records/lags.js";
import { Likelihood } from "../../records/likelihood.js";
import { type Passage, findPassage, passageAlong } from "../../records/passage.js";
import { type Kind, kindOf } from "../../records/reading.js";
import { type QuietRays, type RayNetwork, networkOf } from "./rays.js";

/** The root-mean-square change of density that is thought possible. */
const LARGEST = 0.12;

export interface Found {
  quiet: QuietRays;
  records: Records;
  likelihood: Likelihood;
  network: RayNetwork;
  passage: Passage;
  kind: Kind;
  /** Whether the velocity is that of the lags alone. */
  isFromLags: boolean;
  warnings: string[];
}

/** Twice the logarithm of the evidence by which plain lags must beat the rays. */
const LAGS_WIN = 10;

type Drain = <Result>(search: Generator<number, Result>, from: number, share: number) => Promise<Result>;

/** By the rays, unless the background is so far from the truth that plain lags explain the records better. */
export async function passageOver(quiet: QuietRays, records: Records, drain: Drain): Promise<Found> {
  const likelihood = new Likelihood(records, LARGEST);
  const network = networkOf(quiet, records, likelihood.series);
  const where = { place: network.stage.place, isSpread: network.isSpread };
  const passage = await drain(findPassage(likelihood, network), 0.3, 0.5);
  const found = {
    quiet,
    records,
    likelihood,
    network,
    passage,
    kind: kindOf(likelihood, passage, where),
    isFromLags: false,
    warnings: [],
  };
  if (!network.isSpread || found.kind === "quiet") return found;

  const placeOf = (channel: Channel): readonly number[] => network.placesKm[records.channels.indexOf(channel)];
  const { passage: lags, kind, warnings } = await drain(readLags(records, placeOf, where.place), 0.8, 0.2);
  if (kind === "unclear" || (found.kind !== "unclear" && lags.overOwn < passage.overOwn + LAGS_WIN)) return found;
  const anew = new Likelihood(records, LARGEST);
  return { ...found, likelihood: anew, passage: passageAlong(anew, network, lags), kind, isFromLags: true, warnings };
}
