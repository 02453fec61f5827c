import { sum } from "d3-array";
import { GYRO_MHZ_PER_NT } from "../base/units.js";
import { type Region, radialAt } from "../geo/region.js";
import { type Vector, intoAxes, norm, scale } from "../geo/vector.js";
import type { FieldModel } from "./field/types.js";

/**
 * The gyrofrequency vector in MHz as ρ³ (F₀ + (ρ − middleRho) F₁), with ρ = R/r. F₀ and F₁ are polynomials in
 * u/halfU and v/halfV. The form in ρ is exact for the dipole and the quadrupole.
 */
export interface PolynomialField {
  kind: "polynomial";
  mainDegree: number;
  slopeDegree: number;
  middleRho: number;
  /** For x, y and z in turn, F₀ then F₁, each by falling powers of v and within those of u. */
  coefficients: Float64Array;
}

/** Of the order of the daily variation and the crustal field, which no main-field model holds. */
const RELATIVE_ERROR = 1e-3;
/** Past this degree, which regions of over 14,000 km need, each term costs much and this many times the error will do. */
const COSTLY = { degree: 18, allowance: 4 };
/** Beyond it the powers cancel to more digits than f64 has. */
const MOST_DEGREE = 48;
const LOW_KM = 130;
const HIGH_KM = 340;

/** Chebyshev coefficients of values at the n × n Chebyshev nodes, indexed n × (order in v) + (order in u). */
function chebyshev(values: number[], n: number): number[] {
  const cosines = Array.from({ length: n * n }, (_, i) =>
    Math.cos((Math.PI * Math.floor(i / n) * ((i % n) + 0.5)) / n),
  );
  const transformAndTranspose = (table: number[]): number[] =>
    table.map((_, i) => {
      const order = Math.floor(i / n);
      let total = 0;
      for (let k = 0; k < n; k++) total += table[(i % n) * n + k] * cosines[order * n + k];
      return (total * (order === 0 ? 1 : 2)) / n;
    });
  return transformAndTranspose(transformAndTranspose(values));
}

/** The least total degree, from 2, whose dropped terms stay within `allowed`. */
function degreeFor(series: number[][], n: number, allowed: number): number {
  const errorOf = (degree: number): number =>
    Math.sqrt(
      sum(series, (terms) => sum(terms, (term, i) => (Math.floor(i / n) + (i % n) > degree ? term * term : 0))),
    );
  let degree = 2;
  while (
    degree < Math.min(n - 1, MOST_DEGREE) &&
    errorOf(degree) > allowed * (degree < COSTLY.degree ? 1 : COSTLY.allowance)
  )
    degree++;
  return degree;
}

function toPowers(terms: number[], n: number, degree: number): number[] {
  const basis = [[1], [0, 1]];
  for (let k = 2; k <= degree; k++) {
    basis.push(Array.from({ length: k + 1 }, (_, p) => 2 * (basis[k - 1][p - 1] ?? 0) - (basis[k - 2][p] ?? 0)));
  }
  const powers: number[] = [];
  for (let pv = degree; pv >= 0; pv--) {
    for (let pu = degree - pv; pu >= 0; pu--) {
      let total = 0;
      for (let j = pv; j <= degree; j++) {
        for (let i = pu; i + j <= degree; i++) total += terms[j * n + i] * basis[j][pv] * basis[i][pu];
      }
      powers.push(total);
    }
  }
  return powers;
}

export function fitField(model: FieldModel, region: Region): PolynomialField {
  const radiusKm = region.earth.equatorialRadiusKm;
  const n = Math.min(MOST_DEGREE + 4, Math.ceil(5 + 25 * Math.max(region.halfU, region.halfV)));
  const node = (i: number): number => Math.cos((Math.PI * (i + 0.5)) / n);
  const [lowRho, highRho] = [LOW_KM, HIGH_KM].map((heightKm) => radiusKm / (radiusKm + heightKm));
  const shell = (rho: number): Vector[] =>
    Array.from({ length: n * n }, (_, i) => {
      const radial = radialAt(region, node(i % n) * region.halfU, node(Math.floor(i / n)) * region.halfV);
      const fieldNt = model.vectorNt(scale(radial, radiusKm / rho));
      return scale(intoAxes(region.axes, fieldNt), GYRO_MHZ_PER_NT / (rho * rho * rho));
    });
  const low = shell(lowRho);
  const high = shell(highRho);
  const combine = (lowShare: number, highShare: number): number[][] =>
    [0, 1, 2].map((axis) =>
      chebyshev(
        low.map((b, i) => lowShare * b[axis] + highShare * high[i][axis]),
        n,
      ),
    );
  const spanRho = lowRho - highRho;
  const mainSeries = combine(0.5, 0.5);
  const slopeSeries = combine(1 / spanRho, -1 / spanRho);

  const weakestMHz = Math.min(...low.map(norm));
  const mainDegree = degreeFor(mainSeries, n, (RELATIVE_ERROR / 2) * weakestMHz);
  const slopeDegree = degreeFor(slopeSeries, n, (RELATIVE_ERROR * weakestMHz) / spanRho);
  const powers = [0, 1, 2].flatMap((axis) => [
    ...toPowers(mainSeries[axis], n, mainDegree),
    ...toPowers(slopeSeries[axis], n, slopeDegree),
  ]);
  return {
    kind: "polynomial",
    mainDegree,
    slopeDegree,
    middleRho: (lowRho + highRho) / 2,
    coefficients: Float64Array.from(powers),
  };
}
