import type { RunOptions } from "../base/run.js";
import { type ChecksOf, checkAllOptions } from "../validation/options.js";
import { isRecord } from "../validation/parts.js";
import { type SceneInput, resolveScene } from "./resolve.js";
import type { Scene } from "./types.js";

/** What every library function begins with: it checks the options, and gives the scene with its defaults filled in. */
export function checkedCall<Options extends RunOptions>(
  scene: SceneInput,
  options: Options,
  checks: ChecksOf<Options>,
): Scene {
  checkAllOptions(options, checks);
  // A program may ask for any tolerance, such as a far finer one to check a result against. A file has limits.
  const toleranceKm = isRecord(scene) ? scene.toleranceKm : undefined;
  if (typeof toleranceKm !== "number" || !(toleranceKm > 0 && toleranceKm < Infinity)) return resolveScene(scene);
  return { ...resolveScene({ ...scene, toleranceKm: undefined }), toleranceKm };
}
