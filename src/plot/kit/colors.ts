import { tickStep } from "d3-array";
import { interpolateLab, piecewise } from "d3-interpolate";
import { interpolateSinebow, interpolateViridis } from "d3-scale-chromatic";
import { clamp } from "../../base/units.js";
import type { Mode } from "../../scene/types.js";
import type { Axis } from "./axis.js";
import type { Shape } from "./marks.js";

/** A warm red and a darker blue stay apart in each kind of colour blindness; shape and dash repeat the message. */
export const MODE_STYLES: Record<Mode, { color: string; shape: Shape; dash?: string }> = {
  O: { color: "#d7301f", shape: "circle" },
  X: { color: "#0b5cad", shape: "diamond", dash: "5 2" },
};

/** The colour at a fraction from 0 to 1. */
export type Ramp = (fraction: number) => string;

export const RAMPS: Record<
  "sequential" | "diverging" | "cyclic" | "paleSequential" | "paleDiverging" | "change",
  Ramp
> = {
  /** For marks: stops short of the yellow that white paper swallows. */
  sequential: (fraction) => interpolateViridis(0.9 * fraction),
  /** For marks: grey in the middle, where white would vanish. */
  diverging: piecewise(interpolateLab, ["#3b0f70", "#8a63d2", "#b4b4b4", "#ee8a12", "#8c3b00"]),
  cyclic: interpolateSinebow,
  /** For backgrounds, pale enough to draw red and blue lines on. */
  paleSequential: piecewise(interpolateLab, ["#ffffff", "#f6efc3", "#bcdcaa", "#6fb5a0"]),
  paleDiverging: piecewise(interpolateLab, ["#b7abd9", "#ffffff", "#f2c572"]),
  /** For a map of changes that has little drawn on it. */
  change: piecewise(interpolateLab, ["#3b0f70", "#9a86d0", "#f4f4f4", "#f0a63c", "#8c3b00"]),
};

/** The axis is that of its colour bar. */
export interface ColorScale extends Axis {
  ramp: Ramp;
  /** Flat bands in place of a smooth ramp; their edges read as contours. */
  bands?: number;
}

/** About `count` bands with round edges, from nothing to a peak or past it. */
export function plasmaScale(peakMHz: number, count: number, ramp: Ramp): ColorScale & { bands: number } {
  const stepMHz = tickStep(0, peakMHz, count);
  const bands = Math.ceil(peakMHz / stepMHz);
  return { label: "Plasma frequency (MHz)", domain: [0, bands * stepMHz], ramp, bands };
}

/** Where a value falls on the ramp. Values beyond the domain take its end colours. */
export function fractionOf({ domain: [low, high], bands }: ColorScale, value: number): number {
  const fraction = clamp((value - low) / (high - low), 0, 1);
  return bands ? Math.min(Math.floor(fraction * bands), bands - 1) / Math.max(1, bands - 1) : fraction;
}

export function colorOf(scale: ColorScale, value: number): string {
  return Number.isNaN(value) ? "#999999" : scale.ramp(fractionOf(scale, value));
}
