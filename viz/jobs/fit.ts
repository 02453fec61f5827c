// The fit reads the very files that are saved with it, so that the command is given the same numbers to the last digit.
import { strToU8 } from "fflate";
import {
  type FitOptions,
  type FitResult,
  type Scene,
  fit,
  parseScene,
  readDoppler,
  readEchoes,
} from "../../src/index.js";
import { linksOf, sceneToYaml } from "../../src/inner.js";
import { WorkerPool, usualSize } from "../work/pool.js";
import type { JobContext } from "../work/protocol.js";

export interface FitRequest {
  scene: Scene;
  /** As CSV. At least one is given. */
  tables: { echoes?: string; records?: string };
  options: Pick<FitOptions, "effort" | "parameters" | "model">;
}

export interface Fitted {
  request: FitRequest;
  /** How many echoes and readings it was given. */
  rows: number;
  result: FitResult;
}

/** The search builds media between its rays, so it is led from a worker, with workers of its own. */
export async function fitTables(
  { scene: shown, tables, options }: FitRequest,
  context: JobContext,
): Promise<FitResult> {
  const { shelf, signal, onProgress } = context;
  const scene = await parseScene(sceneToYaml(shown));
  const filesOf = (text: string): { name: string; bytes: Uint8Array }[] => [
    { name: "table.csv", bytes: strToU8(text) },
  ];
  const rows = [
    ...(tables.echoes ? (await readEchoes(filesOf(tables.echoes))).echoes : []),
    ...(tables.records ? (await readDoppler(filesOf(tables.records), { links: linksOf(scene) })).samples : []),
  ];
  const pool = new WorkerPool(usualSize(), () => new Worker(self.location.href, { type: "module" }), shelf);
  try {
    return await fit(scene, rows, { ...options, pool, signal, onProgress });
  } finally {
    await pool.close();
  }
}
