import type { Scene } from "../scene/types.js";
import { adjustedSpline } from "./adjust.js";
import type { Background } from "./background.js";
import { type CollisionTerm, collisionTerms } from "./collisions.js";
import { type PackedPatch, addedLayers, packPatches, patchScaleKm } from "./disturbances.js";
import type { PackedField } from "./field-direction.js";
import { fitField } from "./field-fit.js";
import { type PackedLayer, edgesOf, packLayer } from "./layers.js";
import { type Outline, outlineOf } from "./outline.js";
import { type Region, placeAt } from "./region.js";
import { type Sources, sceneCentre } from "./sources.js";
import { type Spline, buildSpline } from "./spline/build.js";
import { type PackedWave, packWaves, swingOf } from "./waves.js";

/** What does not change with time, and is costly to build. Plain data, so that it can be sent to a worker. */
export interface QuietMedium {
  region: Region;
  /** Whether a ray that leaves the region has left the data. Layers in a dipole field hold everywhere. */
  isBounded: boolean;
  /** A square raster over the region, 0 where a grid has no data. */
  cover?: Uint8Array;
  spline?: Spline;
  layers: PackedLayer[];
  field: PackedField;
  outline: Outline;
  warnings: string[];
}

/** Everything that the kernel needs for one instant. */
export interface Medium {
  quiet: QuietMedium;
  waves: PackedWave[];
  patches: PackedPatch[];
  /** Up to four. With none, nothing is absorbed. */
  collisions: CollisionTerm[];
  floorKm: number;
  /** A ray that rises through this height has escaped, or, unless `topIsOpen`, has run out of data. */
  topKm: number;
  topIsOpen: boolean;
  /** Heights at which the density has a kink. */
  edgesKm: number[];
  reachesKm: Float32Array;
  longestStepKm: number;
}

const COVER_SIDE = 64;
/** Rays start and end as if in a vacuum, which this much plasma at the ground makes untrue. */
const DENSE_GROUND_MHZ2 = 0.1;
/** A ray that has passed the peak cannot be turned back where the densest plasma is this share of the thinnest there. */
const ESCAPE_SHARE = 0.75;

function coverOf(covers: NonNullable<Background["covers"]>, region: Region): Uint8Array {
  const centre = (i: number): number => (2 * i + 1) / COVER_SIDE - 1;
  return new Uint8Array(COVER_SIDE ** 2).map((_, i) => {
    const place = placeAt(
      region,
      centre(i % COVER_SIDE) * region.halfU,
      centre(Math.floor(i / COVER_SIDE)) * region.halfV,
    );
    return covers(place) ? 1 : 0;
  });
}

function packField({ field }: Scene, sources: Sources, region: Region): PackedField {
  if (field.model === "dipole") return { kind: "dipole", equatorialMHz: field.equatorialGyroMHz };
  return sources.field ? fitField(sources.field, region) : { kind: "none" };
}

type Shape = Pick<QuietMedium, "spline" | "layers" | "outline">;

/** A scene's layers, or its adjustment of a spline that has had none: far cheaper than a new quiet medium. */
export function shapeOf(scene: Scene, { background }: Sources, region: Region, plain?: Spline): Shape {
  const { ionosphere } = scene;
  const layers = ionosphere.model === "layers" ? ionosphere.layers.map(packLayer) : [];
  const adjust = ionosphere.model === "layers" ? undefined : ionosphere.adjust;
  const peakKm = adjust && background?.rawProfile(sceneCentre(scene), []).hmF2Km;
  const spline = plain && adjust && peakKm ? adjustedSpline(plain, adjust, peakKm) : plain;
  return { spline, layers, outline: outlineOf(spline, layers, region.earth.equatorialRadiusKm) };
}

export function quietMedium(scene: Scene, sources: Sources, region: Region): QuietMedium {
  const { background } = sources;
  const radiusKm = region.earth.equatorialRadiusKm;
  const spline = background && buildSpline(background, region);
  const field = packField(scene, sources, region);

  const warnings: string[] = [];
  const spacingKm = 2 * radiusKm * (spline?.spacing ?? 0);
  if (background && !background.hasSeams && spacingKm > background.spacingKm) {
    warnings.push(`the region is too large for the grid's detail: it is held at ${spacingKm.toFixed(0)} km spacing`);
  }
  if (field.kind === "polynomial" && field.relativeError > 0.01) {
    warnings.push(`the region is so large that the field is held to ${(100 * field.relativeError).toFixed(0)} % only`);
  }
  const shape = shapeOf(scene, sources, region, spline);
  if (shape.outline.floorMHz2 > DENSE_GROUND_MHZ2) {
    const plasmaMHz = Math.sqrt(shape.outline.floorMHz2).toFixed(1);
    warnings.push(
      `the layers are so thick that the plasma frequency is ${plasmaMHz} MHz at the ground: do not trust these rays`,
    );
  }
  return {
    region,
    isBounded: field.kind === "polynomial" || (spline?.columns ?? 1) > 1,
    cover: background?.covers && coverOf(background.covers, region),
    ...shape,
    field,
    warnings,
  };
}

/** The least reach within `spreadKm` of each height, for layers that a wave lifts and lowers. */
function spreadReaches(reachesKm: Float32Array, spreadKm: number): Float32Array {
  const spread = 2 * Math.ceil(spreadKm);
  return reachesKm.map((reach, i) => {
    for (let j = i - spread; j <= i + spread; j += 2) reach = Math.min(reach, reachesKm[j] ?? Infinity);
    return reach;
  });
}

/** The layers last added to each quiet medium, which serve again unless they change with time. */
const lastLayered = new WeakMap<QuietMedium, { key: string; quiet: QuietMedium }>();

function withLayers(bare: QuietMedium, added: PackedLayer[]): QuietMedium {
  if (added.length === 0) return bare;
  const key = JSON.stringify(added);
  const last = lastLayered.get(bare);
  if (last?.key === key) return last.quiet;
  const layers = [...bare.layers, ...added];
  const quiet = { ...bare, layers, outline: outlineOf(bare.spline, layers, bare.region.earth.equatorialRadiusKm) };
  lastLayered.set(bare, { key, quiet });
  return quiet;
}

/** The medium's own `quiet` has the layers of sporadic E and flares too. */
export function mediumAt(bare: QuietMedium, scene: Scene, offsetS: number): Medium {
  const { disturbances = [] } = scene;
  const quiet = withLayers(bare, addedLayers(disturbances, offsetS));
  const { outline, region } = quiet;
  const waves = packWaves(scene, quiet, offsetS);
  const patches = packPatches(disturbances, region, offsetS);

  const swing = waves.reduce((sum, wave) => sum + swingOf(wave), 0);
  const liftKm = waves.reduce((sum, wave) => sum + Math.abs(wave.liftKm), 0);
  const contrast = patches.reduce(
    (share, { change }) => share * Math.min(1 + change, 1 / (1 + change)),
    (1 - swing) / (1 + swing),
  );
  const clearKm = outline.topsideShare.findIndex((share) => share < ESCAPE_SHARE * contrast);
  const kinksKm = quiet.layers.flatMap((layer) =>
    layer.shape === "quasi-parabolic" && liftKm === 0 ? edgesOf(layer, region.earth.equatorialRadiusKm) : [],
  );
  const floorKm = Math.max(0.01, outline.floorKm - liftKm);
  const scalesKm = waves.flatMap((wave) => [wave.wavelengthKm, 2 / wave.inverseWidthPerKm]);
  scalesKm.push(...patches.map((patch) => patchScaleKm(patch, region.earth.equatorialRadiusKm)));
  return {
    quiet,
    waves,
    patches,
    collisions: scene.radio ? collisionTerms(scene.radio.collisionScale) : [],
    floorKm,
    topKm: Math.min(outline.ceilingKm, clearKm < 0 ? Infinity : clearKm + liftKm),
    topIsOpen: (outline.topsideShare.at(-1) ?? 0) < 0.999,
    edgesKm: outline.floorMHz2 > 0 ? [floorKm, ...kinksKm] : kinksKm,
    reachesKm: liftKm > 0 ? spreadReaches(outline.reachesKm, liftKm) : outline.reachesKm,
    longestStepKm: Math.min(600, ...scalesKm),
  };
}
