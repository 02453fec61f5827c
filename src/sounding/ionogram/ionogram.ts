import { InputError } from "../../base/errors.js";
import { countOf, valuesOf } from "../../base/lists.js";
import { inlinePool, runInOrder } from "../../base/pool.js";
import type { RunOptions } from "../../base/run.js";
import { Tracer } from "../../engine/tracer.js";
import { velocityKmPerS } from "../../geo/track.js";
import type { Vector } from "../../geo/vector.js";
import { EFFORTS, SKETCH } from "../../homing/effort.js";
import { type Sources, loadSources } from "../../medium/sources.js";
import { earthOf, frequenciesOf, maxHopsOf, timeAt, weakestDbOf } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { linkAt, stationsOf } from "../../scene/stations.js";
import type { Scene } from "../../scene/types.js";
import { flag } from "../../validation/options.js";
import { cutoffWarnings } from "../cutoff.js";
import { type Backend, backendOption } from "../gpu-backend.js";
import { addWarnings, collectRows, emptyStats, resultHeader, timed } from "../header.js";
import { type PreparedLink, linkWarnings, prepareLinks, requireLinks } from "../links.js";
import type { Echo, IonogramResult, ResultStream } from "../results.js";
import type { Sounding } from "./echoes.js";
import { soundingTask } from "./sounding.js";
import { warmUp } from "./warm-up.js";

export interface IonogramOptions extends RunOptions {
  /** Keep the points of every echo's path. */
  paths?: boolean;
  /** Default: "wasm". With "gpu" a graphics device does the search, and is named in the result's `models`. */
  backend?: Backend;
}

interface PreparedOptions extends IonogramOptions {
  /** For a preview: in place of the scene's `search`, one that does less than `quick`. */
  isSketch?: boolean;
}

const OPTIONS = { paths: flag, backend: backendOption };

/** Links × instants × modes × hop counts × frequencies. */
const MOST_SOUNDED = 50_000_000;

/** The scene's soundings, by link, instant, hop count and mode. `links` may come from a scene with other waves. */
export async function* soundingsOf(
  scene: Scene,
  links: readonly PreparedLink[],
  { paths: withPaths = false, isSketch = false }: Pick<PreparedOptions, "paths" | "isSketch"> = {},
): AsyncGenerator<Sounding> {
  const frequenciesMHz = [...new Set(frequenciesOf(scene))].sort((a, b) => a - b);
  const common = {
    frequenciesMHz,
    withPaths,
    radio: scene.radio,
    toleranceKm: scene.toleranceKm,
    weakestDb: weakestDbOf(scene),
    effort: isSketch ? SKETCH : EFFORTS[scene.search],
  };
  for (const { link, media, mediaAt } of links) {
    for (const offsetS of valuesOf(scene.offsetsS)) {
      const instant = {
        ...common,
        link: mediaAt ? linkAt(link, offsetS) : link,
        ...(mediaAt && {
          velocitiesKmPerS: [link.transmitter, link.receiver].map(({ track }): Vector =>
            track ? velocityKmPerS(earthOf(scene), track, offsetS) : [0, 0, 0],
          ),
        }),
        offsetS,
        time: timeAt(scene, offsetS),
        medium: await (mediaAt?.(offsetS) ?? media).at(scene, offsetS),
      };
      for (let hops = 1; hops <= maxHopsOf(scene); hops++)
        for (const mode of scene.modes) yield { ...instant, mode, hops };
    }
  }
}

function soundingCount(scene: Scene): number {
  const count = requireLinks(scene).length * countOf(scene.offsetsS) * maxHopsOf(scene) * scene.modes.length;
  const sounded = count * frequenciesOf(scene).length;
  if (sounded > MOST_SOUNDED) {
    const [asked, limit] = [sounded, MOST_SOUNDED].map((value) => value.toLocaleString("en"));
    throw new InputError(`links × instants × hops × modes × frequencies come to ${asked}; the limit is ${limit}`, {
      key: "offsetsS",
    });
  }
  return count;
}

/** For callers that keep the sources and the links' splines while the waves, instants or frequencies change. */
export function preparedIonogramStream(
  scene: Scene,
  sources: Pick<Sources, "models" | "warnings">,
  links: readonly PreparedLink[],
  options: PreparedOptions = {},
): ResultStream<"ionogram", Echo> {
  const total = soundingCount(scene);
  const header = resultHeader("ionogram", scene, sources);
  for (const { warnings } of links) addWarnings(header, warnings);
  const stats = emptyStats();
  const pool = options.pool ?? inlinePool;

  async function* batches(): AsyncGenerator<Echo[]> {
    let done = 0;
    let traces = 0;
    const plain = soundingsOf(scene, links, options);
    const soundings =
      options.backend === "gpu"
        ? (await import("./gpu-search.js")).searchedOnGpu(plain, { header, stats }, options.signal)
        : plain;
    for await (const output of runInOrder(pool, soundingTask, soundings, options.signal)) {
      for (const echo of output.echoes) echo.trace += traces;
      traces = output.echoes.at(-1)?.trace ?? traces;
      stats.rays += output.rays;
      stats.evaluations += output.evaluations;
      addWarnings(header, output.warnings);
      options.onProgress?.({ done: ++done, total });
      yield output.echoes;
    }
  }
  return { header, stats, batches: timed(batches(), stats) };
}

/** The stream's batches. After the last, its warnings say why a link, or one of its modes, has no echo. */
async function* explained(
  { header, batches }: ResultStream<"ionogram", Echo>,
  links: readonly PreparedLink[],
  signal?: AbortSignal,
): AsyncGenerator<Echo[]> {
  const heard = new Set<string>();
  for await (const echoes of batches) {
    if (echoes.length > 0) heard.add(echoes[0].mode + echoes[0].link);
    yield echoes;
  }
  for (const prepared of links) {
    const silent = header.scene.modes.filter((mode) => !heard.has(mode + prepared.link.name));
    if (silent.length === 0) continue;
    signal?.throwIfAborted();
    const { silenceWarnings } = await import("./silence.js");
    addWarnings(header, await silenceWarnings(header.scene, prepared, silent));
  }
}

/** At the first instant, for stations that stand still inside the ionosphere. */
async function densityWarnings(scene: Scene, links: readonly PreparedLink[]): Promise<string[]> {
  const warnings: string[] = [];
  for (const [i, station] of stationsOf(scene).entries()) {
    if (!station[1].heightKm || station[1].track) continue;
    const tracer = await Tracer.create(await links[i >> 1].media.at(scene, valuesOf(scene.offsetsS)[0]));
    warnings.push(...cutoffWarnings(tracer, station, frequenciesOf(scene), scene.modes));
  }
  return warnings;
}

/** The same as `ionogram`, in batches, so that a sequence of any length fits in memory. */
export async function ionogramStream(
  given: SceneInput,
  options: IonogramOptions = {},
): Promise<ResultStream<"ionogram", Echo>> {
  const checked = checkedCall(given, options, OPTIONS);
  const scene = checked.frequenciesMHz
    ? checked
    : await (await import("./usual-band.js")).withUsualBand(checked, options.resources);
  warmUp(options.pool, soundingCount(scene));
  const sources = await loadSources(scene, options.resources);
  const links = await prepareLinks(scene, sources);
  const warnings = [...sources.warnings];
  warnings.push(...(await linkWarnings(scene, sources, links, frequenciesOf(scene))));
  warnings.push(...(await densityWarnings(scene, links)));
  const stream = preparedIonogramStream(scene, { ...sources, warnings }, links, options);
  return { ...stream, batches: explained(stream, links, options.signal) };
}

/** Every ray that joins the ends of each link, for each frequency, mode and instant. */
export async function ionogram(scene: SceneInput, options: IonogramOptions = {}): Promise<IonogramResult> {
  const stream = await ionogramStream(scene, options);
  const echoes = await collectRows(stream);
  return { ...stream.header, echoes, stats: stream.stats };
}
