import { InputError } from "../base/errors.js";
import type { Scene } from "../scene/types.js";
import { emptyStats } from "../sounding/header.js";
import type { Echo, IonogramResult } from "../sounding/results.js";
import { type SweepAxis, SweepDesign, type SweepValue } from "./design.js";
import {
  MANIFEST_FILE,
  SUMMARY_FILE,
  type SummaryRow,
  type SweepManifest,
  parseManifest,
  partCountOf,
  partFile,
} from "./format.js";
import { type Part, decodePart } from "./part.js";
import { parseSummary } from "./summary-table.js";
import { type WaveRow, waveGatherer } from "./waves.js";

/** Gives a file of the folder by its name there, such as `sweep.json`, or undefined if there is none. */
export type SweepFileReader = (name: string) => Promise<Uint8Array | undefined>;

/** A sweep's folder, finished or not. Files are read as they are needed. */
export class StoredSweep {
  readonly design: SweepDesign;

  constructor(
    readonly manifest: SweepManifest,
    private readonly read: SweepFileReader,
    /** Stands before a file's name in messages. */
    private readonly prefix = "",
  ) {
    this.design = new SweepDesign(manifest.scene);
    if (this.design.pointCount !== manifest.pointCount || this.design.instantCount !== manifest.instantCount)
      throw new InputError("has been edited: its scene no longer gives its points", { file: prefix + MANIFEST_FILE });
  }

  /** The varied values, slowest first. */
  get axes(): SweepAxis[] {
    return this.design.axes;
  }

  /** By path. Points are numbered from 0 to `manifest.pointCount` − 1. */
  valuesAt(point: number): Record<string, SweepValue> {
    return this.design.valuesAt(point);
  }

  /** An ordinary scene with the point's values and instants. Throws an InputError for a point that has no valid one. */
  sceneAt(point: number): Scene {
    return this.design.sceneAt(point);
  }

  /** A row for each point, instant, link and mode; of an unfinished sweep, those done so far. */
  async summary(): Promise<SummaryRow[]> {
    const table = await this.read(SUMMARY_FILE);
    const merged = table && (await parseSummary(this.design, new TextDecoder().decode(table)));
    if (merged) return merged;
    const rows: SummaryRow[] = [];
    for (let part = 0; part < partCountOf(this.manifest); part++)
      for (const { found: _, ...row } of (await this.part(part))?.rows ?? []) rows.push(row);
    return rows;
  }

  /** A row for each point, link and mode, as in waves.csv; of an unfinished sweep, for the points that are whole. */
  async waves(): Promise<WaveRow[]> {
    const [gather, rows]: [ReturnType<typeof waveGatherer>, WaveRow[]] = [waveGatherer(this.design), []];
    for (let part = 0; part < partCountOf(this.manifest); part++)
      rows.push(...gather((await this.part(part))?.rows ?? []));
    return rows;
  }

  /** A point's scene and echoes, at all its instants or those listed, as `ionogram` gives them. */
  async ionogramAt(point: number, instants?: readonly number[]): Promise<IonogramResult> {
    const { instantCount, framesPerPart, packageVersion, models, warnings } = this.manifest;
    const scene = this.sceneAt(point);
    const wanted = new Set(instants ?? Array.from({ length: instantCount }, (_, i) => i));
    const parts = new Set([...wanted].map((instant) => Math.floor((point * instantCount + instant) / framesPerPart)));
    const echoes: Echo[] = [];
    for (const part of parts) {
      for (const frame of (await this.requirePart(part)).frames()) {
        if (frame.point !== point || !wanted.has(frame.instant)) continue;
        const traces = echoes.at(-1)?.trace ?? 0;
        for (const echo of frame.echoes) echoes.push({ ...echo, trace: echo.trace + traces });
      }
    }
    const header = { format: "ionoray-ionogram", formatVersion: 1, packageVersion, scene, models, warnings } as const;
    return { ...header, echoes, stats: emptyStats() };
  }

  /** Undefined if it is missing or damaged. */
  async part(part: number): Promise<Part | undefined> {
    const bytes = await this.read(partFile(part));
    return bytes && decodePart(bytes, this.manifest, part, this.prefix + partFile(part));
  }

  /** Every part in order, one at a time. Throws at the first that is missing or damaged. */
  async *parts(): AsyncGenerator<Part> {
    for (let part = 0; part < partCountOf(this.manifest); part++) yield await this.requirePart(part);
  }

  private async requirePart(part: number): Promise<Part> {
    const found = await this.part(part);
    if (found) return found;
    throw new InputError("is missing or damaged: run the sweep again to compute it", {
      file: this.prefix + partFile(part),
    });
  }
}

/** Opens a sweep's folder wherever it is: on a disk, on a server or dropped on a page. `folder` names it in messages. */
export async function openSweep(read: SweepFileReader, folder?: string): Promise<StoredSweep> {
  const prefix = folder === undefined ? "" : folder.replace(/[/\\]*$/, "/");
  const bytes = await read(MANIFEST_FILE);
  if (!bytes) throw new InputError(`is not a sweep's folder: it has no ${MANIFEST_FILE}`, { file: folder ?? "folder" });
  return new StoredSweep(parseManifest(new TextDecoder().decode(bytes), prefix + MANIFEST_FILE), read, prefix);
}
