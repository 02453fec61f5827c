// The wave in Doppler records: by rays through a change of density, and where that fails by plain lags or a wind.
import type { Channel, Records } from "../../records/channels.js";
import { readLags } from "../../records/lags.js";
import { Likelihood } from "../../records/likelihood.js";
import { type Passage, findPassage, passageAlong } from "../../records/passage.js";
import { type Kind, kindOf } from "../../records/reading.js";
import { networkOf } from "./network.js";
import type { QuietRays } from "./rays.js";
import { type RecordModel, isPossible } from "./scene.js";

/** The root-mean-square change of density that is thought possible. */
const LARGEST = 0.12;

export interface Found extends RecordModel {
  passage: Passage;
  kind: Kind;
  /** Whether the velocity is that of the lags alone. */
  isFromLags: boolean;
  warnings: string[];
}

/** Twice the logarithm of the evidence by which plain lags, or a wind, must beat a change of density. */
const CLEARLY_BETTER = 10;
/** The same for a wind that alone finds a wave, since one more search is one more chance of an alias. */
const FAR_BETTER = 25;

type Drain = <Result>(search: Generator<number, Result>, from: number, share: number) => Promise<Result>;

export async function passageOver(quiet: QuietRays, records: Records, drain: Drain): Promise<Found> {
  async function byRays(isWind: boolean, from: number): Promise<Found> {
    const likelihood = new Likelihood(records, LARGEST);
    const network = networkOf(quiet, records, likelihood.series, isWind);
    const passage = await drain(findPassage(likelihood, network), from, 0.3);
    const kind = kindOf(likelihood, passage, { place: network.stage.place, isSpread: network.isSpread });
    return { quiet, records, likelihood, network, passage, kind, isFromLags: false, warnings: [] };
  }
  const density = await byRays(false, 0.3);
  const { isSpread, placesKm, stage } = density.network;
  if (!isSpread || density.kind === "quiet") return density;

  const placeOf = (channel: Channel): readonly number[] => placesKm[records.channels.indexOf(channel)];
  const lags = await drain(readLags(records, placeOf, stage.place), 0.6, 0.1);
  const isFromLags =
    lags.kind !== "unclear" &&
    lags.passage.overOwn >= density.passage.overOwn + (density.kind === "unclear" ? 0 : CLEARLY_BETTER);
  const isKept = records.channels.map(({ link }) => lags.channels.some((own) => own.link === link));
  if (isFromLags && isKept.includes(false)) {
    const kept = <Item>(items: Item[]): Item[] => items.filter((_, c) => isKept[c]);
    const { channels, rays, quietHz, lumps, media } = quiet;
    const rest = await passageOver(
      {
        ...quiet,
        channels: kept(channels),
        rays: kept(rays),
        quietHz: kept(quietHz),
        lumps: kept(lumps),
        media: kept(media),
      },
      { ...records, channels: kept(records.channels) },
      drain,
    );
    return { ...rest, warnings: [...lags.warnings, ...rest.warnings] };
  }
  const alongLags = ({ network }: Found): Found => {
    const likelihood = new Likelihood(records, LARGEST);
    const passage = passageAlong(likelihood, network, lags.passage);
    return { quiet, records, likelihood, network, passage, kind: lags.kind, isFromLags, warnings: [] };
  };

  if (!isFromLags && density.kind !== "unclear") return density;

  const plain = isFromLags ? alongLags(density) : density;
  if (quiet.scene.field.model === "none" || (isFromLags && lags.kind !== "travelling")) return plain;
  // A wind's speed trades against its vertical wavelength, and so leans on the scene's heights. Clear lags go before it.
  const wind = await byRays(true, 0.7);
  if (wind.passage.overOwn < density.passage.overOwn + (isFromLags ? CLEARLY_BETTER : FAR_BETTER)) return plain;
  const own = isFromLags ? alongLags(wind) : wind;
  return own.kind === "travelling" && (await isPossible(own, own.passage.geometry)) ? own : plain;
}
