// A grid with half of its nodes. How much that changes a ray tells whether the whole grid is fine enough.
import type { Background } from "../background.js";

/** Every second index, and the last. */
export function everySecond(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i).filter((i) => i % 2 === 0 || i === count - 1);
}

export function thinnedInHeight(background: Background): Background {
  const kept = everySecond(background.heightsKm.length);
  const thin = (values: Float64Array): Float64Array => Float64Array.from(kept, (i) => values[i]);
  return {
    ...background,
    heightsKm: thin(background.heightsKm),
    columnM3: (place) => thin(background.columnM3(place)),
  };
}

export function thinnedAxis<Axis extends { nodesDeg: number[]; sources: number[] }>(axis: Axis): Axis {
  const kept = everySecond(axis.nodesDeg.length);
  return { ...axis, nodesDeg: kept.map((i) => axis.nodesDeg[i]), sources: kept.map((i) => axis.sources[i]) };
}
