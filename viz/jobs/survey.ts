import { type ObservedEcho, type Scene, type SurveyResult, survey, surveyFigure } from "../../src/index.js";
import { WorkerPool, usualSize } from "../work/pool.js";
import type { JobContext } from "../work/protocol.js";

export interface Surveyed {
  result: SurveyResult;
  /** As SVG. */
  figure: string;
}

/** It is led from a worker, with workers of its own. */
export async function surveyEchoes(
  { scene, echoes }: { scene: Scene; echoes: ObservedEcho[] },
  { shelf, onProgress }: JobContext,
): Promise<Surveyed> {
  const pool = new WorkerPool(usualSize(), () => new Worker(self.location.href, { type: "module" }), shelf);
  try {
    const result = await survey(scene, echoes, { pool, onProgress });
    return { result, figure: surveyFigure(result) };
  } finally {
    await pool.close();
  }
}
