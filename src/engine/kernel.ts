import * as loader from "@assemblyscript/loader";
import { KERNEL_BASE64 } from "./kernel-binary.generated.js";
import { LAYOUT_SIGNATURE } from "./layout.js";

export type Precision = "single" | "double";

type Export = (...args: (number | boolean)[]) => number;

/** assembly/index.ts documents the arguments. */
export type KernelExports = { memory: WebAssembly.Memory } & Record<
  | "reset"
  | "allocate"
  | "layoutSignature"
  | "setSpline"
  | "addLayer"
  | "addWave"
  | "addPatch"
  | "setPatchAxis"
  | "setDipole"
  | "setPolynomialField"
  | "addCollisionTerm"
  | "setBounds"
  | "setRegion"
  | "traceBatch"
  | "recordPaths"
  | "endOfRecordedPoints"
  | "probe",
  Export
>;

export interface Kernel {
  precision: Precision;
  exports: KernelExports;
}

export type Kernels = Record<Precision, Kernel>;

async function instantiate(precision: Precision): Promise<Kernel> {
  const text = atob(KERNEL_BASE64[precision]);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  // The loader's asynchronous form would make Node load its HTTP client, to ask whether the bytes are a Response.
  const { exports } = loader.instantiateSync<KernelExports>(await WebAssembly.compile(bytes), {});
  if (exports.layoutSignature() !== LAYOUT_SIGNATURE) throw new Error("the kernel is from another build: rebuild it");
  return { precision, exports };
}

let kernels: Promise<Kernels> | undefined;

/** One instance of each precision serves a whole thread. */
export function loadKernels(): Promise<Kernels> {
  kernels ??= Promise.all([instantiate("single"), instantiate("double")]).then(([single, double]) => ({
    single,
    double,
  }));
  return kernels;
}
