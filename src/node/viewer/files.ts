import { readdir } from "node:fs/promises";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { packagePath } from "../package-path.js";

const VIEWER_FOLDER = packagePath("dist/assets/viewer");

/** Every file of the viewer by its address: the built page, and the installed HDF5 reader that it loads for such grids. */
export async function viewerFiles(): Promise<Map<string, string>> {
  const names = await readdir(VIEWER_FOLDER, { recursive: true }).catch((): string[] => []);
  if (!names.includes("index.html")) throw new Error("the viewer has not been built: run `npm run setup`");
  const files = new Map<string, string>();
  for (const name of names) if (extname(name) !== "") files.set(name.replaceAll("\\", "/"), join(VIEWER_FOLDER, name));
  for (const name of ["hdf5_hl.js", "hdf5_util.js"])
    files.set(`h5wasm/${name}`, fileURLToPath(new URL(name, import.meta.resolve("h5wasm"))));
  return files;
}
