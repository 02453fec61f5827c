import { InputError, type Resources } from "../../src/index.js";

/** The addresses of the files that the page can reach: its own, its server's, and those dropped on it. */
export interface Shelf {
  /** By the path that a scene names. */
  files: Record<string, string>;
  /** By the name in the IRI data folder. */
  data: Record<string, string>;
}

export async function fetchBytes(url: string, file: string): Promise<Uint8Array> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new InputError("cannot be fetched: is the server still running?", { file });
  return new Uint8Array(await response.arrayBuffer());
}

export function resourcesOf({ files, data }: Shelf): Resources {
  return {
    async readFile(path) {
      if (Object.hasOwn(files, path)) return fetchBytes(files[path], path);
      throw new InputError("is not here: drop it on the page", { file: path });
    },
    readData: async (name) => (Object.hasOwn(data, name) ? fetchBytes(data[name], name) : undefined),
  };
}
