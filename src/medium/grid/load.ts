import { InputError } from "../../base/errors.js";
import type { Resources } from "../../base/resources.js";
import type { GridIonosphere } from "../../scene/types.js";
import { isSao } from "../../text/sao.js";
import type { Background } from "../background.js";
import { readArrayFile } from "./array-file.js";
import { readCsvGrid } from "./csv.js";
import type { DensityGrid } from "./density-grid.js";
import { interpolateGrid } from "./interpolate.js";
import { readSaoProfile } from "./sao.js";

/** First bytes of files that people mistake for a table. */
const FOREIGN_KINDS: Record<string, string> = {
  "PK\x03\x04": "a zip archive or a workbook",
  "\xd0\xcf\x11\xe0": "a workbook",
  "\x1f\x8b": "compressed with gzip",
};

/** `timeMs` chooses among the instants of a file that has several. */
export async function gridBackground(spec: GridIonosphere, resources: Resources, timeMs: number): Promise<Background> {
  const bytes = await resources.readFile(spec.file).catch((error: unknown) => {
    // The fault is in the scene's line, since there is no file to point into.
    throw error instanceof InputError ? new InputError(error.message, { key: "ionosphere.file" }) : error;
  });
  return interpolateGrid(
    (await readArrayFile(bytes, spec, timeMs)) ?? (await readGrid(bytes, spec, timeMs)),
    spec.file,
  );
}

/** Chooses the reader by the file's content, never by its name. */
function readGrid(bytes: Uint8Array, { file }: GridIonosphere, timeMs: number): Promise<DensityGrid> {
  const head = String.fromCharCode(...bytes.subarray(0, 8));
  const foreign = Object.keys(FOREIGN_KINDS).find((signature) => head.startsWith(signature));
  if (foreign) throw new InputError(`is ${FOREIGN_KINDS[foreign]}: save the grid as CSV, NetCDF or HDF5`, { file });
  if (isSao(bytes)) return readSaoProfile(bytes, file, timeMs);
  return readCsvGrid(bytes, file);
}
