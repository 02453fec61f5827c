// Where in a region a grid has data.
import { clamp } from "../base/units.js";
import { type Region, placeAt } from "../geo/region.js";
import type { Background } from "./background.js";
import type { Extent } from "./spline/spacing.js";

const SIDE = 64;
/** A grid's values change for so many of its steps past its edge. */
const FADE_STEPS = 3;

/** From −1 to 1 across the region. */
const centreOf = (cell: number): number => (2 * cell + 1) / SIDE - 1;

/** A square raster over the region, 0 where there is none. Undefined if the source covers the whole Earth. */
export function coverOf({ covers }: Background, region: Region): Uint8Array | undefined {
  if (!covers) return undefined;
  return new Uint8Array(SIDE ** 2).map((_, i) =>
    Number(covers(placeAt(region, centreOf(i % SIDE) * region.halfU, centreOf(Math.floor(i / SIDE)) * region.halfV))),
  );
}

/** The middle part of a region that holds all the data, and so all that a spline needs. */
export function coveredExtent({ spacingKm }: Background, region: Region, cover?: Uint8Array): Extent {
  if (!cover?.includes(1)) return region;
  let [u, v] = [0, 0];
  cover.forEach((isCovered, i) => {
    if (isCovered)
      [u, v] = [Math.max(u, Math.abs(centreOf(i % SIDE))), Math.max(v, Math.abs(centreOf(Math.floor(i / SIDE))))];
  });
  const fade = (FADE_STEPS * spacingKm) / (2 * region.earth.equatorialRadiusKm);
  const halfOf = (share: number, whole: number): number => Math.min(whole, (share + 3 / SIDE) * whole + fade);
  return { halfU: halfOf(u, region.halfU), halfV: halfOf(v, region.halfV) };
}

/** Whether there are data within `reach` of a point of the map, along each axis. */
export function coversNear(cover: Uint8Array, { halfU, halfV }: Region, u: number, v: number, reach: number): boolean {
  const cellOf = (at: number, half: number): number => clamp(Math.floor(((at / half + 1) * SIDE) / 2), 0, SIDE - 1);
  const [first, last] = [cellOf(u - reach, halfU), cellOf(u + reach, halfU)];
  for (let row = cellOf(v - reach, halfV), top = cellOf(v + reach, halfV); row <= top; row++)
    for (let cell = row * SIDE + first; cell <= row * SIDE + last; cell++) if (cover[cell]) return true;
  return false;
}
