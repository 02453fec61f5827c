import { fit } from "../../src/inference/fit/fit.js";
import type { FitOptions, FitResult } from "../../src/inference/fit/types.js";
import type { ObservedEcho } from "../../src/observations/types.js";
import type { Scene } from "../../src/scene/types.js";
import { WorkerPool, usualSize } from "../work/pool.js";
import type { JobContext } from "../work/protocol.js";

export interface FitRequest {
  scene: Scene;
  echoes: ObservedEcho[];
  options: Pick<FitOptions, "effort" | "parameters" | "model">;
}

/** The search builds media between its rays, so it is led from a worker, with workers of its own. */
export async function fitEchoes({ scene, echoes, options }: FitRequest, context: JobContext): Promise<FitResult> {
  const { shelf, signal, onProgress } = context;
  const pool = new WorkerPool(usualSize(), () => new Worker(self.location.href, { type: "module" }), shelf);
  try {
    return await fit(scene, echoes, { ...options, pool, signal, onProgress });
  } finally {
    await pool.close();
  }
}
