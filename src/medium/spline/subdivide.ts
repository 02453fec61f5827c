// The same spline on closer nodes, so that splines of one region that were refined differently can be blended.
import type { Spline } from "./build.js";
import { nodesOver } from "./nodes.js";
import type { Extent } from "./spacing.js";

/** Along an axis whose nodes are `stride` apart: (1, 6, 1)/8 at an old node, and (1, 1)/2 between two. */
function halved(values: Float32Array, stride: number, count: number, newCount: number): Float32Array {
  const lines = values.length / (stride * count);
  const result = new Float32Array(lines * stride * newCount);
  for (let line = 0, at = 0; line < lines; line++) {
    for (let node = 0; node < newCount; node++) {
      const halves = count - 1 + node - (newCount - 1) / 2;
      const first = stride * (line * count + (halves >> 1));
      for (let i = first; i < first + stride; i++)
        result[at++] =
          halves & 1
            ? (values[i] + values[i + stride]) / 2
            : (values[i - stride] + 6 * values[i] + values[i + stride]) / 8;
    }
  }
  return result;
}

/** `spacing` is the spline's own, halved any number of times. */
export function subdivided(spline: Spline, extent: Extent, spacing: number): Spline {
  if (spline.spacing === spacing) return spline;
  const nodes = nodesOver(extent, spline.spacing / 2);
  const levels = spline.basis.knotsKm.length + 2;
  const wide = halved(spline.coefficients, levels, spline.columns, nodes.columns);
  const coefficients = halved(wide, levels * nodes.columns, spline.rows, nodes.rows);
  return subdivided({ ...spline, ...nodes, coefficients }, extent, spacing);
}
