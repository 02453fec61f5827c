// The options of a sweep's regime map.
import { type Command, Option } from "commander";
import * as z from "zod";
import { InputError } from "../../base/errors.js";
import { readInputFile } from "../../node/resources.js";
import { describePoint } from "../../plot/sweep/labels.js";
import type { SweepFigureOptions } from "../../plot/sweep/figures.js";
import type { Mode } from "../../scene/types.js";
import { type WaveMatch, isMatch, matchOfLives, parseMatch } from "../../sweep/match.js";
import type { StoredSweep } from "../../sweep/open.js";
import { WAVE_MEASURES } from "../../sweep/waves.js";
import { decodeText } from "../../text/decode.js";
import { parseNumber } from "../../text/numbers.js";
import { counted } from "../../text/words.js";
import { collect } from "../options.js";

export interface FigureCommandOptions extends Pick<SweepFigureOptions, "contour"> {
  plotMode?: Mode;
  plotLink?: string;
  slice?: string[];
  match?: string[];
}

const MOST_NAMED = 12;
const LIVES = z.object({
  lives: z.array(
    z.object({
      lifetimeS: z.number(),
      widestMHz: z.number(),
      isWhole: z.boolean(),
      descentKmPerS: z.number().optional(),
    }),
  ),
});

/** Whether a `--match` gives a measure, and not a file. */
export const isMeasure = (text: string): boolean => /^\s*\w+\s*=/.test(text);

async function matchInFile(file: string): Promise<WaveMatch> {
  const text = await decodeText(await readInputFile(file), file);
  let lives: z.output<typeof LIVES>["lives"];
  try {
    ({ lives } = LIVES.parse(JSON.parse(text)));
  } catch {
    throw new InputError("is not the JSON result of `ionoray crescents`", { file });
  }
  const match = matchOfLives(lives);
  if (!match) throw new InputError("holds no crescent to match", { file });
  return match;
}

function sliceAt(text: string): [string, number | string] {
  const cut = text.indexOf("=");
  if (cut < 1) throw new InputError("write --slice as PATH=VALUE, such as 'tids[0].periodS=900'");
  const value = text.slice(cut + 1).trim();
  return [text.slice(0, cut).trim(), parseNumber(value) ?? value];
}

export async function figureOptionsOf(options: FigureCommandOptions): Promise<SweepFigureOptions> {
  let match: WaveMatch | undefined;
  for (const text of options.match ?? [])
    match = { ...match, ...(isMeasure(text) ? parseMatch(text) : await matchInFile(text)) };
  const slice = options.slice && Object.fromEntries(options.slice.map(sliceAt));
  return { mode: options.plotMode, link: options.plotLink, contour: options.contour, slice, match };
}

export async function describeMatches(
  stored: StoredSweep,
  match: WaveMatch,
  { mode, link }: SweepFigureOptions,
): Promise<string> {
  const rows = (await stored.waves()).filter(
    (row) => row.mode === (mode ?? row.mode) && row.link === (link ?? row.link),
  );
  const points = [...new Set(rows.filter((row) => isMatch(row, match)).map(({ point }) => point))];
  const named = points
    .slice(0, MOST_NAMED)
    .map((point) => `  point ${point}: ${describePoint(stored.valuesAt(point)).join(", ")}`);
  const rest = points.length > MOST_NAMED ? [`  and ${points.length - MOST_NAMED} more`] : [];
  return [`Matches: ${points.length} of ${counted(stored.manifest.pointCount, "point")}`, ...named, ...rest].join("\n");
}

export function withRegimeOptions(command: Command): Command {
  return command
    .optionsGroup("The regime map:")
    .addOption(
      new Option("--contour <measure>", "whose contours are drawn (default: lifetimeS)").choices(WAVE_MEASURES),
    )
    .option("--slice <path=value>", "hold a varied value fixed; repeatable", collect)
    .option(
      "--match <what>",
      "mark the waves with MEASURE=VALUE or =FROM:TO, or like a JSON result of `crescents`; repeatable",
      collect,
    );
}
