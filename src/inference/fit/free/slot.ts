import type { Interval } from "../types.js";

/** Values that the data either call for together, or leave at rest. A tilt is of the peak's frequency, a slant of its height and a wedge of its thickness. */
export type Group = "drift" | "bend" | "tilt" | "slant" | "wedge" | "profile" | "offsets" | "biases" | "envelope";

/** One number of a free-form model. */
export interface Slot {
  value: number;
  /** The prior. A spread of 0 holds the value. */
  mean: number;
  spread: number;
  /** A step over which derivatives roughly hold. */
  stride: number;
  bounds?: Interval;
  group?: Group;
}

export const slot = (value: number, spread: number, stride: number, more: Partial<Slot> = {}): Slot => ({
  ...{ value, mean: 0, spread, stride },
  ...more,
});
