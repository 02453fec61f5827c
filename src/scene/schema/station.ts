import * as z from "zod";
import { clamp } from "../../base/units.js";
import type { Site } from "../../geo/earth.js";
import { positionOn } from "../../geo/track.js";
import {
  SITE_KEYS,
  checkTable,
  column,
  flag,
  keys,
  number,
  placedByLocator,
  unreadFile,
  wants,
} from "../../validation/parts.js";

/** Past the geostationary orbit. */
export const HIGHEST_STATION_KM = 40_000;
const SAME = 1e-6;

const track = keys({
  timesS: column(-1e8, 1e8, "Seconds after the scene's time."),
  latDeg: column(-90, 90, "Latitudes."),
  lonDeg: column(-360, 360, "Longitudes."),
  heightKm: column(0, HIGHEST_STATION_KM, "Heights."),
}).superRefine(({ timesS, ...columns }, context) =>
  checkTable(
    context,
    ["timesS", timesS],
    Object.entries(columns).map(([key, values]) => [[key], values]),
  ),
);

const heightKm = z.preprocess(
  (value, context) => {
    if (Number(value) < 0)
      context.addIssue({
        code: "custom",
        message: `${Number(value)} is under the ground: heights are above the ellipsoid or sphere, from 0 up`,
      });
    return value;
  },
  number(0, HIGHEST_STATION_KM, "Above the ellipsoid or sphere. Rays and echoes then give their electron content."),
);

/** A site that sends or receives. */
export const station = keys({
  ...SITE_KEYS,
  heightKm: heightKm.optional(),
  airborne: flag("Whether it has no ground under it. Default: only on a track, or from 3 km up.").optional(),
  leastElevationDeg: number(0, 89, "Echoes that leave or reach this station any lower are left out.").optional(),
  track: z
    .union([track, unreadFile], { error: wants("a file, or {timesS, latDeg, lonDeg, heightKm}") })
    .optional()
    .describe("Positions in time, or a file of them, in place of latDeg, lonDeg and heightKm."),
}).transform((given, context): Site => {
  if (!given.track) return placedByLocator(given as Omit<typeof given, "track">, context);
  const { timesS } = given.track;
  const now = positionOn(given.track, clamp(0, timesS[0], timesS[timesS.length - 1]));
  const other = (["latDeg", "lonDeg", "heightKm"] as const).find(
    (key) => Math.abs((given[key] ?? now[key]) - now[key]) > SAME,
  );
  if (other ?? given.locator)
    context.addIssue({
      code: "custom",
      path: [other ?? "locator"],
      message: "cannot stand beside a track: keep one or the other",
    });
  return { ...given, ...now, track: given.track };
});
