// Analytic layers, added to the background.

import * as K from "../src/kernel/constants";
import { C, exp } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put } from "./lanes";
import { add, below, div, mul, splat, square, sub, twice } from "./simd";


@unmanaged class Layer {
  peakMHz2: v128;
  peakKm: v128;
  inverseWidth: v128;
  /** Of a quasi-parabolic layer: its edges, and the radii of base and peak. */
  baseKm: v128;
  topKm: v128;
  baseRadius: v128;
  peakRadius: v128;
  shape: i32;
}

const MOST = 24;
const LAYER_BYTES: usize = (offsetof<Layer>() + 15) & ~15;
const LAYERS = memory.data(<i32>LAYER_BYTES * MOST, 16);
let endOfLayers = LAYERS;

export function clearLayers(): void {
  endOfLayers = LAYERS;
}

export function addLayer(shape: i32, peakMHz2: f64, peakKm: f64, widthKm: f64, topKm: f64): void {
  if (endOfLayers == LAYERS + LAYER_BYTES * MOST) unreachable();
  const layer = changetype<Layer>(endOfLayers);
  endOfLayers += LAYER_BYTES;
  layer.shape = shape;
  layer.peakMHz2 = splat(peakMHz2);
  layer.peakKm = splat(peakKm);
  layer.inverseWidth = splat(1 / widthKm);
  layer.baseKm = splat(peakKm - widthKm);
  layer.topKm = splat(topKm);
  layer.baseRadius = splat(earth.radiusKm + peakKm - widthKm);
  layer.peakRadius = splat(earth.radiusKm + peakKm);
}

/**
 * Adds the layers at the heights in `levelRow`. A quasi-parabolic layer counts where `shellRow` lies inside it,
 * and then also past its edges, so that a step across an edge sees a smooth function and can be cut there.
 */
export function sampleLayers(levelRow: usize, shellRow: usize): void {
  for (let address = LAYERS; address < endOfLayers; address += LAYER_BYTES) {
    const layer = changetype<Layer>(address);
    for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
      const level = get(g, levelRow);
      const depth = mul(sub(layer.peakKm, level), layer.inverseWidth);
      let value: v128, slope: v128;
      if (layer.shape == K.CHAPMAN) {
        const rest = sub(C.one, exp(depth));
        value = mul(layer.peakMHz2, exp(mul(C.half, add(depth, rest))));
        slope = mul(mul(value, rest), mul(sub(splat(0), C.half), layer.inverseWidth));
      } else if (layer.shape == K.GAUSSIAN) {
        value = mul(layer.peakMHz2, exp(sub(splat(0), square(depth))));
        slope = mul(twice(value), mul(depth, layer.inverseWidth));
      } else {
        // Croft and Hoogasian (1968).
        const shell = get(g, shellRow);
        const peak = v128.and(layer.peakMHz2, v128.and(below(layer.baseKm, shell), below(shell, layer.topKm)));
        const inverse = div(C.one, add(earth.radius, level));
        const ratio = mul(layer.baseRadius, inverse);
        const u = mul(depth, ratio);
        value = mul(peak, sub(C.one, square(u)));
        slope = mul(mul(twice(peak), mul(u, ratio)), mul(mul(layer.peakRadius, inverse), layer.inverseWidth));
      }
      put(g, L.QUIET, add(get(g, L.QUIET), value));
      put(g, L.QUIET_H, add(get(g, L.QUIET_H), slope));
    }
  }
}
