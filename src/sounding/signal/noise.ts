import { sunAt } from "../../medium/iri/sun.js";
import type { LatLon } from "../../geo/earth.js";
import { MS_PER_DAY } from "../../medium/iri/instant.js";
import type { Radio } from "../../scene/schema/radio.js";

/** Median noise figure c − d log₁₀ f of man-made noise, and of the galaxy: ITU-R P.372. */
const NOISES: Record<Radio["noise"] | "galaxy", [number, number]> = {
  city: [76.8, 27.7],
  residential: [72.5, 27.7],
  rural: [67.2, 27.7],
  quiet: [53.6, 28.6],
  galaxy: [52, 23],
};
const THERMAL_DBW_PER_HZ = -204;

/** Lightning can be the greater noise below these: by night or in a tropical afternoon, and at a quiet site at any hour. */
const LIGHTNING_MHZ = { stormy: 10, quietSite: 20 };
const TROPICS_DEG = 25;
const AFTERNOON_HOURS = 14;

export function noiseDbW(radio: Radio, frequencyMHz: number): number {
  const power = ([c, d]: [number, number]): number => 10 ** (c / 10) / frequencyMHz ** (d / 10);
  const figure = power(NOISES[radio.noise]) + power(NOISES.galaxy);
  return radio.noiseDbW ?? THERMAL_DBW_PER_HZ + 10 * Math.log10(figure * radio.bandwidthHz);
}

function isStormy({ latDeg, lonDeg }: LatLon, time: string): boolean {
  const date = new Date(time);
  const days = (date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 0)) / MS_PER_DAY;
  const eastDeg = ((lonDeg % 360) + 360) % 360;
  const sun = sunAt(Math.floor(days), (24 * (days % 1) + eastDeg / 15) % 24, latDeg, eastDeg);
  return sun.zenithDeg > 90 || (Math.abs(latDeg) < TROPICS_DEG && sun.localHours > AFTERNOON_HOURS);
}

/** Says so if atmospheric noise, which is left out, may matter at the lowest frequency for which a level is given. */
export function noiseWarnings(radio: Radio, receiver: LatLon, time: string, lowestMHz: number): string[] {
  const isQuiet = radio.noise === "quiet";
  const limitMHz = isQuiet ? LIGHTNING_MHZ.quietSite : LIGHTNING_MHZ.stormy;
  if (radio.noiseDbW !== undefined || lowestMHz >= limitMHz || !(isQuiet || isStormy(receiver, time))) return [];
  const when = isQuiet ? "at a quiet site" : "by night, and in a tropical afternoon,";
  return [
    `atmospheric noise (lightning) is left out, and ${when} it can be the greater noise below ${limitMHz} MHz: ` +
      "there snrDb may be too high and a LUF too low. Give radio.noiseDbW if you know the noise",
  ];
}
