import { power } from "../../base/power.js";
import type { Conditions } from "./conditions.js";
import type { F2Peak } from "./f2-peak.js";
import { lerp, logistic, peakDensityM3, softplus } from "./maths.js";
import { type Daylight, blend, daylightAt, seasonOf } from "./sun.js";

export interface F2Layer extends F2Peak {
  nmF2M3: number;
  /** Thickness and shape of the bottomside. */
  b0Km: number;
  b1: number;
  topsideScaleKm: number;
}

/** Bil-2000, at modip 0°, 18° and 45°; for each season from spring: day and night at Rz12 = 10, then at 100. */
// prettier-ignore
const B0_KM = [
  [[201, 68, 240, 80], [210, 61, 245, 83], [192, 68, 233, 71], [199, 67, 230, 65]],
  [[108, 65, 124, 98], [142, 81, 164, 100], [110, 68, 120, 94], [77, 75, 96, 112]],
  [[78, 81, 102, 87], [94, 84, 127, 91], [81, 81, 109, 88], [65, 70, 81, 78]],
];
const NODE_MODIPS_DEG = [-45, -18, 0, 18, 45];
const CORNER_DEG = 3;
const MIN_B0_KM = 10;

/** A broken line in modip with rounded corners. */
function bottomThicknessKm({ dayOfYear, lonDeg, modipDeg }: Conditions, daylight: Daylight, rz12: number): number {
  const nodesKm = NODE_MODIPS_DEG.map((nodeDeg, i) => {
    const isNorth = nodeDeg === 0 ? !(lonDeg > 200 && lonDeg < 320) : nodeDeg > 0;
    const row = B0_KM[Math.abs(i - 2)][seasonOf(dayOfYear, isNorth)];
    return lerp(blend(daylight, row[0], row[1]), blend(daylight, row[2], row[3]), (rz12 - 10) / 90);
  });
  let thicknessKm = nodesKm[0];
  let slope = 0;
  for (let i = 0; i < nodesKm.length; i++) {
    const isLast = i === nodesKm.length - 1;
    const nextSlope = isLast ? 0 : (nodesKm[i + 1] - nodesKm[i]) / (NODE_MODIPS_DEG[i + 1] - NODE_MODIPS_DEG[i]);
    thicknessKm += CORNER_DEG * (nextSlope - slope) * softplus((modipDeg - NODE_MODIPS_DEG[i]) / CORNER_DEG);
    slope = nextSlope;
  }
  return Math.max(MIN_B0_KM, thicknessKm);
}

/** The topside is NeQuick's. */
export function f2Layer({ foF2MHz, hmF2Km, m3000 }: F2Peak, conditions: Conditions, rz12: number): F2Layer {
  const daylight = daylightAt(conditions.sun, 200);
  const betaKm = 4.774 * Math.exp(3.467 + (2 - 1.714) * Math.log(foF2MHz) - 2.02 * Math.log(m3000));
  const k = 3.22 - 0.0538 * foF2MHz - 0.00664 * hmF2Km + (0.113 * hmF2Km) / betaKm + 0.00257 * rz12;
  return {
    foF2MHz,
    hmF2Km,
    m3000,
    nmF2M3: peakDensityM3(foF2MHz),
    b0Km: bottomThicknessKm(conditions, daylight, rz12),
    b1: blend(daylight, 1.9, 2.6),
    topsideScaleKm: betaKm * (1 + (k - 1) * logistic(2 * (k - 1))),
  };
}

export function topsideM3({ nmF2M3, hmF2Km, topsideScaleKm }: F2Layer, heightKm: number): number {
  const aboveKm = heightKm - hmF2Km;
  const scaleKm = topsideScaleKm * (1 + (12.5 * aboveKm) / (100 * topsideScaleKm + 0.125 * aboveKm));
  const decay = Math.exp(-aboveKm / scaleKm);
  return (4 * nmF2M3 * decay) / ((1 + decay) * (1 + decay));
}

/** NmF2 exp(−x^B1)/cosh x. */
export function bottomsideM3({ nmF2M3, hmF2Km, b0Km, b1 }: F2Layer, heightKm: number): number {
  const x = (hmF2Km - heightKm) / b0Km;
  if (x <= 0) return nmF2M3;
  return (2 * nmF2M3 * Math.exp(-power(x, b1) - x)) / (1 + Math.exp(-2 * x));
}

/** Where the bottomside has a density. The equation is convex and Newton's method starts above its root. */
export function bottomsideHeightKm({ nmF2M3, hmF2Km, b0Km, b1 }: F2Layer, densityM3: number): number {
  const depth = Math.log(nmF2M3 / densityM3);
  if (depth <= 0) return hmF2Km;
  let x = power(depth, 1 / b1);
  for (let step = Infinity; step > 1e-7; x -= step) {
    const [raised, up] = [power(x, b1), Math.exp(x)];
    step = (raised + Math.log((up + 1 / up) / 2) - depth) / ((b1 * raised) / x + 1 - 2 / (up * up + 1));
  }
  return hmF2Km - x * b0Km;
}
