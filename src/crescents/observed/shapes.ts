import { groups } from "d3-array";
import type { ObservedEcho } from "../../observations/types.js";
import { withSplits } from "../measure.js";
import type { Shape } from "../types.js";
import { arcsOf } from "./arcs.js";
import { cupsOf } from "./cups.js";
import { nosesOf } from "./noses.js";
import { Plane } from "./plane.js";

/** A shorter link has no high ray to fold. */
const SHORTEST_WITH_NOSE_KM = 300;

/**
 * The crescents on the one-hop F trace of an observed ionogram, whose echoes are loose and may be of either mode.
 * `modeCount` is how many main traces to expect among those that name none.
 */
export function observedShapes(echoes: readonly ObservedEcho[], distanceKm: number, modeCount: number): Shape[] {
  const candidates = echoes.filter(({ label }) => label === undefined || /^1?F[12]?$/.test(label));
  return groups(candidates, ({ mode }) => mode).flatMap(([mode, ofMode]) => {
    const plane = new Plane(ofMode, distanceKm);
    const mixed = mode ? 1 : modeCount;
    const noses = distanceKm < SHORTEST_WITH_NOSE_KM ? [] : nosesOf(plane);
    const shapes = [...cupsOf(plane, arcsOf(plane), mixed), ...noses].map((shape) => ({ ...shape, mode, path: "1F" }));
    return withSplits(shapes, mixed);
  });
}
