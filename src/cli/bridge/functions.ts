// The library as another process calls it: files and sweeps by their paths, and a result's rows as tables.
import * as library from "../../node/index.js";
import { readInputFile } from "../../node/resources.js";
import type { Scene } from "../../scene/types.js";
import { SUMMARY_COLUMNS } from "../../sweep/format.js";
import { pointCells, pointColumns } from "../../sweep/summary-table.js";
import { WAVE_COLUMNS } from "../../sweep/waves.js";
import * as tables from "../../tables/result-tables.js";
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
]);

/** The command's columns, which a table has even with no rows. */
const LAYOUTS: Record<string, ((scene: Scene) => { key: string; columns: readonly string[] }) | undefined> = {
  "ionoray-trace": tables.rayTableOf,
  "ionoray-ionogram": tables.echoTableOf,
  "ionoray-doppler": tables.echoTableOf,
  "ionoray-backscatter": () => tables.BACKSCATTER_TABLE,
  "ionoray-coverage": () => tables.COVERAGE_TABLE,
  "ionoray-muf": () => tables.MUF_TABLE,
  "ionoray-adapt-mof": () => tables.MOF_TABLE,
  "ionoray-profile": () => tables.PROFILE_TABLE,
  "ionoray-profile-series": () => tables.SERIES_TABLE,
  "ionoray-echoes": () => tables.OBSERVED_TABLE,
  "ionoray-crescents": () => tables.CRESCENT_TABLE,
  "ionoray-replay": () => tables.STEP_TABLE,
};

export function withTables(result: unknown): unknown {
  if (!isRecord(result) || ArrayBuffer.isView(result)) return result;
  const layout = LAYOUTS[result.format as string]?.(result.scene as Scene);
  return Object.fromEntries(
    Object.entries(result).map(([key, value]) => [
      key,
      ROWS.has(key) && Array.isArray(value) && value.every(isRecord)
        ? new Table(value, key === layout?.key ? layout.columns : [])
        : value,
    ]),
  );
}
