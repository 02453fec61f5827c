import type { RunOptions } from "../base/run.js";
import { type Checks, checkOptions } from "../keys/options.js";
import { type SceneInput, resolveScene } from "./resolve.js";
import type { Scene } from "./types.js";

/** What every library function begins with: it checks the options, and gives the scene with its defaults filled in. */
export function checkedCall(scene: SceneInput, options: RunOptions, checks?: Checks): Scene {
  checkOptions(options, checks);
  return resolveScene(scene);
}
