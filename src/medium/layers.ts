import type { PackedLayer } from "../kernel/terms.js";
import type { Layer } from "../scene/types.js";

/** Plasma frequency squared below which space counts as empty. */
export const EMPTY_MHZ2 = 1e-6;

export function packLayer(layer: Layer): PackedLayer {
  const widthKm = layer.shape === "chapman" ? layer.scaleKm : layer.halfThicknessKm;
  return { shape: layer.shape, peakMHz2: layer.criticalMHz ** 2, peakKm: layer.peakKm, widthKm };
}
