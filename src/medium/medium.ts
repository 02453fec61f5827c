import { kindOf } from "../disturbances/list.js";
import type { PackedWave } from "../disturbances/types.js";
import { CONTENT_POWERS, LEAST_CONTENT_POWER, PINNED_KM } from "../kernel/constants.js";
import { type PackedLayer, type PackedPatch, edgesOf, isTilted, patchScaleKm } from "../kernel/terms.js";
import { highestStationKm } from "../scene/stations.js";
import type { Scene } from "../scene/types.js";
import { type CollisionTerm, collisionTerms } from "./collisions.js";
import { type MissingDRegion, missingDRegion } from "./d-region.js";
import { EMPTY_MHZ2 } from "./layers.js";
import { outlineOf } from "./outline.js";
import type { QuietMedium } from "./quiet.js";
import { tiltBound } from "./trends.js";
import { packWaves, swingOf } from "./waves.js";

/** Everything that the kernel needs for one instant. */
export interface Medium {
  quiet: QuietMedium;
  /** The instant, or the scene's time if the background is fixed. The Sun and the noise follow it. */
  timeMs: number;
  waves: PackedWave[];
  patches: PackedPatch[];
  /** Up to four. With none, nothing is absorbed. */
  collisions: CollisionTerm[];
  dRegion?: MissingDRegion;
  floorKm: number;
  /** A ray that rises through this height has escaped, or, unless `topIsOpen`, has run out of data. */
  topKm: number;
  topIsOpen: boolean;
  /** Where stations state their heights: the greatest, and the height above which no ray turns back. */
  raised?: { highestKm: number; escapeKm: number };
  /** Heights at which a step must end, as where the density has a kink. */
  edgesKm: number[];
  reachesKm: Float32Array;
  longestStepKm: number;
  /** For each power of two of ∫ fp² dh from the ground, a height under which no column holds more. */
  thinHeightsKm: number[];
}

/** A ray that has passed the peak cannot be turned back where the densest plasma is this share of the thinnest there. */
const ESCAPE_SHARE = 0.75;
const ABOVE_STATION_KM = 1;
const UNDER_TOP_KM = 0.1;

/** The least reach within `spreadKm` of each height, for layers that a wave lifts and lowers. */
function spreadReaches(reachesKm: Float32Array, spreadKm: number): Float32Array {
  const spread = 2 * Math.ceil(spreadKm);
  return reachesKm.map((reach, i) => {
    for (let j = i - spread; j <= i + spread; j += 2) reach = Math.min(reach, reachesKm[j] ?? Infinity);
    return reach;
  });
}

/** A layer thinner than this can be stepped over if it is not where the outline has it. */
const THIN_KM = 15;
/** In widths from its peak: where a layer's base is, and where rays have escaped it. */
const WIDTHS = { below: 3.5, above: 2.5 };
/** About how far above a spline's F peak rays have escaped it. */
const TOPSIDE_KM = 150;

/** How far trends and the correction can carry the medium from its outline, which holds over the anchor. */
function departuresOf({
  layers,
  splineTrend,
  correction,
}: QuietMedium): Record<"sinkKm" | "riseKm" | "thinKm" | "contrast", number> {
  const found = { sinkKm: 0, riseKm: 0, thinKm: 0, contrast: 1 };
  for (const { trend, widthKm, shape } of layers) {
    if (!trend) continue;
    const [, liftKm, thickness] = tiltBound(trend);
    const growthKm = widthKm * (Math.exp(thickness) - 1);
    found.sinkKm = Math.max(found.sinkKm, liftKm + WIDTHS.below * growthKm);
    found.riseKm = Math.max(found.riseKm, liftKm + WIDTHS.above * growthKm);
    if (widthKm < THIN_KM || shape === "quasi-parabolic") found.thinKm = Math.max(found.thinKm, liftKm + growthKm);
  }
  if (splineTrend) {
    const [, liftKm, thickness] = tiltBound(splineTrend);
    found.riseKm += Math.max(
      0,
      splineTrend.now[1] + liftKm + TOPSIDE_KM * (Math.exp(splineTrend.now[2] + thickness) - 1),
    );
  }
  const logarithms = correction?.cubics.filter((_, i) => i % 4 === 0) ?? [0];
  return { ...found, contrast: Math.exp(Math.min(...logarithms) - Math.max(...logarithms)) };
}

/** `gain` and `sinkKm` bound how far disturbances raise the density and lower it in height. */
function thinHeightsOf({ outline, splineTrend }: QuietMedium, gain: number, sinkKm: number): number[] {
  const { densestMHz2 } = outline;
  const highestKm = Math.min(densestMHz2.length - 1, splineTrend ? PINNED_KM : Infinity);
  let [km, content] = [0, 0];
  return Array.from({ length: CONTENT_POWERS }, (_, k) => {
    const most = 2 ** (LEAST_CONTENT_POWER + k) / gain;
    while (km < highestKm && content + densestMHz2[km] <= most) content += densestMHz2[km++];
    return km - sinkKm;
  });
}

/** The layers last added to each quiet medium, which serve again unless they change with time. */
const lastLayered = new WeakMap<QuietMedium, { key: string; quiet: QuietMedium }>();

async function withLayers(bare: QuietMedium, added: PackedLayer[]): Promise<QuietMedium> {
  if (added.length === 0) return bare;
  const key = JSON.stringify(added);
  const last = lastLayered.get(bare);
  if (last?.key === key) return last.quiet;
  const layers = [...bare.layers, ...added];
  const quiet = {
    ...bare,
    layers,
    outline: await outlineOf(bare.spline, layers, bare.region.earth.equatorialRadiusKm),
  };
  lastLayered.set(bare, { key, quiet });
  return quiet;
}

/** The medium's own `quiet` has the layers of sporadic E and flares too. */
export async function mediumAt(bare: QuietMedium, scene: Scene, offsetS: number): Promise<Medium> {
  const { disturbances = [] } = scene;
  const terms = disturbances.map((item) => kindOf(item).pack(item, bare.region, offsetS));
  const added = terms.flatMap((term) => ("layer" in term && term.layer.peakMHz2 > EMPTY_MHZ2 ? [term.layer] : []));
  const patches = terms.flatMap((term) => ("patch" in term && Math.abs(term.patch.change) >= 1e-9 ? [term.patch] : []));
  const quiet = await withLayers(bare, added);
  const { outline, region } = quiet;
  const waves = packWaves(scene, quiet, offsetS);

  const departures = departuresOf(quiet);
  const swing = waves.reduce((sum, wave) => sum + swingOf(wave), 0);
  const liftKm = waves.reduce((sum, wave) => sum + Math.abs(wave.liftKm), 0);
  const contrast = patches.reduce(
    (share, { change }) => share * Math.min(1 + change, 1 / (1 + change)),
    (departures.contrast * (1 - swing)) / (1 + swing),
  );
  const clearKm = outline.topsideShare.findIndex((share) => share < ESCAPE_SHARE * contrast);
  const kinksKm = quiet.layers.flatMap((layer) =>
    layer.shape === "quasi-parabolic" && liftKm === 0 && !isTilted(layer.trend)
      ? edgesOf(layer, region.earth.equatorialRadiusKm)
      : [],
  );
  const floorKm = Math.max(0.01, outline.floorKm - liftKm - departures.sinkKm);
  const scalesKm = waves.flatMap((wave) => [wave.longestStepKm ?? wave.wavelengthKm, 2 / wave.inverseWidthPerKm]);
  scalesKm.push(...patches.map((patch) => patchScaleKm(patch, region.earth.equatorialRadiusKm)));
  const escapeKm = Math.min(outline.ceilingKm, clearKm < 0 ? Infinity : clearKm + liftKm + departures.riseKm);
  const highestKm = highestStationKm(scene);
  const topKm = highestKm ? Math.max(escapeKm, highestKm + ABOVE_STATION_KM) : escapeKm;
  // Else one long step could pass both a grid's side and the top, and the ray would seem to escape.
  const lastStopKm = quiet.cover?.includes(0) ? [topKm - UNDER_TOP_KM] : [];
  const timeMs = Date.parse(scene.time) + (scene.background === "renewed" ? 1000 * offsetS : 0);
  return {
    quiet,
    timeMs,
    waves,
    patches,
    collisions: scene.radio ? collisionTerms(scene.radio.collisionScale) : [],
    dRegion: missingDRegion(bare, scene, timeMs),
    floorKm,
    topKm,
    ...(highestKm !== undefined && { raised: { highestKm, escapeKm } }),
    topIsOpen: (outline.topsideShare.at(-1) ?? 0) < 0.999,
    edgesKm: [...(outline.floorMHz2 > 0 ? [floorKm] : []), ...kinksKm, ...lastStopKm],
    reachesKm:
      liftKm + departures.thinKm > 0 ? spreadReaches(outline.reachesKm, liftKm + departures.thinKm) : outline.reachesKm,
    longestStepKm: Math.min(600, ...scalesKm),
    thinHeightsKm: thinHeightsOf(quiet, 1 / contrast, liftKm + departures.sinkKm),
  };
}
