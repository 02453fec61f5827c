import { RAD_PER_DEG } from "../../base/units.js";

export const sinDeg = (angleDeg: number): number => Math.sin(angleDeg * RAD_PER_DEG);
export const cosDeg = (angleDeg: number): number => Math.cos(angleDeg * RAD_PER_DEG);
export const lerp = (from: number, to: number, fraction: number): number => from + (to - from) * fraction;
export const logistic = (x: number): number => 1 / (1 + Math.exp(-x));
/** The integral of the logistic step. */
export const softplus = (x: number): number => Math.max(x, 0) + Math.log(1 + Math.exp(-Math.abs(x)));

/** With IRI's rounded constant, which is 0.04 % below the physical one. */
export const peakDensityM3 = (criticalMHz: number): number => 1.24e10 * criticalMHz * criticalMHz;
