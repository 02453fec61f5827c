import * as z from "zod";
import { disturbances, tids } from "../../disturbances/list.js";
import { choice, integer, keys, list, number, numberList, text, wants } from "../../validation/parts.js";
import { MOST_HOPS } from "../access.js";
import { lesson } from "./lesson.js";
import { earth, field, ionosphere } from "./medium.js";
import { radio } from "./radio.js";
import { station } from "./station.js";
import { sweep } from "./sweep.js";

export const SCENE_VERSION = 3;
const MAX_LINKS = 256;

const time = z.preprocess(
  (value) => (value instanceof Date ? value.toJSON() : typeof value === "number" ? String(value) : value),
  z.string({ error: wants("a date and time such as 2015-03-10T10:34:00Z") }),
);

const way = choice(["short", "long"])
  .optional()
  .describe("Which way round the Earth the ends are joined. Default: short.");

const link = keys({
  name: text(420, "Names the link in results and observations."),
  transmitter: station,
  receiver: station,
  way,
});

const modes = z.preprocess((value) => (typeof value === "string" ? [value] : value), list(choice(["O", "X"]), 1, 2));

const launches = {
  elevationDeg: numberList(-90, 90, "Launch angles above the horizon. Only a raised transmitter takes negative ones."),
  azimuthDeg: numberList(-360, 720, "Launch bearings, clockwise from north. Default: toward the receiver.").optional(),
};

export const sceneSchema = keys({
  $schema: z.string().optional().describe("Where an editor finds this schema."),
  version: integer(1, SCENE_VERSION, "Version of the scene format.").default(SCENE_VERSION),
  title: text(500, "Shown above figures.").optional(),
  time: time.describe("The background's instant, and t = 0 for the waves. UT unless it names a zone; or now."),
  offsetsS: numberList(-1e8, 1e8, "Instants to compute, in seconds after the scene's time.").default(() => [0]),
  background: choice(["renewed", "fixed"])
    .default("renewed")
    .describe("Whether IRI, or a grid with several times, follows offsetsS."),
  earth: earth.default("wgs84").describe("The Earth's shape. A sphere has a radius of 6371 km."),
  transmitter: station.optional().describe("Where the rays start."),
  receiver: station.optional().describe("Where echoes are received. It may be the transmitter's place."),
  way,
  links: list(link, 1, MAX_LINKS).optional().describe("Several links, in place of transmitter and receiver."),
  ionosphere: ionosphere.prefault({ model: "iri" }).describe("The undisturbed electron density."),
  field: field.default(() => ({ model: "igrf" as const })).describe("The geomagnetic field."),
  tids: tids.default(() => []).describe("Travelling ionospheric disturbances."),
  disturbances: disturbances.optional(),
  radio: radio.optional(),
  frequenciesMHz: numberList(0.01, 10_000, "Radio frequencies.").optional(),
  modes: modes.default(() => ["O" as const, "X" as const]).describe("Ordinary, extraordinary or both."),
  maxHops: integer(
    1,
    MOST_HOPS,
    "The most hops that a ray makes. Default: what the longest link needs, and 1 for a fan.",
  ).optional(),
  toleranceKm: number(0.001, 2, "95 % of rays are this accurate.").default(0.1),
  search: choice(["quick", "normal", "thorough"])
    .default("normal")
    .describe("How hard an ionogram is searched for rays that touch no other trace."),
  weakestDb: number(-60, 0, "Rays with a lower focusingDb are neither followed nor reported. Default: -30.").optional(),
  fan: keys(launches).optional().describe("The launch directions of `ionoray trace`."),
  rays: keys({ frequencyMHz: numberList(0.01, 10_000, "Radio frequencies."), ...launches })
    .optional()
    .describe("In place of fan: lists of one length, with a ray for each place in them. One value serves all."),
  lesson: lesson.optional(),
  sweep: sweep.optional(),
});

/** For editors, which use it to complete and check scene files. */
export function sceneJsonSchema(): Record<string, unknown> {
  const schema = z.toJSONSchema(sceneSchema, {
    io: "input",
    target: "draft-7",
    // zod leaves out the default of a value whose spelling is tidied first.
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema instanceof z.ZodDefault) jsonSchema.default = zodSchema.def.defaultValue;
    },
  });
  return { title: "ionoray scene", ...schema };
}
