// The command line that repeats a fit.
import type { FitOptions } from "../../src/inference/fit/types.js";
import { type Box, isOpen } from "./box.js";

export const SAVED = { scene: "scene.yaml", echoes: "observed.csv" };

/** Safe in a POSIX shell. */
const quoted = (word: string): string => (/^[\w./=:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** `files` are the observer's own, or else the table that the page saves. */
export function fitCommand(
  files: string[],
  box: Box,
  { effort = "normal", parameters = {}, model }: FitOptions,
): string {
  const windows = { frequencies: box.frequencyMHz, delays: box.delayMs };
  const words = [
    ...["ionoray", "fit", SAVED.scene],
    // A name must not pass for an option.
    ...files.map((name) => (name.startsWith("-") ? `./${name}` : name)),
    ...Object.entries(windows).flatMap(([name, ends]) => (isOpen(ends) ? [] : `--${name}=${ends.join(":")}`)),
    ...Object.entries(parameters).flatMap(([path, value]) => ["--fix", `${path}=${String(value)}`]),
    ...(model ? ["--model", model] : []),
    ...(effort === "normal" ? [] : ["--effort", effort]),
    ...["--out", "fit.json", "--out", "fit.png"],
  ];
  return words.map(quoted).join(" ");
}
