import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { RunOptions } from "../../base/run.js";
import { errorCode } from "../file-errors.js";
import { writeAtomically } from "../output/atomic.js";
import { DATA_SOURCES, type DataSource, inspect, makeFolder, matchesChecksum } from "./catalogue.js";
import { MAX_DATA_FILE_BYTES, dataFolder, readDataFile } from "./folder.js";

export interface FetchOptions extends Pick<RunOptions, "signal" | "onProgress"> {
  folder?: string;
  sources?: readonly DataSource[];
  /** How long a server may stay silent. A whole download may take twenty times as long. */
  timeoutMs?: number;
  /** Before the second attempt; doubled before the third. */
  retryDelayMs?: number;
}

export interface FetchReport {
  fetched: string[];
  /** Already there, with the right checksum. */
  kept: string[];
  failed: { name: string; url: string; cause: string }[];
}

const ATTEMPTS = 3;

/** The server answered, but not with the file. */
class BadAnswer extends Error {
  constructor(
    message: string,
    readonly isFinal = false,
  ) {
    super(message);
  }
}

async function download(url: string, timeoutMs: number, signal?: AbortSignal): Promise<Uint8Array> {
  const watchdog = new AbortController();
  const silence = setTimeout(() => watchdog.abort(new Error(`no answer for ${timeoutMs / 1000} s`)), timeoutMs);
  const deadline = setTimeout(() => watchdog.abort(new Error("the download is too slow")), 20 * timeoutMs);
  try {
    const { ok, status, body } = await fetch(url, {
      signal: signal ? AbortSignal.any([signal, watchdog.signal]) : watchdog.signal,
    });
    if (!ok || !body) throw new BadAnswer(`HTTP status ${status}`, status < 500 && status !== 408 && status !== 429);
    const chunks: Uint8Array[] = [];
    let size = 0;
    const reader = body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      silence.refresh();
      size += part.value.length;
      if (size > MAX_DATA_FILE_BYTES) throw new BadAnswer(`larger than ${MAX_DATA_FILE_BYTES / 1e6} MB`, true);
      chunks.push(part.value);
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(silence);
    clearTimeout(deadline);
    watchdog.abort(); // Closes the connection of an answer that was not read to its end.
  }
}

function verify(source: DataSource, bytes: Uint8Array): void {
  if (source.sha256 && !matchesChecksum(source, bytes)) throw new BadAnswer("wrong SHA-256 checksum");
  const { state, line, note } = inspect(source, bytes);
  if (state === "damaged") throw new BadAnswer(`not a valid file: line ${line}: ${note}`);
}

/** The verified file, or the fault of the last attempt. */
async function obtain(source: DataSource, options: FetchOptions): Promise<Uint8Array | Error> {
  const { signal, timeoutMs = 15_000, retryDelayMs = 1000 } = options;
  for (let attempt = 1; ; attempt++) {
    try {
      const bytes = await download(source.url, timeoutMs, signal);
      verify(source, bytes);
      return bytes;
    } catch (error) {
      signal?.throwIfAborted();
      if (attempt === ATTEMPTS || (error instanceof BadAnswer && error.isFinal)) return error as Error;
    }
    await sleep(retryDelayMs * attempt, undefined, { signal });
  }
}

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
function causeOf({ message, cause }: Error): string {
  return cause instanceof Error ? cause.message || errorCode(cause) : message;
}

/** Downloads the fixed files that are missing or wrong, and the index files afresh. A failure leaves the old file. */
export async function fetchData(options: FetchOptions = {}): Promise<FetchReport> {
  const { folder = dataFolder(), sources = DATA_SOURCES, signal, onProgress } = options;
  await makeFolder(folder);
  const report: FetchReport = { fetched: [], kept: [], failed: [] };
  // With no network, waiting on a server once is enough.
  const unreachable = new Map<string, Error>();
  for (const [done, source] of sources.entries()) {
    const { name, url } = source;
    signal?.throwIfAborted();
    onProgress?.({ done, total: sources.length, note: name });
    const present = await readDataFile(name, folder).catch(() => undefined);
    if (present && matchesChecksum(source, present)) {
      report.kept.push(name);
      continue;
    }
    const { origin } = new URL(url);
    const result = unreachable.get(origin) ?? (await obtain(source, options));
    if (result instanceof Error) {
      if (!(result instanceof BadAnswer)) unreachable.set(origin, result);
      report.failed.push({ name, url, cause: causeOf(result) });
    } else {
      await writeAtomically(join(folder, name), result);
      report.fetched.push(name);
    }
  }
  onProgress?.({ done: sources.length, total: sources.length });
  return report;
}
