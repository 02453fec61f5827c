// The one route from a scene and an instant to a `Medium`.
import { InputError } from "../base/errors.js";
import { Recent } from "../base/recent.js";
import type { Region } from "../geo/region.js";
import type { Scene } from "../scene/types.js";
import { coverOf, coveredExtent } from "./cover.js";
import { type Medium, mediumAt } from "./medium.js";
import { outlineOf } from "./outline.js";
import { type FittedSources, type QuietMedium, adjusted, fitSources, quietMedium } from "./quiet.js";
import type { Sources } from "./sources.js";
import { buildSpline } from "./spline/build.js";
import type { Extent } from "./spline/spacing.js";
import { subdivided } from "./spline/subdivide.js";
import { blendedSpline, outlineBetween } from "./time/blend.js";
import { sampledShares, sampledTimes } from "./time/sampled.js";
import { type Timeline, sharesAt } from "./time/timeline.js";
import { drifts, trendsOf } from "./trends.js";

/** The media of one region. A scene may differ from theirs in its disturbances, layers, `adjust`, trends and correction. */
export interface Media {
  at(scene: Scene, offsetS: number): Promise<Medium>;
}

/** A fit goes back and forth among about this many shapes of the layer, and among the times of some hours. */
const MOST_SHAPES = 16;
const MOST_TIMES = 32;
/** Large regions keep fewer times, down to the four that one instant needs and two more. */
const MOST_COEFFICIENTS = 8e6;

type Outlined = Required<Pick<QuietMedium, "spline" | "outline">> & {
  warnings: readonly string[];
  lacksRate?: boolean;
};
/** The outline is made when first asked for: a blend of four times needs those of only two. */
type Shaped = Omit<Outlined, "outline"> & { outline(): Promise<Outlined["outline"]> };

const TOO_FEW_TIMES =
  "the grid changes too much between its times to tell its rate, so dopplerHz is left empty there: store it more often";

const adjustOf = ({ ionosphere }: Scene): unknown => ionosphere.model !== "layers" && ionosphere.adjust;
const blendKey = (scene: Scene, offsetS: number): string => JSON.stringify([scene.time, offsetS, adjustOf(scene)]);

export class RegionMedia implements Media {
  private readonly cover?: Uint8Array;
  private readonly extent: Extent;
  private fitted?: FittedSources;
  private readonly splines = new Recent<number, Promise<Omit<Outlined, "outline">>>(MOST_TIMES);
  private readonly shaped = new Recent<string, Promise<Shaped>>(MOST_TIMES);
  /** An instant is mostly asked for several times in a row. */
  private readonly lastBlend = new Recent<string, Promise<Outlined>>(1);
  private readonly still = new Recent<string, Promise<QuietMedium>>(MOST_SHAPES);

  constructor(
    private readonly sources: Sources,
    readonly region: Region,
    private readonly mostTimes = MOST_TIMES,
  ) {
    const { background } = sources;
    this.cover = background && coverOf(background, region);
    this.extent = background ? coveredExtent(background, region, this.cover) : region;
  }

  quietAt(scene: Scene, offsetS: number): Promise<QuietMedium> {
    const timeline = scene.background === "renewed" ? this.sources.timeline : undefined;
    const build = async (): Promise<QuietMedium> => {
      const own = timeline
        ? await this.lastBlend.get(blendKey(scene, offsetS), () => this.blended(scene, timeline, offsetS))
        : this.sources.background && (await this.outlined(scene));
      const fitted = (this.fitted ??= { ...fitSources(scene, this.sources, this.region), cover: this.cover });
      const warnings = [...new Set([...fitted.warnings, ...(own?.warnings ?? [])])];
      return quietMedium({ ...fitted, ...own, warnings }, scene, this.sources, offsetS);
    };
    return timeline || trendsOf(scene.ionosphere).some(drifts)
      ? build()
      : this.still.get(JSON.stringify(scene.ionosphere), build);
  }

  async at(scene: Scene, offsetS: number): Promise<Medium> {
    return mediumAt(await this.quietAt(scene, offsetS), scene, offsetS);
  }

  private async outlined(scene: Scene): Promise<Outlined> {
    const shaped = await this.shapedAt(scene);
    return { ...shaped, outline: await shaped.outline() };
  }

  /** The adjusted spline at one of a timeline's times, or else at the scene's own. */
  private shapedAt(scene: Scene, at?: { timeline: Timeline; timeMs: number }): Promise<Shaped> {
    const key = JSON.stringify([at?.timeMs, adjustOf(scene)]);
    return this.shaped.get(key, async () => {
      const { spline: plain, warnings } = await this.splines.get(at?.timeMs ?? NaN, async () => {
        const background = at ? await at.timeline.at(at.timeMs) : this.sources.background!;
        return {
          spline: buildSpline(
            background,
            { region: this.region, extent: this.extent, cover: this.cover },
            at !== undefined,
          ),
          warnings: background.warnings,
        };
      });
      this.splines.most = this.shaped.most = Math.min(
        this.mostTimes,
        Math.max(6, MOST_COEFFICIENTS / plain.coefficients.length),
      );
      const spline = adjusted(plain, scene, this.sources);
      let outline: ReturnType<Shaped["outline"]> | undefined;
      return {
        spline,
        warnings,
        outline: () => (outline ??= outlineOf(spline, [], this.region.earth.equatorialRadiusKm)),
      };
    });
  }

  private async blended(scene: Scene, timeline: Timeline, offsetS: number): Promise<Outlined> {
    const instantMs = Date.parse(scene.time) + 1000 * offsetS;
    const usual = sharesAt(timeline, instantMs);
    const timesMs = timeline.isSampled
      ? sampledTimes(timeline.timesAround(instantMs), instantMs)
      : usual.map(({ timeMs }) => timeMs);
    const all: Shaped[] = [];
    for (const timeMs of timesMs) all.push(await this.shapedAt(scene, { timeline, timeMs }));
    const spacing = Math.min(...all.map(({ spline }) => spline.spacing));
    const splines = all.map(({ spline }) => subdivided(spline, this.extent, spacing));
    if (splines.some(({ coefficients }) => coefficients.length !== splines[0].coefficients.length))
      throw new InputError(
        "the grid's heights differ from one time to the next: fill its gaps, or write `background: fixed`",
        { key: "ionosphere.file" },
      );
    const series = splines.map(({ coefficients }) => coefficients);
    const { shares, lacksRate } = timeline.isSampled
      ? sampledShares(timesMs, series, instantMs)
      : { shares: usual, lacksRate: false };
    const from = shares.findIndex(({ isNear }) => isNear);
    const share = (instantMs - shares[from].timeMs) / (shares[from + 1].timeMs - shares[from].timeMs);
    return {
      spline: blendedSpline(splines, shares),
      outline: outlineBetween(await all[from].outline(), await all[from + 1].outline(), share),
      lacksRate,
      warnings: [...all[from].warnings, ...(lacksRate ? [TOO_FEW_TIMES] : [])],
    };
  }
}

/** New media, unless the sources keep those of that region. */
export function mediaOver(sources: Sources, region: Region, mostTimes?: number): RegionMedia {
  const make = (): RegionMedia => new RegionMedia(sources, region, mostTimes);
  return (sources.kept?.get(JSON.stringify([region, mostTimes]), make) as RegionMedia | undefined) ?? make();
}

/** For a thread that was sent the quiet medium of one instant, and has no sources. Only the disturbances may differ. */
export const mediaFrom = (quiet: QuietMedium): Media => ({ at: (scene, offsetS) => mediumAt(quiet, scene, offsetS) });
