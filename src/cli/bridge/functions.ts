// The library as another process calls it: files and sweeps by their paths, and a result's rows as tables.
import * as library from "../../node/index.js";
import { type Result, tableOf } from "../../node/output/results.js";
import { readInputFile } from "../../node/resources.js";
import type { Scene } from "../../scene/types.js";
import { SUMMARY_COLUMNS } from "../../sweep/format.js";
import { pointCells, pointColumns } from "../../sweep/summary-table.js";
import { WAVE_COLUMNS } from "../../sweep/waves.js";
import { isRecord } from "../../validation/parts.js";
import { calibrationBeside, inputFiles } from "../observations.js";
import { Table } from "./columns.js";

async function sweepIn(folder: string, stored: library.StoredSweep): Promise<object> {
  const summary = (await stored.summary()).map((row) => ({ ...pointCells(stored.design, row.point), ...row }));
  const waves = (await stored.waves()).map((row) => ({ ...pointCells(stored.design, row.point), ...row }));
  return {
    folder,
    manifest: stored.manifest,
    summary: new Table(summary, [...pointColumns(stored.design), ...SUMMARY_COLUMNS]),
    waves: new Table(waves, [...pointColumns(stored.design), ...WAVE_COLUMNS]),
  };
}

export const FUNCTIONS: Readonly<Record<string, unknown>> = {
  ...library,
  async readEchoes(paths: string[], options: library.ReadOptions) {
    const files = await inputFiles(paths);
    if (!options.calibration) for (const file of files) file.calibration = await calibrationBeside(file.name);
    return library.readEchoes(files, options);
  },
  readDoppler: async (paths: string[], options: library.DopplerReadOptions) =>
    library.readDoppler(await inputFiles(paths, { hasRecords: true }), options),
  readRecords: async (paths: string[], options: library.DopplerReadOptions) =>
    library.readRecords(await inputFiles(paths, { hasRecords: true }), options),
  readProfiles: async (file: string) => library.readProfiles(await readInputFile(file), file),
  readMofTable: async (file: string) => library.readMofTable(await readInputFile(file), file),
  groundIllumination: async (scene: Scene, options: library.IlluminationOptions) => ({
    ...(await library.groundIllumination(scene, options)),
    surroundings: undefined,
  }),
  async sweep(scene: Scene, folder: string, options: library.SweepOptions) {
    const { stored, merged, stats } = await library.sweep(scene, folder, options);
    return { ...(await sweepIn(folder, stored)), warnings: merged?.warnings ?? [], stats };
  },
  loadSweep: async (folder: string) => sweepIn(folder, await library.loadSweep(folder)),
  ionogramAt: async (folder: string, point: number) => (await library.loadSweep(folder)).ionogramAt(point),
  exportSweep: async (folder: string, path: string) => library.exportSweep(await library.loadSweep(folder), path),
  sweepFigures: async (folder: string, options: library.SweepFigureOptions) =>
    library.sweepFigures(await library.loadSweep(folder), options),
};

/** The keys of results under which rows stand. */
const ROWS = new Set([
  ...["rays", "echoes", "profile", "points", "bands", "pathBands", "gates", "edges", "pixels", "steps", "pairs"],
  ...["predictions", "forecasts", "observations", "samples", "lags", "crescents", "lives", "contours", "waves"],
  ...["peaks", "days"],
]);

export function withTables(result: unknown): unknown {
  if (!isRecord(result) || ArrayBuffer.isView(result)) return result;
  // A table has the command's columns even with no rows.
  const layout = tableOf(result as unknown as Result);
  return Object.fromEntries(
    Object.entries(result).map(([key, value]) => [
      key,
      ROWS.has(key) && Array.isArray(value) && value.every(isRecord)
        ? new Table(value, key === layout?.key ? layout.columns : [])
        : value,
    ]),
  );
}
