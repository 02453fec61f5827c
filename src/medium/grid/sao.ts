import { least } from "d3-array";
import { InputError } from "../../base/errors.js";
import { PLASMA_MHZ2_PER_M3 } from "../../base/units.js";
import { pairedGroups, saoRecords } from "../../text/sao.js";
import type { DensityGrid } from "./density-grid.js";

const [HEIGHT_GROUP, PLASMA_GROUP] = [51, 52];
/** A profile further than this from the scene's time is probably not the one that was meant. */
const STALE_MS = 3_600_000;

/** The true-height profile of an SAO file: of several, the one nearest in time. */
export async function readSaoProfile(bytes: Uint8Array, file: string, timeMs: number): Promise<DensityGrid> {
  const profiles = [];
  for await (const record of saoRecords(bytes, file)) {
    const points = pairedGroups(record, HEIGHT_GROUP, PLASMA_GROUP, file);
    const awayMs = Math.abs(Date.parse(record.time) - timeMs);
    if (points.length > 0) profiles.push({ points, awayMs, time: record.time });
  }
  const nearest = least(profiles, ({ awayMs }) => awayMs);
  if (!nearest) throw new InputError("this SAO file holds no true-height profile", { file });

  // Some scalers repeat a height or step back where two layers join.
  let topKm = 0;
  const points = nearest.points.filter(([heightKm]) => heightKm > topKm + 0.1 && (topKm = heightKm));
  return {
    latsDeg: Float64Array.of(0),
    lonsDeg: Float64Array.of(0),
    heightsKm: Float64Array.from(points, ([heightKm]) => heightKm),
    neM3: Float64Array.from(points, ([, plasmaMHz]) => plasmaMHz ** 2 / PLASMA_MHZ2_PER_M3),
    warnings:
      nearest.awayMs > STALE_MS ? [`${file}: the profile is of ${nearest.time}, far from the scene's time`] : [],
  };
}
