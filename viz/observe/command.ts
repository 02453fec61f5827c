// The command line that repeats a fit, beside the files that are saved with it.
import type { FitRequest } from "../jobs/fit.js";

export const SAVED = { scene: "scene.yaml", echoes: "observed.csv", records: "records.csv" };

/** Safe in a POSIX shell. */
const quoted = (word: string): string => (/^[\w./=:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** With `isBuiltIn` the page had none of IRI's files, and so the command is kept from the user's. */
export function fitCommand({ tables, options }: Omit<FitRequest, "scene">, isBuiltIn = false): string {
  const { effort = "normal", parameters = {}, model } = options;
  const words = [
    ...(isBuiltIn ? ["IONORAY_DATA=."] : []),
    ...["ionoray", "fit", SAVED.scene],
    ...(["echoes", "records"] as const).flatMap((kind) => (tables[kind] ? SAVED[kind] : [])),
    ...Object.entries(parameters).flatMap(([path, value]) => ["--fix", `${path}=${String(value)}`]),
    ...(model ? ["--model", model] : []),
    ...(effort === "normal" ? [] : ["--effort", effort]),
    ...["--out", "repeated.json", "--out", "repeated.png"],
  ];
  return words.map(quoted).join(" ");
}
