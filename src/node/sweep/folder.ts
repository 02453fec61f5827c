// A sweep's folder on disk. Several processes, on several machines, may use one at a time.
import { randomUUID } from "node:crypto";
import { link, open, readFile, readdir, rename, rm } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { InputError } from "../../base/errors.js";
import {
  MANIFEST_FILE,
  PARTS_FOLDER,
  SUMMARY_FILE,
  type SweepManifest,
  WAVES_FILE,
  partFile,
} from "../../sweep/format.js";
import { describeMaker, thisMaker } from "../../sweep/maker.js";
import { describeDifference } from "../../sweep/manifest.js";
import { type StoredSweep, type SweepFileReader, openSweep } from "../../sweep/open.js";
import { errorCode, explainFileError } from "../file-errors.js";
import { realPath } from "../guard.js";
import { makeFolder, writeAtomically } from "../output/atomic.js";

/** What a sweep would overwrite. */
const WRITTEN_NAME = new RegExp(
  `^(${PARTS_FOLDER}|${SUMMARY_FILE}|${WAVES_FILE}|(map|regime|polar|ionograms)(-[\\d-]+)?\\.(png|svg))$`,
);

/** Whether the sweep in a folder keeps, or will keep, a file of its own at this path. */
export function belongsToSweep(folder: string, path: string): boolean {
  const [name] = relative(realPath(folder), realPath(path)).toLowerCase().split(sep);
  return name === MANIFEST_FILE || WRITTEN_NAME.test(name);
}

function readerOf(folder: string): SweepFileReader {
  return (name) =>
    readFile(join(folder, name)).catch((error: unknown) => {
      if (errorCode(error) === "ENOENT") return undefined;
      throw explainFileError(error, join(folder, name), "read");
    });
}

/** Opens the folder of a sweep, finished or not. */
export function loadSweep(folder: string): Promise<StoredSweep> {
  return openSweep(readerOf(folder), folder);
}

/** The stored sweep, if the folder holds this one; nothing, if it is free for it. Anything else is refused. */
export async function findSweep(folder: string, manifest: SweepManifest): Promise<StoredSweep | undefined> {
  const names = await readdir(folder).catch((error: unknown): string[] => {
    if (errorCode(error) === "ENOENT") return [];
    if (errorCode(error) === "ENOTDIR") throw new InputError("is a file, and a sweep needs a folder", { file: folder });
    throw explainFileError(error, folder, "read");
  });
  // Looked for after the listing, since another shard may begin the sweep at any moment.
  if (!(await readerOf(folder)(MANIFEST_FILE))) {
    const taken = names.find((name) => WRITTEN_NAME.test(name));
    if (!taken) return undefined;
    throw new InputError(`holds ${taken} but no ${MANIFEST_FILE}: choose another folder`, { file: folder });
  }
  const stored = await loadSweep(folder);
  const difference = await describeDifference(stored.manifest, manifest);
  if (difference === undefined) return stored;
  throw new InputError(
    `holds another sweep: ${difference}. Choose another folder, or name this one in place of the scene to carry on with its own`,
    {
      file: folder,
    },
  );
}

/** Begins the sweep in the folder, or joins it if it is there. Of two that begin at once, one manifest wins. */
export async function claimFolder(folder: string, manifest: SweepManifest): Promise<StoredSweep> {
  const stored = await findSweep(folder, manifest);
  if (stored) return stored;
  await makeFolder(folder);
  const target = join(folder, MANIFEST_FILE);
  const temporary = join(folder, `.${MANIFEST_FILE}.${randomUUID()}.tmp`);
  try {
    const handle = await open(temporary, "w");
    // A damaged part is computed again, but nothing could restore this file after a power cut.
    await handle
      .writeFile(`${JSON.stringify(manifest, null, 2)}\n`)
      .then(() => handle.sync())
      .finally(() => handle.close());
    // Unlike a rename, a link does not replace what is there. Some file systems have none.
    await link(temporary, target).catch((error: unknown) =>
      errorCode(error) === "EEXIST" ? undefined : rename(temporary, target),
    );
  } catch (error) {
    throw explainFileError(error, target, "written");
  } finally {
    await rm(temporary, { force: true });
  }
  return claimFolder(folder, manifest);
}

export async function writePart(folder: string, part: number, bytes: Uint8Array): Promise<void> {
  const file = join(folder, partFile(part));
  await makeFolder(dirname(file));
  await writeAtomically(file, bytes);
}

/** Those of `parts` that are absent or damaged; with `retry` those in which a point failed; with `refresh` those of another maker. */
export async function missingParts(
  stored: StoredSweep,
  parts: number[],
  { retry, refresh }: { retry?: boolean; refresh?: boolean } = {},
): Promise<number[]> {
  const missing: number[] = [];
  for (const part of parts) {
    const found = await stored.part(part);
    const isStale = refresh && describeMaker(found?.maker) !== describeMaker(thisMaker());
    if (!found || isStale || (retry && found.rows.some((row) => row.error))) missing.push(part);
  }
  return missing;
}

/** From the listings alone, which is quick enough for every shard to ask as it ends. */
export async function countPartFiles(folder: string): Promise<number> {
  const names = await readdir(join(folder, PARTS_FOLDER), { recursive: true }).catch((): string[] => []);
  return names.filter((name) => /(^|[/\\])\d+\.jsonl\.gz$/.test(name)).length;
}
