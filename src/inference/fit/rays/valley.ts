// A high ray lies in a narrow valley of aims: a little further, rays go through the layer. Its wall is too steep for
// Newton's method, so it is searched across, by halving.
import { add, scale } from "../../../geo/vector.js";
import type { Aim, Shooter, Vertex } from "./shooter.js";

export type Valley = Pick<Vertex, "axes" | "wallKm">;

/** A landing that moves by more than so many km for a radian of aim lies in a valley. */
const STEEP_KM = 15_000;
const NEAR_KM = 14;
const STRIDE = { mostKm: 200, growth: 4 };
/** In radians. */
const FARTHEST = 0.02;
const MOST_RAYS = 18;
const BESIDE = { firstKm: 3, growth: 1.6, nearKm: 2 };

const offsetBy = (aim: Aim, { axes }: Valley, offset: number): Aim => add(aim, scale(axes[0], offset));

/** Brings an aim into the valley in which a vertex nearby lies, if that has one. */
export function intoValley(shooter: Shooter, aim: Aim, near: Valley): Aim | undefined {
  const steepness = Math.hypot(...near.wallKm);
  if (steepness < STEEP_KM) return aim;
  let [short, long, offset, stride] = [-Infinity, Infinity, 0, 0];
  for (let left = MOST_RAYS; left > 0 && Math.abs(offset) < FARTHEST; left--) {
    const missKm = shooter.missAcross(aim, near, offset);
    if (Math.abs(missKm) < NEAR_KM) return offsetBy(aim, near, offset);
    if (missKm > 0) long = offset;
    else short = offset;
    stride = Math.max(STRIDE.growth * stride, Math.min(Math.abs(missKm), STRIDE.mostKm) / steepness);
    offset = long - short < Infinity ? (short + long) / 2 : offset - Math.sign(missKm) * stride;
  }
  return undefined;
}

/** The next aims that land, to either side of a vertex. Where a trace turns back too sharply to be followed, its other arm is one. */
export function aimsBeside(shooter: Shooter, vertex: Vertex): Aim[] {
  const first = BESIDE.firstKm / Math.hypot(...vertex.wallKm);
  return [-1, 1].flatMap((side) => {
    let [inner, outer] = [0, side * first];
    while (side * shooter.missAcross(vertex.aim, vertex, outer) > 0) {
      if (Math.abs(outer) > 2 * FARTHEST) return [];
      [inner, outer] = [outer, BESIDE.growth * outer];
    }
    for (let left = MOST_RAYS; left > 0; left--) {
      const middle = (inner + outer) / 2;
      const missKm = shooter.missAcross(vertex.aim, vertex, middle);
      if (Math.abs(missKm) < BESIDE.nearKm) return [offsetBy(vertex.aim, vertex, middle)];
      if (side * missKm > 0) inner = middle;
      else outer = middle;
    }
    return [];
  });
}
