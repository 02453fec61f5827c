// Loads the command's bundle with the bytecode that the build has kept, which saves a fifth of a short run.
// Another version of Node rejects that bytecode, and compiles the bundle as usual.
import "../node/arithmetic.js";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import { packagePath } from "../node/package-path.js";
import type * as Program from "./program.js";

const BUNDLE = packagePath("dist/cli/program.cjs");

/** A script has no `import()` or `import.meta` of its own, so the build has it take them as arguments. */
type Wrapped = (
  module: object,
  require: NodeJS.Require,
  load: (name: string) => Promise<unknown>,
  meta: ImportMeta,
) => void;

export function loadProgram(): typeof Program & { script: Script; bytecodePath: string } {
  const source = readFileSync(BUNDLE, "latin1");
  // V8 compares only the source's length, so the file is named by the checksum with which the bundle ends.
  const bytecodePath = packagePath(`dist/cli/${source.trimEnd().slice(-16)}.bytecode`);
  const cachedData = existsSync(bytecodePath) ? readFileSync(bytecodePath) : undefined;
  const script = new Script(source, { filename: BUNDLE, cachedData });
  const module = {} as { exports: typeof Program };
  (script.runInThisContext() as Wrapped)(module, createRequire(BUNDLE), (name) => import(name), import.meta);
  return { ...module.exports, script, bytecodePath };
}
