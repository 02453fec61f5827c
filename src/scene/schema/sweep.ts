import * as z from "zod";
import { parseNumber } from "../../text/numbers.js";
import { integer, keys, list, number, text, wants } from "../../validation/parts.js";

const LARGEST = 1e15;

const value = z.preprocess(
  (given) => (typeof given === "string" ? (parseNumber(given) ?? given) : given),
  z.union([z.number(), text(4096, "A word, a time or a file.")], { error: wants("a number or a word") }),
);

const range = keys({
  from: number(-LARGEST, LARGEST, "The first value."),
  to: number(-LARGEST, LARGEST, "The last value, included if a step lands on it."),
  step: number(-LARGEST, LARGEST, "The distance between values. A Latin hypercube needs none.").optional(),
});

const values = z.preprocess(
  (given) => (typeof given === "number" || typeof given === "string" ? [given] : given),
  z.union([list(value, 1, 10_000), range], { error: wants("a list such as [1, 2] or a range {from, to, step}") }),
);

export const sweep = keys({
  vary: z
    .record(z.string(), values, { error: wants("paths with their values, such as tids[0].amplitude: [0.05, 0.1]") })
    .optional()
    .describe("The values that each path takes."),
  samples: integer(1, 1_000_000, "Points of a Latin hypercube, in place of the full grid.").optional(),
  seed: integer(0, 2 ** 32 - 1, "Of the Latin hypercube. Default: 1.").optional(),
  phases: integer(1, 10_000, "Instants spread over the longest wave period, from the first of offsetsS.").optional(),
  weakestDb: number(-100, 0, "The summary leaves out echoes with a lower focusingDb. Default: -20.").optional(),
}).describe("What `ionoray sweep` varies. Other commands pass it over.");
