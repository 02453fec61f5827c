// The ways in which a free-form medium can change, and what each does to a ray's phase path: one sum over the ray's nodes.
import { legendre } from "../../../base/curves.js";
import type { Region } from "../../../geo/region.js";
import { type Axes, type Vector, intoAxes, norm } from "../../../geo/vector.js";
import { NODE } from "../../../kernel/layout.js";

/** Its columns: the peak's three numbers for each term in time, then their tilts east and north, the layers, the knots. */
export interface BackgroundBasis {
  /** The index of the layer whose peak moves, or −1 for the spline. */
  layer: number;
  /** Legendre polynomials over this time on either side of the middle. */
  terms: number;
  halfS: number;
  /** The plasma frequency squared of each lesser layer, at every km of height. */
  lesser: Float64Array[];
  /** Cubic B-splines in height, on the logarithm of the density. */
  knots: { firstKm: number; stepKm: number; count: number };
}

/**
 * δN/N = exp(g d − c d²) W(τ) Re Σ aₖ exp(i ωₖ τ − i (1 − ρ) m d), with d the height above the reference, and
 * τ = t − s·x − ρ m d/ω₀. The window W is 1 for |τ| < halfS and falls to 0 within taperS.
 */
export interface WaveBasis {
  /** Whether the fronts are flat, or follow the Earth's curve. */
  isFlat: boolean;
  /** In the order of `SHAPE`. */
  shape: number[];
  /** Real and imaginary parts in turn, for ωₖ = (first + k) × the shape's step. */
  coefficients: number[];
  first: number;
  referenceRadPerS: number;
  halfS: number;
  taperS: number;
}

/** A wave's first columns: s east and north in s/km, m in rad/km, ρ, g, the rest of c, and the step in ω. */
export const SHAPE = {
  east: 0,
  north: 1,
  upward: 2,
  rigidity: 3,
  growth: 4,
  narrowing: 5,
  step: 6,
  length: 7,
} as const;

export interface Basis {
  middleS: number;
  /** Earth-fixed: the waves' anchor at their reference height, and its east, north and up. */
  centreKm: Vector;
  axes: Axes;
  heightKm: number;
  background: BackgroundBasis;
  waves: WaveBasis[];
}

/** An envelope's peak stays within this of the reference height, where echoes can tell of it. */
const PEAK_REACH_KM = 40;
const SLIGHT_GROWTH_PER_KM = 3e-4;
const LEAST_WEIGHT_KM = 2e-5;

/** c of the envelope. */
export const curvatureOf = (shape: readonly number[]): number =>
  shape[SHAPE.narrowing] +
  (Math.hypot(shape[SHAPE.growth], SLIGHT_GROWTH_PER_KM) - SLIGHT_GROWTH_PER_KM) / (2 * PEAK_REACH_KM);

export function windowAt({ halfS, taperS }: Pick<WaveBasis, "halfS" | "taperS">, timeS: number): number {
  const beyond = (Math.abs(timeS) - halfS) / taperS;
  return beyond <= 0 ? 1 : beyond >= 1 ? 0 : 1 - beyond * beyond * (3 - 2 * beyond);
}

export const backgroundColumns = ({ terms, lesser, knots }: BackgroundBasis): number =>
  3 * terms + 6 + lesser.length + knots.count;

export const columnCount = ({ background, waves }: Basis): number =>
  waves.reduce((sum, wave) => sum + SHAPE.length + wave.coefficients.length, backgroundColumns(background));

function addBackground(
  basis: BackgroundBasis,
  timeS: number,
  nodes: Float64Array,
  sums: Float64Array,
  width: number,
): void {
  const { terms, lesser, knots } = basis;
  const [tilts, layers] = [3 * terms, 3 * terms + 6];
  const splines = layers + lesser.length;
  for (let row = 0; row < nodes.length; row += NODE.length) {
    const weight = -nodes[row + NODE.weightKm];
    if (!(Math.abs(weight) > LEAST_WEIGHT_KM)) continue;
    const at = nodes[row + NODE.ray] * width;
    for (let k = 0; k < 3; k++) {
      const part = weight * nodes[row + NODE.byPeak + k];
      sums[at + k] += part;
      sums[at + tilts + k] += part * nodes[row + NODE.eastKm];
      sums[at + tilts + 3 + k] += part * nodes[row + NODE.northKm];
    }
    const heightKm = nodes[row + NODE.heightKm];
    const low = Math.floor(heightKm);
    for (let k = 0; k < lesser.length; k++) {
      const table = lesser[k];
      if (low < 0 || low + 1 >= table.length) continue;
      const own = table[low] + (heightKm - low) * (table[low + 1] - table[low]);
      sums[at + layers + k] += (2 * weight * own) / nodes[row + NODE.quietMHz2];
    }
    const place = (heightKm - knots.firstKm) / knots.stepKm;
    const knot = Math.floor(place);
    const t = place - knot;
    const rest = 1 - t;
    if (knot >= 1 && knot <= knots.count) sums[at + splines + knot - 1] += (weight * rest * rest * rest) / 6;
    if (knot >= 0 && knot < knots.count) sums[at + splines + knot] += weight * (2 / 3 - t * t * (1 - t / 2));
    if (knot >= -1 && knot < knots.count - 1)
      sums[at + splines + knot + 1] += weight * (2 / 3 - rest * rest * (1 - rest / 2));
    if (knot >= -2 && knot < knots.count - 2) sums[at + splines + knot + 2] += (weight * t * t * t) / 6;
  }
  const inTime = legendre(terms, timeS / basis.halfS);
  for (let at = 0; at < sums.length; at += width)
    for (let i = 3; i < tilts; i++) sums[at + i] = sums[at + (i % 3)] * inTime[Math.floor(i / 3)];
}

/** The basis's anchor in a region's frame, measured from the Earth's centre. */
interface Seat {
  axes: Vector[];
  centreKm: Vector;
  heightKm: number;
  radiusKm: number;
}

function addWave(
  wave: WaveBasis,
  seat: Seat,
  timeS: number,
  nodes: Float64Array,
  sums: Float64Array,
  width: number,
): void {
  const { shape, coefficients, isFlat, first } = wave;
  const [slowEast, slowNorth, upward, rigidity, growth, , step] = shape;
  const [[ex, ey, ez], [nx, ny, nz], [ux, uy, uz]] = seat.axes;
  const [cx, cy, cz] = seat.centreKm;
  const anchorKm = norm(seat.centreKm);
  const curvature = curvatureOf(shape);
  const curvatureByGrowth = growth / Math.hypot(growth, SLIGHT_GROWTH_PER_KM) / (2 * PEAK_REACH_KM);
  const perRadian = 1 / wave.referenceRadPerS;
  for (let row = 0; row < nodes.length; row += NODE.length) {
    const weight = -nodes[row + NODE.weightKm];
    if (!(Math.abs(weight) > LEAST_WEIGHT_KM)) continue;
    const px = nodes[row + NODE.x];
    const py = nodes[row + NODE.y];
    const pz = nodes[row + NODE.z] + seat.radiusKm;
    const onSphere = isFlat ? 1 : anchorKm / Math.sqrt(px * px + py * py + pz * pz);
    const x = onSphere * px - cx;
    const y = onSphere * py - cy;
    const z = onSphere * pz - cz;
    const eastKm = x * ex + y * ey + z * ez;
    const northKm = x * nx + y * ny + z * nz;
    const aboveKm = nodes[row + NODE.heightKm] - seat.heightKm;
    const upKm = isFlat ? x * ux + y * uy + z * uz : aboveKm;
    const tauS = timeS - slowEast * eastKm - slowNorth * northKm - rigidity * upward * upKm * perRadian;
    const size =
      (weight / nodes[row + NODE.factor]) * windowAt(wave, tauS) * Math.exp(aboveKm * (growth - curvature * aboveKm));
    const phase = first * step * tauS - (1 - rigidity) * upward * upKm;
    const turnRe = Math.cos(step * tauS);
    const turnIm = Math.sin(step * tauS);
    let re = size * Math.cos(phase);
    let im = size * Math.sin(phase);
    // The term itself, and its derivatives by the phase and, but for the step, by τ.
    let value = 0;
    let byPhase = 0;
    let byTime = 0;
    const at = nodes[row + NODE.ray] * width;
    for (let k = 0, to = at + SHAPE.length; k < coefficients.length; k += 2, to += 2) {
      sums[to] += re;
      sums[to + 1] -= im;
      const turned = -(coefficients[k] * im + coefficients[k + 1] * re);
      value += coefficients[k] * re - coefficients[k + 1] * im;
      byPhase += turned;
      byTime += (first + k / 2) * turned;
      const next = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = next;
    }
    sums[at + SHAPE.step] += tauS * byTime;
    byTime *= step;
    sums[at + SHAPE.east] -= eastKm * byTime;
    sums[at + SHAPE.north] -= northKm * byTime;
    sums[at + SHAPE.upward] -= upKm * (rigidity * perRadian * byTime + (1 - rigidity) * byPhase);
    sums[at + SHAPE.rigidity] -= upKm * upward * (perRadian * byTime - byPhase);
    sums[at + SHAPE.growth] += aboveKm * (1 - curvatureByGrowth * aboveKm) * value;
    sums[at + SHAPE.narrowing] -= aboveKm * aboveKm * value;
  }
}

/** For each of some rays, whose NODE rows come in any order, the change of its phase path in km for a unit of each column. */
export function phaseResponses(
  basis: Basis,
  region: Region,
  offsetS: number,
  nodes: Float64Array,
  rays: number,
): Float64Array {
  const width = columnCount(basis);
  const sums = new Float64Array(rays * width);
  const timeS = offsetS - basis.middleS;
  addBackground(basis.background, timeS, nodes, sums, width);
  const seat = {
    axes: basis.axes.map((axis) => intoAxes(region.axes, axis)),
    centreKm: intoAxes(region.axes, basis.centreKm),
    heightKm: basis.heightKm,
    radiusKm: region.earth.equatorialRadiusKm,
  };
  let column = backgroundColumns(basis.background);
  for (const wave of basis.waves) {
    addWave(wave, seat, timeS, nodes, sums.subarray(column), width);
    column += SHAPE.length + wave.coefficients.length;
  }
  return sums;
}
