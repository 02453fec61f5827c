// What `ionoray view` offers the page besides the viewer itself: one scene or sweep, its files and the IRI data.
import { stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../base/errors.js";
import { parseSceneDocument } from "../../scene/document.js";
import { filesOf } from "../../scene/files.js";
import type { Overrides } from "../../scene/paths.js";
import { checkSteps } from "../../scene/steps.js";
import type { Scene } from "../../scene/types.js";
import { MANIFEST_FILE, PARTS_FOLDER, SUMMARY_FILE, parseManifest } from "../../sweep/format.js";
import { DATA_SOURCES } from "../data/catalogue.js";
import { dataFolder } from "../data/folder.js";
import { readInputFile } from "../resources.js";

export interface Offer {
  /** The contents of start.json, which viz/state/start.ts reads. */
  start: { scene?: Scene; sweep?: string; files: Record<string, string>; data: Record<string, string> };
  /** The file behind an address under the page's, if there is one. */
  fileAt(address: string): string | undefined;
}

const SWEEP_PREFIX = "sweep/";
const PART = new RegExp(`^${PARTS_FOLDER}/\\d+/\\d+\\.jsonl\\.gz$`);

const statOf = (path: string): Promise<Awaited<ReturnType<typeof stat>> | undefined> =>
  stat(path).catch(() => undefined);

/** `path` is a scene file, or a sweep's folder. Throws an InputError for one that cannot be read. */
export async function offerOf(path?: string, overrides?: Overrides): Promise<Offer> {
  const files = new Map<string, string>();
  const start: Offer["start"] = { files: {}, data: {} };
  for (const { name } of DATA_SOURCES) {
    const file = join(dataFolder(), name);
    if ((await statOf(file))?.isFile()) files.set((start.data[name] = `data/${name}`), file);
  }
  if (path === undefined) return { start, fileAt: (address) => files.get(address) };

  const isSweep = (await statOf(path))?.isDirectory() ?? false;
  const file = isSweep ? join(path, MANIFEST_FILE) : path;
  if (isSweep && !(await statOf(file)))
    throw new InputError(`is a folder, but not a sweep's: it has no ${MANIFEST_FILE}`, { file: path });
  const bytes = await readInputFile(file);
  const document = isSweep ? undefined : await parseSceneDocument(bytes, { file, overrides });
  if (document) checkSteps(document);
  const { scene } = document ?? parseManifest(new TextDecoder().decode(bytes), file);
  for (const [index, named] of Object.values(filesOf(scene)).entries()) {
    const found = resolve(dirname(file), named.replaceAll("\\", "/"));
    await readInputFile(found); // A missing grid is reported here, where it can be mended.
    files.set((start.files[named] = `files/${index}`), found);
  }
  return {
    start: { ...start, scene, sweep: isSweep ? SWEEP_PREFIX : undefined },
    fileAt(address) {
      const name = isSweep && address.startsWith(SWEEP_PREFIX) ? address.slice(SWEEP_PREFIX.length) : "";
      return name === MANIFEST_FILE || name === SUMMARY_FILE || PART.test(name) ? join(path, name) : files.get(address);
    },
  };
}
