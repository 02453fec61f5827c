// Loads assembly/fit, and lays out its memory.
import * as loader from "@assemblyscript/loader";
import { FIT_KERNEL_BASE64 } from "../../../kernel/fit-binary.generated.js";

type Export = (...args: (number | boolean)[]) => number;

/** assembly/fit documents the arguments. */
type Exports = { memory: WebAssembly.Memory } & Record<"RAYS" | "MIXING" | "SUMS" | "FREE", WebAssembly.Global> &
  Record<"trace" | "apexKm" | "stepsTaken" | "weigh" | "settle" | "fillTable", Export> &
  Record<`${"set" | "sum" | "add"}${string}`, Export>;

/** Of 64 KiB. The memory never grows afterwards, so that views of it stay whole. Pages that are not touched cost nothing. */
const PAGES = 1200;

export class FitKernel {
  readonly rays: Float64Array;
  readonly mixing: Float64Array;
  readonly sums: Float32Array;
  /** The address of the next table. Setting it back frees all that was placed since. */
  free: number;

  constructor(readonly exports: Exports) {
    exports.memory.grow(PAGES);
    const { buffer } = exports.memory;
    this.rays = new Float64Array(buffer, exports.RAYS.value as number);
    this.mixing = new Float64Array(buffer, exports.MIXING.value as number);
    this.sums = new Float32Array(buffer, exports.SUMS.value as number);
    this.free = exports.FREE.value as number;
  }

  /** Filled with zeros. Its `byteOffset` is its address. */
  doubles(count: number): Float64Array {
    return new Float64Array(this.exports.memory.buffer, this.reserve(8 * count), count).fill(0);
  }

  singles(count: number): Float32Array {
    return new Float32Array(this.exports.memory.buffer, this.reserve(4 * count), count);
  }

  private reserve(bytes: number): number {
    const address = 16 * Math.ceil(this.free / 16);
    this.free = address + bytes;
    return address;
  }
}

let kernel: Promise<FitKernel> | undefined;
let lastJob: Promise<unknown> = Promise.resolve();

/** One instance serves a thread, so jobs take turns. What a job places is freed when it ends. */
export function withKernel<Result>(job: (kernel: FitKernel) => Promise<Result>): Promise<Result> {
  kernel ??= WebAssembly.compile(Uint8Array.from(atob(FIT_KERNEL_BASE64), (letter) => letter.charCodeAt(0))).then(
    (module) => new FitKernel(loader.instantiateSync<Exports>(module, {}).exports),
  );
  const result = Promise.all([kernel, lastJob]).then(([loaded]) => {
    const { free } = loaded;
    return job(loaded).finally(() => (loaded.free = free));
  });
  lastJob = result.catch(() => undefined);
  return result;
}
