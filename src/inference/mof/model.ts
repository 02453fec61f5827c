import { InputError } from "../../base/errors.js";
import { inlinePool } from "../../base/pool.js";
import type { RunOptions } from "../../base/run.js";
import { EFFORTS } from "../../homing/effort.js";
import { loadSources, sceneCentre } from "../../medium/sources.js";
import { timeAt, weakestDbOf } from "../../scene/access.js";
import type { Link, Scene } from "../../scene/types.js";
import { emptyStats } from "../../sounding/header.js";
import { prepareLinks } from "../../sounding/links.js";
import { LOWEST_MHZ, bandTask, secantFactor } from "../../sounding/muf/search.js";
import { quote } from "../../text/words.js";

export interface ModelMuf {
  /** Absent if the model has no such path. */
  mufMHz?: number;
  rz12: number;
}

/** The search begins at this share of the secant law's MUF, below the nose of any usual F2 layer. */
const START_SHARE = 0.65;

/** The MUF of one F2 path on any of a scene's links, at any time and sunspot number. */
export class MufModel {
  readonly stats = emptyStats();
  readonly warnings = new Set<string>();
  readonly path: string;
  private readonly hops: number;
  private readonly known = new Map<string, ModelMuf>();

  constructor(
    private readonly scene: Scene,
    path: string,
    private readonly options: RunOptions,
  ) {
    const { ionosphere } = scene;
    if (ionosphere.model !== "iri")
      throw new InputError("must be iri: MOFs adapt its sunspot number", { key: "ionosphere.model" });
    if (ionosphere.foF2Map === "none" || ionosphere.foF2MHz !== undefined) {
      throw new InputError("fixes foF2, so the sunspot number could not change the MUF: leave it out", {
        key: ionosphere.foF2Map === "none" ? "ionosphere.foF2Map" : "ionosphere.foF2MHz",
      });
    }
    this.path = path.trim().toUpperCase();
    if (!/^[1-9]F2$/.test(this.path)) throw new InputError(`the path must be 1F2, 2F2 and so on, not ${quote(path)}`);
    this.hops = Number(this.path[0]);
  }

  timeOf(timeMs: number): string {
    return timeAt(this.scene, this.offsetOf(timeMs));
  }

  /** With no `rz12`, the scene's own indices or those on record. */
  async at(link: Link, timeMs: number, rz12?: number): Promise<ModelMuf> {
    const key = `${timeMs} ${rz12} ${link.name}`;
    const result = this.known.get(key) ?? (await this.compute(link, timeMs, rz12));
    this.known.set(key, result);
    return result;
  }

  private offsetOf(timeMs: number): number {
    return (timeMs - Date.parse(this.scene.time)) / 1000;
  }

  private async compute(link: Link, timeMs: number, rz12?: number): Promise<ModelMuf> {
    const { scene, hops, options } = this;
    options.signal?.throwIfAborted();
    const ionosphere =
      rz12 === undefined ? scene.ionosphere : { ...scene.ionosphere, rz12, ig12: undefined, f107: undefined };
    const linkScene = {
      ...scene,
      ionosphere,
      time: this.timeOf(timeMs),
      links: [link],
      radio: undefined,
      offsetsS: [0],
      background: "fixed" as const,
    };
    const sources = await loadSources(linkScene, options.resources);
    if (rz12 === undefined) for (const warning of sources.warnings) this.warnings.add(warning);
    const [{ media, distanceKm }] = await prepareLinks(linkScene, sources);
    const medium = await media.at(linkScene, this.offsetOf(timeMs));
    const { foF2MHz = 0, hmF2Km = 300 } = sources.background?.rawProfile(sceneCentre(linkScene), []) ?? {};
    const startMHz = START_SHARE * foF2MHz * secantFactor(distanceKm / hops, hmF2Km, media.region.earth);
    const search = {
      medium,
      link,
      hops,
      toleranceKm: scene.toleranceKm,
      weakestDb: weakestDbOf(scene),
      effort: EFFORTS[scene.search],
    };

    // A MOF is the top of the whole trace, which is X's wherever the scene has X.
    const mode = scene.modes.includes("X") ? "X" : "O";
    let mufMHz: number | undefined;
    for (const fromMHz of startMHz > LOWEST_MHZ ? [startMHz, LOWEST_MHZ] : [LOWEST_MHZ]) {
      const output = await inlinePool.run(bandTask, { ...search, mode, fromMHz });
      this.stats.rays += output.rays;
      this.stats.evaluations += output.evaluations;
      mufMHz = output.paths.find(({ label }) => label === this.path)?.mufMHz;
      if (mufMHz !== undefined && mufMHz > fromMHz) break;
    }
    return { mufMHz, rz12: rz12 ?? Number(sources.models.rz12) };
  }
}
