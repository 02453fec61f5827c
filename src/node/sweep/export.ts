// All echoes of a sweep as one table, each with its point's values beside it.
import { extname } from "node:path";
import { InputError } from "../../base/errors.js";
import { sweepFiles } from "../../sweep/manifest.js";
import type { StoredSweep } from "../../sweep/open.js";
import { pointCells, pointColumns } from "../../sweep/summary-table.js";
import { csvHeader, csvRows } from "../../tables/csv.js";
import { ECHO_TABLE } from "../../tables/result-tables.js";
import { explainFileError } from "../file-errors.js";
import { type Draft, openDraft } from "../output/atomic.js";
import { type Cell, type NetcdfColumn, writeNetcdf } from "./netcdf.js";
import { unitOf } from "./units.js";

type Row = Record<string, Cell>;

interface Survey {
  rowCount: number;
  /** Each column in order, with the most bytes of its text, or 0 if it holds only numbers. */
  widths: Map<string, number>;
}

const WHOLE_NUMBERS = ["point", "instant", "hops", "trace"];
/** Enough for any number, where a varied value is a word at one point and a number at another. */
const NUMBER_BYTES = 24;

/** Opens the file of an export. Also serves to refuse a bad name before the long work. */
export async function openExport(path: string, inputs?: readonly string[]): Promise<Draft> {
  if (![".nc", ".csv"].includes(extname(path).toLowerCase()))
    throw new InputError("the name must end in .nc or .csv", { file: path });
  return openDraft(path, inputs);
}

async function* rowBatches(stored: StoredSweep): AsyncGenerator<Row[]> {
  for await (const part of stored.parts()) {
    for (const { point, instant, echoes } of part.frames()) {
      const cells = { ...pointCells(stored.design, point), instant };
      yield echoes.map((echo) => Object.assign(echo as unknown as Row, cells));
    }
  }
}

async function survey(stored: StoredSweep): Promise<Survey> {
  const widths = new Map([...pointColumns(stored.design), "instant", ...ECHO_TABLE.columns].map((name) => [name, 0]));
  const numeric = new Set<string>();
  let rowCount = 0;
  for await (const rows of rowBatches(stored)) {
    rowCount += rows.length;
    for (const row of rows) {
      for (const name in row) {
        const cell = row[name];
        if (typeof cell === "string") widths.set(name, Math.max(widths.get(name) ?? 0, Buffer.byteLength(cell)));
        else numeric.add(name);
      }
    }
  }
  for (const name of numeric) {
    const width = widths.get(name) ?? 0;
    widths.set(name, width && Math.max(width, NUMBER_BYTES));
  }
  return { rowCount, widths };
}

function describeColumn([name, bytes]: [string, number]): NetcdfColumn {
  if (name === "time") return { name, type: "double", attributes: { units: "seconds since 1970-01-01 00:00:00" } };
  const units = unitOf(name);
  const type = bytes > 0 ? { bytes } : WHOLE_NUMBERS.includes(name) ? "int" : "double";
  return { name, type, attributes: units ? { units } : {} };
}

async function exportNetcdf(stored: StoredSweep, path: string, { rowCount, widths }: Survey): Promise<void> {
  async function* batches(): AsyncGenerator<Cell[][]> {
    for await (const rows of rowBatches(stored)) {
      yield [...widths.keys()].map((name) =>
        rows.map((row) => (name === "time" ? Date.parse(String(row.time)) / 1000 : row[name])),
      );
    }
  }
  const { scene, packageVersion, models } = stored.manifest;
  const attributes = {
    title: scene.title ?? "Echoes of a sweep",
    source: `ionoray ${packageVersion}`,
    format: "ionoray-sweep-echoes",
    formatVersion: "1",
    scene: JSON.stringify(scene),
    models: JSON.stringify(models),
  };
  const columns = [...widths].map(describeColumn);
  await writeNetcdf(path, rowCount, { dimension: "echo", columns, attributes, batches: batches() });
}

async function exportCsv(stored: StoredSweep, draft: Draft, { widths }: Survey): Promise<void> {
  const columns = [...widths.keys()];
  await draft.write(csvHeader(columns));
  for await (const rows of rowBatches(stored)) await draft.write(csvRows(columns, rows));
}

/** Writes every echo of a finished sweep as NetCDF-4 (`.nc`) or `.csv`, by the name. Memory does not grow with it. */
export async function exportSweep(stored: StoredSweep, path: string): Promise<void> {
  const draft = await openExport(path, sweepFiles(stored.manifest.scene, stored.design));
  try {
    const table = await survey(stored);
    if (extname(path).toLowerCase() === ".nc") await exportNetcdf(stored, draft.temporary, table);
    else await exportCsv(stored, draft, table);
    await draft.commit();
  } catch (error) {
    throw explainFileError(error, path, "written");
  } finally {
    await draft.discard();
  }
}
