// The options that `fit` and `adapt` share.
import { type Command, InvalidArgumentError, Option } from "commander";
import type { AdaptOptions, Freedom } from "../inference/fit/types.js";
import { parseNumber } from "../text/numbers.js";
import type { ObservationOptions } from "./observation-options.js";
import { type CommonOptions, numberFrom } from "./options.js";

type Freedoms = Record<string, Freedom>;

export interface FittingOptions extends CommonOptions, ObservationOptions, Pick<AdaptOptions, "background"> {
  free?: Freedoms;
  fix?: Freedoms;
  budget?: number;
}

export const FITTED_OUT_HELP =
  "write .json, .csv, .svg, .png, the report as .txt or the fitted scene as .yaml; repeatable";

function freed(text: string, earlier: Freedoms = {}): Freedoms {
  const [path, bounds, ...rest] = text.split("=");
  const ends = bounds?.split(":").map((end) => parseNumber(end) ?? NaN);
  if (rest.length > 0 || (ends && (ends.length !== 2 || Number.isNaN(ends[0] + ends[1]))))
    throw new InvalidArgumentError("Write PATH or PATH=LOW:HIGH, such as 'tids[0].periodS=600:1800'.");
  return { ...earlier, [path.trim()]: ends ? [ends[0], ends[1]] : "free" };
}

function held(text: string, earlier: Freedoms = {}): Freedoms {
  const [path, given, ...rest] = text.split("=");
  const value = given === undefined ? "fixed" : parseNumber(given);
  if (rest.length > 0 || value === undefined)
    throw new InvalidArgumentError("Write PATH or PATH=VALUE, such as 'tids[0].periodS=900'.");
  return { ...earlier, [path.trim()]: value };
}

export function withFittingOptions(command: Command, backgroundDefault: string): Command {
  const background = `fit the F peak's frequency, height and thickness, or IRI's IG12 and Rz12 (default: ${backgroundDefault})`;
  return command
    .addOption(new Option("--background <what>", background).choices(["peak", "indices", "fixed"]))
    .option("--free <path[=low:high]>", "fit a scene value, or bound one; repeatable", freed)
    .option("--fix <path[=value]>", "hold a value, such as 'tids[0].periodS=900' or delayOffsetsMs; repeatable", held)
    .option("--budget <s>", "end the search after this long, with its best so far", numberFrom(0.01, 1e7));
}
