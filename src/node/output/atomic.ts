import { rmSync } from "node:fs";
import { access, constants, mkdir, open, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { InputError } from "../../base/errors.js";
import { explainFileError } from "../file-errors.js";
import { checkOutput, claimOutput, realPath } from "../guard.js";

/** A file being written under a temporary name. Until `commit`, whatever stood at its path is untouched. */
export interface Draft {
  /** For a library that writes by name. */
  temporary: string;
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

/**
 * Open it before the work starts, so that an unwritable path costs the user no time. It is never one of the run's
 * inputs, nor one of `inputs`.
 */
export async function openDraft(path: string, inputs?: readonly string[]): Promise<Draft> {
  const target = realPath(path); // A link keeps pointing at the new file.
  const existing = await stat(target).catch(() => undefined);
  if (existing && !existing.isFile()) {
    const kind = existing.isDirectory() ? "a folder" : "not an ordinary file";
    throw new InputError(`cannot be written: it is ${kind}`, { file: path });
  }
  const release = claimOutput(path, inputs);
  const refuse = (error: unknown): never => {
    release();
    throw explainFileError(error, path, "written");
  };
  if (existing) await access(target, constants.W_OK).catch(refuse);

  if (draftCount++ === 0) process.on("exit", removeUnfinished);
  // Shards on several machines share a folder, and may share a process number.
  const temporary = join(dirname(target), `.ionoray-${crypto.randomUUID()}.tmp`);
  const handle = await open(temporary, "wx", existing?.mode).catch(refuse);
  unfinished.add(temporary);

  return {
    temporary,
    write: (data) => handle.writeFile(data).catch(refuse),
    async commit() {
      // A network drive may own up to being full only now, while the old file can still be kept.
      if (existing) await handle.sync().catch(refuse);
      await handle.close().catch(refuse);
      // Again, since a reader that skips a bad file may have passed over the refusal.
      checkOutput(target);
      await rename(temporary, target).catch(refuse);
      unfinished.delete(temporary);
      release();
    },
    async discard() {
      if (!unfinished.has(temporary)) return;
      release();
      await handle.close().catch(() => undefined);
      await rm(temporary, { force: true });
      unfinished.delete(temporary);
    },
  };
}

/** Readers see the old file or the whole new one, never a part. */
export async function withDraft(path: string, fill: (draft: Draft) => Promise<void>, inputs?: string[]): Promise<void> {
  const draft = await openDraft(path, inputs);
  try {
    await fill(draft);
    await draft.commit();
  } finally {
    await draft.discard();
  }
}

export const writeAtomically = (path: string, data: string | Uint8Array): Promise<void> =>
  withDraft(path, (draft) => draft.write(data));

export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => {
    throw explainFileError(error, folder, "written");
  });
}

/** All of the files, in folders made for them, or none. */
export async function writeTogether(files: readonly { path: string; data: Uint8Array }[]): Promise<void> {
  const drafts: Draft[] = [];
  try {
    for (const { path, data } of files) {
      await makeFolder(dirname(path));
      drafts.push(await openDraft(path));
      await drafts[drafts.length - 1].write(data);
    }
    for (const draft of drafts) await draft.commit();
  } finally {
    await Promise.all(drafts.map((draft) => draft.discard()));
  }
}
