// Cunningham's (1970) recursion for the solid harmonics V + iW = (a/r)ⁿ⁺¹ Pₙᵐ e^(imλ). It needs x, y and z alone,
// so the poles are ordinary points, and the gradient of degree n is a sum of harmonics of degree n + 1.
import type { Vector } from "../../geo/vector.js";
import { MAX_DEGREE } from "./series.js";

const REFERENCE_RADIUS_KM = 6371.2;
const TOP = MAX_DEGREE + 1;
const COUNT = ((TOP + 1) * (TOP + 2)) / 2;

/** Harmonics are stored in the order that the recursion makes them: by order, then by degree. */
const slot = (n: number, m: number): number => m * (TOP + 1) - (m * (m - 1)) / 2 + n - m;

const FROM_PREVIOUS = new Float64Array(COUNT);
const FROM_SECOND = new Float64Array(COUNT);
for (let m = 0; m <= TOP; m++) {
  for (let n = m; n <= TOP; n++) {
    FROM_PREVIOUS[slot(n, m)] = (2 * n + 1) / (n + 1 - m);
    FROM_SECOND[slot(n, m)] = (n + m) / (n + 1 - m);
  }
}

/** For each harmonic, what V and W add to Bx, then to By, then to Bz. */
function fieldWeights(coefficientsNt: Float64Array): Float64Array {
  const weights = new Float64Array(6 * COUNT);
  const add = (n: number, m: number, axis: number, ofV: number, ofW: number): void => {
    weights[6 * slot(n, m) + 2 * axis] += ofV;
    weights[6 * slot(n, m) + 2 * axis + 1] += ofW;
  };
  let next = 0;
  for (let n = 1; n <= MAX_DEGREE; n++) {
    const zonal = coefficientsNt[next++];
    add(n + 1, 1, 0, zonal, 0);
    add(n + 1, 1, 1, 0, zonal);
    add(n + 1, 0, 2, (n + 1) * zonal, 0);
    let schmidt = Math.SQRT2;
    for (let m = 1; m <= n; m++) {
      schmidt /= Math.sqrt((n + m) * (n - m + 1));
      const g = schmidt * coefficientsNt[next++];
      const h = schmidt * coefficientsNt[next++];
      const lower = ((n - m + 2) * (n - m + 1)) / 2;
      add(n + 1, m + 1, 0, g / 2, h / 2);
      add(n + 1, m - 1, 0, -lower * g, -lower * h);
      add(n + 1, m + 1, 1, -h / 2, g / 2);
      add(n + 1, m - 1, 1, -lower * h, lower * g);
      add(n + 1, m, 2, (n - m + 1) * g, (n - m + 1) * h);
    }
  }
  return weights;
}

function sumHarmonics(weights: Float64Array, positionKm: Vector): Vector {
  const inverse = REFERENCE_RADIUS_KM / (positionKm[0] ** 2 + positionKm[1] ** 2 + positionKm[2] ** 2);
  const x = positionKm[0] * inverse;
  const y = positionKm[1] * inverse;
  const z = positionKm[2] * inverse;
  const ratioSq = REFERENCE_RADIUS_KM * inverse;
  let sectoralV = Math.sqrt(ratioSq);
  let sectoralW = 0;
  let bx = 0;
  let by = 0;
  let bz = 0;
  for (let m = 0, i = 0; m <= TOP; m++) {
    let v = sectoralV;
    let w = sectoralW;
    let previousV = 0;
    let previousW = 0;
    sectoralV = (2 * m + 1) * (x * v - y * w);
    sectoralW = (2 * m + 1) * (x * w + y * v);
    for (let n = m; n <= TOP; n++, i++) {
      bx += weights[6 * i] * v + weights[6 * i + 1] * w;
      by += weights[6 * i + 2] * v + weights[6 * i + 3] * w;
      bz += weights[6 * i + 4] * v + weights[6 * i + 5] * w;
      const first = FROM_PREVIOUS[i] * z;
      const second = FROM_SECOND[i] * ratioSq;
      const nextV = first * v - second * previousV;
      const nextW = first * w - second * previousW;
      previousV = v;
      previousW = w;
      v = nextV;
      w = nextW;
    }
  }
  return [bx, by, bz];
}

/** The field in nT of one set of Gauss coefficients, in Earth-centred, Earth-fixed axes. */
export function harmonicField(coefficientsNt: Float64Array): (positionKm: Vector) => Vector {
  const weights = fieldWeights(coefficientsNt);
  return (positionKm) => sumHarmonics(weights, positionKm);
}
