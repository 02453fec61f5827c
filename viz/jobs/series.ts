// What the link on show does in the course of time.
import {
  type Echo,
  type Scene,
  type SeriesPoint,
  type UsableBand,
  ionogram,
  muf,
  profileSeries,
} from "../../src/index.js";
import { collectRows, firstTransmitter, preparedIonogramStream, sceneCentre } from "../../src/inner.js";
import { type State, linkOf } from "../state/view.js";
import type { JobContext } from "../work/protocol.js";
import { preparedLinkOf, sourcesOf } from "./backdrop.js";

export interface SeriesOrder {
  state: State;
  offsetsS: number[];
}

export interface Series<Row> {
  rows: Row[];
  warnings: string[];
}

/** The scene with only the link on show. What is reckoned from the first link stays where it was. */
function alone(state: State, offsetsS: number[]): Scene {
  const { scene } = state;
  const link = linkOf(state);
  if (!scene.links || !link || state.view.link === 0) return { ...scene, offsetsS, links: scene.links?.slice(0, 1) };
  return {
    ...{ ...scene, offsetsS, links: [link] },
    ionosphere: { anchor: sceneCentre(scene), ...scene.ionosphere },
    tids: scene.tids.map((tid) => ({ anchor: firstTransmitter(scene), ...tid })),
  };
}

/** The echoes at the chosen frequency. */
export async function echoesAt({ state, offsetsS }: SeriesOrder, context: JobContext): Promise<Series<Echo>> {
  const scene: Scene = { ...alone(state, offsetsS), frequenciesMHz: [state.view.frequencyMHz], search: "quick" };
  const [sources, link] = [await sourcesOf(state.scene, context), await preparedLinkOf(state, context)];
  const stream = preparedIonogramStream(scene, sources, [link]);
  return { rows: await collectRows(stream), warnings: stream.header.warnings };
}

export async function bandsAt({ state, offsetsS }: SeriesOrder): Promise<Series<UsableBand>> {
  const { scene } = state;
  const quick = { search: "quick", toleranceKm: Math.max(1, scene.toleranceKm) } as const;
  const { bands, warnings } = await muf({ ...alone(state, offsetsS), ...quick });
  return { rows: bands, warnings };
}

/** The density at one height over the link's midpoint. */
export async function changesAt({
  state,
  offsetsS,
  heightKm,
}: SeriesOrder & { heightKm: number }): Promise<Series<SeriesPoint>> {
  const { points, warnings } = await profileSeries(alone(state, offsetsS), { heightsKm: [heightKm] });
  return { rows: points, warnings };
}

/** Whole ionograms of every link, as `ionoray ionogram` gives them. */
export async function soundSequence({ state, offsetsS }: SeriesOrder, { onProgress }: JobContext): Promise<Echo[]> {
  return (await ionogram({ ...state.scene, offsetsS }, { onProgress })).echoes;
}
