// Kernel source for the slopes of a ray at the position p with the refractive index vector n.
// It follows assembly/geometry.ts, field.ts and equations.ts.
import * as K from "../../kernel/constants.js";
import { FIELD_KIND } from "../../kernel/layout.js";
import { BACKGROUND } from "./background-source.js";
import { MODULATION } from "./modulation-source.js";
import { dot, each, readRecord, real, zeros } from "./notation.js";

const GEOMETRY = `
  const excess = px * px + py * py + pz * (pz + 2 * radius);
  const distance = Math.sqrt(radius * radius + excess);
  const inverseR = 1 / distance;
  const rho = radius * inverseR;
  const rx = px * inverseR;
  const ry = py * inverseR;
  const rz = (pz + radius) * inverseR;
  const mapScale = 1 / (distance + pz + radius);
  mapU = px * mapScale;
  mapV = py * mapScale;
  const sinLat = ${dot("r", "north")};
  const sin2 = sinLat * sinLat;
  const second = 2 * radius * flattening * flattening;
  height = excess / (distance + radius) + sin2 * (radius * flattening + second * (rho - 0.25) * (1 - sin2));
  const northward = 2 * sinLat * inverseR * (radius * flattening + second * (rho - 0.25) * (1 - 2 * sin2));
  const radialShare = 1 - northward * sinLat - second * sin2 * (1 - sin2) * rho * inverseR;
  ${each("up# = radialShare * r# + northward * north#;")}`;

/** Each turn of the outer loop moves y to x and z to y, and leaves the new component in z. */
const shift = (name: string, value: string): string => `${name}x = ${name}y; ${name}y = ${name}z; ${name}z = ${value};`;

const POLYNOMIAL_FIELD = `
  const u = Math.min(Math.max(mapU / halfU, -1.2), 1.2);
  const v = Math.min(Math.max(mapV / halfV, -1.2), 1.2);
  at = fieldAt;
  for (let axis = 0; axis < 3; axis++) {
    ${zeros("sum sumU sumV value")}
    let weight = cube;
    let degrees = mainDegree;
    for (let part = 0; part < 2; part++) {
      value = table[at];
      at += 1;
      ${zeros("byU byV degree")}
      while (degree < degrees) {
        degree += 1;
        let line = table[at];
        let lineByU = 0;
        const last = at + degree;
        while (at < last) {
          at += 1;
          lineByU = lineByU * u + line;
          line = line * u + table[at];
        }
        at += 1;
        byV = byV * v + value;
        value = value * v + line;
        byU = byU * v + lineByU;
      }
      sum += weight * value;
      sumU += weight * byU;
      sumV += weight * byV;
      weight = cube * (rho - middleRho);
      degrees = slopeDegree;
    }
    ${shift("b", "sum")} ${shift("bU", "sumU")} ${shift("bV", "sumV")} ${shift("bRho", "cube * rho * value")}
  }`;

const FIELD = `
  const cube = rho * rho * rho;
  ${each(zeros("b# bU# bV# bRho#"))}
  if (fieldKind === ${FIELD_KIND.polynomial}) { ${POLYNOMIAL_FIELD} } else {
    ${each("b# = equatorialMHz * cube * (north# - 3 * sinLat * r#);")}
  }`;

/** w = ∂H/∂B, contracted with the field's gradient. */
const FIELD_FORCE = `
  ${each("const w# = 2 * (byY2 * inverseF2 * b# - tilt * n#);")}
  radial = -6 * magnetic * inverseR;
  if (fieldKind === ${FIELD_KIND.dipole}) {
    const strength = 3 * equatorialMHz * cube * inverseR;
    const wRadial = ${dot("w", "r")};
    ${each("force# = -strength * (sinLat * w# + wRadial * north#);")}
    radial += 2 * strength * sinLat * wRadial;
  } else {
    forceU = ${dot("w", "bU")} / halfU;
    forceV = ${dot("w", "bV")} / halfV;
    radial -= ${dot("w", "bRho")} * inverseR;
  }`;

const MAGNETOIONIC = `
  y2 = ${dot("b", "b")} * inverseF2;
  const nB = ${dot("n", "b")};
  const l = nB * nB * inverseF2;
  const m = y2 - l;
  const twiceEpsilon = 2 * (1 - ratio);
  const s2 = m * m + 2 * twiceEpsilon * l;
  if (s2 <= 0) { isLost = 1; }
  const s = Math.sqrt(Math.max(s2, 0.00000000000000000001));
  if (mode > 0) { index = (s + m) / (s + m + 2 * l); } else { index = twiceEpsilon / (twiceEpsilon - s - m); }
  const xOverS = ratio * mode / s;
  byX = index - xOverS * (1 - index) * (1 - index);
  const minusByL = xOverS * index;
  const byY2 = minusByL * (1 - index);
  const magnetic = y2 * byY2 - l * minusByL;
  loss = ratio * byX + 2 * magnetic;
  acrossField = m * (1 - mode * m / s);
  halfG = ratio * byX + n2 + magnetic - l * minusByL;
  tilt = minusByL * nB * inverseF2;
  ${FIELD_FORCE}`;

const ABSORPTION = `
  let collisions = 0;
  at = collisionsAt;
  for (let collisionIndex = 0; collisionIndex < collisionCount; collisionIndex++) {
    ${readRecord("collision")}
    collisions += safeExp(intercept + slope * height);
  }
  const damping = collisions * index * inverseF / ${(2e6 * Math.PI).toFixed(1)};
  dabsorption = ${real(K.DB_PER_COLLISION_KM)} * collisions * loss * inverseG / (1 + damping * damping * (1 + 1.8 * acrossField));`;

/** What `SLOPES` leaves for the stepper, besides the slopes. `isLost` stands for NaN, which a GPU need not have. */
export const SLOPES_STATE = zeros("height upx upy upz mapU mapV ratio y2 residual isLost");

export const SLOPES = `
  ${GEOMETRY}
  ${MODULATION}
  ${BACKGROUND}
  ${FIELD}
  ratio = quiet * factor * inverseF2;
  const n2 = ${dot("n", "n")};
  let index = 1;
  let byX = 1;
  let loss = ratio;
  let halfG = n2 + ratio;
  ${zeros("tilt acrossField forcex forcey forcez forceU forceV radial")}
  if (fieldKind !== ${FIELD_KIND.none}) { ${MAGNETOIONIC} }
  const inverseG = 0.5 / halfG;
  const byQuiet = byX * inverseF2 * factor;
  const byFactor = byX * inverseF2 * quiet;
  const byLevel = byQuiet * quietH;
  forceU = (forceU + byQuiet * quietU) * mapScale;
  forceV = (forceV + byQuiet * quietV) * mapScale;
  const spread = forceU * mapU + forceV * mapV;
  forcex += forceU;
  forcey += forceV;
  forcez -= spread;
  ${each("dp# = 2 * inverseG * (n# - tilt * b#);")}
  ${each("dn# = -inverseG * (force# + (radial - spread) * r# + byLevel * level# + byFactor * factor# + byQuiet * (quietE * eastKm# + quietN * northKm#));")}
  dheight = ${dot("dp", "up")};
  dphase = ${dot("dp", "n")};
  drate = -inverseG * (byFactor * factorT + byLevel * levelT + byQuiet * quietT);
  residual = (ratio * index + n2 - 1) * inverseG;
  ${ABSORPTION}`;
