import type { Layer } from "../scene/types.js";

/** An analytic layer as the kernel takes it. `widthKm` is the scale height, half-thickness or 1/e half-width. */
export interface PackedLayer {
  shape: "chapman" | "quasi-parabolic" | "gaussian";
  peakMHz2: number;
  peakKm: number;
  widthKm: number;
}

/** Plasma frequency squared below which space counts as empty. */
export const EMPTY_MHZ2 = 1e-6;

export function packLayer(layer: Layer): PackedLayer {
  const widthKm = layer.shape === "chapman" ? layer.scaleKm : layer.halfThicknessKm;
  return { shape: layer.shape, peakMHz2: layer.criticalMHz ** 2, peakKm: layer.peakKm, widthKm };
}

/** Where a quasi-parabolic layer begins and ends. */
export function edgesOf({ peakKm, widthKm }: PackedLayer, radiusKm: number): [number, number] {
  const baseRadiusKm = radiusKm + peakKm - widthKm;
  return [peakKm - widthKm, ((radiusKm + peakKm) * baseRadiusKm) / (baseRadiusKm - widthKm) - radiusKm];
}

export function layerMHz2(
  { shape, peakMHz2, peakKm, widthKm }: PackedLayer,
  heightKm: number,
  radiusKm: number,
): number {
  const z = (heightKm - peakKm) / widthKm;
  if (shape === "chapman") return peakMHz2 * Math.exp((1 - z - Math.exp(-z)) / 2);
  if (shape === "gaussian") return peakMHz2 * Math.exp(-z * z);
  const u = (z * (radiusKm + peakKm - widthKm)) / (radiusKm + heightKm);
  return peakMHz2 * Math.max(0, 1 - u * u);
}
