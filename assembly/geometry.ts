// The Earth in the kernel's frame: Cartesian km, z along a radius, with the centre at (0, 0, −R).
// An origin on the surface keeps f32 positions good to centimetres.

import { C } from "./functions";
import * as L from "./lanes";
import { along, get, put, put3 } from "./lanes";
import { add, div, madd, mul, root, splat, square, sub, twice } from "./simd";


@unmanaged class Globe {
  radius: v128;
  // The rotation axis, pointing north.
  axisX: v128;
  axisY: v128;
  axisZ: v128;
  /** R f and 2 R f². */
  firstOrder: v128;
  secondOrder: v128;
  radiusKm: f64;
  flattening: f64;
  northX: f64;
  northY: f64;
  northZ: f64;
  hasMap: bool;
}

export const earth = changetype<Globe>(memory.data(offsetof<Globe>(), 16));

export function setEarth(radiusKm: f64, flattening: f64, northX: f64, northY: f64, northZ: f64): void {
  earth.radiusKm = radiusKm;
  earth.flattening = flattening;
  earth.northX = northX;
  earth.northY = northY;
  earth.northZ = northZ;
  earth.radius = splat(radiusKm);
  earth.axisX = splat(northX);
  earth.axisY = splat(northY);
  earth.axisZ = splat(northZ);
  earth.firstOrder = splat(radiusKm * flattening);
  earth.secondOrder = splat(2 * radiusKm * flattening * flattening);
  earth.hasMap = false;
}

export function locate(): void {
  const radius = earth.radius;
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const x = get(g, L.X),
      y = get(g, L.Y),
      z = get(g, L.Z);
    const centralZ = add(z, radius);
    const excess = madd(z, add(centralZ, radius), madd(x, x, square(y))); // r² − R², without cancellation
    const r = root(madd(radius, radius, excess));
    const inverse = div(C.one, r);
    const rx = mul(x, inverse),
      ry = mul(y, inverse),
      rz = mul(centralZ, inverse);
    put(g, L.INVERSE_R, inverse);
    put3(g, L.RX, rx, ry, rz);
    put3(g, L.UX, rx, ry, rz);
    put(g, L.HEIGHT, div(excess, add(r, radius)));
    if (earth.hasMap) {
      const scale = div(C.one, add(r, centralZ));
      put3(g, L.MAP_U, mul(x, scale), mul(y, scale), scale);
    }
  }
  if (earth.flattening != 0) flatten();
}

/** h = r − R + R f s² + 2 R f² s²(1 − s²)(R/r − ¼), with s the sine of geocentric latitude; good to 0.2 m. */
function flatten(): void {
  const quarter = square(C.half);
  for (let g = L.FIRST_GROUP; g < L.endOfGroups; g += L.GROUP_BYTES) {
    const inverse = get(g, L.INVERSE_R);
    const s = along(g, L.RX, earth.axisX, earth.axisY, earth.axisZ);
    const s2 = square(s);
    const c2 = sub(C.one, s2);
    const rho = mul(earth.radius, inverse);
    const second = mul(earth.secondOrder, sub(rho, quarter));
    put(g, L.HEIGHT, madd(s2, madd(second, c2, earth.firstOrder), get(g, L.HEIGHT)));
    const northward = mul(mul(twice(s), inverse), madd(second, sub(c2, s2), earth.firstOrder));
    const outward = sub(C.one, madd(northward, s, mul(mul(earth.secondOrder, mul(s2, c2)), mul(rho, inverse))));
    put(g, L.UX, madd(outward, get(g, L.RX), mul(northward, earth.axisX)));
    put(g, L.UY, madd(outward, get(g, L.RY), mul(northward, earth.axisY)));
    put(g, L.UZ, madd(outward, get(g, L.RZ), mul(northward, earth.axisZ)));
  }
}
