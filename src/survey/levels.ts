// Profiles as series in time: which of them to believe, and the density at levels that ride on the slow background.
import { bisectLeft, range } from "d3-array";
import { outliers, smoothed } from "../base/series.js";
import { between, depthOf } from "./layer.js";
import type { Bottomside } from "./types.js";

/** Of foF2, at each level under the peak. */
const SHARES = [0.55, 0.65, 0.75, 0.83, 0.9, 0.95];
/** The lower levels, the upper ones and the peak err in different ways, so each band is judged alone. */
export const BANDS = [[0, 1, 2], [3, 4, 5], [6]];
/** A Gaussian of this width follows the day, and leaves a wave of two hours. */
const BACKGROUND_S = 3600;
/** A miss is never a fault if it is under these. */
const LEAST_MISS = { logFoF2: 0.06, km: 15, logDensity: 0.05 };

export const MAP_HEIGHTS_KM = range(130, 701, 5);
const MAP_SHARES = [...range(3, 20).map((i) => i / 20), 0.98, 1];
const MAP_BACKGROUND_S = 2700;

/** NaN outside what was seen. The height is nearly straight in the depth z. */
export function heightAt({ plasmaMHz, heightsKm, foF2MHz }: Bottomside, mhz: number): number {
  if (!(mhz >= plasmaMHz[0] && mhz <= plasmaMHz[plasmaMHz.length - 1])) return NaN;
  const i = Math.max(1, bisectLeft(plasmaMHz, mhz));
  const [low, high, own] = [plasmaMHz[i - 1], plasmaMHz[i], mhz].map((value) => depthOf(value, foF2MHz));
  return heightsKm[i - 1] + ((heightsKm[i] - heightsKm[i - 1]) * (low - own)) / (low - high);
}

/** The logarithm of the plasma frequency squared at any height. Over the peak it is the peak's. */
function logDensityOf({ plasmaMHz, heightsKm, foF2MHz, hasPeak }: Bottomside): (km: number) => number {
  const depths = plasmaMHz.map((mhz) => depthOf(mhz, foF2MHz));
  const topKm = hasPeak ? Infinity : heightsKm[heightsKm.length - 1];
  return (km) =>
    km >= heightsKm[0] && km <= topKm ? 2 * Math.log(foF2MHz) - between(heightsKm, depths, km) ** 2 : NaN;
}

export const peakKmOf = ({ heightsKm, hasPeak }: Bottomside): number =>
  hasPeak ? heightsKm[heightsKm.length - 1] : NaN;

/** Without those that were badly scaled: whose foF2 or height is far from what their neighbours have. */
export function believed(profiles: readonly Bottomside[]): Bottomside[] {
  const timesS = profiles.map(({ offsetS }) => offsetS);
  const faults = [
    outliers(
      timesS,
      profiles.map((own) => (own.hasPeak ? Math.log(own.foF2MHz) : NaN)),
      LEAST_MISS.logFoF2,
    ),
    outliers(
      timesS,
      profiles.map((own) => heightAt(own, 0.85 * own.foF2MHz)),
      LEAST_MISS.km,
    ),
  ];
  return profiles.filter((_, i) => !faults.some((flags) => flags[i]));
}

/** Each list has a row for each level, with a value for each time. */
export interface Levels {
  timesS: number[];
  heightsKm: Float64Array[];
  logDensities: Float64Array[];
}

export function levelsOf(profiles: readonly Bottomside[]): Levels {
  const timesS = profiles.map(({ offsetS }) => offsetS);
  const seenKm = SHARES.map((share) => profiles.map((own) => heightAt(own, share * own.foF2MHz)));
  const heightsKm = smoothed(timesS, [...seenKm, profiles.map(peakKmOf)], BACKGROUND_S);
  const densities = profiles.map(logDensityOf);
  const logDensities = heightsKm.map((ownKm, level) => {
    const values = ownKm.map((km, i) => densities[i](level < SHARES.length ? km : Infinity));
    const faults = outliers(timesS, values, LEAST_MISS.logDensity);
    return values.map((value, i) => (faults[i] ? NaN : value));
  });
  return { timesS, heightsKm, logDensities };
}

/** For each profile, ΔN/N at `MAP_HEIGHTS_KM`, against a layer whose foF2 and heights are smoothed in time. */
export function changesOf(profiles: readonly Bottomside[]): Float32Array[] {
  const seenKm = MAP_SHARES.map((share) => profiles.map((own) => heightAt(own, share * own.foF2MHz)));
  const [logFoF2s, ...usualKm] = smoothed(
    profiles.map(({ offsetS }) => offsetS),
    [profiles.map(({ foF2MHz }) => Math.log(foF2MHz)), ...seenKm],
    MAP_BACKGROUND_S,
  );
  return profiles.map((own, i) => {
    const foF2MHz = Math.exp(logFoF2s[i]);
    let lastKm = 0;
    const kept = range(MAP_SHARES.length).filter(
      (k) => seenKm[k][i] > 0 && usualKm[k][i] > lastKm && (lastKm = usualKm[k][i]),
    );
    const [plasmaMHz, heightsKm] = [kept.map((k) => MAP_SHARES[k] * foF2MHz), kept.map((k) => usualKm[k][i])];
    const [now, usual] = [own, { ...own, foF2MHz, plasmaMHz, heightsKm }].map(logDensityOf);
    return Float32Array.from(MAP_HEIGHTS_KM, (km) => (km > peakKmOf(own) ? NaN : Math.expm1(now(km) - usual(km))));
  });
}
