import { addLayers, placeTrend } from "../kernel/layers.js";
import type { Kernel } from "../kernel/load.js";
import { place, placeReals } from "../kernel/memory.js";
import type { Medium } from "../medium/medium.js";
import type { Spline } from "../medium/spline/build.js";
import { KNOT_QUANTUM_KM } from "../medium/spline/height-fit.js";

function uploadSpline(kernel: Kernel, { basis, columns, rows, spacing, coefficients, rates }: Spline): void {
  const { knotsKm, cubics } = basis;
  const count = knotsKm.length - 1;
  const binOf = (i: number): number => Math.round((knotsKm[i] - knotsKm[0]) / KNOT_QUANTUM_KM);
  const intervals = new Float64Array(20 * count);
  const bins = new Uint16Array(binOf(count) + 2);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < 16; k++) intervals[20 * i + k] = cubics[16 * i + 4 * (k & 3) + (k >> 2)];
    intervals[20 * i + 16] = knotsKm[i];
    bins.fill(i, binOf(i), i === count - 1 ? bins.length : binOf(i + 1));
  }
  const first = (nodes: number): number => (-(nodes - 1) / 2) * spacing;
  kernel.exports.setSpline(
    ...[placeReals(kernel, coefficients), columns, rows, count + 3, first(columns), first(rows), spacing],
    ...[
      placeReals(kernel, intervals),
      place(kernel, Uint16Array, bins),
      knotsKm[0],
      knotsKm[count],
      1 / KNOT_QUANTUM_KM,
    ],
  );
  if (rates) kernel.exports.setSplineRates(placeReals(kernel, rates));
}

/** Replaces all that the kernel holds. */
export function uploadMedium(kernel: Kernel, medium: Medium): void {
  const { exports } = kernel;
  const { region, spline, layers, field, cover, isBounded, outline, tiltAxesKm, splineTrend, correction } =
    medium.quiet;
  const { equatorialRadiusKm, flattening } = region.earth;
  exports.reset(equatorialRadiusKm, flattening, ...region.axes.map((axis) => axis[2]));

  if (spline) uploadSpline(kernel, spline);
  if (tiltAxesKm) exports.setTiltAxes(place(kernel, Float64Array, tiltAxesKm.flat()));
  if (splineTrend) exports.setSplineTrend(placeTrend(kernel, splineTrend), ...splineTrend.now, splineTrend.peakKm);
  if (correction) {
    const { cubics, first, step } = correction;
    exports.setCorrection(placeReals(kernel, cubics), cubics.length / 4, first, step);
  }
  addLayers(kernel, layers, equatorialRadiusKm);
  for (const { call } of medium.waves) {
    const values = Object.values(call.values);
    exports[call.name](...values.map((value) => (typeof value === "number" ? value : placeReals(kernel, value))));
  }
  for (const patch of medium.patches) {
    exports.addPatch(
      patch.change,
      patch.changePerS,
      patch.peakKm,
      patch.inverseWidthPerKm,
      patch.baseKm,
      patch.inverseRampPerKm,
    );
    for (let k = 0; k < 3; k++) {
      const { gradient, centre, ratePerS } = patch.axes.at(k) ?? { gradient: [0, 0, 0], centre: 0, ratePerS: 0 };
      exports.setPatchAxis(k, ...gradient, centre, -ratePerS);
    }
  }
  if (field.kind === "dipole") exports.setDipole(field.equatorialMHz);
  if (field.kind === "polynomial") {
    const { mainDegree, slopeDegree, middleRho } = field;
    const coefficients = placeReals(kernel, field.coefficients);
    exports.setPolynomialField(coefficients, mainDegree, slopeDegree, 1 / region.halfU, 1 / region.halfV, middleRho);
  }
  for (const { intercept, slopePerKm } of medium.collisions) exports.addCollisionTerm(intercept, slopePerKm);

  exports.setBounds(
    ...[medium.floorKm, outline.floorMHz2, medium.topKm, medium.topIsOpen, medium.longestStepKm],
    ...[place(kernel, Float32Array, medium.reachesKm), medium.reachesKm.length / 2],
    ...[place(kernel, Float64Array, medium.edgesKm), medium.edgesKm.length],
  );
  exports.setThinHeights(place(kernel, Float32Array, medium.thinHeightsKm));
  if (isBounded) {
    exports.setRegion(
      region.halfU,
      region.halfV,
      cover ? place(kernel, Uint8Array, cover) : 0,
      Math.sqrt(cover?.length ?? 0),
    );
  }
}
