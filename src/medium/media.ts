// The one route from a scene and an instant to a `Medium`.
import { Recent } from "../base/recent.js";
import type { Region } from "../geo/region.js";
import type { Scene } from "../scene/types.js";
import { type Medium, mediumAt } from "./medium.js";
import { type FittedSources, type QuietMedium, fitSources, quietMedium } from "./quiet.js";
import type { Sources } from "./sources.js";

/** The media of one region. A scene may differ from the one that they were made for in its disturbances, layers and `adjust`. */
export interface Media {
  at(scene: Scene, offsetS: number): Promise<Medium>;
}

/** A fit goes back and forth among about this many shapes of the layer. */
const MOST_SHAPES = 16;

export class RegionMedia implements Media {
  private readonly fitted = new Recent<Sources, FittedSources>(1);
  private readonly shaped = new Recent<string, Promise<QuietMedium>>(MOST_SHAPES);

  constructor(
    private readonly sources: Sources,
    readonly region: Region,
  ) {}

  async quietAt(scene: Scene, offsetS: number): Promise<QuietMedium> {
    const sources = (await this.sources.renewedAt?.(offsetS)) ?? this.sources;
    return this.shaped.get(JSON.stringify([scene.ionosphere, this.sources.renewedAt && offsetS]), () =>
      quietMedium(
        this.fitted.get(sources, () => fitSources(scene, sources, this.region)),
        scene,
        sources,
      ),
    );
  }

  async at(scene: Scene, offsetS: number): Promise<Medium> {
    return mediumAt(await this.quietAt(scene, offsetS), scene, offsetS);
  }
}

/** For a thread that was sent a quiet medium, and has no sources. Only the disturbances may differ. */
export const mediaFrom = (quiet: QuietMedium): Media => ({ at: (scene, offsetS) => mediumAt(quiet, scene, offsetS) });
