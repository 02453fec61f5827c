// Node has no graphics interface of its own. The `webgpu` package, which users add if they want it, gives it one.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../base/errors.js";
import type { GpuHost } from "../engine/gpu/device.js";

interface WebGpuPackage {
  create(flags: string[]): unknown;
}

const INSTALL = "npm install webgpu@0.6 (about 130 MB; add -g if ionoray was installed with -g)";

/** Beside this package, or else in the working folder's project. */
async function importWebGpu(): Promise<WebGpuPackage> {
  for (const from of [import.meta.url, join(process.cwd(), "index.js")]) {
    let path: string;
    try {
      path = createRequire(from).resolve("webgpu");
    } catch {
      continue;
    }
    try {
      return (await import(pathToFileURL(path).href)) as WebGpuPackage;
    } catch (error) {
      const cause = String(error instanceof Error ? error.message : error).split("\n")[0];
      throw new InputError(`the GPU back end cannot load the webgpu package (${cause}); try ${INSTALL}`);
    }
  }
  throw new InputError(`the GPU back end needs the webgpu package: ${INSTALL}`);
}

export const nodeGpuHost: GpuHost = {
  async prepare() {
    const scope = globalThis as { navigator?: { gpu?: unknown } };
    if (scope.navigator?.gpu) return;
    const webgpu = await importWebGpu();
    // Node 20 has no navigator; later versions have one that cannot be replaced.
    scope.navigator ??= {};
    scope.navigator.gpu = webgpu.create([]);
  },
  advice:
    "WebGPU needs a graphics driver with Vulkan, Metal or Direct3D 12 (docs/gpu.md has a software one for trials)",
};
