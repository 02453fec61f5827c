import type { Scene } from "./types.js";

/** The files that a scene names, by the path of the key that names each. */
export function filesOf({ ionosphere }: Scene): Record<string, string> {
  if (ionosphere.model === "iri" && ionosphere.peaks) return { "ionosphere.peaks": ionosphere.peaks };
  return ionosphere.model === "grid" ? { "ionosphere.file": ionosphere.file } : {};
}
