import { isRecord } from "../validation/parts.js";
import { getValue } from "./paths.js";
import type { Scene } from "./types.js";

/** The files that a scene names, by the path of the key that names each. */
export function filesOf({ ionosphere }: Scene): Record<string, string> {
  if (ionosphere.model === "iri" && ionosphere.peaks) return { "ionosphere.peaks": ionosphere.peaks };
  return ionosphere.model === "grid" ? { "ionosphere.file": ionosphere.file } : {};
}

/** In a scene not yet checked: the tracks and antenna patterns that are given as files, each as its key's path and the name. */
export function tableFilesOf(given: unknown): [path: string, name: string][] {
  const links = isRecord(given) && Array.isArray(given.links) ? given.links.map((_, i) => `links[${i}].`) : [];
  const tracks = ["", ...links].flatMap((link) => [`${link}transmitter.track`, `${link}receiver.track`]);
  return [...tracks, "radio.transmitAntenna.pattern", "radio.receiveAntenna.pattern"].flatMap((path) => {
    const name = getValue(given as Scene, path);
    return typeof name === "string" ? [[path, name]] : [];
  });
}
