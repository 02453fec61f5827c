import { withValues } from "../../../scene/paths.js";
import type { Scene } from "../../../scene/types.js";

/** An F1 layer of the usual height and thickness, whose frequency is about this share of that where its cusp ends. */
const LEDGE = { shape: "chapman", peakKm: 175, scaleKm: 25 };
const LEDGE_SHARE = 0.68;
export const LEDGE_WARNING = "the ionograms show the cusp of an F1 layer, so one was added to the scene's layers";

/** A lower layer delays the F2 echoes, and without it the F2 layer would be put far too high. */
export function withLedge(scene: Scene, cuspEndMHz: number | undefined): Scene {
  const layers = scene.ionosphere.model === "layers" ? scene.ionosphere.layers : [];
  const isAmong = layers.filter(({ peakKm }) => peakKm > 135).length !== 1 || layers.length > 4;
  const explains = layers.some(
    ({ peakKm, criticalMHz }) => peakKm <= 135 && criticalMHz > LEDGE_SHARE * (cuspEndMHz ?? 0),
  );
  if (cuspEndMHz === undefined || isAmong || explains) return scene;
  return withValues(scene, {
    "ionosphere.layers": [...layers, { ...LEDGE, criticalMHz: Number((LEDGE_SHARE * cuspEndMHz).toFixed(2)) }],
  });
}
