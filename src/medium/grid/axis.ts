import { clamp } from "../../base/units.js";

/** The weights of consecutive nodes, starting at `first`. */
export interface Stencil {
  first: number;
  weights: Float64Array;
}

const SLOPE_NODES = 5;
const FADE_CELLS = 2;

/** The cell that holds x, or the outermost one on its side. */
export function cellOf(nodes: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = nodes.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (nodes[middle] <= x) low = middle;
    else high = middle;
  }
  return low;
}

/** The slope at a node, from the quartic through the five nearest. */
function slopeStencil(nodes: ArrayLike<number>, node: number): Stencil {
  const span = Math.min(SLOPE_NODES, nodes.length);
  const first = clamp(node - (span >> 1), 0, nodes.length - span);
  const weights = new Float64Array(span);
  for (let j = first; j < first + span; j++) {
    if (j === node) continue;
    // The derivative at `node` of Lagrange's basis polynomial j. The weights of a slope add up to zero.
    let weight = 1 / (nodes[j] - nodes[node]);
    for (let k = first; k < first + span; k++)
      if (k !== j && k !== node) weight *= (nodes[node] - nodes[k]) / (nodes[j] - nodes[k]);
    weights[j - first] = weight;
    weights[node - first] -= weight;
  }
  return { first, weights };
}

export const slopeStencils = (nodes: ArrayLike<number>): Stencil[] =>
  Array.from(nodes, (_, node) => slopeStencil(nodes, node));

/**
 * Cubic Hermite interpolation on uneven nodes, with those slopes: exact for cubics
 * and continuous in slope. Past either end the slope fades over two cells, and the value then holds.
 */
export function cubicStencil(nodes: ArrayLike<number>, slopes: readonly Stencil[], x: number): Stencil {
  const count = nodes.length;
  if (count === 1) return { first: 0, weights: Float64Array.of(1) };
  const cell = cellOf(nodes, x);
  const { first } = slopes[cell];
  const weights = new Float64Array(slopes[cell + 1].first + slopes[cell + 1].weights.length - first);

  function addNode(node: number, valueWeight: number, slopeWeight: number): void {
    const slope = slopes[node];
    weights[node - first] += valueWeight;
    for (let j = 0; j < slope.weights.length; j++) weights[slope.first + j - first] += slopeWeight * slope.weights[j];
  }

  const width = nodes[cell + 1] - nodes[cell];
  const t = (x - nodes[cell]) / width;
  if (t < 0 || t > 1) {
    const beyond = clamp((t < 0 ? t : t - 1) / FADE_CELLS, -1, 1);
    addNode(t < 0 ? cell : cell + 1, 1, FADE_CELLS * width * (beyond - (beyond * beyond * beyond) / 3));
  } else {
    const rise = t * t * (3 - 2 * t);
    addNode(cell, 1 - rise, width * t * (1 - t) ** 2);
    addNode(cell + 1, rise, width * t * t * (t - 1));
  }
  return { first, weights };
}

/** Whether x is within half a cell of the nodes. A single node stands for the whole axis. */
export function axisCovers(nodes: readonly number[], x: number): boolean {
  const last = nodes.length - 1;
  return last === 0 || (x >= 1.5 * nodes[0] - 0.5 * nodes[1] && x <= 1.5 * nodes[last] - 0.5 * nodes[last - 1]);
}

/** Infinity for a single node. */
export function medianStep(nodes: readonly number[]): number {
  const steps = nodes.slice(1).map((node, i) => node - nodes[i]);
  return steps.sort((a, b) => a - b)[steps.length >> 1] ?? Infinity;
}
