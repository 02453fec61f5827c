import { fileURLToPath } from "node:url";

/** A file of the installed package. This module runs from src/node, dist/node or the bundle in dist/cli: two levels down. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}
