import { least, pairs, range } from "d3-array";
import { curveThrough } from "../../base/curves.js";
import { InputError } from "../../base/errors.js";
import { PLASMA_MHZ2_PER_M3, clamp } from "../../base/units.js";
import { pairedGroups, saoRecords } from "../../formats/sao.js";
import { type DensityGrid, profileGrid } from "./density-grid.js";

const [HEIGHT_GROUP, PLASMA_GROUP] = [51, 52];
const [LEAST_STEP_KM, MOST_STEP_KM] = [0.5, 12];
const FINE_STEP_KM = 2.5;
const FILLED_KM = 500;
const TOP_KM = 40_000;

/**
 * Some scalers crowd their heights, step back, or leave the whole valley out. A cubic through such points would swing
 * wildly, so crowded ones are dropped and gaps are bridged by straight lines.
 */
function evenOut(points: [heightKm: number, neM3: number][]): [number, number][] {
  const even = points.slice(0, 1);
  for (const [heightKm, neM3] of points) {
    const [lastKm, lastM3] = even[even.length - 1];
    const gapKm = heightKm - lastKm;
    if (gapKm < LEAST_STEP_KM || heightKm > TOP_KM) continue;
    const steps = gapKm > MOST_STEP_KM ? Math.ceil((2 * gapKm) / MOST_STEP_KM) : 1;
    for (let i = 1; i <= steps; i++) even.push([lastKm + (gapKm * i) / steps, lastM3 + ((neM3 - lastM3) * i) / steps]);
  }
  return even;
}

/** The scaler's profile is made of parabolas in density, which a grid's own curve in the logarithm would misshape. */
function filledIn(points: [heightKm: number, neM3: number][]): [number, number][] {
  const curve = curveThrough(
    points.map(([km]) => km),
    points.map(([, neM3]) => neM3),
  );
  const between = pairs(points).flatMap(([[fromKm, fromM3], [toKm, toM3]]) => {
    const steps = toKm > FILLED_KM ? 1 : Math.ceil((toKm - fromKm) / FINE_STEP_KM);
    return range(1, steps + 1).map((i): [number, number] => {
      const heightKm = fromKm + ((toKm - fromKm) * i) / steps;
      return [heightKm, clamp(curve(heightKm)[0], 0.97 * Math.min(fromM3, toM3), 1.03 * Math.max(fromM3, toM3))];
    });
  });
  return [points[0], ...between];
}

/** The true-height profile of an SAO file: of several, the one nearest in time. */
export async function readSaoProfile(bytes: Uint8Array, file: string, timeMs: number): Promise<DensityGrid> {
  const profiles = [];
  for await (const record of saoRecords(bytes, file)) {
    const points = pairedGroups(record, HEIGHT_GROUP, PLASMA_GROUP, file);
    const awayMs = Math.abs(Date.parse(record.time) - timeMs);
    if (points.length > 0) profiles.push({ points, awayMs, time: record.time, station: record.group(1) });
  }
  const nearest = least(profiles, ({ awayMs }) => awayMs);
  if (!nearest) throw new InputError("this SAO file holds no true-height profile", { file });

  const points = evenOut(
    nearest.points.map(([heightKm, plasmaMHz]) => [heightKm, plasmaMHz ** 2 / PLASMA_MHZ2_PER_M3]),
  );
  const [, , latDeg, lonDeg] = nearest.station;
  const place = Math.abs(latDeg) <= 90 && Math.abs(lonDeg) <= 360 ? { latDeg, lonDeg } : undefined;
  return { ...profileGrid(filledIn(points)), timeMs: Date.parse(nearest.time), place };
}
