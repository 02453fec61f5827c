// What points with the same background share: the links' splines, and the ionograms without waves.
import { inlinePool } from "../base/pool.js";
import type { Resources } from "../base/resources.js";
import type { ModelNotes } from "../base/run.js";
import { type Sources, loadSources } from "../medium/sources.js";
import type { Scene } from "../scene/types.js";
import type { Sounding } from "../sounding/ionogram/echoes.js";
import { type SoundingOutput, soundingTask } from "../sounding/ionogram/sounding.js";
import { type PreparedLink, prepareLinks } from "../sounding/links.js";
import { WAVE_KEYS } from "./design.js";

/** Far more than one instant needs, and a bound where a disturbance makes every instant's medium different. */
const MOST_QUIET_ECHOES = 100_000;

export class SharedBackground {
  private readonly quietOutputs = new Map<string, SoundingOutput>();
  private quietEchoCount = 0;

  private constructor(
    readonly key: string,
    readonly links: PreparedLink[],
    readonly models: ModelNotes,
    readonly warnings: string[],
    readonly sources: Sources,
  ) {}

  static async create(key: string, scene: Scene, resources?: Resources): Promise<SharedBackground> {
    const sources = await loadSources(scene, resources);
    const links = await prepareLinks(scene, sources);
    return new SharedBackground(
      key,
      links,
      sources.models,
      [...sources.warnings, ...links.flatMap(({ warnings }) => warnings)],
      sources,
    );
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
