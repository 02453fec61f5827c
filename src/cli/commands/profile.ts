import { type Command, InvalidArgumentError } from "commander";
import { countOf, valuesOf } from "../../base/lists.js";
import type { ProfileOptions } from "../actions/profile.js";
import { numberFrom, sceneCommand } from "../options.js";
import { parsePlace, splitList } from "../place.js";

const MAX_HEIGHTS = 100_000;

/** Where semicolons separate, commas are decimal marks. */
function parseHeights(text: string): number[] {
  const heightKm = numberFrom(0, 40_000);
  if (!text.includes(":")) return splitList(text).map(heightKm);
  const [from, to, step, ...extra] = text.split(":").map(heightKm);
  if (!step || to < from || extra.length > 0)
    throw new InvalidArgumentError("A range is FROM:TO:STEP, such as 60:600:5.");
  if (countOf({ from, to, step }) > MAX_HEIGHTS) throw new InvalidArgumentError(`The limit is ${MAX_HEIGHTS} heights.`);
  return valuesOf({ from, to, step });
}

export function register(program: Command): void {
  sceneCommand(program, "profile")
    .description("show the density and the field over a point")
    .option("--at <lat,lon>", "the point (default: the first link's midpoint, or the transmitter)", parsePlace)
    .option("--heights <km,km,..>", "a list of heights, or FROM:TO:STEP", parseHeights)
    .option("--raw", "the model before smoothing and waves")
    .option("--series", "at every instant of the scene; the figure is then against time and height")
    .action(async (scene: string, options: ProfileOptions) =>
      (await import("../actions/profile.js")).run(scene, options),
    );
}
