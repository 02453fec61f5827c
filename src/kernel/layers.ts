import { LAYER_SHAPE } from "./layout.js";
import { type Kernel, loadKernels } from "./load.js";
import { place } from "./memory.js";
import { type PackedLayer, type PackedTrend, edgesOf, isTilted } from "./terms.js";

export const placeTrend = (kernel: Kernel, { east, north, rate }: PackedTrend): number =>
  place(kernel, Float64Array, [...east, ...north, ...rate]);

export function addLayers(kernel: Kernel, layers: readonly PackedLayer[], radiusKm: number): void {
  const { exports } = kernel;
  for (const layer of layers) {
    exports.addLayer(
      LAYER_SHAPE[layer.shape],
      layer.peakMHz2,
      layer.peakKm,
      layer.widthKm,
      edgesOf(layer, radiusKm)[1],
    );
    if (layer.trend) exports.setLayerTrend(placeTrend(kernel, layer.trend), isTilted(layer.trend));
  }
}

/** The plasma frequency squared of some layers together, at some heights over the anchor of their tilts. */
export type LayerProfiler = (layers: readonly PackedLayer[], heightsKm: ArrayLike<number>) => Float64Array;

/** For an Earth of some radius. The kernel does the sums, so that the layers' formulas stand once. */
export async function layerProfiler(radiusKm: number): Promise<LayerProfiler> {
  const { spare } = await loadKernels();
  return (layers, heightsKm) => {
    if (layers.length === 0) return new Float64Array(heightsKm.length);
    spare.exports.reset(radiusKm, 0, 0, 0, 1);
    addLayers(spare, layers, radiusKm);
    const address = place(spare, Float64Array, heightsKm);
    spare.exports.profileLayers(address, heightsKm.length);
    return new Float64Array(spare.exports.memory.buffer, address, heightsKm.length).slice();
  };
}
