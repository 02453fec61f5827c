// The medium without its disturbances, fitted to one region.
import type { Region } from "../geo/region.js";
import type { Vector } from "../geo/vector.js";
import type { CubicTable, PackedLayer } from "../kernel/terms.js";
import type { Scene } from "../scene/types.js";
import { adjustedSpline } from "./adjust.js";
import type { PackedField } from "./field-direction.js";
import { fitField } from "./field-fit.js";
import { packLayers } from "./layers.js";
import { type Outline, outlineOf } from "./outline.js";
import { type Sources, anchorOf } from "./sources.js";
import type { Spline } from "./spline/build.js";
import { type TrendNow, correctionTable, drifts, tiltAxesKm, trendAt, trendsOf } from "./trends.js";

/** Plain data, so that it can be sent to a worker. */
export interface QuietMedium {
  region: Region;
  /** Whether a ray that leaves the region has left the data. Layers in a dipole field hold everywhere. */
  isBounded: boolean;
  /** A square raster over the region, 0 where a grid has no data. */
  cover?: Uint8Array;
  spline?: Spline;
  layers: PackedLayer[];
  /** From here on, what assembly/trend.ts and background.ts take. */
  tiltAxesKm?: [Vector, Vector];
  splineTrend?: TrendNow & { peakKm: number };
  correction?: CubicTable;
  /** Whether it is the same at every instant. */
  isStill: boolean;
  /** Whether a grid's times are too few to tell how fast it changes. Doppler shifts are then NaN. */
  lacksRate?: boolean;
  field: PackedField;
  outline: Outline;
  warnings: string[];
}

/** The costly part, which serves any layers, `adjust`, trend and correction. */
export type FittedSources = Pick<QuietMedium, "region" | "isBounded" | "cover" | "spline" | "field" | "warnings">;

/** Rays start and end as if in a vacuum, which this much plasma at the ground makes untrue. */
const DENSE_GROUND_MHZ2 = 0.1;

/** Undefined if the field must be fitted to a region, as a tilted dipole is like the real field. */
function exactField({ field }: Scene): PackedField | undefined {
  if (field.model === "dipole" && !(field.pole && field.equatorialGyroMHz > 0))
    return { kind: "dipole", equatorialMHz: field.equatorialGyroMHz };
  return field.model === "none" ? { kind: "none" } : undefined;
}

/** Whether nothing of the medium is fitted to a region. */
export const holdsEverywhere = (scene: Scene, { background }: Sources): boolean =>
  exactField(scene) !== undefined && (background?.spacingKm ?? Infinity) === Infinity;

export function fitSources(scene: Scene, sources: Sources, region: Region): Omit<FittedSources, "cover" | "spline"> {
  const field = exactField(scene) ?? fitField(sources.field!, region);
  return { region, isBounded: !holdsEverywhere(scene, sources), field, warnings: sources.warnings };
}

/** The height about which `adjust` and a trend reshape a spline: that of the F peak over the anchor, at the scene's time. */
export const pivotKm = (scene: Scene, { background }: Sources): number =>
  background?.rawProfile(anchorOf(scene), []).hmF2Km ?? 0;

export function adjusted(spline: Spline, scene: Scene, sources: Sources): Spline {
  const { ionosphere } = scene;
  return ionosphere.model !== "layers" && ionosphere.adjust
    ? adjustedSpline(spline, ionosphere.adjust, pivotKm(scene, sources))
    : spline;
}

/** With the scene's layers, trends and correction at an instant. A spline comes with its outline. */
export async function quietMedium(
  fitted: FittedSources & { outline?: Outline },
  scene: Scene,
  sources: Sources,
  offsetS: number,
): Promise<QuietMedium> {
  const { ionosphere } = scene;
  const { region, spline } = fitted;
  const warnings = [...fitted.warnings];
  const layers = ionosphere.model === "layers" ? packLayers(ionosphere.layers, offsetS, warnings) : [];
  const trend = ionosphere.model === "layers" ? undefined : ionosphere.trend;
  const trends = trendsOf(ionosphere);
  const changes = {
    tiltAxesKm: trends.length > 0 ? tiltAxesKm(region, anchorOf(scene)) : undefined,
    splineTrend: trend && { ...trendAt(trend, offsetS, "ionosphere.trend", warnings), peakKm: pivotKm(scene, sources) },
    correction: correctionTable(ionosphere),
    isStill: !spline?.rates && !trends.some(drifts),
  };
  const outline = fitted.outline ?? (await outlineOf(undefined, layers, region.earth.equatorialRadiusKm));
  if (outline.floorMHz2 > DENSE_GROUND_MHZ2) {
    const plasmaMHz = Math.sqrt(outline.floorMHz2).toFixed(1);
    warnings.push(
      `the layers are so thick that the plasma frequency is ${plasmaMHz} MHz at the ground, where air has none: make them thinner`,
    );
  }
  return { ...fitted, ...changes, layers, outline, warnings };
}
