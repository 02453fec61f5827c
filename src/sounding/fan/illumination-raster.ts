// Spreads the power of a fan's tubes of rays over pixels. Power is conserved, so a caustic is bright but finite.
import { RAD_PER_DEG } from "../../base/units.js";

/** A fan's landings, with the elevation changing slowest and the azimuths going all round. */
export interface Landings {
  elevationsDeg: readonly number[];
  azimuths: number;
  /** For each ring of tubes, in pixels, the longest side that one may have. */
  longestSides: readonly number[];
  /** In pixels, with the centre of the first at 0. */
  columns: Float64Array;
  rows: Float64Array;
  /** What is left of a ray's power, over the sine of its arrival elevation. NaN if it did not land. */
  weights: Float64Array;
}

const SAMPLES_A_PIXEL = 3;

function addSample(raster: Float64Array, side: number, column: number, row: number, power: number): void {
  const left = Math.floor(column);
  const top = Math.floor(row);
  for (let j = Math.max(top, 0); j <= top + 1 && j < side; j++) {
    for (let i = Math.max(left, 0); i <= left + 1 && i < side; i++) {
      raster[j * side + i] += power * (1 - Math.abs(column - i)) * (1 - Math.abs(row - j));
    }
  }
}

/** Adds to each pixel the weighted share of an isotropic transmitter's power that lands in it. */
export function addLandings(raster: Float64Array, side: number, landings: Landings): void {
  const { elevationsDeg, azimuths, longestSides, columns, rows, weights } = landings;
  const apart = (a: number, b: number): number => Math.hypot(columns[a] - columns[b], rows[a] - rows[b]);
  const samplesOver = (pixels: number): number => Math.min(4 * side, Math.floor(SAMPLES_A_PIXEL * pixels) + 1);
  for (let ring = 0; ring + 1 < elevationsDeg.length; ring++) {
    const [low, high] = [elevationsDeg[ring] * RAD_PER_DEG, elevationsDeg[ring + 1] * RAD_PER_DEG];
    const share = (Math.sin(high) - Math.sin(low)) / (2 * azimuths);
    for (let spoke = 0; spoke < azimuths; spoke++) {
      const a = ring * azimuths + spoke;
      const b = ring * azimuths + ((spoke + 1) % azimuths);
      const [c, d] = [a + azimuths, b + azimuths];
      if (Number.isNaN(weights[a] + weights[b] + weights[c] + weights[d])) continue;
      const sides = [Math.max(apart(a, b), apart(c, d)), Math.max(apart(a, c), apart(b, d))];
      if (Math.max(...sides) > longestSides[ring]) continue;
      const [across, along] = sides.map(samplesOver);
      // Within a tube the solid angle goes as the cosine of the elevation, which matters near the zenith.
      const taper = (Math.cos(high) - Math.cos(low)) / (Math.cos(high) + Math.cos(low));
      const blend = (values: Float64Array, s: number, t: number): number =>
        (1 - t) * (values[a] + s * (values[b] - values[a])) + t * (values[c] + s * (values[d] - values[c]));
      for (let j = 0; j < along; j++) {
        const t = (j + 0.5) / along;
        const power = (share * (1 + taper * (2 * t - 1))) / (across * along);
        for (let i = 0; i < across; i++) {
          const s = (i + 0.5) / across;
          addSample(raster, side, blend(columns, s, t), blend(rows, s, t), power * blend(weights, s, t));
        }
      }
    }
  }
}
