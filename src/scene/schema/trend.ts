import type * as z from "zod";
import { checkTable, column, keys, number, numberList, site } from "../../validation/parts.js";
import type { TrendPart } from "../types.js";

function part(
  description: string,
  [low, high]: [number, number],
  most: number,
  unit: string,
): z.ZodType<TrendPart | undefined> {
  return keys({
    values: column(low, high, "Its value at each of timesS.").optional(),
    perHour: number(-100 * most, 100 * most, `Its change in an hour, ${unit}.`).optional(),
    eastPer100Km: number(-most, most, `Its change in 100 km to the east, ${unit}.`).optional(),
    northPer100Km: number(-most, most, `Its change in 100 km to the north, ${unit}.`).optional(),
  })
    .optional()
    .describe(description);
}

const RELATIVE = "as a logarithm: 0.05 is about 5 %";

export const trend = keys({
  timesS: numberList(-1e8, 1e8, "The times of any values, in seconds after the scene's time.").optional(),
  criticalFactor: part("Multiplies the peak's plasma frequency.", [0.05, 20], 0.3, RELATIVE),
  liftKm: part("Raises the peak.", [-400, 800], 30, "in km"),
  thicknessFactor: part("Stretches the layer about its peak.", [0.05, 20], 0.3, RELATIVE),
})
  .superRefine(({ timesS, ...parts }, context) =>
    checkTable(
      context,
      ["timesS", timesS],
      Object.entries(parts).map(([key, partTrend]) => [[key, "values"], partTrend?.values]),
    ),
  )
  .optional()
  .describe("Lets the peak drift in time and tilt over the ground.");

export const ionosphereKeys = {
  anchor: site
    .optional()
    .describe("Where measured values hold, and tilts are reckoned from. Default: the first link's midpoint."),
  correction: keys({
    heightsKm: numberList(0, 2000, "Ascending heights."),
    factors: column(0.1, 10, "What the plasma frequency is multiplied by at each."),
  })
    .superRefine(({ heightsKm, factors }, context) =>
      checkTable(context, ["heightsKm", heightsKm], [[["factors"], factors]]),
    )
    .optional()
    .describe("A smooth correction of the profile."),
};
