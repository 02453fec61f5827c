import { InputError } from "./errors.js";

/** How the library reaches files. Node supplies the disk; a page supplies what it has fetched or been given. */
export interface Resources {
  /** A file that a scene names. Throws an InputError if it is missing or too large. */
  readFile(path: string): Promise<Uint8Array>;
  /** A file of the IRI data folder, such as `ig_rz.dat`, or undefined if it is not there. */
  readData(name: string): Promise<Uint8Array | undefined>;
}

let fallback: Resources = {
  readFile: (path) =>
    Promise.reject(new InputError("cannot be read here: pass `resources` with a readFile function", { file: path })),
  readData: () => Promise.resolve(undefined),
};

export function defaultResources(): Resources {
  return fallback;
}

/** Called by the Node entry point, so that scripts need not pass the disk to every function. */
export function setDefaultResources(resources: Resources): void {
  fallback = resources;
}
