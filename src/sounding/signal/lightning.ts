// The median atmospheric noise of ITU-R P.372: a map at 1 MHz for each season and four hours of local time, and curves
// that carry it to other frequencies (Spaulding and Washburn 1985, NTIA Report 85-173).
import { range, sum } from "d3-array";
import { RAD_PER_DEG, wrap360 } from "../../base/units.js";
import type { LatLon } from "../../geo/earth.js";
import { MS_PER_DAY } from "../../medium/iri/instant.js";
import { SEASONS, WAVE_STEP_DB } from "./lightning-maps.js";

const BLOCKS = 6;
const LAT_WAVES = 29;
const LON_WAVES = 15;
const CURVE_TERMS = 7;
/** The curves end here, far under the galaxy's noise. */
const HIGHEST_MHZ = 30;

const decoded: Record<"waves" | "slopes" | "spectra", number[]>[] = [];

function seasonAt(timeMs: number): (typeof decoded)[number] {
  const season = Math.floor((new Date(timeMs).getUTCMonth() + 1) / 3) % 4;
  const { waves, slopes, spectra } = SEASONS[season];
  return (decoded[season] ??= {
    waves: waves.split(" ").map((steps) => WAVE_STEP_DB * parseInt(steps, 36)),
    slopes: slopes.split(" ").map(Number),
    spectra: spectra.split(" ").map(Number),
  });
}

function blockFigureDb({ latDeg, lonDeg }: LatLon, timeMs: number, block: number): (frequencyMHz: number) => number {
  const { waves, slopes, spectra } = seasonAt(timeMs);
  const fromSouth = (latDeg + 90) * RAD_PER_DEG;
  const alongLon = [...range(1, LON_WAVES + 1).map((k) => Math.sin((k * wrap360(lonDeg) * RAD_PER_DEG) / 2)), 1];
  const wavesDb = sum(range(LAT_WAVES), (j) => {
    const sizeDb = sum(alongLon, (share, k) => share * waves[(block * alongLon.length + k) * LAT_WAVES + j]);
    return sizeDb * Math.sin((j + 1) * fromSouth);
  });
  const atOneMHzDb = wavesDb + slopes[2 * block] + slopes[2 * block + 1] * fromSouth;

  const first = 2 * CURVE_TERMS * (block + (latDeg < 0 ? BLOCKS : 0));
  const [gains, offsets] = [first, first + CURVE_TERMS].map((from) => spectra.slice(from, from + CURVE_TERMS));
  function curveDb(grade: number, frequencyMHz: number): number {
    const u = 2 * 2 ** Math.log10(frequencyMHz) - 2.75;
    return gains.reduce((total, gain, i) => total * u + grade * gain + offsets[i], 0);
  }
  const grade = 2 * atOneMHzDb - curveDb(atOneMHzDb, 1);
  return (frequencyMHz) => curveDb(grade, frequencyMHz);
}

/** In dB over thermal noise, on a short upright antenna. Each map holds at the middle of its four hours. */
export function lightningFigureDb(place: LatLon, timeMs: number): (frequencyMHz: number) => number {
  const position = (BLOCKS * wrap360((360 * timeMs) / MS_PER_DAY + place.lonDeg - 180 / BLOCKS)) / 360;
  const [before, after] = [0, 1].map((k) => blockFigureDb(place, timeMs, (Math.floor(position) + k) % BLOCKS));
  const share = position % 1;
  return (frequencyMHz) =>
    frequencyMHz > HIGHEST_MHZ ? -Infinity : (1 - share) * before(frequencyMHz) + share * after(frequencyMHz);
}
