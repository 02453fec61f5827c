import * as z from "zod";
import { checkTable, choice, column, keys, number, unreadFile, variants, wants } from "../../validation/parts.js";

export const MOST_GAIN_DB = 100;
export const GROUND_KINDS = ["sea", "wet", "land", "dry", "ice"] as const;

/** One row for each direction: each elevation at each azimuth, in any order. */
export interface Pattern {
  elevationDeg: number[];
  azimuthDeg?: number[];
  gainDb: number[];
}

export type AntennaGround = (typeof GROUND_KINDS)[number] | "perfect" | "none";

export type WireAntenna = { lengthM?: number; ground?: AntennaGround } & (
  { kind: "dipole"; heightM: number; azimuthDeg: number; droopDeg: number } | { kind: "monopole" }
);

export type Antenna = WireAntenna | { kind: "table"; pattern: Pattern; azimuthDeg: number };

const ground = choice([...GROUND_KINDS, "perfect", "none"])
  .optional()
  .describe("What it stands over. Default: radio.ground, or none at a raised station.");

const pattern = keys({
  elevationDeg: column(-90, 90, "Of each row."),
  azimuthDeg: column(-360, 360, "Of each row, clockwise from the antenna's own azimuthDeg.").optional(),
  gainDb: column(-MOST_GAIN_DB, MOST_GAIN_DB, "Over an isotropic antenna."),
}).superRefine(({ elevationDeg, azimuthDeg, gainDb }, context) => {
  checkTable(
    context,
    ["elevationDeg", elevationDeg.map((_, i) => i)],
    [
      [["azimuthDeg"], azimuthDeg],
      [["gainDb"], gainDb],
    ],
  );
  if (context.issues.length > 0) return;
  const rows = new Set(elevationDeg.map((deg, i) => `${deg} ${azimuthDeg?.[i]}`));
  if (rows.size !== elevationDeg.length || rows.size !== new Set(elevationDeg).size * new Set(azimuthDeg ?? [0]).size)
    context.addIssue({
      code: "custom",
      message: "must have one row for each of its elevations at each of its azimuths",
    });
});

export const antenna = variants("kind", [
  keys({
    kind: z.literal("dipole"),
    heightM: number(0.1, 1000, "Of its middle, above its ground.").default(10),
    azimuthDeg: number(-360, 360, "The direction in which the wire runs.").default(0),
    lengthM: number(0.01, 1000, "From end to end. Default: half a wave at every frequency.").optional(),
    droopDeg: number(0, 60, "How far its arms slope down, as in an inverted V.").default(0),
    ground,
  }),
  keys({
    kind: z.literal("monopole"),
    lengthM: number(0.01, 1000, "Default: a quarter of a wave at every frequency.").optional(),
    ground,
  }),
  keys({
    kind: z.literal("table"),
    pattern: z
      .union([pattern, unreadFile], { error: wants("a file, or {elevationDeg, azimuthDeg, gainDb}") })
      .describe("Gain against direction, or a file of it."),
    azimuthDeg: number(-360, 360, "Where the pattern's azimuth 0 points.").default(0),
  }),
]);
