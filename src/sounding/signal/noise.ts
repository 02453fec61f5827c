import type { LatLon } from "../../geo/earth.js";
import type { Radio } from "../../scene/schema/radio.js";
import { lightningFigureDb } from "./lightning.js";

/** Median noise figure c − d log₁₀ f of man-made noise, and of the galaxy: ITU-R P.372. */
const NOISES: Record<Radio["noise"] | "galaxy", [number, number]> = {
  city: [76.8, 27.7],
  residential: [72.5, 27.7],
  rural: [67.2, 27.7],
  quiet: [53.6, 28.6],
  galaxy: [52, 23],
};
const THERMAL_DBW_PER_HZ = -204;

/** In dBW in the receiver's bandwidth: the sum of the medians of man-made, galactic and atmospheric noise. */
export function noiseAt(radio: Radio, receiver: LatLon, timeMs: number): (frequencyMHz: number) => number {
  const { noiseDbW } = radio;
  if (noiseDbW !== undefined) return () => noiseDbW;
  const lightningDb = radio.lightning === false ? () => -Infinity : lightningFigureDb(receiver, timeMs);
  return (frequencyMHz) => {
    const steadyDb = [NOISES[radio.noise], NOISES.galaxy].map(([c, d]) => c - d * Math.log10(frequencyMHz));
    const figure = [...steadyDb, lightningDb(frequencyMHz)].reduce((total, db) => total + 10 ** (db / 10), 0);
    return THERMAL_DBW_PER_HZ + 10 * Math.log10(figure * radio.bandwidthHz);
  };
}
