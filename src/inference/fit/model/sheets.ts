// Samples a scene's background with the main kernel, into the tables that the fit's rays run through.
import { range } from "d3-array";
import { power } from "../../../base/power.js";
import { Recent } from "../../../base/recent.js";
import type { Resources } from "../../../base/resources.js";
import { clamp } from "../../../base/units.js";
import { vectorIn } from "../../../engine/outcome.js";
import { Tracer } from "../../../engine/tracer.js";
import { localPosition } from "../../../geo/region.js";
import { type Vector, add, dot, intoAxes, outOfAxes, scale } from "../../../geo/vector.js";
import { TILT_REACH_KM } from "../../../kernel/constants.js";
import { LEVELS, REFERENCE_KM } from "../../../kernel/fit-sizes.js";
import { PROBE } from "../../../kernel/layout.js";
import { RegionMedia } from "../../../medium/media.js";
import { anchorOf, loadSources } from "../../../medium/sources.js";
import { earthOf, timeAt } from "../../../scene/access.js";
import type { Scene } from "../../../scene/types.js";
import { regionOfLink, requireLinks } from "../../../sounding/links.js";
import type { Background } from "./background.js";
import { LEVELS_KM } from "./levels.js";
import type { Lever, SampledPath, Sheet, World } from "./model.js";
import { type Path, type Spot, type Stage, feltKm, levelAxesKm, linearAt, pathOf, placeBeside } from "./stage.js";
import { type Value, isFree } from "./value.js";

/** Between the times that are sampled, without and with flares, storms and patches. */
const TIME_STEPS_S = { calm: 1500, disturbed: 300 };
const MOST_TIMES = 25;
const ACROSS_KM = 100;
/** A shape is a relative change, which means nothing where there is less plasma than this. */
const THIN_MHZ2 = 0.02;
const NUDGE = 0.02;
const DENSITY = /^(ionosphere|disturbances|drift)\b/;

/** Where the scene now has its sites. */
const movedPath = (scene: Scene, { link, spots }: Path): Path =>
  pathOf(earthOf(scene), requireLinks(scene), link, spots.length);

export class Sampler {
  private readonly kept = new Recent<string, Promise<RegionMedia[]>>(4);

  constructor(
    private readonly background: Background,
    private readonly values: readonly Value[],
    private readonly stage: Stage,
    private readonly resources?: Resources,
  ) {}

  /** Each link's. They serve any layers, `adjust`, trend and correction, and only another value builds them anew. */
  private mediaOf(scene: Scene): Promise<RegionMedia[]> {
    const ionosphere = { ...scene.ionosphere, layers: 0, adjust: 0, trend: 0, correction: 0 };
    const key = JSON.stringify({ ...scene, ionosphere, disturbances: 0 });
    const build = async (): Promise<RegionMedia[]> => {
      const sources = await loadSources(scene, this.resources);
      return requireLinks(scene).map((link) => new RegionMedia(sources, regionOfLink(scene, sources, link)));
    };
    return this.kept.get(key, build);
  }

  /** PROBE rows for every level of each column, which lies u along the link and v to its left. */
  private async columns(
    scene: Scene,
    link: number,
    spot: Spot,
    offsetS: number,
    places: number[][],
  ): Promise<Float64Array> {
    const media = (await this.mediaOf(scene))[link];
    const pointsKm = places.flatMap(([uKm, vKm]) => {
      const place = placeBeside(this.stage.earth, spot, uKm, vKm);
      const [ground, above] = [localPosition(media.region, place), localPosition(media.region, place, 1)];
      return LEVELS_KM.flatMap((km) => ground.map((part, axis) => part + km * (above[axis] - part)));
    });
    return (await Tracer.create(await media.at(scene, offsetS))).probe(Float64Array.from(pointsKm));
  }

  /** IRI that follows the clock is blended from four splines, where one serves for the middle of the data. */
  private stillOf(scene: Scene): Scene {
    const isBlended = scene.background === "renewed" && scene.ionosphere.model === "iri" && !scene.ionosphere.peaks;
    return isBlended ? { ...scene, background: "fixed", time: timeAt(scene, this.stage.middleS) } : scene;
  }

  /** In the spot's axes. */
  private async gyroOver(scene: Scene, link: number, spot: Spot): Promise<Vector> {
    const rows = await this.columns(this.stillOf(scene), link, spot, this.stage.middleS, [[0, 0]]);
    const { axes } = (await this.mediaOf(this.stillOf(scene)))[link].region;
    return intoAxes(
      spot.axes,
      outOfAxes(axes, vectorIn(rows, LEVELS_KM.indexOf(REFERENCE_KM) * PROBE.length + PROBE.gyroMHz)),
    );
  }

  private async leverOf(value: number, nudge: number, scene: Scene, path: SampledPath): Promise<Lever> {
    const { distanceKm, spots } = movedPath(scene, path);
    const gyroMHz: Vector[] = [];
    for (const [hop, spot] of spots.entries())
      gyroMHz.push(
        scale(add(await this.gyroOver(scene, path.link, spot), scale(path.spots[hop].gyroMHz, -1)), 1 / nudge),
      );
    return { value, distanceKm: (distanceKm - path.distanceKm) / nudge, gyroMHz };
  }

  private async sheetOf(scene: Scene, path: Path, spot: Spot): Promise<Sheet> {
    const { earth, middleS, spanS } = this.stage;
    const stepS = TIME_STEPS_S[scene.disturbances?.length ? "disturbed" : "calm"];
    const count = clamp(Math.ceil(spanS / stepS) + 1, 3, MOST_TIMES);
    const timesS = spanS < 1 ? [middleS] : range(count).map((i) => middleS + spanS * (i / (count - 1) - 0.5));
    const alongKm = feltKm(path);
    const places = [[0, 0], [alongKm, 0], [-alongKm, 0], [0, ACROSS_KM], [0, -ACROSS_KM]]; // prettier-ignore
    const profiles: Float64Array[] = [];
    for (const timeS of timesS) {
      const rows = await this.columns(scene, path.link, spot, timeS, places);
      const profile = new Float64Array(4 * LEVELS);
      for (let j = 0; j < LEVELS; j++) {
        const [middle, ahead, behind, left, right] = places.map(
          (_, i) => rows[(i * LEVELS + j) * PROBE.length + PROBE.plasmaMHz2],
        );
        const bend = (ahead - 2 * middle + behind) / (2 * alongKm ** 2);
        profile.set([middle, (ahead - behind) / (2 * alongKm), (left - right) / (2 * ACROSS_KM), bend], 4 * j);
      }
      profiles.push(profile);
    }
    // As assembly/trend.ts reckons them.
    const tiltAxesKm = levelAxesKm(earth, anchorOf(scene));
    const [east, north] = range(2).map((axis) =>
      linearAt(spot, (radial) => {
        const partsKm = tiltAxesKm.map((axisKm) => dot(axisKm, radial));
        return partsKm[axis] / 100 / power(1 + power(Math.hypot(...partsKm) / TILT_REACH_KM, 4), 0.25);
      }),
    );
    return {
      ...spot,
      gyroMHz: await this.gyroOver(scene, path.link, spot),
      timesS,
      profiles,
      shapes: [],
      tilts: { east, north },
    };
  }

  /** Sporadic E is too thin for the tables, and hardly delays the echoes that are fitted. */
  private sceneAt(base: readonly number[]): Scene {
    const scene = this.background.sceneOf(base);
    return { ...scene, tids: [], disturbances: scene.disturbances?.filter(({ kind }) => kind !== "sporadic-e") };
  }

  async worldAt(reference: number[], paths: readonly Path[], hasSceneWaves: boolean): Promise<World> {
    const { stage, background } = this;
    const scene = this.sceneAt(reference);
    const sampled: World["paths"] = [];
    for (const path of paths.map((unmoved) => movedPath(scene, unmoved))) {
      const spots: Sheet[] = [];
      for (const spot of path.spots) spots.push(await this.sheetOf(scene, path, spot));
      const media = (await this.mediaOf(scene))[path.link];
      sampled.push({
        ...path,
        spots,
        levers: [],
        quiet: hasSceneWaves ? await media.quietAt(scene, stage.middleS) : undefined,
      });
    }
    const sheets = sampled.flatMap(({ link, spots }) => spots.map((sheet) => ({ link, sheet })));
    const middlesOf = async (nudgedScene: Scene): Promise<Float64Array[]> => {
      const all: Float64Array[] = [];
      for (const { link, sheet } of sheets) {
        const rows = await this.columns(this.stillOf(nudgedScene), link, sheet, stage.middleS, [[0, 0]]);
        all.push(rows.filter((_, i) => i % PROBE.length === PROBE.plasmaMHz2));
      }
      return all;
    };
    const terms = background.terms.filter(({ value }) => isFree(this.values[value]));
    const before = await middlesOf(scene);
    for (const index of new Set(terms.map(({ shape }) => shape))) {
      const { stride, high, path = "ionosphere" } = background.values[index];
      const nudge = NUDGE * stride * (reference[index] + NUDGE * stride > high ? -1 : 1);
      const nudged = this.sceneAt(reference.with(index, reference[index] + nudge));
      const isDensity = DENSITY.test(path);
      for (const levered of isDensity ? [] : sampled)
        levered.levers.push(await this.leverOf(index, nudge, nudged, levered));
      const after = isDensity ? await middlesOf(nudged) : before;
      sheets.forEach(({ sheet }, i) => {
        sheet.shapes[index] = before[i].map(
          (plasmaMHz2, j) => Math.log((after[i][j] + THIN_MHZ2) / (plasmaMHz2 + THIN_MHZ2)) / nudge,
        );
      });
    }
    return { stage, scene, reference, terms, paths: sampled };
  }
}
