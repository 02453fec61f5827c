import { filesOf } from "../../scene/files.js";
import { checkResult } from "../../validation/options.js";
import { withDraft } from "./atomic.js";
import { FIGURE_FORMATS, formatOf, writeFigure } from "./output.js";
import { type Result, writeResult } from "./results.js";

/** Writes a result as the command would: `.csv` or `.json`, or `.wav` for a chirp, by the name. */
export async function saveResult(path: string, result: Result): Promise<void> {
  checkResult(result, "format", "ionogram() or another computation such as trace");
  const format = formatOf(path, result.format === "ionoray-chirp" ? ["wav", "csv", "json"] : ["csv", "json"]);
  const inputs =
    result.format === "ionoray-records"
      ? result.records.map(({ file }) => file)
      : "files" in result
        ? result.files.map(({ name }) => name)
        : Object.values(filesOf(result.scene));
  return withDraft(path, (draft) => writeResult([{ ...draft, format }], result), inputs);
}

/** Writes a figure as `.svg` or `.png`, by the name. */
export async function saveFigure(path: string, svg: string): Promise<void> {
  const format = formatOf(path, FIGURE_FORMATS);
  return withDraft(path, (draft) => writeFigure([{ ...draft, format }], () => svg));
}
