import { InputError } from "../../base/errors.js";
import type { Resources } from "../../base/resources.js";

/** A file of the data folder, and how to understand it. */
export interface DataFile<Content> {
  readonly name: string;
  /** Throws an InputError if the bytes are not such a file. */
  parse(bytes: Uint8Array): Content;
}

const parsed = new WeakMap<Resources, Map<string, unknown>>();

/** Parsed once for each `resources`. An absent file is asked for again, since it may be fetched meanwhile. */
export async function loadDataFile<Content>(
  file: DataFile<Content>,
  resources: Resources,
): Promise<Content | undefined> {
  const known = parsed.get(resources) ?? new Map<string, unknown>();
  parsed.set(resources, known);
  if (!known.has(file.name)) {
    const bytes = await resources.readData(file.name);
    if (!bytes) return undefined;
    known.set(file.name, file.parse(bytes));
  }
  return known.get(file.name) as Content;
}

export class DamagedData extends InputError {
  constructor(
    file: string,
    line: number,
    readonly fault: string,
  ) {
    super(`${fault}. This file of the data folder is damaged: \`ionoray data fetch\` replaces it`, { file, line });
  }
}

/** Without the blank lines at the end. */
export function linesOf(bytes: Uint8Array): string[] {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding)
    .decode(bytes)
    .trimEnd()
    .split(/\r\n?|\n/);
}

export function numberIn(word: string, file: string, line: number): number {
  const value = Number(word);
  if (Number.isFinite(value) && (value !== 0 || word.trim() !== "")) return value;
  throw new DamagedData(file, line, `expected a number, found ${JSON.stringify(word.slice(0, 20))}`);
}
