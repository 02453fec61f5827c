// Absorption by collisions, as a rate along the ray.

import * as K from "../src/kernel/constants";
import { field } from "./field";
import { C, exp } from "./functions";
import * as L from "./lanes";
import { along, get, put } from "./lanes";
import { add, div, dot, madd, mul, root, splat, square, sub, twice } from "./simd";

/** The collision frequency is a sum of exponentials in height: ν = Σ exp(intercept + slope × h) per second. */
const COLLISION_TERMS = 4;
const COLLISIONS = memory.data(32 * COLLISION_TERMS, 16);
let endOfCollisions = COLLISIONS;


@inline export function hasCollisions(): bool {
  return endOfCollisions > COLLISIONS;
}

export function clearCollisions(): void {
  endOfCollisions = COLLISIONS;
}

export function addCollisionTerm(intercept: f64, slopePerKm: f64): void {
  if (endOfCollisions == COLLISIONS + 32 * COLLISION_TERMS) unreachable();
  put(endOfCollisions, 0, splat(intercept));
  put(endOfCollisions, 16, splat(slopePerKm));
  endOfCollisions += 32;
}

/** M (1 ∓ M/S). It is worked out again here, so that a ray with no collisions keeps nothing for it. */
function acrossField(g: usize): v128 {
  if (field.kind == K.NO_FIELD) return splat(0);
  const inverseF2 = square(get(g, L.INVERSE_F));
  const bx = get(g, L.BX),
    by = get(g, L.BY),
    bz = get(g, L.BZ);
  const l = mul(square(along(g, L.NX, bx, by, bz)), inverseF2);
  const m = sub(mul(dot(bx, by, bz, bx, by, bz), inverseF2), l);
  const epsilon = sub(C.one, mul(mul(get(g, L.QUIET), get(g, L.FACTOR)), inverseF2));
  const s = root(madd(twice(epsilon), twice(l), square(m)));
  return mul(m, sub(C.one, div(mul(get(g, L.MODE), m), s)));
}

/**
 * To first order in Z = ν/ω, with the roll-off that matters at the foot of the D region. That is a Lorentzian along the
 * field and steeper across it; 1.8 fits the complex formula for Y under 0.45.
 */
@inline export function absorptionDbPerKm(g: usize, weight: v128, v: v128): v128 {
  let collisions = splat(0);
  for (let p = COLLISIONS; p < endOfCollisions; p += 32) {
    collisions = add(collisions, exp(madd(get(p, 16), get(g, L.HEIGHT), get(p, 0))));
  }
  const z = mul(mul(collisions, v), mul(get(g, L.INVERSE_F), splat(1e-6 / (2 * Math.PI))));
  const rollOff = madd(square(z), madd(acrossField(g), splat(1.8), C.one), C.one);
  return div(mul(mul(collisions, weight), splat(K.DB_PER_COLLISION_KM)), rollOff);
}
