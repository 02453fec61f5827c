import { readFile, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import { errorCode, explainFileError } from "../file-errors.js";

/** The largest file, `apf107.dat`, has 1.4 MB and grows by 20 kB a year. */
export const MAX_DATA_FILE_BYTES = 8_000_000;

function cacheFolder(): string {
  if (process.platform === "win32") return process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local");
  if (process.platform === "darwin") return join(homedir(), "Library", "Caches");
  return process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
}

/** Where IRI's files are kept: `IONORAY_DATA`, else the user's cache folder. */
export function dataFolder(): string {
  return resolve(process.env.IONORAY_DATA || join(cacheFolder(), "ionoray"));
}

/** A file of the data folder, or undefined if it is not there. */
export async function readDataFile(name: string, folder = dataFolder()): Promise<Uint8Array | undefined> {
  const file = join(folder, name);
  try {
    const facts = await stat(file);
    if (facts.isFile() && facts.size <= MAX_DATA_FILE_BYTES) return await readFile(file);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error))) return undefined;
    throw explainFileError(error, file, "read");
  }
  throw new InputError(`is not a data file: expected a plain file of at most ${MAX_DATA_FILE_BYTES / 1e6} MB`, {
    file,
  });
}
