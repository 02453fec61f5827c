// The velocity of a wave in Doppler records.
import type { Records } from "../../records/channels.js";
import { cleanest, lagModel } from "../../records/lags.js";
import { Likelihood } from "../../records/likelihood.js";
import { type Geometry, type Passage, findPassage } from "../../records/passage.js";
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
}

/** Twice the logarithm of the evidence by which plain lags must beat the rays. */
const LAGS_WIN = 10;

type Drain = (search: Generator<number, Passage>, from: number, share: number) => Promise<Passage>;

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
  };
  if (!network.isSpread || found.kind === "quiet") return found;

  const channels = cleanest(records.channels);
  const plain = lagModel(
    { ...records, channels },
    channels.map((own) => network.placesKm[records.channels.indexOf(own)]),
  );
  const lags = await drain(findPassage(plain.likelihood, plain.network), 0.8, 0.15);
  const kind = kindOf(plain.likelihood, lags, where);
  if (kind === "unclear" || (found.kind !== "unclear" && lags.overOwn < passage.overOwn + LAGS_WIN)) return found;
  const [east, north] = lags.geometry;
  const anew = new Likelihood(records, LARGEST);
  const held = await drain(
    findPassage(anew, {
      ...network,
      isSpread: false,
      responsesTo: ([, , upward]) => network.responsesTo([east, north, upward]),
    }),
    0.95,
    0.05,
  );
  const withUpward = ([slowEast, slowNorth]: Geometry): Geometry => [slowEast, slowNorth, held.geometry[2]];
  const joined: Passage = {
    ...{
      ...held,
      geometry: withUpward(lags.geometry),
      jackknife: lags.jackknife.map(withUpward),
      rivals: lags.rivals.map(withUpward),
    },
    spreads: [lags.spreads[0], lags.spreads[1], held.spreads[2]],
  };
  return { ...found, likelihood: anew, passage: joined, kind, isFromLags: true };
}
