import { InputError } from "../base/errors.js";
import type { PackedLayer } from "../kernel/terms.js";
import type { Layer } from "../scene/types.js";
import { trendAt } from "./trends.js";

/** Plasma frequency squared below which space counts as empty. */
export const EMPTY_MHZ2 = 1e-6;

/** Each as its trend has it over the anchor at an instant. */
export function packLayers(layers: readonly Layer[], offsetS: number, warnings: string[]): PackedLayer[] {
  return layers.map((layer, i) => {
    const key = `ionosphere.layers[${i}].trend`;
    const trend = layer.trend && trendAt(layer.trend, offsetS, key, warnings);
    const [critical, liftKm, thickness] = trend?.now ?? [0, 0, 0];
    const widthKm = (layer.shape === "chapman" ? layer.scaleKm : layer.halfThicknessKm) * Math.exp(thickness);
    const peakKm = layer.peakKm + liftKm;
    if (trend && peakKm < widthKm) throw new InputError(`brings the layer down to the ground at ${offsetS} s`, { key });
    return { shape: layer.shape, peakMHz2: (layer.criticalMHz * Math.exp(critical)) ** 2, peakKm, widthKm, trend };
  });
}
