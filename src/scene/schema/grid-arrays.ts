import type * as z from "zod";
import { choice, integer, keys, list, number, numberList, site, text } from "../../validation/parts.js";

const arrayOf = (what: string): z.ZodOptional<z.ZodType<string>> =>
  text(500, `The name of the file's array of ${what}.`).optional();

/** What a NetCDF, HDF5 or MATLAB file may leave unsaid. */
export const gridArrayKeys = {
  variables: keys({
    density: arrayOf("electron densities"),
    lat: arrayOf("latitudes"),
    lon: arrayOf("longitudes"),
    height: arrayOf("heights"),
    time: arrayOf("times"),
  }).optional(),
  axes: list(choice(["lat", "lon", "height", "time"]), 1, 4)
    .optional()
    .describe("The density's axes, in the order that the program which saved it shows."),
  latDeg: numberList(-90, 90, "The grid's latitudes, if the file has none.").optional(),
  lonDeg: numberList(-360, 720, "The grid's longitudes, if the file has none.").optional(),
  heightKm: numberList(0, 40_000, "The grid's heights, if the file has none.").optional(),
  densityUnit: choice(["m-3", "cm-3", "MHz"]).optional().describe("Replaces the file's. MHz is a plasma frequency."),
  heightUnit: choice(["km", "m", "cm"]).optional().describe("Replaces the file's."),
  origin: site.optional().describe("Where a 2-D grid of PHaRLAP begins."),
  bearingDeg: number(
    -360,
    360,
    "The direction of a 2-D grid of PHaRLAP from its origin, clockwise from north.",
  ).optional(),
  timeIndex: integer(0, 1e9, "The instant to take, counted from 0. Default: by the scene's time.").optional(),
};
