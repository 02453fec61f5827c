// What points with the same background share: the links' splines, and the ionograms without waves.
import { valuesOf } from "../base/lists.js";
import { inlinePool } from "../base/pool.js";
import type { Resources } from "../base/resources.js";
import { mediaFrom } from "../medium/media.js";
import type { QuietMedium } from "../medium/quiet.js";
import { type Sources, loadSources } from "../medium/sources.js";
import type { Scene } from "../scene/types.js";
import type { Sounding } from "../sounding/ionogram/echoes.js";
import { type SoundingOutput, soundingTask } from "../sounding/ionogram/sounding.js";
import { type PreparedLink, prepareLinks } from "../sounding/links.js";
import { WAVE_KEYS } from "./design.js";

/** Far more than one instant needs, and a bound where a disturbance makes every instant's medium different. */
const MOST_QUIET_ECHOES = 100_000;

/** A background that stands still, as plain data. A worker that is sent it need not read the files and fit the splines. */
export interface PortableBackground {
  key: string;
  links: (Omit<PreparedLink, "media" | "mediaAt"> & { quiet: QuietMedium })[];
  warnings: string[];
}

export class SharedBackground {
  private readonly quietOutputs = new Map<string, SoundingOutput>();
  private quietEchoCount = 0;

  private constructor(
    readonly key: string,
    readonly links: PreparedLink[],
    readonly warnings: string[],
    /** Absent if it was sent from another thread. */
    readonly sources?: Sources,
  ) {}

  static async create(key: string, scene: Scene, resources?: Resources): Promise<SharedBackground> {
    const sources = await loadSources(scene, resources);
    const links = await prepareLinks(scene, sources);
    return new SharedBackground(
      key,
      links,
      [...sources.warnings, ...links.flatMap(({ warnings }) => warnings)],
      sources,
    );
  }

  static from({ key, links, warnings }: PortableBackground): SharedBackground {
    const own = links.map(({ quiet, ...link }) => ({ ...link, media: mediaFrom(quiet) }));
    return new SharedBackground(key, own, warnings);
  }

  /** Undefined if it changes with time, or if a station moves. `scene` is the one it was made for. */
  async portable(scene: Scene): Promise<PortableBackground | undefined> {
    const links: PortableBackground["links"] = [];
    for (const { media, mediaAt, ...link } of this.links) {
      // Without disturbances, whose layers a medium adds to its quiet part.
      const { quiet } = await media.at({ ...scene, tids: [], disturbances: [] }, valuesOf(scene.offsetsS)[0]);
      if (mediaAt || !quiet.isStill) return undefined;
      links.push({ ...link, quiet });
    }
    return { key: this.key, links, warnings: this.warnings };
  }

  /** Runs a sounding without waves, unless it has been run before. One that has costs no rays. */
  async soundQuiet(sounding: Sounding): Promise<SoundingOutput> {
    const { link, mode, hops, medium } = sounding;
    const key = JSON.stringify([
      link.name,
      mode,
      hops,
      medium.quiet.isStill || sounding.offsetS,
      { ...medium, quiet: medium.quiet.layers, reachesKm: undefined },
    ]);
    const known = this.quietOutputs.get(key);
    if (known) return { ...known, rays: 0, evaluations: 0 };
    if (this.quietEchoCount > MOST_QUIET_ECHOES) {
      this.quietOutputs.clear();
      this.quietEchoCount = 0;
    }
    const output = await inlinePool.run(soundingTask, sounding);
    this.quietOutputs.set(key, output);
    this.quietEchoCount += output.echoes.length + 1;
    return output;
  }
}

let latest: { key: string; background: Promise<SharedBackground> } | undefined;

/** Makes a background from another thread this thread's latest. */
export function adopt(sent: PortableBackground): void {
  if (latest?.key !== sent.key) latest = { key: sent.key, background: Promise.resolve(SharedBackground.from(sent)) };
}

/**
 * Reuses `previous`, or the thread's latest background, if it fits.
 * `run` tells runs apart, between which the scene's files may change.
 */
export async function backgroundFor(
  scene: Scene,
  run: string,
  resources?: Resources,
  previous?: SharedBackground,
): Promise<SharedBackground> {
  const key = run + JSON.stringify(Object.entries(scene).filter(([name]) => !WAVE_KEYS.includes(name)));
  if (previous?.key === key) return previous;
  if (latest?.key !== key) latest = { key, background: SharedBackground.create(key, scene, resources) };
  return latest.background;
}
