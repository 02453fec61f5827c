// The kernel's exports. It knows nothing of IRI or files, and allocates only when the host asks. The search adds its own.

import { clearCorrection } from "./background";
import { clearCollisions } from "./absorption";
import { clearField } from "./field";
import { setEarth } from "./geometry";
import { clearLayers } from "./layers";
import { clearModulation } from "./modulation";
import { PROBE_BYTES } from "./probe";
import { LAUNCH_BYTES, OUTCOME_BYTES, POINT_BYTES } from "./records";
import { clearSpline } from "./spline";
import { clearTrends } from "./trend";

export { setCorrection } from "./background";
export { advance, traceBatch } from "./batch";
export { setBounds, setRegion } from "./bounds";
export { setCare, setThinHeights } from "./care";
export { addCollisionTerm } from "./absorption";
export { setContentWanted } from "./content";
export { setDipole, setPolynomialField } from "./field";
export { addLayer, setLayerTrend } from "./layers";
export * from "./modulation";
export { probe, probeDensities, profileLayers } from "./probe";
export { endOfRecordedPoints, recordPaths } from "./records";
export { setDopplerWanted, setSpline, setSplineRates } from "./spline";
export { setSplineTrend, setTiltAxes } from "./trend";

/** Forgets the medium and frees all that was allocated. */
export function reset(radiusKm: f64, flattening: f64, northX: f64, northY: f64, northZ: f64): void {
  heap.reset();
  setEarth(radiusKm, flattening, northX, northY, northZ);
  clearSpline();
  clearLayers();
  clearTrends();
  clearCorrection();
  clearModulation();
  clearField();
  clearCollisions();
}

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

/** The lengths of the four kinds of row, a byte each, which the host checks against its own. */
export function layoutSignature(): usize {
  return (LAUNCH_BYTES << 21) | (OUTCOME_BYTES << 13) | (POINT_BYTES << 5) | (PROBE_BYTES >> 3);
}
