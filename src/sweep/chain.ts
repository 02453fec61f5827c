import { groups, max } from "d3-array";
import { courseBetween } from "../geo/geodesic.js";
import { earthOf } from "../scene/access.js";
import type { Scene } from "../scene/types.js";
import type { Sounding } from "../sounding/ionogram/echoes.js";
import { soundingsOf } from "../sounding/ionogram/ionogram.js";
import type { SoundingOutput } from "../sounding/ionogram/sounding.js";
import type { Echo } from "../sounding/results.js";
import { type PartRow, crescentColumns } from "./crescents.js";
import { measure } from "./measures.js";
import { findNose } from "./nose.js";
import type { SharedBackground } from "./shared-background.js";

/** A link shorter than this is a vertical sounder, with no bearing. */
const SHORTEST_OBLIQUE_KM = 1;

export type Sounder = (sounding: Sounding) => Promise<SoundingOutput>;

interface SoundingResult {
  sounding: Sounding;
  output: SoundingOutput;
  quiet: SoundingOutput;
  noseMHz?: number;
}

/** Without the point and instant, which the caller knows. */
type Row = Omit<PartRow, "point" | "instant">;

/** Sounds frames one after another, each seeded with the echoes of the one before. */
export class Chain {
  readonly cost = { rays: 0, evaluations: 0 };
  readonly warnings = new Set<string>();
  private hints: Echo[] = [];

  constructor(
    private readonly sounder: Sounder,
    private readonly weakestDb: number,
  ) {}

  /** Before a frame that is no neighbour of the last. */
  forget(): void {
    this.hints = [];
  }

  /** `scene` has one instant. Echoes come in the order that `ionogram` gives them. */
  async sound(scene: Scene, background: SharedBackground): Promise<{ rows: Row[]; echoes: Echo[] }> {
    for (const warning of background.warnings) this.warnings.add(warning);
    const quietSoundings = soundingsOf({ ...scene, tids: [] }, background.links);
    const echoes: Echo[] = [];
    const results: SoundingResult[] = [];
    for await (const sounding of soundingsOf(scene, background.links)) {
      const { link, mode, hops, offsetS, time } = sounding;
      const quiet = this.count(await background.soundQuiet((await quietSoundings.next()).value as Sounding));
      const hints = this.hints.filter((echo) => echo.link === link.name && echo.mode === mode && echo.hops === hops);
      const hasWaves = sounding.medium.waves.length > 0;
      const output = hasWaves ? this.count(await this.sounder({ ...sounding, hints })) : quiet;
      for (const warning of output.warnings) this.warnings.add(warning);
      const traces = echoes.at(-1)?.trace ?? 0;
      for (const echo of output.echoes) echoes.push({ ...echo, offsetS, time, trace: echo.trace + traces });
      const { noseMHz } = this.count(await findNose(sounding, output.echoes));
      results.push({ sounding, output, quiet, noseMHz });
    }
    this.hints = echoes;
    const byRow = groups(results, ({ sounding }) => `${sounding.mode} ${sounding.link.name}`);
    return { rows: byRow.map(([, own]) => this.rowOf(scene, own)), echoes };
  }

  /** From the results of one link and mode, one for each hop count. */
  private rowOf(scene: Scene, results: SoundingResult[]): Row {
    const { link, mode, offsetS, time } = results[0].sounding;
    const back = courseBetween(earthOf(scene), link.receiver, link.transmitter);
    const echoes = results.flatMap(({ output }) => output.echoes);
    const quiet = results.flatMap((result) => result.quiet.echoes);
    const bearingDeg = back.distanceKm < SHORTEST_OBLIQUE_KM ? undefined : back.azimuthDeg;
    return {
      ...{ offsetS, time, link: link.name, mode, mufMHz: max(results, ({ noseMHz }) => noseMHz) },
      ...measure(echoes, { quiet, bearingDeg, weakestDb: this.weakestDb }),
      ...crescentColumns(echoes, this.weakestDb, quiet),
    };
  }

  private count<Work extends { rays: number; evaluations: number }>(work: Work): Work {
    this.cost.rays += work.rays;
    this.cost.evaluations += work.evaluations;
    return work;
  }
}
