// The medium without its disturbances, fitted to one region.
import { type Region, placeAt } from "../geo/region.js";
import type { PackedLayer } from "../kernel/terms.js";
import type { Scene } from "../scene/types.js";
import { adjustedSpline } from "./adjust.js";
import type { Background } from "./background.js";
import type { PackedField } from "./field-direction.js";
import { fitField } from "./field-fit.js";
import { packLayer } from "./layers.js";
import { type Outline, outlineOf } from "./outline.js";
import { type Sources, sceneCentre } from "./sources.js";
import { type Spline, buildSpline } from "./spline/build.js";

/** Plain data, so that it can be sent to a worker. */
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

/** The costly part, which serves any layers and any `adjust`. */
export type FittedSources = Omit<QuietMedium, "layers" | "outline">;

const COVER_SIDE = 64;
/** Rays start and end as if in a vacuum, which this much plasma at the ground makes untrue. */
const DENSE_GROUND_MHZ2 = 0.1;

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

export function fitSources(scene: Scene, sources: Sources, region: Region): FittedSources {
  const { background } = sources;
  const spline = background && buildSpline(background, region);
  const field = packField(scene, sources, region);

  const warnings = [...sources.warnings];
  const spacingKm = 2 * region.earth.equatorialRadiusKm * (spline?.spacing ?? 0);
  if (background && !background.hasSeams && spacingKm > background.spacingKm) {
    warnings.push(`the region is too large for the grid's detail: it is held at ${spacingKm.toFixed(0)} km spacing`);
  }
  if (field.kind === "polynomial" && field.relativeError > 0.01) {
    warnings.push(`the region is so large that the field is held to ${(100 * field.relativeError).toFixed(0)} % only`);
  }
  const isBounded = field.kind === "polynomial" || (spline?.columns ?? 1) > 1;
  return {
    region,
    isBounded,
    cover: background?.covers && coverOf(background.covers, region),
    spline,
    field,
    warnings,
  };
}

/** With the scene's layers, or its adjustment of the spline. */
export async function quietMedium(fitted: FittedSources, scene: Scene, { background }: Sources): Promise<QuietMedium> {
  const { ionosphere } = scene;
  const layers = ionosphere.model === "layers" ? ionosphere.layers.map(packLayer) : [];
  const adjust = ionosphere.model === "layers" ? undefined : ionosphere.adjust;
  const peakKm = adjust && background?.rawProfile(sceneCentre(scene), []).hmF2Km;
  const spline = fitted.spline && adjust && peakKm ? adjustedSpline(fitted.spline, adjust, peakKm) : fitted.spline;
  const outline = await outlineOf(spline, layers, fitted.region.earth.equatorialRadiusKm);
  const warnings = [...fitted.warnings];
  if (outline.floorMHz2 > DENSE_GROUND_MHZ2) {
    const plasmaMHz = Math.sqrt(outline.floorMHz2).toFixed(1);
    warnings.push(
      `the layers are so thick that the plasma frequency is ${plasmaMHz} MHz at the ground: do not trust these rays`,
    );
  }
  return { ...fitted, spline, layers, outline, warnings };
}
