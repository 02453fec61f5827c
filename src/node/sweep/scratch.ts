import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";

/** Lends a new folder inside `parent`, and removes it afterwards, also after Ctrl-C. */
export async function withScratchFolder<Result>(
  parent: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(parent, ".ionoray-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.on("exit", remove);
  try {
    return await work(folder);
  } finally {
    process.off("exit", remove);
    remove();
  }
}
