// A delay offset that all links share moves the traces as a change of the layer's height does. The slopes' own errors
// make the two seem to differ, so the posterior alone would be far too sure of both.
import { sum } from "d3-array";
import { inner } from "../../../base/cholesky.js";
import { LIGHT_KM_PER_MS } from "../../../base/units.js";
import { EXPECTED_OFFSET_MS } from "../forward/parameters.js";
import { WIDTH_IN_DEVIATIONS } from "../optimiser/misfit.js";
import type { Equations } from "./equations.js";
import type { Slot } from "./slot.js";

/** The slopes are right to about this share, so a smaller difference between two of them means nothing. */
const SLOPE_ERROR = 0.1;
/** Two of these span the expected offsets. */
const SPREAD_KM = (EXPECTED_OFFSET_MS * LIGHT_KM_PER_MS) / 2;

/**
 * The move of the slots, in strides, whose square the covariance lacks: the shared offset, and all that makes up for it.
 * Undefined if the echoes do tell that offset. `times` multiplies by the posterior's covariance.
 */
export function sharedOffsetMove(
  { curvature, redundancy }: Equations,
  slots: readonly Slot[],
  times: (vector: ArrayLike<number>) => Float64Array,
): Float64Array | undefined {
  const free = [...slots.keys()].filter((i) => slots[i].group === "offsets" && slots[i].spread > 0);
  if (free.length === 0) return undefined;
  const averaging = slots.map(({ stride }, i) => (free.includes(i) ? stride / free.length : 0));
  const lever = times(averaging);
  const varianceKm2 = inner(averaging, lever);
  // What the echoes tell of it, with the rest of the model free and with the rest held. Each echo has one link.
  const toldPerKm2 = 1 / varianceKm2 - free.length ** 2 / sum(free, (i) => slots[i].spread ** 2);
  const alonePerKm2 =
    (WIDTH_IN_DEVIATIONS ** 2 / redundancy) * sum(free, (i) => curvature[i * slots.length + i] / slots[i].stride ** 2);
  if (toldPerKm2 > SLOPE_ERROR ** 2 * alonePerKm2 || varianceKm2 > SPREAD_KM ** 2) return undefined;
  return lever.map((part) => (part * Math.sqrt(SPREAD_KM ** 2 - varianceKm2)) / varianceKm2);
}
