import { type Scene, resolveScene } from "../../src/index.js";
import type { Shelf } from "../work/resources.js";
import { BUNDLED_FILES } from "./examples.js";
import { opening } from "./view.js";

/** start.json: empty in the static build, and filled in by `ionoray view` (src/node/view-start.ts). */
interface StartFile extends Partial<Shelf> {
  scene?: unknown;
  sweep?: string;
  error?: string;
}

export interface Start {
  shelf: Shelf;
  scene?: Scene;
  /** The address of a sweep's folder. */
  sweep?: string;
  fault?: unknown;
}

const absolute = (address: string): string => new URL(address, location.href).href;
const allAbsolute = (addresses: Record<string, string> = {}): Record<string, string> =>
  Object.fromEntries(Object.entries(addresses).map(([name, address]) => [name, absolute(address)]));

/** What the server offers. Whatever goes wrong, the bundled scenes remain. */
export async function loadStart(): Promise<Start> {
  const start: Start = { shelf: { files: { ...BUNDLED_FILES }, data: {} } };
  try {
    const { scene, files, data, sweep, error } = (await (await fetch("start.json")).json()) as StartFile;
    start.shelf = { files: { ...BUNDLED_FILES, ...allAbsolute(files) }, data: allAbsolute(data) };
    start.sweep = sweep && absolute(sweep);
    start.fault = error;
    if (scene) start.scene = opening(resolveScene(scene)).scene;
  } catch (error) {
    start.fault = error;
  }
  return start;
}
