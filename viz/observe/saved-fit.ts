// A fit as a folder in which its command runs.
import { strToU8, zipSync } from "fflate";
import { type Scene, withValues } from "../../src/index.js";
import { baseName, filesOf, sceneToYaml } from "../../src/inner.js";
import type { FitRequest, Fitted } from "../jobs/fit.js";
import { download } from "../ui/exports.js";
import { type Shelf, resourcesOf } from "../work/resources.js";
import { SAVED, fitCommand } from "./command.js";

const inArchive = (path: string): string => `files/${baseName(path)}`;

const withFilesBeside = (scene: Scene): Scene =>
  withValues(scene, Object.fromEntries(Object.entries(filesOf(scene)).map(([key, path]) => [key, inArchive(path)])));

export function commandOf(request: FitRequest, { data }: Shelf): string {
  const { ionosphere, field } = request.scene;
  return fitCommand(request, Object.keys(data).length === 0 && (ionosphere.model === "iri" || field.model === "igrf"));
}

export async function saveFit({ request, result: { stats: _stats, ...found } }: Fitted, shelf: Shelf): Promise<void> {
  const texts = {
    "command.sh": `${commandOf(request, shelf)}\n`,
    [SAVED.scene]: sceneToYaml(withFilesBeside(request.scene)),
    [SAVED.echoes]: request.tables.echoes,
    [SAVED.records]: request.tables.records,
    "fit.json": JSON.stringify(found, undefined, 1),
    "fitted.yaml": sceneToYaml(withFilesBeside(found.solutions[0].scene)),
  };
  const files: Record<string, Uint8Array> = {};
  for (const [name, text] of Object.entries(texts)) if (text) files[name] = strToU8(text);
  for (const path of Object.values(filesOf(request.scene)))
    files[inArchive(path)] = await resourcesOf(shelf).readFile(path);
  download("fit.zip", zipSync(files));
}
