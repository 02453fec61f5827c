import { existsSync, readFileSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { referencePath } from "../support/shared.js";

export const chromiumPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

const libraryFolder = [dirname(realpathSync(chromiumPath ?? "/")), "/usr/lib/chromium"].find((folder) =>
  existsSync(join(folder, "vk_swiftshader_icd.json")),
);

/** Gives Node's WebGPU the software device that comes with Chromium. */
export const softwareDevice = libraryFolder && {
  LD_LIBRARY_PATH: libraryFolder,
  VK_ICD_FILENAMES: join(libraryFolder, "vk_swiftshader_icd.json"),
};

export const referenceScene = (name: string) => JSON.parse(readFileSync(referencePath(`${name}.scene.json`), "utf8"));

export const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

interface Landing {
  latDeg?: number;
  lonDeg?: number;
}

export function apartKm(a: Landing, b: Landing) {
  const rad = Math.PI / 180;
  const eastDeg = (((a.lonDeg! - b.lonDeg! + 540) % 360) - 180) * Math.cos(a.latDeg! * rad);
  return 6371 * rad * Math.hypot(a.latDeg! - b.latDeg!, eastDeg);
}
