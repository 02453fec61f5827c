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
  | "profileLayers",
  Export
> &
  Record<`add${string}` | `set${string}`, Export>;

export interface Kernel {
  precision: Precision;
  exports: KernelExports;
}

/** `spare` works in double precision and holds no tracer's medium, so that using it undoes no upload. */
export type Kernels = Record<Precision | "spare", Kernel>;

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
    return loader.instantiateSync<KernelExports>(module, {}).exports;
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
