import { InputError } from "../../base/errors.js";
import { countOf, valuesOf } from "../../base/lists.js";
import { inlinePool, runInOrder } from "../../base/pool.js";
import type { RunOptions, Stats } from "../../base/run.js";
import { EFFORTS } from "../../homing/effort.js";
import { loadSources } from "../../medium/sources.js";
import { maxHopsOf, timeAt, weakestDbOf } from "../../scene/access.js";
import { checkedCall } from "../../scene/call.js";
import type { SceneInput } from "../../scene/resolve.js";
import { radio as radioSchema } from "../../scene/schema/radio.js";
import { requireLow } from "../../scene/stations.js";
import type { Mode } from "../../scene/types.js";
import { counted } from "../../text/words.js";
import { addWarnings, emptyStats, resultHeader, timed } from "../header.js";
import { linkWarnings, prepareLinks, requireLinks } from "../links.js";
import type { ResultHeader } from "../results.js";
import { type UsableSpan, lowestUsable } from "./luf.js";
import { type BandSearch, type BandSearchOutput, LOWEST_MHZ, type PathBand, bandTask } from "./search.js";

/** The frequencies that a link passes. The ray's values are those at the MUF; all are absent if no ray joins the ends. */
export interface UsableBand extends Partial<PathBand> {
  link: string;
  time: string;
  offsetS: number;
  mode: Mode;
  /** The path that sets the lowest frequency. */
  lufLabel?: string;
}

export interface MufResult extends ResultHeader<"muf"> {
  /** One for each instant, link and mode, over all paths. */
  bands: UsableBand[];
  /** The same for each path that exists, such as 1E or 2F2. */
  pathBands: UsableBand[];
  stats: Stats;
}

type Slot = Pick<UsableBand, "link" | "time" | "offsetS" | "mode">;

/** Links × instants × modes × hop counts. */
const MOST_SEARCHES = 200_000;

function widestBand(slot: Slot, paths: PathBand[], spans: UsableSpan[]): UsableBand {
  const band: UsableBand = { ...slot, ...paths.toSorted((a, b) => b.mufMHz - a.mufMHz).at(0) };
  const lowest = lowestUsable(spans);
  return lowest ? { ...band, lufMHz: lowest.fromMHz, lufLabel: lowest.label } : band;
}

function closedWarnings(bands: UsableBand[], maxHops: number): string[] {
  const closed = new Set(bands.filter((band) => band.mufMHz === undefined).map((band) => band.link));
  const reach = `no ray above ${LOWEST_MHZ} MHz joins the ends in ${counted(maxHops, "hop")}${maxHops > 1 ? " or fewer" : ""}`;
  return [...closed].map((link) => `${link}: where the MUF is empty, ${reach}; a long link needs a greater maxHops`);
}

/** The highest and lowest usable frequency of each link, mode and instant. The scene's frequencies play no part. */
export async function muf(input: SceneInput, options: RunOptions = {}): Promise<MufResult> {
  const given = checkedCall(input, options, {});
  const { pool = inlinePool, resources, signal, onProgress } = options;
  requireLow(given, "muf");
  const scene = { ...given, maxHops: maxHopsOf(given), radio: given.radio ?? radioSchema.parse({}) };
  const { modes, maxHops, radio, toleranceKm } = scene;
  const total = requireLinks(scene).length * countOf(scene.offsetsS) * modes.length * maxHops;
  if (total > MOST_SEARCHES) {
    const reason = `links × instants × modes × hops come to ${counted(total, "search", "searches")}`;
    throw new InputError(`${reason}; the limit is ${MOST_SEARCHES.toLocaleString("en")}`, { key: "offsetsS" });
  }
  const sources = await loadSources(scene, resources);
  const links = await prepareLinks(scene, sources);
  const header = resultHeader("muf", scene, sources);
  header.models = { ...header.models, background: header.models.background ?? "fixed" };

  const slots: Slot[] = [];
  async function* searches(): AsyncGenerator<BandSearch> {
    for (const offsetS of valuesOf(scene.offsetsS)) {
      for (const { link, media, warnings } of links) {
        const medium = await media.at(scene, offsetS);
        addWarnings(header, [...warnings, ...medium.quiet.warnings]);
        for (const mode of modes) {
          slots.push({ link: link.name, time: timeAt(scene, offsetS), offsetS, mode });
          for (let hops = 1; hops <= maxHops; hops++)
            yield {
              medium,
              link,
              mode,
              hops,
              radio,
              toleranceKm,
              weakestDb: weakestDbOf(scene),
              effort: EFFORTS[scene.search],
            };
        }
      }
    }
  }

  const stats = emptyStats();
  const [bands, pathBands]: UsableBand[][] = [[], []];
  let outputs: BandSearchOutput[] = [];
  let done = 0;
  for await (const output of timed(runInOrder(pool, bandTask, searches(), signal), stats)) {
    if (outputs.push(output) === maxHops) {
      const slot = slots[bands.length];
      const paths = outputs.flatMap((own) => own.paths);
      const band = widestBand(
        slot,
        paths,
        outputs.flatMap((own) => own.spans),
      );
      bands.push(band);
      pathBands.push(...paths.map((path) => ({ ...slot, ...path, ...(path.lufMHz && { lufLabel: path.label }) })));
      outputs = [];
    }
    stats.rays += output.rays;
    stats.evaluations += output.evaluations;
    addWarnings(header, output.warnings);
    done++;
    onProgress?.({ done, total });
  }
  addWarnings(header, closedWarnings(bands, maxHops));
  const topMHz = bands.reduce((top, band) => Math.max(top, band.mufMHz ?? 0), LOWEST_MHZ);
  const probedMHz = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9].map((share) => share * topMHz);
  addWarnings(header, await linkWarnings(scene, sources, links, probedMHz));
  return { ...header, bands, pathBands, stats };
}
