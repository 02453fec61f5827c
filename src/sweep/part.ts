// A part's file: gzipped lines of JSON. The first is its head; each of the rest holds one frame's echoes, by column.
import { InputError } from "../base/errors.js";
import type { Echo } from "../sounding/results.js";
import { type PartRow, crescentColumns, visibleDbOf } from "./crescents.js";
import { type SweepManifest, framesOf } from "./format.js";
import type { Maker } from "./maker.js";

export interface PartHead {
  /** The manifest's. */
  id: string;
  part: number;
  /** The graphics device that searched it, if any. */
  device?: string;
  maker?: Maker;
  rows: PartRow[];
  warnings: string[];
}

export interface StoredIonogram {
  point: number;
  instant: number;
  echoes: Echo[];
}

export interface Part extends PartHead {
  /** Parsed only when asked for. */
  frames(): StoredIonogram[];
}

type Columns = Record<string, unknown[]>;

/** A millimetre of path: far below any tolerance, and half the bytes of full precision. */
function rounded(value: unknown): unknown {
  return typeof value === "number" ? Math.round(value * 1e6) / 1e6 : value;
}

const headLine = (head: object): string => JSON.stringify(head, (_, value: unknown) => rounded(value));

function toColumns(echoes: Echo[]): Columns {
  const columns: Columns = {};
  echoes.forEach((echo, i) => {
    let key: keyof Echo;
    for (key in echo) (columns[key] ??= new Array<unknown>(echoes.length))[i] = rounded(echo[key]);
  });
  return columns;
}

function fromColumns(columns: Columns): Echo[] {
  const entries = Object.entries(columns);
  return (entries.at(0)?.[1] ?? []).map((_, i) => {
    const echo: Record<string, unknown> = {};
    for (const [key, values] of entries) if (values[i] !== null) echo[key] = values[i];
    return echo as unknown as Echo;
  });
}

/** Read by hand: a Response would make Node load its HTTP client, in every thread. */
async function through(data: string | Uint8Array, transform: CompressionStream | DecompressionStream): Promise<Blob> {
  const reader = new Blob([data as BlobPart]).stream().pipeThrough(transform).getReader();
  const chunks: BlobPart[] = [];
  for (let read = await reader.read(); !read.done; read = await reader.read()) chunks.push(read.value);
  return new Blob(chunks);
}

export async function encodePart(head: PartHead, frames: StoredIonogram[]): Promise<Uint8Array> {
  const lines = [
    headLine(head),
    ...frames.map((frame) => JSON.stringify({ ...frame, echoes: toColumns(frame.echoes) })),
  ];
  const packed = await through(`${lines.join("\n")}\n`, new CompressionStream("gzip"));
  return new Uint8Array(await packed.arrayBuffer());
}

/** Undefined if the file is damaged, which gzip's checksum tells. A sound part that belongs elsewhere is refused. */
export async function decodePart(
  bytes: Uint8Array,
  manifest: SweepManifest,
  part: number,
  file: string,
): Promise<Part | undefined> {
  let head: PartHead;
  let lines: string[];
  try {
    // Some web servers have the browser unpack a .gz file.
    const isPacked = bytes[0] === 0x1f;
    const text = isPacked
      ? await (await through(bytes, new DecompressionStream("gzip"))).text()
      : new TextDecoder().decode(bytes);
    lines = text.split("\n");
    head = JSON.parse(lines[0]) as PartHead;
    if (!Array.isArray(head.rows) || !Array.isArray(head.warnings)) return undefined;
  } catch {
    return undefined;
  }
  if (head.id !== manifest.id) throw new InputError("belongs to another sweep: remove it from this folder", { file });
  if (head.part !== part || lines.length !== framesOf(manifest, part).length + 2) return undefined;
  const parse = (line: string): StoredIonogram => {
    const frame = JSON.parse(line) as Omit<StoredIonogram, "echoes"> & { echoes: Columns };
    return { ...frame, echoes: fromColumns(frame.echoes) };
  };
  const frames = (): StoredIonogram[] => lines.slice(1, -1).map(parse);
  const isCurrent = head.rows.every((row) => row.found ?? row.error);
  return { ...head, rows: isCurrent ? head.rows : remeasured(head.rows, frames(), manifest), frames };
}

/** Earlier releases counted rays in place of crescents. Their echoes are still good. */
function remeasured(rows: PartRow[], frames: StoredIonogram[], { scene }: SweepManifest): PartRow[] {
  return rows.map((row) => {
    if (row.error !== undefined) return row;
    const { echoes } = frames.find(({ point, instant }) => point === row.point && instant === row.instant)!;
    const own = echoes.filter(({ link, mode }) => link === row.link && mode === row.mode);
    return JSON.parse(headLine({ ...row, ...crescentColumns(own, visibleDbOf(scene)) })) as PartRow;
  });
}
