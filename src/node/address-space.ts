// Living under `ulimit -v`, which counts addresses and not memory. Left alone, V8 reserves 10 GB of them for each
// WebAssembly memory and 0.5 GB for each thread's code.
import { readFileSync } from "node:fs";

const MB = 2 ** 20;
const PAGE_BYTES = 2 ** 16;
/** Checks each access in place of reserving guard pages. */
const NO_GUARDS = "--disable-wasm-trap-handler";
const MOST_PAGES = "--wasm-max-mem-pages=";
const GUARDED_MEMORY_BYTES = 10_240 * MB;
/** Each thread has three kernels. The main one may also load HDF5 and an HTTP parser. */
const MEMORIES = { perThread: 3, other: 2 };
/** Node itself, and a worker without its memories, with room for their heaps. */
const OVERHEAD_BYTES = { main: 1500 * MB, worker: 250 * MB };
/** A memory may take this share of the limit. */
const MEMORY_SHARE = 1 / 40;

/** For a worker's compiled code, of which ours has a few MB. */
export const CODE_RANGE_MB = 64;

/** The process's limit in bytes. Infinity if it has none, or the system does not tell as Linux does. */
export function addressLimit(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

function givenOptions(): string[] {
  return [...process.execArgv, ...(process.env.NODE_OPTIONS ?? "").split(/\s+/)];
}

function pagesUnder(limitBytes: number): number {
  return Math.min(2 ** 16, Math.floor((MEMORY_SHARE * limitBytes) / PAGE_BYTES));
}

/** The options with which Node must be started again to fit the limit; none if it fits as it is. */
export function frugalOptions(limitBytes = addressLimit()): string[] {
  if (limitBytes === Infinity || givenOptions().some((option) => option.startsWith(MOST_PAGES))) return [];
  return [NO_GUARDS, `${MOST_PAGES}${pagesUnder(limitBytes)}`];
}

/** How many workers fit beside the main thread, as Node was started. 1 stands for the main thread alone. */
export function mostWorkers(limitBytes = addressLimit()): number {
  const options = givenOptions();
  const pages = Number(
    options.findLast((option) => option.startsWith(MOST_PAGES))?.slice(MOST_PAGES.length) ?? 2 ** 16,
  );
  const memoryBytes = options.includes(NO_GUARDS) ? pages * PAGE_BYTES : GUARDED_MEMORY_BYTES;
  const freeBytes = limitBytes - OVERHEAD_BYTES.main - (MEMORIES.perThread + MEMORIES.other) * memoryBytes;
  return Math.max(1, Math.floor(freeBytes / (OVERHEAD_BYTES.worker + MEMORIES.perThread * memoryBytes)));
}
