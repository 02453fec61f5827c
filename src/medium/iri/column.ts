// Joins the regions into one height profile, jumps and kinks included.
import { clamp } from "../../base/units.js";
import type { Conditions } from "./conditions.js";
import { type F2Layer, bottomsideHeightKm, bottomsideM3, f2Layer, topsideM3 } from "./f2-layer.js";
import type { F2Peak } from "./f2-peak.js";
import type { Indices } from "./indices.js";
import {
  type DRegion,
  HME_KM,
  belowEPeakM3,
  dRegion,
  ePeakMHz,
  f1Likelihood,
  f1PeakMHz,
  ledgeStrength,
} from "./lower-layers.js";
import { lerp, peakDensityM3 } from "./maths.js";
import { NO_VALLEY, type Valley, shapeValley, valleyPlan, valleyRatio } from "./valley.js";

/** All 0 where there is no F1 layer. */
export interface F1Layer {
  foF1MHz: number;
  hmF1Km: number;
  strength: number;
}

/** The stretch from the top of the valley to the F region. */
interface Bridge {
  topKm: number;
  /** Where the F region would fall to NmE. NaN if it does not, and the bridge is then a straight line. */
  meetKm: number;
  topM3: number;
}

/** Everything about the profile over a place that does not depend on height. */
export interface IriColumn {
  conditions: Conditions;
  indices: Indices;
  f2: F2Layer;
  f1: F1Layer;
  bridge: Bridge;
  valley: Valley;
  foEMHz: number;
  d: DRegion;
}

const NO_F1: F1Layer = { foF1MHz: 0, hmF1Km: 0, strength: 0 };

/** The F1 ledge is the F2 bottomside with its heights warped; the reciprocal power undoes the warp. */
function warpKm(heightKm: number, hmF1Km: number, power: number): number {
  return heightKm >= hmF1Km || hmF1Km === 0
    ? heightKm
    : hmF1Km * (1 - Math.exp(power * Math.log(1 - heightKm / hmF1Km)));
}

function fRegionM3(f2: F2Layer, f1: F1Layer, heightKm: number): number {
  return bottomsideM3(f2, warpKm(heightKm, f1.hmF1Km, 1 + f1.strength));
}

/** The valley gives way, a kilometre at a time, to an F1 layer that would lie inside it. */
function placeValleyAndF1(conditions: Conditions, f2: F2Layer, foF1MHz: number, nmEM3: number): [Valley, F1Layer] {
  const plan = valleyPlan(conditions);
  const valley = shapeValley(plan, plan.widthKm);
  const nmF1M3 = peakDensityM3(foF1MHz);
  if (nmEM3 >= 0.9 * nmF1M3) return [valley, NO_F1];
  let { widthKm } = valley;
  while (bottomsideM3(f2, HME_KM + widthKm) > 0.9 * nmF1M3) {
    widthKm -= 1;
    if (widthKm <= 0) return [NO_VALLEY, NO_F1];
  }
  const f1 =
    nmF1M3 > f2.nmF2M3
      ? NO_F1
      : { foF1MHz, hmF1Km: bottomsideHeightKm(f2, nmF1M3), strength: ledgeStrength(conditions) };
  return [widthKm === valley.widthKm ? valley : shapeValley(plan, widthKm), f1];
}

function buildBridge(f2: F2Layer, f1: F1Layer, valleyTopKm: number, nmEM3: number): Bridge {
  const upperKm = f1 === NO_F1 ? (f2.hmF2Km + valleyTopKm) / 2 : f1.hmF1Km;
  const meets = fRegionM3(f2, f1, 100) <= nmEM3 && nmEM3 < fRegionM3(f2, f1, upperKm);
  const meetKm = meets ? warpKm(bottomsideHeightKm(f2, nmEM3), f1.hmF1Km, 1 / (1 + f1.strength)) : NaN;
  const topKm = ((meets ? meetKm : valleyTopKm) + upperKm) / 2;
  return { topKm, meetKm, topM3: fRegionM3(f2, f1, topKm) };
}

/** IRI has an F1 layer where it is more likely than not. */
export function buildColumn(
  conditions: Conditions,
  indices: Indices,
  peak: F2Peak,
  hasF1 = f1Likelihood(conditions, indices.rz12) >= 0.5,
): IriColumn {
  const foEMHz = ePeakMHz(conditions, indices.flux365Sfu);
  const nmEM3 = peakDensityM3(foEMHz);
  const f2 = f2Layer(peak, conditions, indices.rz12);
  const [valley, f1] = placeValleyAndF1(conditions, f2, hasF1 ? f1PeakMHz(conditions, indices.rz12) : 0, nmEM3);
  const bridge = buildBridge(f2, f1, HME_KM + valley.widthKm, nmEM3);
  return { conditions, indices, f2, f1, bridge, valley, foEMHz, d: dRegion(conditions, indices.rz12, nmEM3) };
}

/** Between these likelihoods the F1 layer is faded in. */
const F1_ONSET = { from: 0.4, to: 0.6 };

/**
 * The columns whose mixture rays meet. IRI's own switch would be a wall that crosses the sky each morning and
 * evening, and folds traces and shifts carriers as a strong wave does.
 */
export function blendedColumns(conditions: Conditions, indices: Indices, peak: F2Peak): [IriColumn, number][] {
  const t = clamp((f1Likelihood(conditions, indices.rz12) - F1_ONSET.from) / (F1_ONSET.to - F1_ONSET.from), 0, 1);
  const share = t * t * (3 - 2 * t);
  return [1 - share, share].flatMap((own, hasF1): [IriColumn, number][] =>
    own > 0 ? [[buildColumn(conditions, indices, peak, hasF1 === 1), own]] : [],
  );
}

function bridgeM3({ f2, f1, bridge, valley, d }: IriColumn, heightKm: number): number {
  const { topKm, meetKm, topM3 } = bridge;
  const valleyTopKm = HME_KM + valley.widthKm;
  const belowKm = topKm - heightKm;
  if (Number.isNaN(meetKm)) return lerp(topM3, d.nmEM3, belowKm / (topKm - valleyTopKm));
  const stretch = Math.sqrt(Math.max(0, 1 + (4 * belowKm * (meetKm - valleyTopKm)) / (topKm - meetKm) ** 2));
  return fRegionM3(f2, f1, topKm - (2 * belowKm) / (1 + stretch));
}

export function densityM3(column: IriColumn, heightKm: number): number {
  const { f2, f1, valley, d } = column;
  if (heightKm >= f2.hmF2Km) return topsideM3(f2, heightKm);
  if (heightKm >= column.bridge.topKm || (f1 !== NO_F1 && heightKm >= f1.hmF1Km)) return fRegionM3(f2, f1, heightKm);
  if (heightKm >= HME_KM + valley.widthKm) return bridgeM3(column, heightKm);
  if (heightKm >= HME_KM) return d.nmEM3 * valleyRatio(valley, heightKm - HME_KM);
  return belowEPeakM3(d, heightKm);
}
