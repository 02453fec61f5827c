import { rmSync } from "node:fs";
import { access, constants, open, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { explainFileError } from "../file-errors.js";

/** A file being written under a temporary name. Until `commit`, whatever stood at its path is untouched. */
export interface Draft {
  write(data: string | Uint8Array): Promise<void>;
  commit(): Promise<void>;
  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): Promise<void>;
}

const unfinished = new Set<string>();
let draftCount = 0;

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

/** Open it before the work starts, so that an unwritable path costs the user no time. */
export async function openDraft(path: string): Promise<Draft> {
  const target = await realpath(path).catch(() => path); // A link keeps pointing at the new file.
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) {
    const kind = existing.isDirectory() ? "a folder" : "not an ordinary file";
    throw new InputError(`cannot be written: it is ${kind}`, { file: path });
  }
  const refuse = (error: unknown): never => {
    throw explainFileError(error, path, "written");
  };
  if (existing) await access(target, constants.W_OK).catch(refuse);

  if (draftCount++ === 0) process.on("exit", removeUnfinished);
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}-${draftCount}.tmp`);
  const handle = await open(temporary, "w", existing?.mode).catch(refuse);
  unfinished.add(temporary);

  return {
    write: (data) => handle.writeFile(data),
    async commit() {
      await handle.close();
      await rename(temporary, target).catch(refuse);
      unfinished.delete(temporary);
    },
    async discard() {
      if (!unfinished.has(temporary)) return;
      await handle.close();
      await rm(temporary, { force: true });
      unfinished.delete(temporary);
    },
  };
}

/** Readers see the old file or the whole new one, never a part. */
export async function writeAtomically(path: string, data: string | Uint8Array): Promise<void> {
  const draft = await openDraft(path);
  try {
    await draft.write(data);
    await draft.commit();
  } finally {
    await draft.discard();
  }
}
