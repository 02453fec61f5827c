import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { explainFileError } from "../file-errors.js";
import { writeAtomically } from "../output/atomic.js";
import { DATA_SOURCES, type DataFileStatus, inspect, makeFolder } from "./catalogue.js";
import { dataFolder, readDataFile } from "./folder.js";

export function dataStatus(folder = dataFolder()): Promise<DataFileStatus[]> {
  return Promise.all(DATA_SOURCES.map(async (source) => inspect(source, await readDataFile(source.name, folder))));
}

/** Paths by lower-case name. Distributions of IRI keep some files one folder down, as in `ccir/`. */
async function filesIn(folder: string): Promise<Map<string, string>> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw explainFileError(error, folder, "read");
  });
  const paths = new Map<string, string>();
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    const inner = await readdir(join(folder, name)).catch(() => []);
    for (const file of inner) paths.set(file.toLowerCase(), join(folder, name, file));
  }
  for (const { name } of entries) paths.set(name.toLowerCase(), join(folder, name));
  return paths;
}

/** Copies whichever data files `from` has, and returns their names. If one is damaged, none is copied. */
export async function importData(from: string, folder = dataFolder()): Promise<string[]> {
  const paths = await filesIn(from);
  const found = new Map<string, Uint8Array>();
  for (const source of DATA_SOURCES) {
    const file = paths.get(source.name);
    const bytes = file && (await readDataFile(basename(file), dirname(file)));
    if (!bytes) continue;
    const { state, note, line } = inspect(source, bytes);
    if (state === "damaged") throw new InputError(`${note}; nothing was imported`, { file, line });
    found.set(source.name, bytes);
  }
  if (found.size === 0) {
    throw new InputError("has none of IRI's files, such as ccir11.asc or ig_rz.dat", { file: from });
  }
  await makeFolder(folder);
  for (const [name, bytes] of found) await writeAtomically(join(folder, name), bytes);
  return [...found.keys()];
}
