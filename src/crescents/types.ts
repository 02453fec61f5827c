// docs/crescents.md gives the definitions in words.
import type { Mode } from "../scene/types.js";

/** From the mildest to the most broken. */
export const CRESCENT_KINDS = ["fold", "detached", "split"] as const;
export type CrescentKind = (typeof CRESCENT_KINDS)[number];

/** A place on a trace, with whatever else is known there. */
export interface Spot {
  frequencyMHz: number;
  groupPathKm: number;
  arrivalElevationDeg?: number;
  arrivalAzimuthDeg?: number;
  dopplerHz?: number;
}

/** What a model's curves and a sounder's loose echoes are both brought to, so that one function measures them. */
export interface Shape {
  kind: CrescentKind;
  /** Hops and layer, such as 1F. */
  path: string;
  mode?: Mode;
  echoes: (Spot & { focusingDb?: number; snrDb?: number })[];
  lowest: Spot;
  tip: Spot;
  highestKm: number;
}

/** A crescent on one ionogram. */
export interface CrescentMeasures {
  /** Absent where an observation does not tell O from X. */
  mode?: Mode;
  kind: CrescentKind;
  /** Hops and layer, such as 1F. F1 and F2 count as one. */
  label: string;
  fromMHz: number;
  toMHz: number;
  lowestGroupPathKm: number;
  /** The frequency of the lowest point. */
  lowestAtMHz: number;
  highestGroupPathKm: number;
  /** Where its trace turns back in frequency, and its two arms meet. */
  tipMHz: number;
  tipGroupPathKm: number;
  /** The medians over its echoes. */
  focusingDb?: number;
  snrDb?: number;
  /** These three at the lowest point. */
  arrivalElevationDeg?: number;
  arrivalAzimuthDeg?: number;
  dopplerHz?: number;
}

export interface Sighting extends CrescentMeasures {
  link: string;
  offsetS: number;
  time?: string;
}

export interface Crescent extends Sighting {
  /** The same for as long as it lives. Counted from 1. */
  crescent: number;
  /** The frequency in MHz and group path in km of each of its echoes. */
  points: [number, number][];
}

export interface CrescentLife extends Pick<Sighting, "link" | "mode" | "label"> {
  crescent: number;
  /** The kind that it has most often. */
  kind: CrescentKind;
  /** The first and last instants that show it. */
  fromS: number;
  toS: number;
  lifetimeS: number;
  /** False if the first or last ionogram shows it, so that it may have lived longer. */
  isWhole: boolean;
  /** How fast its lowest point falls, and its tip moves to lower frequencies. Absent if it was seen once. */
  descentKmPerS?: number;
  descentMHzPerS?: number;
  widestMHz: number;
  lowestGroupPathKm: number;
}

export interface FoundCrescents {
  crescents: Crescent[];
  lives: CrescentLife[];
}
