import { dirname, resolve } from "node:path";
import { parseSceneDocument, type SceneDocument } from "../scene/document.js";
import { filesOf } from "../scene/files.js";
import { type Overrides, withValues } from "../scene/paths.js";
import type { Scene } from "../scene/types.js";
import { readInputFile } from "./resources.js";

/** Reads a scene file, or the scene of a JSON result. The paths in it become absolute. */
export async function loadScene(path: string, overrides?: Overrides): Promise<Scene> {
  return (await loadSceneDocument(path, overrides)).scene;
}

export async function loadSceneDocument(path: string, overrides?: Overrides): Promise<SceneDocument> {
  const document = await parseSceneDocument(await readInputFile(path), { file: path, overrides });
  // Forward slashes work everywhere, so a scene written on Windows does too.
  const files = Object.entries(filesOf(document.scene)).map(([key, file]): [string, string] => [
    key,
    resolve(dirname(path), file.replaceAll("\\", "/")),
  ]);
  return { ...document, scene: withValues(document.scene, Object.fromEntries(files)) };
}
