// Analytic layers, added to the background.

import * as K from "../src/kernel/constants";
import { C, exp } from "./functions";
import { earth } from "./geometry";
import * as L from "./lanes";
import { get, put } from "./lanes";
import { add, below, div, madd, mul, splat, square, sub, twice } from "./simd";
import { TREND_BYTES, readTrend, slopesOf, tiltOf } from "./trend";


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
  hasTrend: bool;
  isTilted: bool;
}

const MOST = 24;
/** A layer's trend follows it. */
const TREND: usize = (offsetof<Layer>() + 15) & ~15;
const LAYER_BYTES: usize = TREND + TREND_BYTES;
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
  layer.hasTrend = layer.isTilted = false;
  layer.peakMHz2 = splat(peakMHz2);
  layer.peakKm = splat(peakKm);
  layer.inverseWidth = splat(1 / widthKm);
  layer.baseKm = splat(peakKm - widthKm);
  layer.topKm = splat(topKm);
  layer.baseRadius = splat(earth.radiusKm + peakKm - widthKm);
  layer.peakRadius = splat(earth.radiusKm + peakKm);
}

/** Of the layer added last. trend.ts says what the values are. */
export function setLayerTrend(values: usize, isTilted: bool): void {
  const layer = changetype<Layer>(endOfLayers - LAYER_BYTES);
  readTrend(endOfLayers - LAYER_BYTES + TREND, values);
  layer.hasTrend = true;
  layer.isTilted = isTilted;
}


@inline function sampleLayer(address: usize, levelRow: usize, shellRow: usize, hasTrend: bool): void {
  const layer = changetype<Layer>(address);
  const trend = address + TREND;
  const zero = splat(0);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const level = get(g, levelRow);
    let peakMHz2 = layer.peakMHz2,
      peakKm = layer.peakKm,
      inverseWidth = layer.inverseWidth,
      baseRadius = layer.baseRadius,
      peakRadius = layer.peakRadius;
    if (hasTrend && layer.isTilted) {
      peakMHz2 = mul(peakMHz2, exp(twice(tiltOf(g, trend, 0))));
      peakKm = add(peakKm, tiltOf(g, trend, 16));
      inverseWidth = mul(inverseWidth, exp(sub(zero, tiltOf(g, trend, 32))));
      peakRadius = add(earth.radius, peakKm);
      baseRadius = sub(peakRadius, div(C.one, inverseWidth));
    }
    const depth = mul(sub(peakKm, level), inverseWidth);
    let value: v128, slope: v128, byLift: v128, byThickness: v128;
    if (layer.shape == K.QUASI_PARABOLIC) {
      // Croft and Hoogasian (1968).
      const shell = get(g, shellRow);
      const inverse = div(C.one, add(earth.radius, level));
      const ratio = mul(baseRadius, inverse);
      const u = mul(depth, ratio);
      const isInside =
        hasTrend && layer.isTilted
          ? below(square(u), C.one)
          : v128.and(below(layer.baseKm, shell), below(shell, layer.topKm));
      const peak = v128.and(peakMHz2, isInside);
      value = mul(peak, sub(C.one, square(u)));
      slope = mul(mul(twice(peak), mul(u, ratio)), mul(mul(peakRadius, inverse), inverseWidth));
      const byU = sub(zero, mul(twice(peak), u));
      byLift = mul(byU, madd(ratio, inverseWidth, mul(depth, inverse)));
      byThickness = sub(zero, mul(byU, madd(sub(peakKm, level), inverse, u)));
    } else {
      if (layer.shape == K.CHAPMAN) {
        const rest = sub(C.one, exp(depth));
        value = mul(peakMHz2, exp(mul(C.half, add(depth, rest))));
        slope = mul(mul(value, rest), mul(sub(zero, C.half), inverseWidth));
      } else {
        value = mul(peakMHz2, exp(sub(zero, square(depth))));
        slope = mul(twice(value), mul(depth, inverseWidth));
      }
      byLift = sub(zero, slope);
      byThickness = mul(slope, sub(peakKm, level));
    }
    put(g, L.QUIET, add(get(g, L.QUIET), value));
    put(g, L.QUIET_H, add(get(g, L.QUIET_H), slope));
    for (let k: usize = 0; hasTrend && k < 3; k++) {
      const slopes = slopesOf(trend, k);
      const change = madd(twice(value), slopes.critical, madd(byLift, slopes.lift, mul(byThickness, slopes.thickness)));
      put(g, L.QUIET_E + 16 * k, add(get(g, L.QUIET_E + 16 * k), change));
    }
  }
}

/** The commonest layer, in two passes: the processor overlaps the groups of one exponential, and not of two in a row. */
function sampleStillChapman(layer: Layer, levelRow: usize): void {
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const depth = mul(sub(layer.peakKm, get(g, levelRow)), layer.inverseWidth);
    const rest = sub(C.one, exp(depth));
    put(g, L.SPARE, mul(C.half, add(depth, rest)));
    put(g, L.SPARE + 16, rest);
  }
  const steepness = mul(sub(splat(0), C.half), layer.inverseWidth);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const value = mul(layer.peakMHz2, exp(get(g, L.SPARE)));
    put(g, L.QUIET, add(get(g, L.QUIET), value));
    put(g, L.QUIET_H, madd(mul(value, get(g, L.SPARE + 16)), steepness, get(g, L.QUIET_H)));
  }
}

/**
 * Adds the layers at the heights in `levelRow`. A level quasi-parabolic layer counts where `shellRow` lies inside it,
 * and then also past its edges, so that a step across an edge sees a smooth function and can be cut there.
 */
export function sampleLayers(levelRow: usize, shellRow: usize): void {
  for (let address = LAYERS; address < endOfLayers; address += LAYER_BYTES) {
    const layer = changetype<Layer>(address);
    if (layer.hasTrend) sampleLayer(address, levelRow, shellRow, true);
    else if (layer.shape == K.CHAPMAN) sampleStillChapman(layer, levelRow);
    else sampleLayer(address, levelRow, shellRow, false);
  }
}
