// How steeply a medium changes from place to place, as a share of its density in a km. A steep one can send rays back
// from far aside, so it needs a wider region and a wider search.
import type { PackedWave } from "../disturbances/types.js";
import { norm } from "../geo/vector.js";
import type { PackedLayer, PackedPatch } from "../kernel/terms.js";
import type { TrendNow } from "./trends.js";

/** A lift of this much changes the density as an amplitude of 1 does: a typical scale height. */
const SCALE_HEIGHT_KM = 50;
/** Under this, layers lean by less than about 3°. */
export const STEEP_PER_KM = 0.001;
/** Structure farther away than this lies below a station's horizon. */
export const HORIZON_KM = 2000;

export function waveSteepness(wave: PackedWave): number {
  return (2 * Math.PI * (Math.abs(wave.amplitude) + Math.abs(wave.liftKm) / SCALE_HEIGHT_KM)) / wave.wavelengthKm;
}

/** A hole's floor counts as a tenth of its rim, since rays that turn in thinner plasma than that are few. */
export const patchSteepness = (change: number, radiusKm: number): number =>
  Math.abs(Math.log(Math.max(0.1, 1 + change))) / radiusKm;

export interface PatchView {
  steepness: number;
  /** Across its narrow side. */
  radiusKm: number;
  /** From the region's centre; for a trough, little more than the distance to its axis. */
  distanceKm: number;
}

export function viewOfPatch({ axes, change }: PackedPatch, earthKm: number): PatchView {
  const radiusKm = earthKm / Math.max(0, ...axes.map(({ gradient }) => norm(gradient)));
  const radii = Math.hypot(...axes.map(({ gradient, centre }) => gradient[2] - centre));
  return { steepness: patchSteepness(change, radiusKm), radiusKm, distanceKm: radii && radii * radiusKm };
}

/** Of the scene's tilts, which are smooth over hundreds of km. */
export function tiltSteepness(medium: { quiet: { layers: PackedLayer[]; splineTrend?: TrendNow } }): number {
  const { layers, splineTrend } = medium.quiet;
  const tilts = [splineTrend, ...layers.map((layer) => layer.trend)].map((trend) => {
    const [critical, lift, thickness] = [0, 1, 2].map((k) => (trend ? Math.hypot(trend.east[k], trend.north[k]) : 0));
    return 2 * critical + lift / SCALE_HEIGHT_KM + thickness;
  });
  return Math.max(...tilts);
}

/** The greatest difference between two columns, as a share of the greater peak. */
export function contrastOf(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let gap = 0;
  let peak = 0;
  for (let k = 0; k < a.length; k++) {
    const apart = Math.abs(a[k] - b[k]);
    if (apart > gap) gap = apart;
    if (a[k] > peak) peak = a[k];
    if (b[k] > peak) peak = b[k];
  }
  return gap / peak || 0;
}
