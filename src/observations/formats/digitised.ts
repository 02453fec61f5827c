// Points taken from a picture with WebPlotDigitizer. Its exports call the axes X and Y, so the user must name them.
import { InputError } from "../../base/errors.js";
import { SKIPPED } from "../../tables/header.js";
import { readTable } from "../../tables/table.js";
import { decodeText } from "../../text/decode.js";
import { quote } from "../../text/words.js";
import { framesOf } from "../frames.js";
import { readMode } from "../mode.js";
import { AXES_LINE } from "../text-layouts.js";
import type { ObservedEcho, ReadFrame, Reader, Reading } from "../types.js";
import { ECHO_COLUMNS } from "./table-columns.js";
import { COLUMNS_ADVICE, echoesIn } from "./table.js";

export interface Dataset {
  name: string;
  text: string;
  /** The columns of other datasets to its left and right. */
  before?: number;
  after?: number;
}

const MAX_DATASETS = 100;

/** From a name such as "O trace" or "1F2 x-mode". */
function kindOf(name: string): Pick<ObservedEcho, "mode" | "label"> {
  const kinds = name.split(/[^\p{L}\p{N}]+/u).flatMap((word) => {
    try {
      return readMode(word, {});
    } catch {
      return []; // Any other word.
    }
  });
  const [modes, labels] = [kinds.flatMap(({ mode }) => mode ?? []), kinds.flatMap(({ label }) => label ?? [])];
  return { mode: new Set(modes).size === 1 ? modes[0] : undefined, label: labels.length === 1 ? labels[0] : undefined };
}

export async function readDatasets(datasets: Dataset[], reading: Reading): Promise<ReadFrame[]> {
  const { file, options, warn } = reading;
  if (options.columns?.length !== 2)
    throw new InputError(`is a WebPlotDigitizer export, with the two columns X and Y: ${COLUMNS_ADVICE}`, { file });
  if (datasets.length > MAX_DATASETS) throw new InputError(`may hold at most ${MAX_DATASETS} datasets`, { file });
  const lists: ObservedEcho[][] = [];
  for (const { name, text, before = 0, after = 0 } of datasets) {
    const skipped = (count: number): string[] => Array<string>(count).fill(SKIPPED);
    const table = await readTable(text, ECHO_COLUMNS, file, [
      ...skipped(before),
      ...options.columns,
      ...skipped(after),
    ]);
    const kind = kindOf(name);
    if (!kind.mode && datasets.length > 1) warn(`the name of the dataset ${quote(name)} does not say O or X`);
    lists.push((await echoesIn(table, reading)).map((echo) => ({ ...echo, ...kind })));
  }
  return framesOf(lists.flat());
}

/** The datasets stand side by side, each under its name. */
export const readDigitised: Reader = async (reading) => {
  const text = await decodeText(reading.bytes, reading.file);
  const axes = AXES_LINE.exec(text);
  if (!axes) throw new InputError("has no line X,Y above its points", { file: reading.file });
  const [line, separator] = axes;
  const names = text.slice(0, axes.index).trimEnd().split("\n").at(-1)?.split(separator) ?? [];
  const count = line.match(/X/gi)?.length ?? 1;
  // Blank lines keep the numbers of the others, and a dataset's name may itself be a number.
  const rows = text.slice(0, axes.index).replace(/[^\n]/g, "") + text.slice(axes.index);
  return readDatasets(
    Array.from({ length: count }, (_, i) => ({
      name: names[2 * i] ?? "",
      text: rows,
      before: 2 * i,
      after: 2 * (count - 1 - i),
    })),
    reading,
  );
};
