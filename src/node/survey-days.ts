// The days of a survey that are done, each in a file named by all that went into it, so that a stale one is never taken.
import { createHash } from "node:crypto";
import { readFile, rm, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { PACKAGE_VERSION } from "../base/version.js";
import type { Inverted } from "../survey/invert.js";
import type { Archive } from "../survey/survey.js";
import { makeFolder, writeAtomically } from "./output/atomic.js";

export class KeptDays {
  /** How many were there already. */
  recalled = 0;
  private readonly paths: string[] = [];

  constructor(readonly folder: string) {}

  readonly recall: NonNullable<Archive["recall"]> = async (runs, invert) => {
    const hash = createHash("sha256").update(PACKAGE_VERSION).update(JSON.stringify(runs[0].site));
    for (const { echoes, ...rest } of runs.flatMap(({ ionograms }) => ionograms))
      hash.update(JSON.stringify(rest)).update(echoes);
    const path = join(this.folder, `day-${hash.digest("hex").slice(0, 32)}.json`);
    this.paths.push(path);
    // One that is missing or damaged is made again.
    const kept = await readFile(path, "utf8")
      .then((text) => JSON.parse(text) as Partial<Inverted> | null)
      .catch(() => null);
    if (Array.isArray(kept?.profiles) && Array.isArray(kept.shapes)) {
      this.recalled++;
      return kept as Inverted;
    }
    await makeFolder(this.folder);
    const inverted = await invert();
    await writeAtomically(path, JSON.stringify(inverted));
    return inverted;
  };

  /** This run's files, and the folder if nothing else is in it. */
  async remove(): Promise<void> {
    for (const path of this.paths) await rm(path, { force: true });
    await rmdir(this.folder).catch(() => undefined);
  }
}
