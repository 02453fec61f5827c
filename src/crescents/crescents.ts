import { groups } from "d3-array";
import { InputError } from "../base/errors.js";
import { breathe } from "../base/pool.js";
import type { RunOptions, Stats } from "../base/run.js";
import { courseOf } from "../geo/geodesic.js";
import { ionogramTime } from "../observations/frames.js";
import type { ObservedEcho } from "../observations/types.js";
import { earthOf, timeAt } from "../scene/access.js";
import { checkedCall } from "../scene/call.js";
import type { SceneInput } from "../scene/resolve.js";
import { requireLow } from "../scene/stations.js";
import type { Link, Scene } from "../scene/types.js";
import { emptyStats, resultHeader } from "../sounding/header.js";
import { ionogram } from "../sounding/ionogram/ionogram.js";
import { findLink } from "../sounding/link-names.js";
import { requireLinks } from "../sounding/links.js";
import type { ResultHeader } from "../sounding/results.js";
import { counted } from "../text/words.js";
import { between, checkRows, checkedLater } from "../validation/options.js";
import { type ShapedFrame, crescentsIn, tracedFrames } from "./find.js";
import { observedShapes } from "./observed/shapes.js";
import { VISIBLE_DB } from "./traced.js";
import type { FoundCrescents } from "./types.js";

export interface CrescentsOptions extends RunOptions {
  /** Echoes as `readEchoes` gives them. The crescents are then theirs, and those of the scene stand under `model`. */
  observed?: readonly ObservedEcho[];
  /** Modelled echoes with a lower `focusingDb` are not seen. Default: the scene's `sweep.weakestDb`, or −20. */
  weakestDb?: number;
}

/** An echo of the ionograms that were searched. */
export type SearchedEcho = Pick<ObservedEcho, "frequencyMHz" | "groupPathKm" | "mode"> & {
  link: string;
  offsetS: number;
};

export interface SearchedCrescents extends FoundCrescents {
  /** For the figure. Files leave them out. */
  echoes: SearchedEcho[];
}

export interface CrescentsResult extends ResultHeader<"crescents">, SearchedCrescents {
  source: "model" | "observed";
  /** Beside observations, the scene's own crescents at their instants, if it has a wave or disturbance. */
  model?: SearchedCrescents;
  stats: Stats;
}

/** More than this in one ionogram is a spread echo or noise, in which no trace can be followed. */
const MOST_ECHOES = 20_000;
/** A sounder may miss a crescent once. */
const MOST_MISSED = 1;

async function modelled(scene: Scene, weakestDb: number, run: RunOptions): Promise<CrescentsResult> {
  const { echoes, ...result } = await ionogram(scene, run);
  const quiet =
    scene.tids.length > 0
      ? (await ionogram({ ...result.scene, tids: [] }, { ...run, onProgress: undefined })).echoes
      : echoes;
  const seen = echoes
    .filter(({ focusingDb }) => focusingDb >= weakestDb)
    .map(({ link, offsetS, mode, frequencyMHz, groupPathKm }) => ({ link, offsetS, mode, frequencyMHz, groupPathKm }));
  const found = crescentsIn(tracedFrames(echoes, { weakestDb, quiet }));
  return { ...result, format: "ionoray-crescents", source: "model", ...found, echoes: seen };
}

/** The observed echoes, ionogram by ionogram. */
function ionogramsOf(
  scene: Scene,
  observed: readonly ObservedEcho[],
): { link: Link; offsetS: number; sounded: ObservedEcho[] }[] {
  const links = requireLinks(scene);
  const offsetOf = (echo: ObservedEcho, index: number): number => {
    const time = ionogramTime(echo);
    const offsetS = time === undefined ? (echo.offsetS ?? 0) : (Date.parse(time) - Date.parse(scene.time)) / 1000;
    if (echo.frequencyMHz > 0 && Number.isFinite(echo.frequencyMHz + echo.groupPathKm + offsetS)) return offsetS;
    throw new InputError(`echo ${index + 1} needs a positive frequencyMHz, a groupPathKm and an ISO 8601 time`);
  };
  const named = new Map(
    [...new Set(observed.map(({ link }) => link))].map((name) => {
      if (name === undefined && links.length > 1)
        throw new InputError(
          `some echoes name no link, and the scene has ${links.length}: give each file as LINK=FILE`,
        );
      return [name, name === undefined ? links[0] : findLink(links, name)];
    }),
  );
  return groups(observed, (echo) => named.get(echo.link)!.name, offsetOf).flatMap(([name, instants]) =>
    instants.map(([offsetS, sounded]) => ({ link: findLink(links, name), offsetS, sounded })),
  );
}

/** The crescents of a scene at each of its instants, or of observed ionograms on its links, and their lives. */
export async function crescents(given: SceneInput, options: CrescentsOptions = {}): Promise<CrescentsResult> {
  const scene = checkedCall(given, options, { observed: checkedLater, weakestDb: between(-100, 0) });
  requireLow(scene, "crescents");
  const { observed, weakestDb = scene.sweep?.weakestDb ?? VISIBLE_DB, ...run } = options;
  if (!observed) return modelled(scene, weakestDb, run);
  checkRows(observed, "observed echoes");
  if (observed.length === 0) throw new InputError("the observations hold no echo");

  const [frames, echoes]: [ShapedFrame[], SearchedEcho[]] = [[], []];
  const warnings: string[] = [];
  for (const { link, offsetS, sounded } of ionogramsOf(scene, observed)) {
    await breathe();
    run.signal?.throwIfAborted();
    const frame = { link: link.name, offsetS, time: timeAt(scene, offsetS) };
    if (sounded.length > MOST_ECHOES) {
      warnings.push(
        `${link.name} at ${frame.time} was passed over: the limit is ${counted(MOST_ECHOES, "echo", "echoes")} to an ionogram`,
      );
      continue;
    }
    frames.push({
      ...frame,
      shapes: observedShapes(sounded, courseOf(earthOf(scene), link).distanceKm, scene.modes.length),
    });
    for (const { mode, frequencyMHz, groupPathKm } of sounded)
      echoes.push({ link: link.name, offsetS, mode, frequencyMHz, groupPathKm });
  }
  const found = { source: "observed", ...crescentsIn(frames, MOST_MISSED), echoes } as const;
  if (frames.length === 0 || scene.tids.length + (scene.disturbances?.length ?? 0) === 0)
    return { ...resultHeader("crescents", scene, { models: {}, warnings }), ...found, stats: emptyStats() };
  const offsetsS = [...new Set(frames.map(({ offsetS }) => offsetS))].sort((a, b) => a - b);
  const traced = await modelled({ ...scene, offsetsS }, weakestDb, run);
  const model = { crescents: traced.crescents, lives: traced.lives, echoes: traced.echoes };
  return { ...traced, warnings: [...traced.warnings, ...warnings], ...found, model };
}
