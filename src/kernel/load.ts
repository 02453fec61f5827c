import * as loader from "@assemblyscript/loader";
import { KERNEL_BASE64 } from "./binary.generated.js";
import { LAYOUT_SIGNATURE } from "./layout.js";

export type Precision = "single" | "double";

type Export = (...args: (number | boolean)[]) => number;

/** assembly/index.ts documents the arguments. */
export type KernelExports = { memory: WebAssembly.Memory } & Record<
  | "reset"
  | "allocate"
  | "layoutSignature"
  | "traceBatch"
  | "recordPaths"
  | "endOfRecordedPoints"
  | "probe"
  | "probeDensities"
  | "profileLayers"
  | "askSearch"
  | "answerAddress"
  | "answerCount",
  Export
> &
  Record<`add${string}` | `set${string}` | `search${string}`, Export>;

export interface Kernel {
  precision: Precision;
  exports: KernelExports;
}

/** `spare` works in double precision and holds no tracer's medium, so that using it undoes no upload. It runs the search. */
export type Kernels = Record<Precision | "spare", Kernel>;

/** Traces LAUNCH rows at one address of the search's memory into OUTCOME rows at another. Flags are 0 or 1. */
export type HostTrace = (
  launches: number,
  outcomes: number,
  count: number,
  isDouble: number,
  care: number,
  bundled: number,
) => void;

/** What the search calls for its rays. Whoever calls the search sets it first. */
export const searchHost: { trace: HostTrace } = { trace: () => undefined };

const forward: HostTrace = (launches, outcomes, count, isDouble, care, bundled) =>
  searchHost.trace(launches, outcomes, count, isDouble, care, bundled);

function compile(precision: Precision): Promise<WebAssembly.Module> {
  const text = atob(KERNEL_BASE64[precision]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return WebAssembly.compile(bytes);
}

const NO_MEMORY =
  "the kernel cannot get its memory. Under `ulimit -v`, raise that limit, or start Node with " +
  "--disable-wasm-trap-handler --wasm-max-mem-pages=3000";

function exportsOf(module: WebAssembly.Module): KernelExports {
  try {
    // The loader's asynchronous form would make Node load its HTTP client, to ask whether the bytes are a Response.
    return loader.instantiateSync<KernelExports>(module, { host: { trace: forward } }).exports;
  } catch (error) {
    throw error instanceof RangeError ? new Error(NO_MEMORY, { cause: error }) : error;
  }
}

function instantiate(module: WebAssembly.Module, precision: Precision): Kernel {
  const exports = exportsOf(module);
  if (exports.layoutSignature() !== LAYOUT_SIGNATURE) throw new Error("the kernel is from another build: rebuild it");
  return { precision, exports };
}

let kernels: Promise<Kernels> | undefined;

/** One instance of each precision serves a whole thread. */
export function loadKernels(): Promise<Kernels> {
  kernels ??= Promise.all([compile("single"), compile("double")]).then(([single, double]) => ({
    single: instantiate(single, "single"),
    double: instantiate(double, "double"),
    spare: instantiate(double, "double"),
  }));
  return kernels;
}
